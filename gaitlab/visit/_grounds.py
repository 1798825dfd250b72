"""All that a visit is judged on, with each result's rows worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gaitlab.model import Case, Person, Result, Task, Visit
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.protocol import conditions_of
from gaitlab.visit._rules import with_one_value
from gaitlab.visit._sources import is_typed
from gaitlab.visit.conditions import ConditionsCompared, plainest_first, walking_conditions
from gaitlab.visit.results import VisitResults, headline_results
from gaitlab.visit.rows import MeasureRow, _main_rows, measure_rows

Rows = tuple[Result, tuple[MeasureRow, ...]]


@dataclass(frozen=True)
class Grounds:
    results: Sequence[Result]
    person: Person
    visit: Visit
    earlier: Sequence[VisitResults] = ()
    sets: Sequence[ReferenceSet] = ()
    case: Case | None = None
    _rows: dict[Result, tuple[MeasureRow, ...]] = field(default_factory=dict, init=False)

    def rows(self, result: Result) -> tuple[MeasureRow, ...]:
        """As page one has them."""
        if result not in self._rows:
            self._rows[result] = measure_rows(with_one_value(result), self.person, self.earlier, self.sets, self.case)
        return self._rows[result]

    @cached_property
    def headlines(self) -> Sequence[Result]:
        return headline_results(self.results)

    @cached_property
    def main(self) -> Sequence[Rows]:
        """The main rows of each clinical headline result."""
        return _main_rows(self.headlines, self.rows)

    @cached_property
    def compared(self) -> Sequence[ConditionsCompared]:
        return walking_conditions(self.results, self.person, self.visit, self.sets, self.case)

    @cached_property
    def walks(self) -> Sequence[Result]:
        """The plainest condition's first."""
        return plainest_first(self.results, Task.WALK)

    @cached_property
    def plainest_walks(self) -> Sequence[Result]:
        """These are held against the references. The other walks are compared with them."""
        return [walk for walk in self.walks if conditions_of(walk) == conditions_of(self.walks[0])]

    @cached_property
    def other_tests(self) -> Sequence[Sequence[Result]]:
        """For each analysis of a task other than walking, its conditions, the plainest first."""
        by_analysis: dict[tuple[Task, str], list[Result]] = {}
        for task in Task:
            for result in () if task is Task.WALK else plainest_first(self.results, task):
                by_analysis.setdefault((task, result.provenance.analysis), []).append(result)
        return list(by_analysis.values())


def of_page_one(grounds: Grounds, tables: Sequence[Rows]) -> list[Rows]:
    """Of walks under several conditions only the plainest, since a page of its own sets them side by side."""
    elsewhere = [result for one in grounds.compared for result in one.results[1:]]
    offered = []
    for result, rows in tables:
        if not (result.unavailable or is_typed(result) or result in elsewhere):
            # A main measure that is supplementary is for scripts and the full report.
            offered.append((result, tuple(row for row in rows if not (row.main and row.first.supplementary))))
    return offered
