"""The library of figures for change in one patient, and which of them holds for a comparison of two visits."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from gaitlab import paths
from gaitlab.model import Case, PatientGroup, Side, codec
from gaitlab.model._body_facts import ADULT_FROM_YEARS

ADULT_YEARS = (float(ADULT_FROM_YEARS), 125.0)


class FigureKind(StrEnum):
    MDC95 = "MDC95"  # the least change that exceeds measurement error, with 95% confidence
    MDC = "MDC"  # the same, from a source that states no confidence
    MCID = "MCID"  # the least change that matters. It can be smaller than the error, so it never stands in for it


class Scale(StrEnum):
    """What a figure's value is expressed in."""

    ABSOLUTE = "absolute"  # the measure's own unit
    PERCENT_OF_SMALLER = "percent_of_smaller"  # of the smaller of the two values: a ratio, the same up as down
    PERCENT_OF_FIRST = "percent_of_first"
    PERCENT_OF_LOG = "percent_of_log"  # of the logarithm of the first value
    SIDE_RATIO = "side_ratio"  # one leg's value over the other's, for a left-right difference in % of their mean


@dataclass(frozen=True)
class Retest:
    """One measure of one side, at two visits of a patient. ``strides`` is the fewer of the two visits' strides."""

    analysis: str
    key: str
    unit: str
    side: Side
    before: float
    now: float
    case: Case
    age_years: float | None = None
    days_apart: int | None = None
    pace: str = "usual"
    with_aid: bool = False
    strides: int = 0


@dataclass(frozen=True, kw_only=True)
class ErrorFigure:
    """One figure, its source, and when it holds. ``measures`` are "analysis:key".

    It holds for its ``groups``, and if ``general`` also for a patient whose group has none. ``computed`` ones come
    from public repeats, and the others were published as they are. Fields that are None do not restrict it.
    """

    measures: tuple[str, ...]
    unit: str
    kind: FigureKind
    value: float
    population: str
    people: int | None
    retest: str
    citation: str
    doi: str = ""
    note: str = ""
    scale: Scale = Scale.ABSOLUTE
    same_day: bool = False
    computed: bool = False
    groups: tuple[PatientGroup, ...] = ()
    general: bool = False
    ages: tuple[float, float] = ADULT_YEARS
    pace: str = "usual"
    with_aid: bool | None = None
    leg: str | None = None  # "affected" or "other"
    first_value: tuple[float, float] | None = None
    strides: tuple[int, int] | None = None
    least_days_apart: int = 0

    @property
    def source(self) -> str:
        """Such as "Steffen 2008: people with parkinsonism, n = 37, retest after 1 week"."""
        facts = [self.population] if self.population else []
        if self.people:
            facts.append(f"n = {self.people}")
        if self.retest:
            facts.append(f"retest {self.retest}")
        return f"{self.citation}: {', '.join(facts)}"

    def size(self, before: float, now: float) -> float | None:
        """The figure in the measure's unit, for a change from ``before`` towards ``now``. None if it has none there."""
        if self.scale is Scale.ABSOLUTE:
            return self.value
        if self.scale is Scale.SIDE_RATIO:
            # The difference has no sign, so take the way round in which it moves most with the ratio.
            slope = (1 + max(before, now) / 200) ** 2
            return 100 * self.value * slope
        if min(before, now) <= 0:
            return None
        share = self.value / 100
        if self.scale is Scale.PERCENT_OF_FIRST:
            return before * share
        if self.scale is Scale.PERCENT_OF_SMALLER:
            return before * (share if now >= before else share / (1 + share))
        log_change = share * abs(math.log(before))
        return before * abs(math.expm1(log_change if now >= before else -log_change)) or None

    def is_of(self, retest: Retest) -> bool:
        """Whether it is a figure of that measure at all."""
        return f"{retest.analysis}:{retest.key}" in self.measures and self.unit == retest.unit

    def fits(self, retest: Retest) -> bool:
        """Whether the protocol and the patient are like the source's, their group aside. What is unknown fits."""
        return (
            self.is_of(retest)
            and self.pace == retest.pace
            and self.with_aid in (None, retest.with_aid)
            and self._fits_leg(retest)
            and _within(retest.age_years, self.ages)
            and _within(retest.before, self.first_value)
            and _within(retest.strides, self.strides)
            and _within(retest.days_apart, (self.least_days_apart, math.inf))
        )

    def _fits_leg(self, retest: Retest) -> bool:
        affected = retest.case.affected_side
        if self.leg is None or affected not in (Side.LEFT, Side.RIGHT):
            return True
        return (self.leg == "affected") == (retest.side == affected)


def _within(value: float | None, limits: tuple[float, float] | None) -> bool:
    return value is None or limits is None or limits[0] <= value <= limits[1]


@cache
def library() -> tuple[ErrorFigure, ...]:
    """The published figures, and those that ``scripts.build_error_figures`` computes from public repeats."""
    figures: list[ErrorFigure] = []
    for name in ("published.json", "computed.json"):
        rows = json.loads(paths.resource("error", name).read_text(encoding="utf-8"))
        figures += codec.from_plain(rows, list[ErrorFigure])
    return tuple(figures)


def largest(figures: Iterable[ErrorFigure], retest: Retest) -> ErrorFigure | None:
    """Studies of one condition disagree twofold, and the larger figure is the safer one."""
    sizes = {figure: figure.size(retest.before, retest.now) or 0.0 for figure in figures}
    usable = [figure for figure, size in sizes.items() if size > 0]
    return max(usable, key=lambda figure: sizes[figure], default=None)


def detectable_figure(retest: Retest, figures: Sequence[ErrorFigure]) -> ErrorFigure | None:
    """The error that holds: one published for the patient's group, else a general one, else one from public repeats.

    So stating a group never removes a verdict.
    """
    fitting = [figure for figure in figures if figure.kind is not FigureKind.MCID and figure.fits(retest)]
    published = [figure for figure in fitting if not figure.computed and _is_for(figure, retest.case.group)]
    general = [figure for figure in fitting if not figure.computed and figure.general]
    computed = [figure for figure in fitting if figure.computed]
    return largest(published, retest) or largest(general, retest) or largest(computed, retest)


def important_figure(retest: Retest, figures: Sequence[ErrorFigure]) -> ErrorFigure | None:
    """The least change that matters to the patient's group, if one is published."""
    fitting = [figure for figure in figures if figure.kind is FigureKind.MCID and figure.fits(retest)]
    return largest((figure for figure in fitting if _is_for(figure, retest.case.group)), retest)


def _is_for(figure: ErrorFigure, group: PatientGroup | None) -> bool:
    return figure.general if group is None else group in figure.groups
