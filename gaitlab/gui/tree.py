"""The project tree with its search box: patients, visits, trials and reports. One patient is open at a time."""

from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from gaitlab.gui.icons import icon
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.style import GAP_PX
from gaitlab.gui.tree_lines import LINE, Line, LinePainter
from gaitlab.gui.widgets import column, label, named, tooltip
from gaitlab.model import Patient, Task, Visit
from gaitlab.project._signing import ReportState, standing
from gaitlab.project.intake.protocols import in_recorded_order
from gaitlab.project.issued import reports
from gaitlab.project.records import ReportRecord, TrialRecord

_TASK_ICONS = {Task.WALK: "walk", Task.INITIATION: "walk", Task.OTHER: "signal"}


class _Item(QTreeWidgetItem):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self.node = node
        self.line: Line | None = None
        if node.trial_id is None and node.report is None:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)

    def show_line(self, line: Line) -> None:
        if line != self.line:
            self.line = line
            self.setText(0, line.text)
            self.setToolTip(0, tooltip(line.text))
            self.setData(0, LINE, line)


class ProjectTree(QWidget):
    """``selected`` gives a Node, or None. A result has no line, so its trial's or its visit's is marked for it."""

    selected = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._current: Node | None = None
        self.search = QLineEdit(placeholderText="Name, number or birth date", clearButtonEnabled=True)
        self.search.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setAccessibleName("Search patients")
        self.view = named(QTreeWidget(), "Project")
        self.view.setHeaderHidden(True)
        self.view.setProperty("kind", "bare")
        self.view.setUniformRowHeights(True)
        self.view.setExpandsOnDoubleClick(False)
        self.view.setItemDelegate(LinePainter(self.view))
        self.view.setIndentation(12)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._nobody = label("No patient matches.")
        column(self.search, self._nobody, self.view, parent=self).setContentsMargins(GAP_PX, GAP_PX, 0, 0)
        # Closing a patient moves the lines below. Within a double click, its second half would hit someone else.
        self._closing = QTimer(self, singleShot=True, interval=QApplication.doubleClickInterval())
        self._closing.timeout.connect(self._close_others)
        self.search.textChanged.connect(self.reload)
        self.search.returnPressed.connect(self._pick_first)
        self.view.itemExpanded.connect(self._open)
        self.view.itemClicked.connect(self._choose)
        self.view.itemActivated.connect(self._choose)
        self.view.currentItemChanged.connect(self._announce)
        session.records_changed.connect(self.reload)
        session.updated.connect(self._reload_open_branches)
        self.reload()

    @property
    def current(self) -> Node | None:
        return self._current

    def select(self, node: Node) -> None:
        """Open the way to a node and make it current; failing that, the nearest node above it."""
        if self._child(self.view.invisibleRootItem(), Node(node.patient_id)) is None:
            self.search.clear()
        item = self._reveal(node.listed)
        if item is not None:
            with QSignalBlocker(self.view):
                self.view.setCurrentItem(item)
            self._make_current(node if item.node == node.listed else item.node)
            self._close_others()

    def item(self, node: Node) -> _Item | None:
        """The node's item, if its branch is open."""
        parent = self.view.invisibleRootItem() if node.parent is None else self.item(node.parent)
        return None if parent is None else self._child(parent, node)

    def reload(self) -> None:
        records = self._session.project.patients(self.search.text())
        self._nobody.setVisible(bool(self.search.text()) and not records)
        self._sync(self.view.invisibleRootItem(), {Node(one.id): _patient_line(one.patient) for one in records})
        self._reload_open_branches()

    def _reload_open_branches(self) -> None:
        self._fill_open(self.view.invisibleRootItem())
        node = self._current
        while node is not None and self.item(node) is None:
            node = node.parent
        with QSignalBlocker(self.view):
            self.view.setCurrentItem(self.item(node) if node else None)  # type: ignore[arg-type]
        self._announce()

    def _announce(self) -> None:
        item = self.view.currentItem()
        node = item.node if isinstance(item, _Item) else None
        if node != (self._current and self._current.listed):
            self._make_current(node)

    def _make_current(self, node: Node | None) -> None:
        if node != self._current:
            self._current = node
            self.selected.emit(node)

    def _choose(self, item: _Item) -> None:
        """A click or Enter opens the branch, and leads from a result back to what the line stands for."""
        self._make_current(item.node)
        item.setExpanded(True)
        self._closing.start()

    def _open(self, item: _Item) -> None:
        self._fill(item)
        if self._current is None or self._current.patient_id != item.node.patient_id:
            self.view.setCurrentItem(item)
        self._closing.start()

    def _close_others(self) -> None:
        if self._current is None:
            return
        if self.view.underMouse() and QApplication.mouseButtons():
            self._closing.start()
            return
        for patient in _children(self.view.invisibleRootItem()):
            if patient.node.patient_id != self._current.patient_id and patient.childCount():
                patient.setExpanded(False)
                self._sync(patient, {})
        self.view.scrollTo(self.view.currentIndex())

    def _pick_first(self) -> None:
        first = self.view.topLevelItem(0)
        if first is not None:
            self.view.setCurrentItem(first)
            first.setExpanded(True)
            self.view.setFocus()

    def _reveal(self, node: Node) -> _Item | None:
        if node.parent is None:
            return self.item(node)
        parent = self._reveal(node.parent)
        if parent is None:
            return None
        self._fill(parent)
        with QSignalBlocker(self.view):
            parent.setExpanded(True)
        return self._child(parent, node) or parent

    def _fill(self, item: QTreeWidgetItem) -> None:
        if isinstance(item, _Item) and item.node.trial_id is None and item.node.report is None:
            self._sync(item, self._lines(item.node))
            self._fill_open(item)

    def _fill_open(self, parent: QTreeWidgetItem) -> None:
        for child in _children(parent):
            if child.isExpanded() or child.childCount():
                self._fill(child)

    def _sync(self, parent: QTreeWidgetItem, lines: dict[Node, Line]) -> None:
        """Make the children match, keeping those that stay, so that open branches stay open."""
        with QSignalBlocker(self.view):
            children = _children(parent)
            for index in reversed(range(len(children))):
                if children[index].node not in lines:
                    parent.takeChild(index)
            kept = {child.node: child for child in children}
            for index, (node, line) in enumerate(lines.items()):
                item = kept.get(node) or _Item(node)
                if parent.child(index) is not item:
                    was_open = item.isExpanded()
                    if node in kept:
                        parent.takeChild(parent.indexOfChild(item))
                    parent.insertChild(index, item)
                    item.setExpanded(was_open)
                item.show_line(line)

    @staticmethod
    def _child(parent: QTreeWidgetItem, node: Node) -> _Item | None:
        return next((child for child in _children(parent) if child.node == node), None)

    def _lines(self, node: Node) -> dict[Node, Line]:
        project = self._session.project
        lines = {}
        if node.visit_id is None:
            for record in reversed(project.visits(node.patient_id)):
                lines[replace(node, visit_id=record.id)] = _visit_line(record.visit, standing(project, record.id).state)
            return lines
        for trial in in_recorded_order(project.trials(node.visit_id)):
            lines[replace(node, trial_id=trial.id)] = _trial_line(trial)
        for report in reports(project, node.visit_id):
            lines[replace(node, report=report)] = _report_line(report)
        return lines


def patient_text(patient: Patient) -> str:
    """The name, with what tells two people of one name apart."""
    apart = ", ".join(str(part) for part in (patient.born, patient.record_number) if part)
    return f"{patient.name} ({apart})" if apart else patient.name


def _patient_line(patient: Patient) -> Line:
    return Line("patient", patient.name, str(patient.born or patient.record_number), patient_text(patient))


def _visit_line(visit: Visit, state: ReportState) -> Line:
    name = f"Visit of {visit.day}"
    if state is ReportState.NONE:
        return Line("visit", name, "", name)
    return Line("visit", name, state.label, f"{name} ({state.label})")


def _trial_line(trial: TrialRecord) -> Line:
    task, conditions = trial.details.task, trial.setup.conditions
    unused = "" if trial.setup.used else "not used"
    about = ", ".join(filter(None, (unused, task.label, conditions.describe())))
    others = replace(conditions, footwear="", eyes="", surface="").describe()
    in_short = ", ".join(filter(None, (conditions.footwear, conditions.eyes, conditions.surface, others)))
    name = trial.details.name
    return Line(
        _TASK_ICONS.get(task, "stand"), name, unused or in_short or task.label, f"{name} ({about})", bool(unused)
    )


def _report_line(report: ReportRecord) -> Line:
    issued_at = f"{datetime.fromisoformat(report.issued_at):%Y-%m-%d %H:%M}"
    ending = report.file.rpartition(".")[2]
    return Line(
        "report", f"{ending.upper()}, {report.state}", issued_at, f"Report of {issued_at} ({ending}, {report.state})"
    )


def _children(parent: QTreeWidgetItem) -> list[_Item]:
    children = map(parent.child, range(parent.childCount()))
    return [child for child in children if isinstance(child, _Item)]
