"""What the tabs have in common: a page that is built from the visit's snapshot, and only when that has changed."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QLayout, QWidget

from gaitlab.gui.figure_view import FigureView
from gaitlab.gui.session import Session
from gaitlab.gui.style import GAP_PX, Type
from gaitlab.gui.views.ask_age import AgeQuestion
from gaitlab.gui.views.measure_table import MeasureTable, footnotes
from gaitlab.gui.widgets import Page, label, notice
from gaitlab.model import Result
from gaitlab.present.bands import bands_note
from gaitlab.present.table import Part
from gaitlab.present.titles import trials_text
from gaitlab.project.snapshot import Snapshot
from gaitlab.visit.curves import needs_age, with_bands
from gaitlab.visit.rows import MeasureRow

Items = list[QWidget | QLayout | None]
_MOST_WARNINGS = 8


class VisitView(Page):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that the arrow keys can scroll it
        self.session = session
        self._built_from: object = None
        session.updated.connect(self.rebuild)

    def items(self, snapshot: Snapshot) -> Items:
        raise NotImplementedError

    def depends_on(self, snapshot: Snapshot) -> object:
        """Equal values give the same page."""
        states = [(one.slot, one.state, one.result, self.session.held_up(one)) for one in snapshot.statuses]
        typed = snapshot.visit.scores, snapshot.visit.score_conditions, self.session.read_only
        return snapshot.visit_id, snapshot.person, snapshot.earlier, snapshot.sets, snapshot.trials, states, typed

    def rebuild(self) -> None:
        snapshot = self.session.snapshot
        source = self.session.visit_id if snapshot is None else self.depends_on(snapshot)
        if self.isVisible() and source != self._built_from:
            self._built_from = source
            self.show_items(*([label("Loading…")] if snapshot is None else self.items(snapshot)), None)

    def showEvent(self, event: QShowEvent) -> None:
        self.rebuild()

    def plots(self, snapshot: Snapshot, result: Result) -> Items:
        plugin = next((plugin for plugin in snapshot.plugins if plugin.id == result.provenance.analysis), None)
        if plugin is None or result.unavailable:
            return []
        from gaitlab.engine.figures import result_figure

        height = round(plugin.figure_height_in * 96)
        banded = with_bands(result, snapshot.person, snapshot.sets)
        note = bands_note(result, snapshot.person, snapshot.sets)
        figure = FigureView(self.session.jobs, lambda width_in: result_figure(plugin, banded, width_in), height)
        return [figure, label(note, Type.NOTE)] if note else [figure]

    def age_question(self, snapshot: Snapshot, results: Sequence[Result]) -> Items:
        if self.session.read_only or snapshot.person.age_years is not None:
            return []
        return [AgeQuestion(self.session, snapshot)] if needs_age(results, snapshot.person, snapshot.sets) else []


def heading(text: str) -> QLabel:
    widget = label(text, Type.HEADING)
    widget.setContentsMargins(0, GAP_PX, 0, 0)
    return widget


def warnings_box(warnings: Iterable[str]) -> Items:
    lines = list(dict.fromkeys(warnings))
    if len(lines) > _MOST_WARNINGS:
        lines[_MOST_WARNINGS - 1 :] = [f"{len(lines) - _MOST_WARNINGS + 1} more warnings are listed in the report."]
    return [notice("\n".join(f"⚠ {line}" for line in lines))] if lines else []


def measures_with_notes(rows: Sequence[MeasureRow], parts: Sequence[Part]) -> Items:
    notes = footnotes(rows, parts)
    return [MeasureTable(rows, parts), *([label("\n".join(notes), Type.NOTE)] if notes else [])] if rows else []


def basis(result: Result, visit: Sequence[Result] = ()) -> str:
    """What a result rests on: its trials, strides and edits."""
    sources = result.provenance.sources
    parts = [trials_text(result, visit)]
    left_out: dict[str, int] = {}
    for source in sources:
        for why, count in source.strides_left_out.items():
            left_out[why] = left_out.get(why, 0) + count
    if (used := sum(source.strides_used for source in sources)) or left_out:
        reasons = ", ".join(f"{count} {why}" for why, count in left_out.items())
        parts.append(f"{used} strides used" + (f", {sum(left_out.values())} left out ({reasons})" if left_out else ""))
    if edits := sum(len(source.edits) for source in sources):
        parts.append(f"edited by hand ({edits} {'change' if edits == 1 else 'changes'})")
    return " · ".join(parts)
