"""The project tree with its search box. A branch is read from the project only when it is opened."""

from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import column, label, named, tooltip
from gaitlab.model import Patient
from gaitlab.model.conditions import stated_conditions
from gaitlab.project.issued import reports
from gaitlab.project.records import TrialRecord
from gaitlab.project.workbench import State, Status

_ROW_GAP_PX = 5  # so that a label of two lines does not read as two labels


class _Line(NamedTuple):
    node: Node
    text: str


class _Item(QTreeWidgetItem):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self.node = node
        if node.record is not None:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)


class _Wrapping(QStyledItemDelegate):
    """A long label takes more lines. By itself, a tree does not tell its delegate how wide a row is."""

    def __init__(self, view: QTreeWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        width_px = self._view.columnWidth(0)
        level = index
        while level.isValid():
            width_px -= self._view.indentation()
            level = level.parent()
        narrow = QStyleOptionViewItem(option)
        narrow.rect = QRect(0, 0, max(width_px, 1), 1)
        return super().sizeHint(narrow, index) + QSize(0, _ROW_GAP_PX)


class ProjectTree(QWidget):
    """``selected`` gives a Node, or None."""

    selected = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._current: Node | None = None
        self.search = QLineEdit(placeholderText="Search name, number or birth date", clearButtonEnabled=True)
        self.search.setAccessibleName("Search patients")
        self.view = named(QTreeWidget(), "Project")
        self.view.setHeaderHidden(True)
        self.view.setWordWrap(True)
        self.view.setItemDelegate(_Wrapping(self.view))
        self.view.header().sectionResized.connect(self.view.doItemsLayout)
        self.view.setIndentation(14)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._nobody = label("No patient matches.")
        column(self.search, self._nobody, self.view, parent=self).setContentsMargins(4, 4, 0, 0)
        self.search.textChanged.connect(self.reload)
        self.search.returnPressed.connect(self._pick_first)
        self.view.itemExpanded.connect(self._fill)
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
        item = self._reveal(node)
        if item is not None:
            self.view.setCurrentItem(item)
            self.view.scrollToItem(item)

    def item(self, node: Node) -> QTreeWidgetItem | None:
        """The node's item, if its branch is open."""
        parent = self.view.invisibleRootItem() if node.parent is None else self.item(node.parent)
        return None if parent is None else self._child(parent, node)

    def reload(self) -> None:
        records = self._session.project.patients(self.search.text())
        self._nobody.setVisible(bool(self.search.text()) and not records)
        self._sync(self.view.invisibleRootItem(), [_Line(Node(one.id), patient_text(one.patient)) for one in records])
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
        if node != self._current:
            self._current = node
            self.selected.emit(node)

    def _pick_first(self) -> None:
        first = self.view.topLevelItem(0)
        if first is not None:
            self.view.setCurrentItem(first)
            self.view.setFocus()

    def _reveal(self, node: Node) -> QTreeWidgetItem | None:
        if node.parent is None:
            return self.item(node)
        parent = self._reveal(node.parent)
        if parent is None:
            return None
        parent.setExpanded(True)
        self._fill(parent)
        return self._child(parent, node) or parent

    def _fill(self, item: QTreeWidgetItem) -> None:
        if isinstance(item, _Item):
            self._sync(item, self._lines(item.node))
            self._fill_open(item)

    def _fill_open(self, parent: QTreeWidgetItem) -> None:
        for child in _children(parent):
            if child.isExpanded() or child.childCount():
                self._fill(child)

    def _sync(self, parent: QTreeWidgetItem, lines: list[_Line]) -> None:
        """Make the children match, keeping those that stay, so that open branches stay open."""
        wanted = {line.node for line in lines}
        with QSignalBlocker(self.view):
            children = _children(parent)
            for index in reversed(range(len(children))):
                if children[index].node not in wanted:
                    parent.takeChild(index)
            kept = {child.node: child for child in children}
            for index, (node, text) in enumerate(lines):
                item = kept.get(node) or _Item(node)
                if parent.child(index) is not item:
                    was_open = item.isExpanded()
                    if node in kept:
                        parent.takeChild(parent.indexOfChild(item))
                    parent.insertChild(index, item)
                    item.setExpanded(was_open)
                if item.text(0) != text:
                    item.setText(0, text)
                    item.setToolTip(0, tooltip(text))

    @staticmethod
    def _child(parent: QTreeWidgetItem, node: Node) -> QTreeWidgetItem | None:
        return next((child for child in _children(parent) if child.node == node), None)

    def _lines(self, node: Node) -> list[_Line]:
        project = self._session.project
        patient_id = node.patient_id
        if node.visit_id is None:
            visits = reversed(project.visits(patient_id))
            return [_Line(Node(patient_id, one.id), f"Visit of {one.visit.day}") for one in visits]
        if node.trial_id is not None:
            return self._result_lines(node, node.visit_id)
        lines = []
        for trial in project.trials(node.visit_id):
            lines.append(_Line(Node(patient_id, node.visit_id, trial.id), _trial_text(trial)))
        lines += self._result_lines(node, node.visit_id)
        for report in reports(project, node.visit_id):
            issued_at = datetime.fromisoformat(report.issued_at)
            ending = report.file.rpartition(".")[2]
            text = f"Report of {issued_at:%Y-%m-%d %H:%M} ({ending})"
            lines.append(_Line(Node(patient_id, node.visit_id, report=report), text))
        return lines

    def _result_lines(self, node: Node, visit_id: int) -> list[_Line]:
        snapshot = self._session.snapshot
        if snapshot is not None and snapshot.visit_id == visit_id:
            return [
                _Line(Node.of_slot(node.patient_id, status.slot), _result_text(status))
                for status in snapshot.statuses
                if status.slot.trial_id == node.trial_id
            ]
        # Another visit's results are listed as stored, without their state, in the order of the analyses.
        titles = self._session.titles
        places = {analysis: place for place, analysis in enumerate(titles)}
        stored = self._session.project.results.of_visit(visit_id)
        slots = [record.slot for record in stored if record.slot.trial_id == node.trial_id]
        slots.sort(key=lambda slot: places.get(slot.analysis, len(places)))
        lines = []
        for slot in slots:
            title = titles.get(slot.analysis, slot.analysis)
            lines.append(_Line(Node.of_slot(node.patient_id, slot), title + _together(slot.trial_id)))
        return lines


def patient_text(patient: Patient) -> str:
    """The name, with what tells two people of one name apart."""
    apart = ", ".join(str(part) for part in (patient.born, patient.record_number) if part)
    return f"{patient.name} ({apart})" if apart else patient.name


def _trial_text(trial: TrialRecord) -> str:
    unused = "" if trial.setup.used else "not used"
    about = ", ".join(filter(None, (unused, trial.details.task.label, trial.setup.conditions.describe())))
    return f"{trial.details.name} ({about})"


def _children(parent: QTreeWidgetItem) -> list[_Item]:
    children = map(parent.child, range(parent.childCount()))
    return [child for child in children if isinstance(child, _Item)]


def _together(trial_id: int | None) -> str:
    return ", trials together" if trial_id is None else ""


def _result_text(status: Status) -> str:
    state = "" if status.state is State.CURRENT else f" – {status.state}"
    stated = list(stated_conditions(trial.setup.conditions for trial in status.trials).values())
    conditions = stated[0].describe() if len(stated) == 1 and status.slot.trial_id is None else ""
    which = f" ({conditions})" if conditions else ""
    return f"{status.title}{_together(status.slot.trial_id)}{which}{state}"
