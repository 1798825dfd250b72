"""A study's table, with the plot of the selected row."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QTableView, QWidget

from gaitlab.cohort.study import NOTES
from gaitlab.cohort.tables import brief, cell_text
from gaitlab.gui.figure_view import FigureView
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.widgets import column, label, row, tooltip
from gaitlab.model import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The figure for a row's number, at a width in inches.
Plotter = Callable[[int, float], "Figure"]
Index = QModelIndex | QPersistentModelIndex

_WIDEST_COLUMN_PX = 330
_WIDEST_PLOT_PX = 900
_LONGEST_WHOLE_TEXT = 40  # characters; a longer one may be cut off, so it gets a tooltip


class _Rows(QAbstractTableModel):
    """``order`` has the table's row for each row shown. Rows without a value sort last either way."""

    def __init__(self, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = table
        self.order = list(range(len(table.rows)))

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        named = orientation is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.table.columns[section] if named else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        cell = self.table.rows[self.order[index.row()]][index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return cell_text(cell)
        if role == Qt.ItemDataRole.TextAlignmentRole and not isinstance(cell, str):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.ToolTipRole and isinstance(cell, str) and len(cell) > _LONGEST_WHOLE_TEXT:
            return tooltip(cell)
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if not 0 <= column < len(self.table.columns):
            return
        cells: list[Any] = [line[column] for line in self.table.rows]
        known = [down for down, cell in enumerate(cells) if cell is not None]
        descending = order is Qt.SortOrder.DescendingOrder
        # Numbers and texts cannot be compared with each other, so each are sorted among themselves.
        known.sort(key=lambda down: (isinstance(cells[down], str), cells[down]), reverse=descending)
        self.beginResetModel()
        self.order = known + [down for down, cell in enumerate(cells) if cell is None]
        self.endResetModel()


class ResultsPage(QWidget):
    """A click on a heading sorts the rows."""

    def __init__(self, jobs: Jobs, table: Table, plotter: Plotter | None = None) -> None:
        super().__init__()
        self.view = QTableView(showGrid=False, wordWrap=False)
        self.view.setAccessibleName(table.title)
        self.view.setAlternatingRowColors(True)
        self.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.view.setTabKeyNavigation(False)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.view.horizontalHeader().setHighlightSections(False)
        self.view.horizontalHeader().setResizeContentsPrecision(60)
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.view.setSortingEnabled(True)
        self.everything = QCheckBox("All &columns")
        self.everything.toggled.connect(self._show_columns)
        self.figure = FigureView(jobs)
        self.figure.setMaximumWidth(_WIDEST_PLOT_PX)
        note = NOTES.get(table.key, "What was left out or is missing. The rest was analysed.")
        top = row(label(note), self.everything)
        top.setStretch(0, 1)
        column(top, self.view, self.figure, parent=self)
        self.show_table(table, plotter)

    def show_table(self, table: Table, plotter: Plotter | None, selected: int = 0) -> None:
        self.rows = _Rows(table, self)
        self._plotter = plotter
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.view.setModel(self.rows)
        self.view.selectionModel().currentRowChanged.connect(self._plot)
        self.rows.modelReset.connect(lambda: self.view.selectRow(0))
        self._brief = brief(table).columns if plotter else table.columns
        self.everything.setVisible(self._brief != table.columns)
        self.figure.setVisible(plotter is not None and bool(table.rows))
        self._show_columns()
        self.view.selectRow(selected)

    def _show_columns(self) -> None:
        columns = self.rows.table.columns
        for across, name in enumerate(columns):
            self.view.setColumnHidden(across, not self.everything.isChecked() and name not in self._brief)
        self.view.resizeColumnsToContents()
        for across, name in enumerate(columns):
            if not self.view.isColumnHidden(across):
                width = self.view.columnWidth(across) + 8
                self.view.setColumnWidth(
                    across, width if name in ("Problem", "Note") else min(width, _WIDEST_COLUMN_PX)
                )

    def _plot(self, index: QModelIndex) -> None:
        if self._plotter is not None and index.isValid():
            self.figure.set_figure(partial(self._plotter, self.rows.order[index.row()]))
