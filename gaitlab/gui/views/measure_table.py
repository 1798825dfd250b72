"""Measures as a table: left, right, both, the reference and the change since the last visit."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem

from gaitlab.gui.style import Type
from gaitlab.gui.widgets import TextTable, tooltip
from gaitlab.model import Side
from gaitlab.plotting import with_unit
from gaitlab.present import wording
from gaitlab.present.averages import average_notes
from gaitlab.present.bands import credit_notes
from gaitlab.present.last_visit import last_visit_days
from gaitlab.present.table import Column, Part, measure_columns
from gaitlab.visit.rows import ABOVE, BELOW, NO_SET, MeasureRow

BRIEF = (Part.VALUE, Part.REFERENCE, Part.LAST_VISIT, Part.CHANGE)
AGAINST_REFERENCE = (Part.VALUE, Part.REFERENCE, Part.PERCENTILE)
AGAINST_LAST_VISIT = (Part.VALUE, Part.LAST_VISIT, Part.CHANGE, Part.VERDICT)

_BAR_TITLE = "In the band"
_BAR_SIZE = QSize(90, 18)
_LEAST_NAME_PX = 170
_LEAST_VERDICT_PX = 110
_BAR_LEGEND = "Bars: the band is grey; ● left, ■ right, ◆ both; a hollow mark is the last visit."
_Index = QModelIndex | QPersistentModelIndex


class _Bars(QStyledItemDelegate):
    """Page one's bars. They lie on white on a dark screen too, since their colours are chosen for paper."""

    def __init__(self, table: "MeasureTable") -> None:
        super().__init__(table)
        self._rows = table.measures

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return _BAR_SIZE

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        from gaitlab.report.pdf.bars import paint_bar

        super().paint(painter, option, index)
        row = self._rows[index.row()]
        if row.reference is not None:
            box = QRectF(0, 0, _BAR_SIZE.width(), _BAR_SIZE.height())
            box.moveCenter(QRectF(option.rect).center())
            box.moveLeft(option.rect.left() + 3)
            painter.fillRect(box, Qt.GlobalColor.white)
            paint_bar(painter, row, box)


class MeasureTable(TextTable):
    def __init__(self, rows: Sequence[MeasureRow], parts: Sequence[Part], bars: bool = False) -> None:
        columns = measure_columns(rows, parts)
        bar_place = None
        if bars and any(row.reference for row in rows):
            bar_place = 1 + [column.part for column in columns].index(Part.REFERENCE)
            columns.insert(bar_place, Column(Part.REFERENCE, _BAR_TITLE, ({},) * len(rows)))
        self.measures = tuple(rows)
        self.columns = ["Measure", *(column.title for column in columns)]
        lines = []
        for down, row in enumerate(rows):
            cells = [one.stacked(down, row) if one.part is Part.VERDICT else one.text(down) for one in columns]
            lines.append([with_unit(row.label, row.unit), *cells])
        super().__init__(self.columns, lines)
        self.setAccessibleName("Measures")
        if bars or Part.VERDICT in parts:
            self.setFont(Type.NOTE.font())  # so that bars or verdicts fit a screen 1366 pixels wide
        if bar_place is not None:
            self.setItemDelegateForColumn(1 + bar_place, _Bars(self))  # after the measures' names
        for down, row in enumerate(rows):
            tip = tooltip(explanation(row))
            bold = [False, *(column.is_strong(down) for column in columns)]
            for across, is_bold in enumerate(bold):
                if (item := self.item(down, across)) is not None:
                    item.setToolTip(tip)
                    font = self.font()
                    font.setBold(is_bold)
                    item.setFont(font)
        self.horizontalHeader().setMinimumSectionSize(50)
        self.horizontalHeader().setStretchLastSection(False)
        self.resizeColumnsToContents()
        self._unwrapped_px = [self.columnWidth(across) for across in range(self.columnCount())]
        self._ends_in_verdict = bool(columns) and columns[-1].part is Part.VERDICT
        self.setWordWrap(True)
        self._fit_rows()

    def value_text(self, key: str, column: str) -> str:
        return self.text([row.key for row in self.measures].index(key), self.columns.index(column))

    def select_measure(self, key: str) -> bool:
        """False if it has no row here."""
        keys = [row.key for row in self.measures]
        if key in keys:
            self.selectRow(keys.index(key))
            self.setFocus()
        return key in keys

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Numbers keep their room. Where that is short, the names wrap first, and then the verdicts."""
        header: QHeaderView = self.horizontalHeader()
        widths = list(self._unwrapped_px)
        room_px = self.viewport().width() - sum(widths[1:])
        widths[0] = min(widths[0] + 12, max(_LEAST_NAME_PX, room_px))
        if self._ends_in_verdict and room_px < widths[0]:
            widths[-1] = max(_LEAST_VERDICT_PX, widths[-1] + room_px - widths[0])
        header.setStretchLastSection(False)  # or it would never shrink below the width that it once had
        for across, width_px in enumerate(widths):
            self.setColumnWidth(across, width_px)
        header.setStretchLastSection(True)
        self._fit_rows()
        super().resizeEvent(event)

    def _fit_rows(self) -> None:
        least_px = self.verticalHeader().defaultSectionSize()
        for down in range(self.rowCount()):
            self.setRowHeight(down, max(least_px, self.sizeHintForRow(down)))
        self.fit_height()


def explanation(row: MeasureRow) -> str:
    """What a measure means, and how this value stands."""
    lines = [with_unit(row.label, row.unit), row.meaning]
    if wording.missing_text(row):
        lines.append(f"Not available: {wording.missing_text(row)}.")
    if (reference := row.reference) is not None:
        lines.append(
            f"Reference: {wording.reference_text(row)}, the median and the 5th to 95th percentile of "
            f"{reference.band.people} people in '{reference.set.name}'. "
            f"This patient's percentile: {wording.percentile_text(row)}."
        )
    elif row.values:
        lines.append(f"No reference: {row.no_reference}.")
    if row.changes and row.last_visit is not None:
        verdict = wording.verdict_text(row) or "no minimal detectable change is known, so the change is not judged"
        lines.append(f"Change since {row.last_visit.day}: {wording.change_text(row)}; {verdict}.")
    return "\n\n".join(lines)


def footnotes(rows: Sequence[MeasureRow], parts: Sequence[Part], bars: bool = False) -> list[str]:
    """Why values or references are missing, each reason once."""
    missing: dict[str, list[str]] = {}
    for row in rows:
        if wording.missing_text(row):
            missing.setdefault(wording.missing_text(row), []).append(row.label)
    notes = [f"Not available (n/a) – {wording.some(labels)}: {reason}." for reason, labels in missing.items()]
    judged = rows if Part.REFERENCE in parts else [row for row in rows if any(map(row.flag, Side))]
    references = [row.reference for row in judged if row.reference is not None]
    if references:
        legend = f"Median (5th–95th percentile); {ABOVE} above, {BELOW} below that range."
        notes.append(" ".join([*credit_notes(references), legend]))
    if references and bars:
        notes.append(_BAR_LEGEND)
    if Part.REFERENCE in parts:
        notes += average_notes(rows)
        unbanded: dict[str, list[str]] = {}
        for row in rows:
            if row.values and row.no_reference not in ("", NO_SET):
                unbanded.setdefault(row.no_reference, []).append(row.label)
        notes += [f"No reference – {wording.some(labels)}: {reason}." for reason, labels in unbanded.items()]
    if Part.LAST_VISIT in parts and any(row.changes for row in rows):
        notes.append(f"Last visit: {last_visit_days(rows, str)}. Bold: beyond measurement error on at least one side.")
    if Part.VERDICT in parts:
        notes += wording.change_notes(rows)
    return notes
