"""A visit as a report reads it: the results that stand for it, held against the references and the earlier visits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from gaitlab.engine.catalog import installed
from gaitlab.engine.figures import result_figure
from gaitlab.messages import Message
from gaitlab.model import Result
from gaitlab.present.bands import curves_note
from gaitlab.present.titles import trials_text
from gaitlab.reference.model import ReferenceSet
from gaitlab.report.measures import sources_of
from gaitlab.report.model import Block, Paragraph, Plot
from gaitlab.report.subject import Subject
from gaitlab.visit import VisitReading, read_visit
from gaitlab.visit.curves import with_bands
from gaitlab.visit.results import headline_results
from gaitlab.visit.rows import MeasureRow, measure_rows, own_rows


@dataclass(frozen=True)
class Reading:
    """``page_one`` holds all that page one says. The rest is for the pages after it."""

    subject: Subject
    sets: Sequence[ReferenceSet]

    @property
    def results(self) -> Sequence[Result]:
        return self.subject.assessment.results

    @cached_property
    def page_one(self) -> VisitReading:
        subject, assessment = self.subject, self.subject.assessment
        return read_visit(
            assessment.results,
            subject.person,
            assessment.visit,
            assessment.earlier,
            self.sets,
            subject.case,
            day_text=subject.day,
            warnings=assessment.warnings,
            failures=assessment.failures,
            unused_trials=assessment.unused_trials,
            deleted_trials=assessment.deleted_trials,
            revision=assessment.revision,
        )

    def basis(self, result: Result) -> str:
        """The trials behind a result, with its strides and plate hits."""
        trials, counts = trials_text(result, self.results), self.page_one.rests_on(result)
        passes = len(result.provenance.sources)
        if counts and passes > 1 and trials == trials_text(result):  # Methods has their names
            trials = Message("page.passes", count=passes)
        return "; ".join(filter(None, (trials, counts)))

    @cached_property
    def headlines(self) -> Sequence[Result]:
        return headline_results(self.results)

    @cached_property
    def rows(self) -> dict[Result, tuple[MeasureRow, ...]]:
        """Of every result."""
        person, earlier, case = self.subject.person, self.subject.assessment.earlier, self.subject.case
        return {result: measure_rows(result, person, earlier, self.sets, case) for result in self.results}

    def own_rows(self, result: Result) -> tuple[MeasureRow, ...]:
        return own_rows(result, self.rows[result], self.headlines)

    def others(self, analysis: str, each_trial: bool = False) -> list[Result]:
        """The analysis's results of trials that no headline rests on; with ``each_trial``, all but the headlines."""
        heads = [result for result in self.headlines if result.provenance.analysis == analysis]
        covered = {(source.name, source.checksum) for source in sources_of(heads)}
        others = []
        for result in self.results:
            trials = {(source.name, source.checksum) for source in result.provenance.sources}
            if result.provenance.analysis == analysis and result not in heads and (each_trial or trials - covered):
                others.append(result)
        return others

    def banded(self, result: Result) -> Result:
        return with_bands(result, self.subject.person, self.sets)

    def bands_note(self, *results: Result) -> str:
        return curves_note(results, self.subject.person, self.sets)

    def plugin_plots(self, result: Result) -> list[Block]:
        """What the analysis itself draws, and what is to be said of its bands."""
        plugin = installed().find(result.provenance.analysis)
        if plugin is None:
            return []
        plot = Plot(partial(result_figure, plugin, self.banded(result)), f"Plots of {result.provenance.title}")
        return [plot, *notes(self.bands_note(result))]


def notes(*texts: str) -> list[Block]:
    """One small paragraph of the texts that are not empty, each once; or nothing."""
    text = " ".join(dict.fromkeys(filter(None, texts)))
    return [Paragraph(text, "note")] if text else []
