"""Ren et al. 2017, sections II-B to II-D.

Departures: a fixed number of siftings replaces the paper's stop rule, whose threshold it does not give. Its W is
Kendall's formula applied to unranked amplitudes; that is given as published, with Kendall's own W beside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy

from gaitlab.api import (
    FEET,
    Array,
    Cell,
    Context,
    Measure,
    Message,
    NotAvailable,
    Quantity,
    Result,
    Series,
    Side,
    Table,
    Term,
    Trial,
    cycles,
    emd,
    parameter,
)

from .quantities import IMFS, KINDS, quantities_of

_FLAT_SHARE = 1e-6  # a series whose range is a smaller share of its size varies only by rounding


@dataclass(frozen=True)
class Parameters:
    outlier_sd: float = parameter(
        3.0,
        "Outlier limit",
        "A value further than this from the mean, as in a turn, is replaced by the median.",
        unit="SD",
        minimum=1,
        maximum=10,
    )
    siftings: int = parameter(10, "Siftings", "How often each oscillation is refined.", minimum=1, maximum=100)
    skip_s: float = parameter(
        20.0,
        "Start left out",
        "The first part of a long walk, before the rhythm settles. A stride table is taken whole.",
        unit="s",
        minimum=0,
        maximum=120,
    )
    least_strides: int = parameter(
        100,
        "Fewest strides",
        "The slowest oscillation lasts about 50 strides, so a shorter walk cannot show it.",
        minimum=30,
        maximum=1000,
    )
    plotted: str = parameter(
        "stride", "Series to plot", "All five series are measured.", choices=tuple(KINDS), incidental=True
    )


@dataclass(frozen=True, eq=False)
class Modes:
    """One series without its outliers, its IMFs, and their Hilbert amplitudes."""

    values: Array
    replaced: int
    imfs: Array
    amplitudes: Array

    @property
    def energy_ratio(self) -> float:
        energy = (self.amplitudes**2).sum(axis=1)
        quick = energy[:2].sum()  # IMFs 1 and 2
        slow = energy[3:].sum()  # IMFs 4 and 5
        return float(quick / slow - 1)

    @property
    def scores(self) -> tuple[float, float, float]:
        """In the order of ``quantities_of``."""
        ranks = scipy.stats.rankdata(self.amplitudes, axis=0)
        return self.energy_ratio, concordance(self.amplitudes), concordance(ranks)


def concordance(scores: Array) -> float:
    """Equations 13-15 for one row an IMF and one column a stride. Of ranks, it is Kendall's W."""
    objects, judges = scores.shape
    totals = scores.sum(axis=1)
    squared_deviations = ((totals - totals.mean()) ** 2).sum()
    return float(12 * squared_deviations / (judges**2 * (objects**3 - objects)))


def modes_of(values: Array, name: str, parameters: Parameters, context: Context) -> Modes:
    outliers = np.abs(values - values.mean()) > parameters.outlier_sd * values.std(ddof=1)
    values = np.where(outliers, np.median(values), values)
    if np.ptp(values) <= _FLAT_SHARE * np.abs(values).max():
        raise NotAvailable(Message("research.constant", series=name))
    imfs = emd.emd(values, imfs=IMFS, siftings=parameters.siftings, context=context).imfs
    if len(imfs) < IMFS:
        raise NotAvailable(Message("research.few_scales", needed=IMFS, series=name, found=len(imfs)))
    return Modes(values, int(outliers.sum()), imfs, np.abs(emd.analytic(imfs)))


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    found: dict[tuple[str, Side], Modes] = {}
    reasons: dict[tuple[str, Side], str] = {}
    for number, (key, side) in enumerate(product(KINDS, FEET)):
        context.progress(number / (2 * len(KINDS)))
        try:
            rhythm = cycles.rhythm_series(trials[0], side, parameters.skip_s, parameters.least_strides)
            name = Message("research.series_of_side", side=side, series=Term(KINDS[key].label.lower()))
            found[key, side] = modes_of(getattr(rhythm, KINDS[key].field), name, parameters, context)
        except NotAvailable as reason:
            reasons[key, side] = str(reason)
    if not found:
        raise NotAvailable(next(iter(reasons.values())))

    measures: list[Measure] = []
    alone: dict[Side, list[str]] = {}  # the series that only this foot gives
    for key, kind in KINDS.items():
        scores = {side: found[key, side].scores for side in FEET if (key, side) in found}
        why = {side: reasons[key, side] for side in FEET if side not in scores}
        for place, quantity in enumerate(quantities_of(key)):
            values = {side: own[place] for side, own in scores.items()}
            measures += _by_side(quantity, values, why)
        if len(scores) == 1:
            (only_side,) = scores
            alone.setdefault(only_side, []).append(Term(kind.label.lower()))
    warnings = [Message("research.one_foot", side=side, series=labels) for side, labels in alone.items()]
    curves = []
    for (key, side), modes in found.items():
        if key == parameters.plotted:
            curves += _curves(key, side, modes)
    return Result(tuple(measures), tuple(curves), (_table(found),), warnings=tuple(warnings))


def _by_side(quantity: Quantity, values: dict[Side, float], reasons: dict[Side, str]) -> list[Measure]:
    mean = sum(values.values()) / len(values) if values else None
    feet = [quantity.of(values.get(side), side, reasons.get(side, "")) for side in FEET]
    return [*feet, quantity.of(mean, reason=reasons.get(Side.LEFT, ""))]


def _curves(key: str, side: Side, modes: Modes) -> list[Series]:
    _, label, unit = KINDS[key]
    rows = [("values", label, modes.values)]
    for number, (imf, amplitude) in enumerate(zip(modes.imfs, modes.amplitudes, strict=True), start=1):
        rows.append((f"imf{number}", f"IMF {number}", imf))
        rows.append((f"amplitude{number}", f"Amplitude {number}", amplitude))
    strides = np.arange(1.0, len(modes.values) + 1)
    return [Series(name, title, strides, values, "Stride number", unit, side) for name, title, values in rows]


def _table(found: dict[tuple[str, Side], Modes]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for (key, side), modes in found.items():
        name = Term(f"{KINDS[key].label} ({KINDS[key].unit})")
        sizes = [float(f"{size:.3g}") for size in modes.amplitudes.mean(axis=1)]
        rows.append((name, Term(side.value.capitalize()), len(modes.values), modes.replaced, *sizes))
    columns = ("Series", "Foot", "Strides", "Outliers replaced", *(f"IMF {number + 1}" for number in range(IMFS)))
    return Table("amplitudes", "Mean amplitude of each oscillation", columns, tuple(rows))
