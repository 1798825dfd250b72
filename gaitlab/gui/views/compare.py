"""The Compare tab: each change against its error, the curves overlaid, and the trends."""

from collections.abc import Sequence
from functools import partial

from gaitlab._examination import treatments_between
from gaitlab.gui.empty_state import EmptyState
from gaitlab.gui.figure_view import FigureView
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.views.measure_table import AGAINST_LAST_VISIT
from gaitlab.gui.views.visit_view import Items, VisitView, basis, heading, measures_with_notes, warnings_box
from gaitlab.gui.widgets import choice, label, row
from gaitlab.model import Result
from gaitlab.present.bands import curves_note
from gaitlab.present.titles import result_title
from gaitlab.project.snapshot import Snapshot
from gaitlab.visit.curves import with_bands
from gaitlab.visit.results import headline_results, history
from gaitlab.visit.rows import MeasureRow, measure_rows

_MOST_TRENDS = 48


class CompareView(VisitView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._title, self._every_measure = "", False

    def depends_on(self, snapshot: Snapshot) -> object:
        return (
            super().depends_on(snapshot),
            snapshot.case,
            snapshot.patient.treatments,
            self._title,
            self._every_measure,
        )

    def items(self, snapshot: Snapshot) -> Items:
        if not snapshot.earlier:
            return []
        results = [result for result in headline_results(snapshot.results) if history(result, snapshot.earlier)]
        if not results:
            if snapshot.due:
                return [label("The results are still being computed…")]
            advice = "No earlier visit has the same kind of trial or test. Check each trial's task under Trials."
            return [EmptyState("changed", "Nothing to compare", advice)]
        titles = [_title(one) for one in results]
        result = results[titles.index(self._title) if self._title in titles else 0]
        which = choice(zip(titles, titles, strict=True), self._title)
        which.setAccessibleName("Analysis to compare")
        which.setMinimumContentsLength(40)
        extent = choice([("", "Main measures"), ("all", "All measures")], "all" if self._every_measure else "")
        extent.setAccessibleName("Measures to compare")
        extent.setMinimumContentsLength(13)
        for chooser in (which, extent):
            chooser.activated.connect(lambda: self._choose(which.currentData(), bool(extent.currentData())))
        rows = measure_rows(result, snapshot.person, snapshot.earlier, snapshot.sets, snapshot.case)
        rows = rows if self._every_measure else tuple(one for one in rows if one.main) or rows
        last_day = min((one.last_visit.day for one in rows if one.last_visit), default=None)
        treatments = last_day and treatments_between(snapshot.patient.treatments, last_day, snapshot.visit.day)
        return [
            row(which, extent, None),
            label(basis(result, snapshot.results), Type.NOTE),
            *([label(treatments)] if treatments else []),
            *warnings_box(text for one in rows for text in one.warnings),
            *measures_with_notes(rows, AGAINST_LAST_VISIT),
            *self._figures(snapshot, result, rows),
        ]

    def _choose(self, title: str, every_measure: bool) -> None:
        self._title, self._every_measure = title, every_measure
        self.rebuild()

    def _figures(self, snapshot: Snapshot, result: Result, rows: Sequence[MeasureRow]) -> Items:
        """The chosen result's curves; then the trend of page one's measures, or of all of that result's."""
        from gaitlab.gui.views.report_parts import reading_of
        from gaitlab.report.comparison import curves_figure, trends_figure

        jobs, visit, earlier = self.session.jobs, snapshot.visit, snapshot.earlier
        banded = with_bands(result, snapshot.person, snapshot.sets)
        items: Items = [FigureView(jobs, partial(curves_figure, banded, visit, earlier))]
        if any(curve.normal is not None for curve in banded.series):
            items.append(label(curves_note([result], snapshot.person, snapshot.sets), Type.NOTE))
        trends = [(result, one) for one in rows]
        if not self._every_measure:
            page = reading_of(self.session.project, snapshot).page_one
            for other, main in (*page.tables, *page.tests):
                if other.provenance != result.provenance:
                    trends += [(other, one) for one in main]
        figure = partial(trends_figure, trends[:_MOST_TRENDS], visit, earlier, treatments=snapshot.patient.treatments)
        trend = FigureView(jobs, figure)
        return [*items, heading("Over all visits"), trend]


def _title(result: Result) -> str:
    first, *more = result.provenance.sources
    trials = f"{first.name} and {len(more)} more" if more else first.name
    return f"{result_title(result)} ({trials})"
