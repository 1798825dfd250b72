"""An open project: the tree on the left, the visit in the centre, the details on the right."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QSplitter, QStackedWidget, QWidget

from gaitlab.contract import Context, Plugin
from gaitlab.gui.body.bar import BodyBar
from gaitlab.gui.dialogs.destination import DestinationDialog
from gaitlab.gui.dialogs.waiting import WaitingDialog
from gaitlab.gui.empty_state import EmptyState
from gaitlab.gui.header import Header
from gaitlab.gui.import_panel import ImportPanel, file_names
from gaitlab.gui.intake.unfinished_bar import UnfinishedBar
from gaitlab.gui.muscles.offer import MuscleOffer
from gaitlab.gui.node import Node
from gaitlab.gui.preferences import forget_folders
from gaitlab.gui.project_bar import ProjectBar
from gaitlab.gui.remedies import RemedyBar
from gaitlab.gui.session import Session
from gaitlab.gui.side_panel import SidePanel
from gaitlab.gui.style import GAP_PX
from gaitlab.gui.tab_plan import SUMMARY
from gaitlab.gui.tree import ProjectTree
from gaitlab.gui.unsaved import UnsavedBar
from gaitlab.gui.visit_tabs import VisitTabs
from gaitlab.gui.widgets import button, column, present, set_usable, tell
from gaitlab.project import removal
from gaitlab.project.intake.unfinished import Files
from gaitlab.project.records import Kind, Slot

if TYPE_CHECKING:  # it brings the numerical libraries, which would slow the start
    from gaitlab.project.intake.arrival import Arrival


_WHAT_TO_DROP = "Drop a folder or files here: C3D, text and Excel exports, WFDB records and videos."
_TREE_PX, _CENTRE_PX, _PANEL_PX = 240, 890, 236
_NARROW_TREE_PX = 180
_NARROW_PX = 1150  # our choice: a narrower window has no room for the side panel, until the user asks for it


class Workspace(QSplitter):
    """``import_wanted`` asks the window to pick files; ``changed`` says that the selection or the visit has changed."""

    import_wanted = Signal()
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(childrenCollapsible=False)
        session.setParent(self)
        self.session = session
        self.wants_details = True
        self.tree = ProjectTree(session)
        self.tabs = VisitTabs(session)
        self.panel = SidePanel(session)
        self.imports = ImportPanel(session)
        self._unfinished = UnfinishedBar(session, self.imports)
        self._remedies = RemedyBar(session)
        self.body_bar = BodyBar(session)
        self._muscles = MuscleOffer(session)
        self.import_button = button("Import recordings…", self.import_wanted.emit, icon="import")
        self._header = Header()
        self._banner = ProjectBar(session)
        self._empty = EmptyState("import", "", _WHAT_TO_DROP, self.import_button)
        self._centre = QStackedWidget()
        self._lay_out()
        self.tree.selected.connect(self._show)
        self.tabs.wanted.connect(self.tree.select)
        self.tabs.wanted.connect(self.imports.make_room)
        self.tabs.research.run_wanted.connect(self.analyse)
        self.tabs.research.checked.connect(self.changed)
        self.tabs.summary.import_wanted.connect(self.import_wanted)
        self.imports.imported.connect(self.show_visit)
        self.imports.imported.connect(lambda: self._muscles.offer_for(self.imports.visit_ids))
        session.records_changed.connect(self._follow_records)
        session.patient_changed.connect(self.panel.read_again)
        session.visit_wanted.connect(self.show_visit)
        session.updated.connect(self.changed)
        session.sharing.state_changed.connect(self._follow_sharing)
        session.sharing.changed_elsewhere.connect(self._follow_others)
        session.sharing.unsaved.settled.connect(partial(session.change, lambda: None))
        session.sharing.claim_on_typing(self.panel)
        session.sharing.claim_on_typing(self.tabs)
        self._follow_records()

    @property
    def node(self) -> Node | None:
        return self.tree.current

    @property
    def patient_id(self) -> int | None:
        return self.node.patient_id if self.node else None

    def commit(self) -> bool:
        """Store all that has been typed. False if the side panel holds something that cannot be stored."""
        self.tabs.examination.commit()
        is_stored = self.panel.commit()
        if not is_stored:
            self.show_details(True)
        return is_stored

    def show_details(self, wanted: bool) -> None:
        self.wants_details = wanted
        self.panel.setVisible(wanted and self.node is not None)
        self.changed.emit()

    def focus_next_pane(self) -> None:
        """From the tree to the tabs, to the side panel, and round again."""
        focused = QApplication.focusWidget() or self
        if self.tree.isAncestorOf(focused) and self.tabs.isVisible():
            self.tabs.bar.setFocus()
        elif self.panel.isAncestorOf(focused) or not self.panel.focus_first_field():
            self.tree.view.setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        is_narrow = event.size().width() < _NARROW_PX
        if is_narrow != (0 <= event.oldSize().width() < _NARROW_PX):
            self.show_details(not is_narrow)
            tree_px = _NARROW_TREE_PX if is_narrow else _TREE_PX
            self.setSizes([tree_px, self.width() - tree_px - (0 if is_narrow else _PANEL_PX), _PANEL_PX])

    def show_visit(self, visit_id: int) -> None:
        self.session.records_changed.emit()
        node = Node(self.session.project.visit(visit_id).patient_id, visit_id)
        self.tree.select(node)
        item = self.tree.item(node)
        if item is not None:
            item.setExpanded(True)

    def import_paths(self, paths: Sequence[Path]) -> None:
        """Look at the files, ask whose they are, then import them."""

        def look(context: Context) -> "Arrival":
            from gaitlab.project.intake.arrival import look_at

            return look_at(self.session.project, paths, context)

        def ask(arrival: "Arrival") -> None:
            from gaitlab.gui.intake.questions import Questions

            Questions(self.session, arrival.batches, start, self).ask()
            if arrival.mended:
                self.session.try_again()
                names = file_names(arrival.mended)
                tell(self, f"The project had lost its copy of {names}. It is mended, with its edits.", problem=False)
            elif not arrival.batches:
                tell(self, "No recordings were found there.")

        def start(files: Files) -> None:
            self.panel.read_again()  # the dialog may have completed the patient on show
            visit_id = list(files)[-1]
            if visit_id != self.session.visit_id:
                self.tabs.page = SUMMARY  # where the findings will appear
            self.show_visit(visit_id)
            self.imports.start(files)

        self.panel.commit()
        self.session.jobs.submit("Looking at the files", look, ask, owner=self)

    def add_visit(self, patient_id: int | None) -> None:
        """For a patient, or with None for a new one."""
        self.panel.commit()
        dialog = DestinationDialog(self.session.project, patient_id, self)

        def added() -> None:
            self.panel.read_again()
            self.show_visit(dialog.visit_id)

        present(dialog, added)

    def analyse(self, plugin: Plugin) -> None:
        """Run an analysis on the selected trial if it is of the right task, and otherwise on the visit."""
        node = self.node
        if node is None:
            return
        own = node.trial_id is not None and self.session.project.trial(node.trial_id).details.task in plugin.tasks

        def listed(slots: list[Slot]) -> None:
            self.tree.select(Node.of_slot(node.patient_id, slots[0]))

        self.session.request(plugin, node.trial_id if own else None, listed)

    def _lay_out(self) -> None:
        centre = QWidget(autoFillBackground=True)
        centre.setBackgroundRole(QPalette.ColorRole.Base)
        self._centre.addWidget(self._empty)
        self._centre.addWidget(self.tabs)
        bars = self._banner, UnsavedBar(self.session.sharing.unsaved), self._unfinished, self.imports, self._remedies
        layout = column(self._header, *bars, self.body_bar, self._muscles, self._centre, parent=centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(GAP_PX)
        layout.setStretchFactor(self.imports, 1)  # up to the height of its lines
        layout.setStretchFactor(self._centre, 1)
        for pane in (self.tree, centre, self.panel):
            self.addWidget(pane)
        self.setStretchFactor(1, 1)
        self.setSizes([_TREE_PX, _CENTRE_PX, _PANEL_PX])

    def _show(self, node: Node | None) -> None:
        self.session.sharing.select(node.patient_id if node else None)
        self.panel.show_node(node)
        self._follow_records()
        if node is not None:
            self.tabs.show_node(node)

    def _follow_records(self) -> None:
        """A patient stands for their latest visit."""
        project = self.session.project
        node = self.node
        visit_id = node.visit_id if node else None
        if node is not None and visit_id is None:
            visits = project.visits(node.patient_id)
            visit_id = visits[-1].id if visits else None
        self.session.show_visit(visit_id)
        self.imports.follow(visit_id)
        self._unfinished.refresh()
        patient = project.patient(node.patient_id) if node else None
        visit = project.visit(visit_id).visit if visit_id else None
        trial_name = project.trial(node.trial_id).details.name if node and node.trial_id else ""
        self._header.show_place(patient, visit, trial_name)
        self._banner.show_patient(self.patient_id)
        self._centre.setCurrentIndex(int(visit_id is not None))
        choose = node is None and self.tree.view.topLevelItemCount() > 0
        self._empty.title.setText("Select a patient on the left, or import" if choose else "No recordings yet")
        self.import_button.setEnabled(not project.read_only)
        self.show_details(self.wants_details)

    def _follow_sharing(self) -> None:
        """While the project cannot be read, nothing that would read it can be clicked."""
        is_stopped = bool(self.session.sharing.stopped)
        was_stopped = not self.tree.isEnabled()
        for part in (self.tree, self._centre, self.imports, self._remedies, self.body_bar, self._unfinished):
            set_usable(part, not is_stopped)
        if not is_stopped:
            self.session.records_changed.emit()
            self.session.updated.emit()
        if was_stopped and not is_stopped:
            self.session.try_again()
        self.changed.emit()

    def _follow_others(self, patient_ids: Collection[int | None]) -> None:
        session = self.session
        if not session.sharing.touched.isdisjoint(patient_ids):
            session.history.clear()  # undoing would take back what they have done since
            session.sharing.touched.clear()
        session.records_changed.emit()
        if self.patient_id in patient_ids:
            session.refresh()

    def erase(self, kind: Kind, number: int, ended: Callable[[], object] = lambda: None) -> None:
        """A patient or a deleted trial, for good and without asking."""
        session = self.session
        if (kind, number) == ("patient", self.patient_id):
            self.panel.forget()
            self.tree.view.setCurrentIndex(QModelIndex())
        session.history.clear()
        session.jobs.stop()  # nothing may still be reading or writing their files
        session.sharing.pause(True)
        session.blockSignals(True)  # or the stopped jobs would have the views read, and wait for the erasure

        def follow() -> None:
            forget_folders()
            if session.project.read_only:  # the window was closed meanwhile
                return
            session.blockSignals(False)
            session.sharing.pause(False)
            session.records_changed.emit()
            session.try_again()
            ended()

        work = partial(removal.erase_patient if kind == "patient" else removal.erase_trial, session.project, number)
        WaitingDialog(session.jobs, f"Erasing the {kind}", work, lambda _: None, self.window(), follow)
