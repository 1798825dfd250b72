"""The centre of the window. The tabs follow the selection in the tree, and choosing a tab moves that selection."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from gaitlab.gui.intake.trials_view import TrialsView
from gaitlab.gui.node import Node
from gaitlab.gui.passes.view import PassesView
from gaitlab.gui.session import Session
from gaitlab.gui.signals.view import SignalView
from gaitlab.gui.views.compare import CompareView
from gaitlab.gui.views.issued import IssuedView
from gaitlab.gui.views.result import ResultView
from gaitlab.gui.views.summary import SummaryView
from gaitlab.gui.widgets import column, literal, named
from gaitlab.model import Task
from gaitlab.project.records import Slot

# An analysis's tab is known by its id, which has no capitals.
SUMMARY, SIGNALS, COMPARE = "Summary", "Signals and events", "Compare visits"
TRIALS, PASSES = "Trials", "Passes"


class VisitTabs(QWidget):
    """``wanted`` gives the Node that a tab stands for."""

    wanted = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.bar = named(QTabBar(expanding=False, documentMode=True), "Views")
        self.summary = SummaryView(session)
        self.trials = TrialsView(session)
        self.signals = SignalView(session)
        self.passes = PassesView(session)
        self.result = ResultView(session)
        self.compare = CompareView(session)
        self.issued = IssuedView(session)
        self._session = session
        self._node: Node | None = None
        self._tab = SUMMARY
        self._tabs: dict[str, str] = {}
        self._stack = QStackedWidget()
        for view in (self.summary, self.trials, self.signals, self.passes, self.result, self.compare, self.issued):
            self._stack.addWidget(view)
        layout = column(self.bar, self._stack, parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.bar.currentChanged.connect(self._choose)
        self.bar.tabBarClicked.connect(self._choose_again)
        self.summary.result_wanted.connect(self._want_result)
        self.result.chosen.connect(self._want_result)
        self.trials.table.opened.connect(self._want_trial)
        session.updated.connect(self._list_tabs)
        self._list_tabs()

    def index_of(self, tab: str) -> int:
        return list(self._tabs).index(tab) if tab in self._tabs else 0

    def show_node(self, node: Node) -> None:
        self._node = node
        view: QWidget
        if node.slot is not None:
            self._tab = node.slot.analysis
            view = self.result
            self.result.show_slot(node.slot)
        elif node.trial_id is not None or (self._tab == SIGNALS and self._has_only_videos(node)):
            self._tab = SIGNALS
            view = self.signals
            self.signals.show_trial(node.trial_id)
        elif node.report is not None:
            self._tab = SUMMARY
            view = self.issued
            self.issued.show_report(node.report)
        else:
            of_the_visit = {SUMMARY: self.summary, TRIALS: self.trials, PASSES: self.passes, COMPARE: self.compare}
            if self._tab not in of_the_visit:
                self._tab = SUMMARY
            view = of_the_visit[self._tab]
        self._stack.setCurrentWidget(view)
        self._list_tabs()

    def _has_only_videos(self, node: Node) -> bool:
        """A visit without recordings shows its videos, or offers to attach one, where the signals would be."""
        return node.report is None and node.visit_id is not None and not self._session.project.trials(node.visit_id)

    def _list_tabs(self) -> None:
        snapshot = self._session.snapshot
        analyses = {status.slot.analysis: status.short_title for status in snapshot.statuses} if snapshot else {}
        has_walks = snapshot is not None and any(trial.details.task is Task.WALK for trial in snapshot.trials)
        passes = {PASSES: PASSES} if has_walks or self._tab == PASSES else {}
        tabs = {SUMMARY: SUMMARY, TRIALS: TRIALS, SIGNALS: SIGNALS, **passes, COMPARE: COMPARE, **analyses}
        with QSignalBlocker(self.bar):
            if list(tabs.items()) != list(self._tabs.items()):
                self._tabs = tabs
                while self.bar.count():
                    self.bar.removeTab(0)
                for title in tabs.values():
                    self.bar.addTab(literal(title))
            self.bar.setTabEnabled(self.index_of(TRIALS), snapshot is None or bool(snapshot.trials))
            self.bar.setCurrentIndex(self.index_of(self._tab))

    def _want_result(self, slot: Slot) -> None:
        if self._node is not None:
            self.wanted.emit(Node.of_slot(self._node.patient_id, slot))

    def _want_trial(self, trial_id: int) -> None:
        if self._node is not None:
            self.wanted.emit(Node(self._node.patient_id, self._session.visit_id, trial_id))

    def _choose_again(self, index: int) -> None:
        """A click on the open tab counts too: it leads from an issued report back to the summary."""
        if index == self.bar.currentIndex():
            self._choose(index)

    def _choose(self, index: int) -> None:
        snapshot = self._session.snapshot
        now = self._node
        if index < 0 or snapshot is None or now is None:
            self._list_tabs()
            return
        tab = list(self._tabs)[index]
        self._tab = tab
        node = Node(now.patient_id, snapshot.visit_id)
        if tab == SIGNALS and snapshot.trials:
            shown = snapshot.status(now.slot)
            trials = shown.trials if shown else snapshot.trials
            first = next((trial for trial in trials if trial.details.task is not Task.STATIC), trials[0])
            node = Node(now.patient_id, snapshot.visit_id, now.trial_id or first.id)
        elif own := [status for status in snapshot.statuses if status.slot.analysis == tab]:
            # The selected trial's own result, or else the one of the most trials.
            best = max(own, key=lambda status: (status.slot.trial_id == now.trial_id, len(status.trials)))
            node = Node.of_slot(now.patient_id, best.slot)
        self.wanted.emit(node)
        self.show_node(node)
