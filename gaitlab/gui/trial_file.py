"""Under a trial's form: what its file holds, and the buttons that change how it is read."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.dialogs.columns import ask_for_columns
from gaitlab.gui.fold import Fold
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import button, label
from gaitlab.model import GaitLabError, Profile, Trial
from gaitlab.project.importing import found_in
from gaitlab.project.joining import join_file
from gaitlab.project.records import TrialRecord

_WITHOUT_COLUMNS = (".c3d", ".hea", ".ts", ".trc")  # these formats say what their signals are
_JOINABLE = (".trc", ".forces", ".mot", ".sto", ".anc")  # these hold only a part of a trial


class TrialFile(Fold):
    """The ``buttons`` go under it. Their jobs belong to the ``panel``, and so outlast a change of the selection."""

    def __init__(
        self,
        session: Session,
        record: TrialRecord,
        panel: QWidget,
        commit: Callable[[], bool],
        reread: Callable[[], object],
        joined: Callable[[], object],
    ) -> None:
        """``commit`` stores the form. ``reread`` follows a change of columns, and ``joined`` the joining of a file."""
        about = label(rank=Type.NOTE)
        super().__init__("About the file", about)
        self._about = about
        self._session, self._record, self._panel = session, record, panel
        self._commit, self._reread, self._joined = commit, reread, joined
        tip = "Only where this trial differs from the visit's others. The Trials tab names the channels of them all."
        self._muscles = button("Name this trial's channels…", self._name_channels, tip)
        self._muscles.hide()
        self.buttons = [self._muscles]
        if not record.file.endswith(_WITHOUT_COLUMNS) and not session.project.read_only:
            self.buttons.append(button("Change columns…", self._change_columns))
        if record.file.endswith(_JOINABLE) and not session.project.read_only:
            self.buttons.append(button("Join a file…", self._join_file))

        def work(_: Context) -> Trial:
            return session.workbench.trial(record.id)

        session.jobs.submit("Reading", work, self._describe, self._say, owner=self, quiet=True)

    def _describe(self, trial: Trial) -> None:
        from gaitlab.emg._unnamed import may_be_emg

        self._about.setText("\n\n".join([f"{trial.format}: {found_in(trial)}.", *trial.notes]))
        self._muscles.setVisible(any(map(may_be_emg, trial.channels)))

    def _say(self, error: GaitLabError) -> None:
        self._about.setText(str(error))
        self.set_open(True)

    def _name_channels(self) -> None:
        from gaitlab.gui.muscles.dialog import name_channels

        name_channels(self._session, self._record.visit_id, self.window(), self._record.id)

    def _change_columns(self) -> None:
        session, panel, reread = self._session, self._panel, self._reread
        record = session.project.trial(self._record.id)

        def mapped(profile: Profile, _: bool) -> None:
            def work(_: Context) -> None:
                session.workbench.change_columns(record.id, profile)

            session.jobs.submit(f"Reading {record.details.name}", work, lambda _: session.change(reread), owner=panel)

        ask_for_columns(session.jobs, panel, session.project.files.path(record.file), record.setup.profile, "", mapped)

    def _join_file(self) -> None:
        session = self._session
        kinds = f"Markers, forces, angles ({' '.join(f'*{suffix}' for suffix in _JOINABLE)});;All files (*)"
        path = pickers.open_file(self._panel, "Choose another file of this trial", "recordings", kinds)
        if path is None or not self._commit():
            return

        def work(_: Context) -> int:
            return join_file(session.workbench, self._record.id, path)

        session.jobs.submit(f"Joining {path.name}", work, lambda _: session.change(self._joined), owner=self._panel)
