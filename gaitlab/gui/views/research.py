"""The Research tab's first page: each research analysis that suits the visit, with the button that runs it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt, Signal

from gaitlab.contract import Context, Plugin
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.views.visit_view import Items, VisitView
from gaitlab.gui.widgets import button, column, label, named, notice, row, rule
from gaitlab.model import GaitLabError
from gaitlab.project.records import TrialRecord
from gaitlab.project.snapshot import Snapshot
from gaitlab.project.workbench import Workbench

CAUTION = "Research measures. They are not validated for clinical decisions, and they are not a diagnosis."


class ResearchView(VisitView):
    """``run_wanted`` gives a Plugin, and ``page_wanted`` the id of one that has results.

    ``checked`` says that it is now known which analyses the recordings allow.
    """

    run_wanted = Signal(object)
    page_wanted = Signal(str)
    checked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._visit_id: int | None = None
        self._asked_for: object = None
        self._unmet: dict[str, str] = {}
        session.updated.connect(self._check)

    @property
    def has_any_to_run(self) -> bool:
        return self._visit_id == self.session.visit_id and not all(self._unmet.values())

    def depends_on(self, snapshot: Snapshot) -> object:
        started = {status.slot.analysis for status in snapshot.statuses}
        return snapshot.visit_id, self._unmet, started, self.session.read_only

    def items(self, snapshot: Snapshot) -> Items:
        started = {status.slot.analysis for status in snapshot.statuses}
        items: Items = [notice(CAUTION)]
        listed = [plugin for plugin in snapshot.plugins if plugin.id in self._unmet]
        for plugin in sorted(listed, key=lambda plugin: bool(self._unmet[plugin.id])):
            why_not = self._unmet[plugin.id]
            if plugin.id in started:
                action = named(button("Show", partial(self.page_wanted.emit, plugin.id)), f"Show {plugin.title}")
            else:
                action = named(button("Run", partial(self.run_wanted.emit, plugin), icon="run"), f"Run {plugin.title}")
                action.setEnabled(not self.session.read_only and not why_not)
            action.setMinimumWidth(80)
            words = column(label(plugin.title, Type.STRONG), label(plugin.summary))
            if why_not:
                words.addWidget(label(f"Not available: {why_not}.", Type.NOTE))
            words.setSpacing(2)
            line = row(words, action)
            line.setStretch(0, 1)
            line.setAlignment(action, Qt.AlignmentFlag.AlignVCenter)
            items += [line, rule()]
        return items

    def _check(self) -> None:
        """It waits for the findings, which the user wants first."""
        snapshot = self.session.snapshot
        if snapshot is None or self.session.updating:
            return
        trials = snapshot.used_trials
        tasks = {trial.details.task for trial in trials}
        plugins = [plugin for plugin in snapshot.plugins if plugin.research and not tasks.isdisjoint(plugin.tasks)]
        asked_for = snapshot.visit_id, trials, [plugin.id for plugin in plugins]
        if asked_for == self._asked_for:
            return
        self._asked_for = asked_for

        def show(unmet: dict[str, str]) -> None:
            self._visit_id, self._unmet = snapshot.visit_id, unmet
            self.rebuild()
            self.checked.emit()

        work = partial(_unmet, self.session.workbench, trials, plugins)
        self.session.jobs.submit("Checking", work, show, owner=self, key=self, quiet=True)


def _unmet(
    workbench: Workbench, records: Sequence[TrialRecord], plugins: Sequence[Plugin], context: Context
) -> dict[str, str]:
    """By each analysis's id, why no trial allows it; empty where one does."""
    unmet: dict[str, str] = {}
    for record in records:
        context.check()
        for plugin in plugins:
            if record.details.task in plugin.tasks and unmet.get(plugin.id) != "":
                with suppress(GaitLabError):  # a recording that cannot be read is reported where it is shown
                    unmet[plugin.id] = plugin.unmet(workbench.trial(record.id))
    return unmet
