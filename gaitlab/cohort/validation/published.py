"""The papers' own figures, set beside ours once these are finished. Nothing that computes imports this."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gaitlab import paths
from gaitlab.cohort.tables import Cells, cell_text, records
from gaitlab.model import Cell, Table

FILE_NAME = "published.json"


@dataclass(frozen=True)
class Comparison:
    """``published`` has, for each of the table's rows, the paper's cells by column. ``note`` gives known causes.

    A ``long`` table is only in the JSON and the workbook.
    """

    table: Table
    published: tuple[Mapping[str, Cell], ...]
    caption: str
    note: str
    long: bool

    def _rows(self) -> list[tuple[Cells, Mapping[str, Cell]]]:
        return list(zip(records(self.table), self.published, strict=True))

    def in_brackets(self) -> Table:
        """As text, with the published figure in brackets after ours."""
        rows = []
        for ours, theirs in self._rows():
            texts = {name: cell_text(cell) for name, cell in ours.items()}
            for name in texts.keys() & theirs.keys():
                texts[name] += f" [{cell_text(theirs[name])}]"
            rows.append(tuple(texts.values()))
        return Table(self.table.key, self.table.title, self.table.columns, tuple(rows))

    def in_columns(self) -> Table:
        """With a column for the published figures after each of ours that has any."""
        columns: dict[str, list[Cell]] = {}
        for place, name in enumerate(self.table.columns):
            columns[name] = [row[place] for row in self.table.rows]
            if any(name in theirs for theirs in self.published):
                columns[f"{name}, published"] = [theirs.get(name) for theirs in self.published]
        rows = tuple(zip(*columns.values(), strict=True))
        return Table(self.table.key, self.table.title, tuple(columns), rows)

    def plain(self) -> dict[str, object]:
        """For JSON."""
        rows = [{"ours": ours, "published": dict(theirs)} for ours, theirs in self._rows()]
        return {
            "id": self.table.key,
            "title": self.table.title,
            "caption": self.caption,
            "note": self.note,
            "rows": rows,
        }


def load() -> dict[str, Any]:
    return json.loads(paths.resource(FILE_NAME).read_text(encoding="utf-8"))


def compare(tables: Sequence[Table]) -> tuple[Comparison, ...]:
    entries = load()["tables"]
    comparisons = []
    for table in tables:
        entry = entries[table.key]
        published = tuple(_printed(entry, row[0]) for row in table.rows)
        comparisons.append(
            Comparison(table, published, entry["caption"], entry.get("note", ""), entry.get("long", False))
        )
    return tuple(comparisons)


def _printed(entry: Mapping[str, Any], row_name: Cell) -> Cells:
    """What the paper gives for one row, by column."""
    cells = entry.get("rows", {}).get(row_name, ())
    return {name: cell for name, cell in zip(entry.get("columns", ()), cells, strict=False) if cell is not None}
