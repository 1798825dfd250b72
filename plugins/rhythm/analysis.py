"""Stride-to-stride variability of a long walk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Context,
    Measure,
    MeasureKind,
    Message,
    NotAvailable,
    Result,
    Series,
    Side,
    Trial,
    cycles,
    parameter,
)

from .quantities import PHASES, QUANTITIES
from .statistics import Density, dfa_exponent, fit_density, outliers, parzen, turns_count

# These three are our choice.
# An SD from 20 strides has a standard error of 16%; with fewer, the histogram has only two or three bins.
LEAST_STRIDES = 20
LEAST_DFA_STRIDES = 100  # with fewer, the boxes span too few sizes for a slope
_STEADY_DFA_STRIDES = 200  # with fewer, the exponent is uncertain by about 0.1


def _threshold(default_s: float, phase: str) -> float:
    text = f"The least change of {phase} time between two turning points that counts as a reversal."
    return parameter(default_s, f"Reversal threshold, {phase}", text, unit="s", minimum=0.001, maximum=1.0)


@dataclass(frozen=True)
class Parameters:
    skip_s: float = parameter(
        20.0,
        "Start to drop",
        "Dropped from the start of a walk of a minute or more. A stride table is used whole.",
        unit="s",
        minimum=0.0,
        maximum=600.0,
    )
    outlier_sd: float = parameter(
        2.0,
        "Outlier limit",
        "A stride this far from the median has its times replaced by the medians.",
        unit="SD",
        minimum=1.0,
        maximum=10.0,
    )
    stride_threshold_s: float = _threshold(0.07, "stride")
    swing_threshold_s: float = _threshold(0.05, "swing")
    stance_threshold_s: float = _threshold(0.05, "stance")


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    feet: dict[Side, Result] = {}
    for done, side in enumerate(FEET):
        context.progress(done / 2)
        try:
            strides = cycles.rhythm_series(trials[0], side, parameters.skip_s, LEAST_STRIDES)
            feet[side] = _foot(strides, side, parameters)
        except NotAvailable as reason:
            missing = tuple(quantity.missing(str(reason), side) for quantity in QUANTITIES.values())
            feet[side] = Result(missing, unavailable=str(reason))
    left, right = feet.values()
    if left.unavailable and right.unavailable:
        raise NotAvailable(left.unavailable)
    measures: list[Measure] = []
    for of_left, of_right in zip(left.measures, right.measures, strict=True):
        measures += [of_left, of_right, _both(of_left, of_right)]
    return Result(tuple(measures), left.series + right.series, warnings=left.warnings + right.warnings)


def _foot(strides: cycles.RhythmSeries, side: Side, parameters: Parameters) -> Result:
    odd = outliers(strides.stride_s, parameters.outlier_sd)
    count = len(strides)
    values: dict[str, float | None] = {"rhythm_stride_count": count, "outlier_count": int(odd.sum())}
    series = [Series("outliers", "Replaced", strides.time_s[odd], strides.stride_s[odd], unit="s", side=side)]
    cleaned = {}
    for phase in PHASES:
        raw = getattr(strides, f"{phase}_s")
        times = np.where(odd, np.median(raw), raw)
        cleaned[phase] = times
        density = fit_density(times)
        turns = turns_count(times, getattr(parameters, f"{phase}_threshold_s"))
        values |= {
            f"{phase}_mean": density.mean_s if density else float(times.mean()),
            f"{phase}_sigma": density.sigma_s if density else None,
            f"{phase}_turns": turns,
            f"{phase}_turns_per_100": 100 * turns / count,
        }
        name = f"{phase.capitalize()} time"
        series.append(Series(f"{phase}_series", name, strides.time_s, times, unit="s", side=side))
        if density:
            series += _distribution(phase, name, times, density, side)
    no_spread = Message("research.no_spread")
    reasons = {}
    warnings = []
    if count < LEAST_DFA_STRIDES:
        reasons["stride_dfa"] = Message("cycles.few_strides", needed=LEAST_DFA_STRIDES, side=side, found=count)
    else:
        values["stride_dfa"] = dfa_exponent(cleaned["stride"])
        if count < _STEADY_DFA_STRIDES:
            warnings.append(Message("research.rough_dfa", strides=_STEADY_DFA_STRIDES))
    measures = (item.of(values.get(key), side, reasons.get(key, no_spread)) for key, item in QUANTITIES.items())
    return Result(tuple(measures), tuple(series), warnings=tuple(warnings))


def _distribution(phase: str, name: str, times_s: Array, density: Density, side: Side) -> list[Series]:
    tail_s = 3 * density.width_s
    grid_s = np.linspace(times_s.min() - tail_s, times_s.max() + tail_s, 120)
    smooth = parzen(times_s, density.width_s, grid_s)
    axis = f"{name} (s)"
    return [
        Series(f"{phase}_density", f"{name}, density", grid_s, smooth, axis, "1/s", side, comparable=True),
        Series(f"{phase}_histogram", f"{name}, histogram", density.centres_s, density.histogram, axis, "1/s", side),
    ]


def _both(left: Measure, right: Measure) -> Measure:
    """The mean of the feet, or the sum of a count of strides."""
    quantity = QUANTITIES[left.key]
    if left.value is None or right.value is None:
        return quantity.missing(left.reason or right.reason)
    total = left.value + right.value
    return quantity.of(total if quantity.kind is MeasureKind.COUNT else total / 2)
