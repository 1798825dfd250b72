"""The centre of the window. The tabs follow the selection in the tree, and choosing a tab moves that selection."""

from collections.abc import Mapping
from contextlib import suppress

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from gaitlab.gui.examination.view import ExaminationView
from gaitlab.gui.intake.trials_view import TrialsView
from gaitlab.gui.node import Node
from gaitlab.gui.passes.view import PassesView
from gaitlab.gui.session import Session
from gaitlab.gui.signals.view import SignalView
from gaitlab.gui.style import GAP_PX, MARGIN_PX, Type
from gaitlab.gui.tab_plan import CHECK, COMPARE, EXAMINATION, PASSES, RESEARCH, SIGNALS, SUMMARY, TRIALS, Plan, tabs_of
from gaitlab.gui.views.compare import CompareView
from gaitlab.gui.views.issued import IssuedView
from gaitlab.gui.views.research import ResearchView
from gaitlab.gui.views.result import ResultView
from gaitlab.gui.views.summary import SummaryView
from gaitlab.gui.widgets import column, literal, named, row, rule
from gaitlab.model import GaitLabError, Task
from gaitlab.project import _videos
from gaitlab.project.records import Slot
from gaitlab.project.snapshot import Snapshot


class _Bar(QTabBar):
    """``chosen`` gives a tab's key. A click on the open tab counts too: it leads back from an issued report."""

    chosen = Signal(str)

    def __init__(self, kind: str) -> None:
        super().__init__(expanding=False, drawBase=False, usesScrollButtons=False)
        self.setElideMode(Qt.TextElideMode.ElideRight)
        self.setProperty("kind", kind)
        self.titles: dict[str, str] = {}
        self.currentChanged.connect(self._announce)
        self.tabBarClicked.connect(self._announce_again)

    def show_titles(self, titles: Mapping[str, str], current: str) -> None:
        with QSignalBlocker(self):
            if list(titles.items()) != list(self.titles.items()):
                self.titles = dict(titles)
                while self.count():
                    self.removeTab(0)
                for title in titles.values():
                    self.addTab(literal(title))
            self.setCurrentIndex(list(titles).index(current) if current in titles else 0)

    def _announce_again(self, index: int) -> None:
        if index == self.currentIndex():
            self._announce(index)

    def _announce(self, index: int) -> None:
        if index >= 0:
            self.chosen.emit(list(self.titles)[index])


class VisitTabs(QWidget):
    """``wanted`` gives the Node that a page stands for. ``plan`` has the tabs on show, with their pages."""

    wanted = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.bar = named(_Bar("tabs"), "Views")
        self.pages = named(_Bar("pages"), "Pages of this view")
        self.summary = SummaryView(session)
        self.trials = TrialsView(session)
        self.signals = SignalView(session)
        self.passes = PassesView(session)
        self.result = ResultView(session)
        self.examination = ExaminationView(session)
        self.compare = CompareView(session)
        self.research = ResearchView(session)
        self.issued = IssuedView(session)
        self.plan: Plan = {SUMMARY: {SUMMARY: SUMMARY}}
        self.page = SUMMARY
        self._session = session
        self._node: Node | None = None
        self._last_pages: dict[str, str] = {}  # by tab
        self._of_the_visit: dict[str, QWidget] = {
            SUMMARY: self.summary,
            TRIALS: self.trials,
            PASSES: self.passes,
            EXAMINATION: self.examination,
            COMPARE: self.compare,
            RESEARCH: self.research,
        }
        self._stack = QStackedWidget()
        self._strip = QWidget()
        self._lay_out()
        self.bar.chosen.connect(self.open_tab)
        self.pages.chosen.connect(self.open_page)
        self.research.checked.connect(self._follow_visit)
        self.research.page_wanted.connect(self.open_page)
        self.summary.video_wanted.connect(self.attach_video)
        self.summary.result_wanted.connect(self._want_result)
        self.result.chosen.connect(self._want_result)
        self.trials.table.opened.connect(self._want_trial)
        session.updated.connect(self._follow_visit)
        self._show_bars()

    def tab_of(self, page: str) -> str:
        """Empty if the visit has no such page."""
        return next((tab for tab, pages in self.plan.items() if page in pages), "")

    def open_tab(self, tab: str) -> None:
        """At the page that was last open in it. For a trial, Check means its signals."""
        pages = self.plan.get(tab, {})
        last = self._last_pages.get(tab, "")
        if tab == CHECK and self._node is not None and self._node.trial_id is not None:
            last = SIGNALS
        if pages:
            self.open_page(last if last in pages else next(iter(pages)))

    def open_page(self, page: str) -> None:
        snapshot = self._session.snapshot
        if snapshot is None or self._node is None:
            self._show_bars()
            return
        self.page = page
        node = _node_for(page, self._node, snapshot)
        self.wanted.emit(node)
        self.show_node(node)

    def attach_video(self) -> None:
        """To the trial on show, or to a visit that has no recordings."""
        self.open_page(SIGNALS)
        self.signals.videos.ask_to_attach()

    def show_node(self, node: Node) -> None:
        self._node = node
        view: QWidget
        if node.slot is not None:
            self.page = node.slot.analysis
            view = self.result
            self.result.show_slot(node.slot)
        elif node.report is not None:
            self.page = SUMMARY
            view = self.issued
            self.issued.show_report(node.report)
        elif node.trial_id is not None or (self.page == SIGNALS and self._lacks_recordings()):
            self.page = SIGNALS
            view = self.signals
            self.signals.show_trial(node.trial_id)
        else:
            if self.page not in self._of_the_visit:
                self.page = SUMMARY
            view = self._of_the_visit[self.page]
        self._stack.setCurrentWidget(view)
        self._follow_visit()

    def _lay_out(self) -> None:
        for view in (*self._of_the_visit.values(), self.signals, self.result, self.issued):
            self._stack.addWidget(view)
        self.bar.setFont(Type.STRONG.font())
        tabs = row(self.bar, None)
        strip = row(self.pages, None)
        strip.setContentsMargins(MARGIN_PX, GAP_PX, MARGIN_PX, 0)
        self._strip.setLayout(strip)
        layout = column(tabs, rule(), self._strip, self._stack, parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)

    def _lacks_recordings(self) -> bool:
        """Such a visit shows its videos where the signals would be."""
        snapshot = self._session.snapshot
        return snapshot is not None and not snapshot.trials

    def _follow_visit(self) -> None:
        """While a visit loads, the tabs of the one before stay, so that the bar does not flicker."""
        snapshot = self._session.snapshot
        if snapshot is not None:
            has_videos = self.page == SIGNALS  # or is about to
            if not snapshot.trials and not has_videos:
                with suppress(GaitLabError):  # the bar above says when the project cannot be read
                    has_videos = bool(_videos.videos(self._session.project, snapshot.visit_id))
            self.plan = tabs_of(snapshot, has_videos, self.page == RESEARCH or self.research.has_any_to_run)
            is_shown = self._node is not None and self._node.visit_id in (None, snapshot.visit_id)
            if is_shown and not self.tab_of(self.page):
                self._leave_page()
        self._show_bars()

    def _leave_page(self) -> None:
        """The page has nothing to show any more."""
        assert self._node is not None
        node = self._node.listed
        self.page = SUMMARY
        if node != self._node:
            self.wanted.emit(node)
        self.show_node(node)

    def _show_bars(self) -> None:
        tab = self.tab_of(self.page) or SUMMARY
        self._last_pages[tab] = self.page
        self.bar.show_titles({one: one for one in self.plan}, tab)
        self.pages.show_titles(self.plan[tab], self.page)
        self._strip.setVisible(len(self.plan[tab]) > 1)

    def _want_result(self, slot: Slot) -> None:
        if self._node is not None:
            self.wanted.emit(Node.of_slot(self._node.patient_id, slot))

    def _want_trial(self, trial_id: int) -> None:
        if self._node is not None:
            self.wanted.emit(Node(self._node.patient_id, self._session.visit_id, trial_id))


def _node_for(page: str, now: Node, snapshot: Snapshot) -> Node:
    """The trial that is selected stays so, where the page can show one trial."""
    if page == SIGNALS and snapshot.trials:
        shown = snapshot.status(now.slot)
        trials = shown.trials if shown else snapshot.trials
        first = next((trial for trial in trials if trial.details.task is not Task.STATIC), trials[0])
        return Node(now.patient_id, snapshot.visit_id, now.trial_id or first.id)
    if own := [status for status in snapshot.statuses if status.slot.analysis == page]:
        # The selected trial's own result, or else the one of the most trials.
        best = max(own, key=lambda status: (status.slot.trial_id == now.trial_id, len(status.trials)))
        return Node.of_slot(now.patient_id, best.slot)
    return Node(now.patient_id, snapshot.visit_id)
