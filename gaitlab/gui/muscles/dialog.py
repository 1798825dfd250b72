"""The table in which the EMG channels of a whole visit are named."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import count

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QLineEdit, QWidget

from gaitlab.contract import Context
from gaitlab.gui.muscles.rows import ChannelRow
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import (
    Page,
    button,
    choice,
    column,
    confirm,
    dialog_buttons,
    label,
    named,
    notice,
    present,
    row,
    tell,
)
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, Role
from gaitlab.project import _muscles
from gaitlab.project._muscles import Montage, VisitChannel

_COLUMNS = ("Channel", "Signal", "Muscle", "Side", "No muscle")
_MOST_ROWS = 128  # a file may have a thousand inputs. Those that look like EMG come first


def name_channels(session: Session, visit_id: int, parent: QWidget, trial_id: int | None = None) -> None:
    """Read the recordings, and then show the table. With a ``trial_id`` it is for that trial alone."""

    def work(context: Context) -> list[VisitChannel]:
        return _muscles.visit_channels(session.workbench, visit_id, context, trial_id)

    def show(channels: list[VisitChannel]) -> None:
        if session.visit_id != visit_id:  # the user did not wait
            return
        if channels:
            present(MusclesDialog(session, channels, parent))
        else:
            tell(parent, Message("muscles.no_channels"), problem=False)

    session.jobs.submit("Reading the channels", work, show, owner=parent, key=name_channels)


class MusclesDialog(QDialog):
    def __init__(self, session: Session, channels: Sequence[VisitChannel], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Name the EMG channels")
        self._session = session
        self._channels = channels
        self.rows = [ChannelRow(channel, self) for channel in sorted(channels, key=_is_unlikely)[:_MOST_ROWS]]
        self.problem = notice()
        self._page = Page()
        self._page.show_items(self._table(), None)
        self._montages: list[Montage] = []
        self._fitting = named(choice(()), "Montage")
        self._fitting.setMinimumContentsLength(20)
        self._montage_controls = (
            label("The lab's montages:", wrap=False),
            self._fitting,
            button("&Fill in", self._fill_in, "Put the montage's names into the table."),
            button("&Delete…", self._ask_to_delete),
        )
        self._keep = QCheckBox("Save as the lab's &montage, named")
        self._montage_name = named(QLineEdit(), "Name of the montage")
        self._buttons = dialog_buttons(self, "Save")
        trial_count = len({trial_id for channel in channels for trial_id in channel.stated})
        column(
            label(Message("muscles.how", count=trial_count)),
            row(*self._montage_controls, None),
            self._page,
            self.problem,
            row(self._keep, self._montage_name, None, self._buttons),
            parent=self,
        )
        self._show_doubts()
        self._list_montages()
        taken = {montage.name for montage in self._montages}
        self._montage_name.setText(next(name for number in count(1) if (name := f"Montage {number}") not in taken))
        self._montage_name.textEdited.connect(lambda: self._keep.setChecked(True))
        session.sharing.claim()
        session.sharing.claim_on_typing(self)
        self.resize(760, min(190 + 30 * len(self.rows), round(0.88 * self.screen().availableGeometry().height())))
        next((one for one in self.rows if one.channel.lacks_name), self.rows[0]).name.setFocus()

    def accept(self) -> None:
        for one in self.rows:
            one.take_text()
        name = self._montage_name.text().strip()
        if self._keep.isChecked() and not name:
            self._say(Message("muscles.needs_montage_name"))
        elif self._keep.isChecked() and any(montage.name == name for montage in self._montages):
            confirm(self, Message("muscles.replace_montage", name=name), "Replace", self._save)
        else:
            self._save()

    def reject(self) -> None:
        if any(one.is_changed for one in self.rows):
            confirm(self, "Close without saving the names?", "Discard", super().reject)
        else:
            super().reject()

    def _table(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(_COLUMNS.index("Muscle"), 1)
        for across, title in enumerate(_COLUMNS):
            grid.addWidget(label(title, Type.STRONG, wrap=False), 0, across)
        for down, one in enumerate(self.rows):
            for across, widget in enumerate(one.widgets):
                grid.addWidget(widget, down + 1, across)
            one.edited.connect(self._show_doubts)
            one.name.step_wanted.connect(partial(self._step, down))
        return grid

    def _step(self, down: int, rows: int) -> None:
        """From the last row, Enter goes on to Save."""
        if down + rows == len(self.rows):
            next(one for one in self._buttons.buttons() if one.text() == "Save").setFocus()
            return
        field = self.rows[max(down + rows, 0)].name
        field.setFocus(Qt.FocusReason.TabFocusReason)
        self._page.ensureWidgetVisible(field)

    def _say(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _show_doubts(self) -> None:
        """What is probably a slip. It does not stop the saving."""
        muscles = {one.channel.name: one.muscle for one in self.rows if one.muscle.name}
        counts = Counter(f"{muscle.side} {muscle.name.casefold()}" for muscle in muscles.values() if muscle.side)
        doubts = []
        if twice := [name for name, times in counts.items() if times > 1]:
            doubts.append(Message("muscles.twice", muscles=twice))
        if no_side := [channel for channel, muscle in muscles.items() if muscle.side is None]:
            doubts.append(Message("muscles.no_side", channels=no_side, count=len(no_side)))
        self._say("\n".join(doubts))

    def _list_montages(self) -> None:
        try:
            self._montages = list(_muscles.saved_montages(self._session.project))
        except GaitLabError as error:
            self._say(str(error))
        self._fitting.clear()
        for montage in self._montages:
            if montage.fits(self._channels):
                self._fitting.addItem(montage.name)
        for control in self._montage_controls:
            control.setVisible(self._fitting.count() > 0)

    def _fill_in(self) -> None:
        montage = next(one for one in self._montages if one.name == self._fitting.currentText())
        for one in self.rows:
            one.show_muscle(montage.muscles.get(one.channel.name, one.muscle))
        self._show_doubts()

    def _ask_to_delete(self) -> None:
        name = self._fitting.currentText()

        def delete() -> None:
            self._session.change(partial(_muscles.delete_montage, self._session.project, name))
            self._list_montages()

        confirm(self, Message("muscles.delete_montage", name=name), "Delete", delete)

    def _save(self) -> None:
        """The table stays open, with all that was typed, unless everything is stored."""
        project = self._session.project
        chosen = {one.channel.name: one.stated for one in self.rows if one.is_changed}
        stated = {one.channel.name: one.stated for one in self.rows if one.stated}
        try:
            setups = _muscles.named_setups(project, self._channels, chosen)
            what = Message("muscles.named", channels=_muscles.naming_text({**stated, **chosen}))
            self._session.edit_trials(what, setups)
            if any(project.trial(trial_id).setup.muscles != new["muscles"] for trial_id, new in setups.items()):
                return  # the session has said why
            if self._keep.isChecked() and stated:
                in_files = {channel.name: channel.in_file for channel in self._channels if channel.name in stated}
                _muscles.save_montage(project, Montage(self._montage_name.text().strip(), stated, in_files))
        except GaitLabError as error:
            self._say(str(error))
            return
        super().accept()


def _is_unlikely(channel: VisitChannel) -> bool:
    return not (channel.looks_like_emg or channel.namings or channel.sample.role is Role.EMG)
