"""Measures as a table: left, right, both, the reference and the change since the last visit."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView

from gaitlab.gui.widgets import TextTable, tooltip
from gaitlab.model import Side
from gaitlab.plotting import with_unit
from gaitlab.visit.rows import NO_SET, MeasureRow

_NAME = "Measure"
_VALUES = {"Left": Side.LEFT, "Right": Side.RIGHT, "Both": Side.BOTH}
_COLUMNS: dict[str, Callable[[MeasureRow], str]] = {
    _NAME: lambda row: with_unit(row.label, row.unit),
    "Left": lambda row: row.text(Side.LEFT),
    "Right": lambda row: row.text(Side.RIGHT),
    "Both": lambda row: row.text(Side.BOTH),
    "Reference": lambda row: row.reference_text,
    "Percentile": lambda row: row.place_text,
    "Last visit": lambda row: row.last_text,
    "Change": lambda row: row.change_text,
    "Against error": lambda row: row.verdict_text,
}
BRIEF = (_NAME, *_VALUES, "Reference", "Last visit", "Change")
AGAINST_REFERENCE = (_NAME, *_VALUES, "Reference", "Percentile")
AGAINST_LAST_VISIT = (_NAME, *_VALUES, "Last visit", "Change", "Against error")


class MeasureTable(TextTable):
    """A column that would be empty is left out."""

    def __init__(self, rows: Sequence[MeasureRow], columns: Sequence[str]) -> None:
        self.measures = tuple(rows)
        self.columns = [name for name in columns if any(_COLUMNS[name](row) for row in rows)]
        sided = "Left" in self.columns or "Right" in self.columns
        headings = [name if sided or name != "Both" else "Value" for name in self.columns]
        super().__init__(headings, [[_COLUMNS[name](row) for name in self.columns] for row in rows])
        self.setAccessibleName("Measures")
        for down, row in enumerate(rows):
            for across, name in enumerate(self.columns):
                if (item := self.item(down, across)) is not None:
                    item.setToolTip(tooltip(explanation(row)))
                    font = item.font()
                    font.setBold(name in _VALUES and bool(row.flag(_VALUES[name])))
                    item.setFont(font)
        self.horizontalHeader().setMinimumSectionSize(60)
        self.resizeColumnsToContents()
        self._name_width = self.columnWidth(0)
        self.fit_height()

    def value_text(self, key: str, column: str) -> str:
        return self.text([row.key for row in self.measures].index(key), self.columns.index(column))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Numbers keep their room; a long name gives way first, and its tooltip has it in full."""
        header: QHeaderView = self.horizontalHeader()
        others = sum(max(self.sizeHintForColumn(i), header.sectionSizeHint(i)) for i in range(1, self.columnCount()))
        self.setColumnWidth(0, min(self._name_width + 12, max(190, self.viewport().width() - others)))
        super().resizeEvent(event)


def explanation(row: MeasureRow) -> str:
    """What a measure means, and how this value stands."""
    lines = [with_unit(row.label, row.unit), row.meaning]
    if row.missing_text:
        lines.append(f"Not available: {row.missing_text}.")
    if (reference := row.reference) is not None:
        lines.append(
            f"Reference: {row.reference_text}, the median and the 5th to 95th percentile of {reference.band.people} "
            f"people in '{reference.set.name}'. This patient's percentile: {row.place_text}."
        )
    elif row.values:
        lines.append(f"No reference: {row.no_reference}.")
    if row.changes and row.last_visit is not None:
        verdict = row.verdict_text or "no minimal detectable change is known, so the change is not judged"
        lines.append(f"Change since {row.last_visit.day}: {row.change_text}; {verdict}.")
    return "\n\n".join(lines)


def footnotes(rows: Sequence[MeasureRow], columns: Sequence[str]) -> list[str]:
    """Why values or references are missing, each reason once."""
    missing: dict[str, list[str]] = {}
    for row in rows:
        if row.missing_text:
            missing.setdefault(row.missing_text, []).append(row.label)
    notes = [f"Not available (n/a) – {_some(labels)}: {reason}." for reason, labels in missing.items()]
    judged = rows if "Reference" in columns else [row for row in rows if any(map(row.flag, _VALUES.values()))]
    if names := "; ".join(dict.fromkeys(row.reference.set.name for row in judged if row.reference is not None)):
        notes.append(f"Reference: {names}, median (5th–95th percentile). ▲ above, ▼ below that range.")
    if "Reference" in columns:
        unbanded: dict[str, list[str]] = {}
        for row in rows:
            if row.values and row.no_reference not in ("", NO_SET):
                unbanded.setdefault(row.no_reference, []).append(row.label)
        notes += [f"No reference – {_some(labels)}: {reason}." for reason, labels in unbanded.items()]
    if "Last visit" in columns and (visit := next((row.last_visit for row in rows if row.changes), None)):
        notes.append(f"Last visit: {visit.day}.")
    return notes


def _some(labels: Sequence[str]) -> str:
    return ", ".join(labels) if len(labels) <= 4 else f"{', '.join(labels[:3])} and {len(labels) - 3} more"
