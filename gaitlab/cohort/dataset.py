"""The measures of a cohort: observations by variables."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from statistics import fmean

import numpy as np

from gaitlab.cohort.members import Observation, Problem
from gaitlab.model import Array, Measure, MeasureKind, Result, Scalar, Side
from gaitlab.toolkit.classifiers import measure_id


@dataclass(frozen=True)
class Variable:
    """One measure of one analysis, for one side."""

    analysis: str
    key: str
    side: Side
    label: str
    unit: str
    main: bool = False
    kind: MeasureKind = MeasureKind.VALUE

    @property
    def id(self) -> str:
        return measure_id(self.analysis, self.key, self.side)

    @property
    def title(self) -> str:
        side = "" if self.side is Side.BOTH else f", {self.side}"
        unit = f" ({self.unit})" if self.unit else ""
        return f"{self.label}{side}{unit}"


@dataclass(frozen=True)
class Row:
    """An observation with its results, which have measures and provenance but no curves."""

    observation: Observation
    results: tuple[Result, ...]

    @cached_property
    def values(self) -> Mapping[str, float]:
        """By variable id. Where several results give a measure, their mean."""
        found = defaultdict(list)
        for analysis, measure, value in _known_measures(self):
            found[measure_id(analysis, measure.key, measure.side)].append(value)
        return {name: fmean(values) for name, values in found.items()}


def _known_measures(row: Row) -> Iterator[tuple[str, Measure, float]]:
    """The analysis, the measure and its value, of each measure that has one."""
    for result in row.results:
        for measure in result.measures:
            if measure.value is not None:
                yield result.provenance.analysis, measure, measure.value


def variables_of(rows: Sequence[Row], analyses: Sequence[str]) -> tuple[Variable, ...]:
    """Every measure that somebody has a value for, in the order of the analyses."""
    found: dict[tuple[str, str, Side], Variable] = {}
    for row in rows:
        for analysis, measure, _ in _known_measures(row):
            name = analysis, measure.key, measure.side
            if name not in found:
                found[name] = Variable(*name, measure.label, measure.unit, measure.main, measure.kind)
    return tuple(sorted(found.values(), key=lambda variable: analyses.index(variable.analysis)))


@dataclass(frozen=True, eq=False)
class Dataset:
    """``settings`` holds every parameter of each analysis that was run."""

    rows: tuple[Row, ...]
    variables: tuple[Variable, ...]
    problems: tuple[Problem, ...] = ()
    settings: Mapping[str, Mapping[str, Scalar]] = field(default_factory=dict)

    @cached_property
    def titles(self) -> dict[str, str]:
        """Each variable's title by id, with the analysis added where two would read the same."""
        uses = Counter(variable.title for variable in self.variables)
        return {
            variable.id: variable.title if uses[variable.title] == 1 else f"{variable.title} [{variable.analysis}]"
            for variable in self.variables
        }

    @property
    def usual_ids(self) -> tuple[str, ...]:
        """The measures that a study takes unless told otherwise: of both sides together where there is such a value.

        Counts are left out, because they say how long a recording was.
        """
        together = {(item.analysis, item.key) for item in self.variables if item.side is Side.BOTH}
        ids = []
        for variable in self.variables:
            covered_by_both = variable.side is not Side.BOTH and (variable.analysis, variable.key) in together
            if not covered_by_both and variable.kind is not MeasureKind.COUNT:
                ids.append(variable.id)
        return tuple(ids)

    @property
    def people(self) -> tuple[str, ...]:
        return _distinct(row.observation.person for row in self.rows)

    @property
    def groups(self) -> tuple[str, ...]:
        return _distinct(row.observation.group for row in self.rows if row.observation.group)

    @property
    def conditions(self) -> tuple[str, ...]:
        return _distinct(row.observation.condition for row in self.rows)

    @property
    def score_names(self) -> tuple[str, ...]:
        return _distinct(chain.from_iterable(row.observation.scores for row in self.rows))

    def where(self, keep: Callable[[Observation], bool]) -> "Dataset":
        return replace(self, rows=tuple(row for row in self.rows if keep(row.observation)))

    def of_groups(self, *groups: str) -> "Dataset":
        return self.where(lambda observation: observation.group in groups)

    def in_condition(self, condition: str) -> "Dataset":
        return self.where(lambda observation: observation.condition == condition)

    def first_sessions(self) -> "Dataset":
        """One row for each person and condition, so that nobody is counted twice: their first that has measures."""
        first: dict[tuple[str, str], Row] = {}
        for row in self.rows:
            key = row.observation.person, row.observation.condition
            if key not in first or (row.values and not first[key].values):
                first[key] = row
        return replace(self, rows=tuple(first.values()))

    def column(self, variable_id: str) -> Array:
        """One value a row, NaN where there is none."""
        return np.array([row.values.get(variable_id, np.nan) for row in self.rows], dtype=float)

    def matrix(self, variable_ids: Sequence[str]) -> Array:
        values = np.empty((len(self.rows), len(variable_ids)))
        for place, name in enumerate(variable_ids):
            values[:, place] = self.column(name)
        return values

    def score(self, name: str) -> Array:
        return np.array([row.observation.scores.get(name, np.nan) for row in self.rows], dtype=float)


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
