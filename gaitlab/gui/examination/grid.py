"""The examination's fields in two columns, left beside right, with the last examination's values in grey."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from gaitlab._examination import hint, item_label, sides_of, typed_value, value_of
from gaitlab.gui.style import MARGIN_PX, Type
from gaitlab.gui.widgets import column, label, row, styled, tooltip
from gaitlab.model import ExamItem, ExamValue, ParameterError, Side

_WIDEST_VALUE = "none  "
_FIRST_COLUMN = {Side.LEFT: 1, Side.BOTH: 1, Side.RIGHT: 3}  # of a field; the last value follows it


class ValueField(QLineEdit):
    """One value. ``kept`` is what the record holds, and ``problem`` why the text in the field is not that."""

    entered = Signal()
    step_wanted = Signal(int)  # rows down

    def __init__(self, item: ExamItem, side: Side) -> None:
        super().__init__()
        self.item = item
        self.side = side
        self.kept: ExamValue | None = None
        self.problem = ""
        styled(self, "cell")
        self.setAccessibleName(item_label(item, side))
        self.setAccessibleDescription(hint(item, side))
        self.setToolTip(tooltip(hint(item, side)))
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        metrics = self.fontMetrics()
        self.setFixedSize(metrics.horizontalAdvance(_WIDEST_VALUE) + 12, metrics.height() + 6)

    @property
    def is_typed_over(self) -> bool:
        return self.text() != (self.kept.text if self.kept else "")

    def show_value(self, value: ExamValue | None) -> None:
        self.kept = value
        if self.is_typed_over:
            self.setText(value.text if value else "")
        self._mark("")

    def take_text(self) -> None:
        """What was typed becomes ``kept``, or else stays in the field with its ``problem``."""
        try:
            self.show_value(typed_value(self.item, self.side, self.text()) if self.is_typed_over else self.kept)
        except ParameterError as error:
            self._mark(str(error))

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.entered.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.focusNextChild()
        elif key in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self.step_wanted.emit(1 if key == Qt.Key.Key_Down else -1)
        elif key == Qt.Key.Key_Escape:
            self.show_value(self.kept)
            self.editingFinished.emit()
        else:
            super().keyPressEvent(event)

    def _mark(self, problem: str) -> None:
        if bool(problem) != bool(self.problem):
            self.style().polish(styled(self, "refused" if problem else "cell"))
        self.problem = problem


class ExaminationGrid(QWidget):
    """``fields`` are in the order of the Tab key: left, right, and on down the form."""

    def __init__(self, items: Sequence[ExamItem], last: Sequence[ExamValue]) -> None:
        super().__init__()
        self.fields: list[ValueField] = []
        self._last = last
        groups = [list(same) for _, same in groupby(items, lambda item: item.group)]
        first, second = (self._column(half) for half in _halves(groups))
        layout = row(column(first, None), column(second, None), None)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2 * MARGIN_PX)
        self.setLayout(layout)
        for before, after in pairwise(self.fields):
            self.setTabOrder(before, after)

    @property
    def values(self) -> tuple[ExamValue, ...]:
        return tuple(field.kept for field in self.fields if field.kept)

    def _column(self, groups: Sequence[Sequence[ExamItem]]) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setHorizontalSpacing(4)
        for items in groups:
            self._add_heading(grid, items)
            for item in items:
                self._add_item(grid, item, with_unit=not _shared_unit(items))
        return grid

    def _add_heading(self, grid: QGridLayout, items: Sequence[ExamItem]) -> None:
        down = grid.rowCount()
        titles = {0: _with_unit(items[0].group, _shared_unit(items))}
        if any(item.sided for item in items):
            titles |= {_FIRST_COLUMN[Side.LEFT]: "Left", _FIRST_COLUMN[Side.RIGHT]: "Right"}
        for across, title in titles.items():
            heading = label(title, Type.NOTE if across else Type.STRONG, wrap=False)
            heading.setContentsMargins(0, 5, 0, 0)
            grid.addWidget(heading, down, across, Qt.AlignmentFlag.AlignRight if across else Qt.AlignmentFlag.AlignLeft)

    def _add_item(self, grid: QGridLayout, item: ExamItem, with_unit: bool) -> None:
        down = grid.rowCount()
        grid.addWidget(label(_with_unit(item.name, item.unit if with_unit else ""), wrap=False), down, 0)
        for side in sides_of(item):
            field = ValueField(item, side)
            field.step_wanted.connect(lambda rows, field=field: self._step(field, rows))
            before = value_of(self._last, item, side)
            last = label(before.text if before else "", Type.NOTE, wrap=False)
            last.setAccessibleName(f"Last time, {field.accessibleName()}")
            grid.addWidget(field, down, _FIRST_COLUMN[side])
            grid.addWidget(last, down, _FIRST_COLUMN[side] + 1)
            self.fields.append(field)

    def _step(self, field: ValueField, rows: int) -> None:
        """The arrows keep to one side, for those who examine one leg and then the other."""
        alike = [one for one in self.fields if one is field or field.side.other is not one.side or not one.item.sided]
        alike[(alike.index(field) + rows) % len(alike)].setFocus(Qt.FocusReason.TabFocusReason)


def _halves(groups: list[list[ExamItem]]) -> tuple[list[list[ExamItem]], list[list[ExamItem]]]:
    """Split between two groups, so that the longer column is as short as can be."""
    rows = [len(items) + 1 for items in groups]
    split = min(range(len(groups), -1, -1), key=lambda place: max(sum(rows[:place]), sum(rows[place:])))
    return groups[:split], groups[split:]


def _shared_unit(items: Sequence[ExamItem]) -> str:
    return items[0].unit if all(item.unit == items[0].unit for item in items) else ""


def _with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text
