"""Su et al. 2015, section 2.1.

Departures: the discrete measure is |L - R| / (L + R), twice the printed formula, because that gives the paper's
table. The paper does not say how it lines the feet up; here each whole stride is resampled to 100 points.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Cell,
    Channel,
    Context,
    Measure,
    Message,
    NotAvailable,
    Result,
    Role,
    Series,
    Side,
    Stride,
    Table,
    Term,
    Trial,
    bilateral,
    cycles,
    parameter,
)

from . import shapes
from .quantities import BANDS, FORCES, PAIR_COUNT, PROFILE, TIMES, WAVELETS, Feature, band_quantity

T = TypeVar("T")


@dataclass(frozen=True)
class Parameters:
    wavelets: str = parameter(
        "sym9,db14,coif1",
        "Wavelets",
        "Each gives five bands. The first one is plotted.",
        choices=WAVELETS,
        several=True,
    )
    least_pairs: int = parameter(
        5,
        "Fewest pairs of strides",
        "A measure from fewer pairs is not given. Short passes can be analysed together.",
        minimum=1,
        maximum=1000,
    )


class Walk(NamedTuple):
    """A trial and its (left, right) strides."""

    trial: Trial
    pairs: list[tuple[Stride, Stride]]


def paired(trial: Trial) -> list[tuple[Stride, Stride]]:
    """Each used left stride with the first used right stride that begins within it."""
    rights = trial.used_strides(Side.RIGHT)
    starts_s = [stride.start_s for stride in rights]
    pairs = []
    for left in trial.used_strides(Side.LEFT):
        following = bisect_right(starts_s, left.start_s)
        if following < len(rights) and starts_s[following] < left.end_s:
            pairs.append((left, rights[following]))
    return pairs


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    least = parameters.least_pairs
    walks = [Walk(trial, paired(trial)) for trial in trials]
    count = sum(len(walk.pairs) for walk in walks)
    if count < least:
        for trial in trials:
            cycles.check_foot(trial, Side.BOTH)
        raise NotAvailable(Message("research.few_pairs", needed=least, found=count))

    strides, _ = _pooled(lambda walk: walk.pairs, walks)
    stances, why_no_stances = _pooled(_stances, walks, least)
    discrete = [_discrete(feature, strides, least, "") for feature in TIMES]
    discrete += [_discrete(feature, stances, least, why_no_stances) for feature in FORCES]

    curves, why_no_curves = _pooled(_curves, walks, least)
    wavelets = parameters.wavelets.split(",")
    shape_measures, series = _shapes(np.array(curves), why_no_curves, _unit(walks), wavelets, context)

    measures = (PAIR_COUNT.of(count), *(measure for measure, _ in discrete), *shape_measures)
    columns = ("Feature", "Left mean", "Right mean", "Pairs", "Pairs with left larger (%)")
    sides = Table("sides", "Which side is larger", columns, tuple(row for _, row in discrete if row))
    return Result(measures, tuple(series), (sides,), warnings=_warnings(walks, stances))


def _warnings(walks: list[Walk], stances: list[tuple[cycles.StanceForce, cycles.StanceForce]]) -> tuple[str, ...]:
    warnings, _ = _pooled(lambda walk: bilateral.rate_warnings(_forces(walk.trial)), walks)
    steps = 2 * len(stances)
    one_hump = steps - sum(left.two_peaks + right.two_peaks for left, right in stances)
    if one_hump > steps / 2:
        warnings.append(Message("research.one_hump", one_hump=one_hump, steps=steps))
    return tuple(warnings)


def _pooled(take: Callable[[Walk], Sequence[T]], walks: list[Walk], least: int = 0) -> tuple[list[T], str]:
    """What ``take`` gives for each walk that can give it; or nothing, and the reason."""
    items: list[T] = []
    reasons = []
    for walk in walks:
        try:
            items += take(walk)
        except NotAvailable as reason:
            reasons.append(str(reason))
    if len(items) >= least:
        return items, ""
    if len(reasons) == len(walks):
        return [], reasons[0]
    return [], Message("research.few_pairs_with_force", needed=least, found=len(items))


def _stances(walk: Walk) -> list[tuple[cycles.StanceForce, cycles.StanceForce]]:
    channels = {side: cycles.calibrated_force(walk.trial, side) for side in FEET}

    def landmarks(stride: Stride) -> cycles.StanceForce | None:
        off_s = stride.off_s
        return None if off_s is None else cycles.stance_force(channels[stride.side], stride.start_s, off_s)

    both = ((landmarks(left), landmarks(right)) for left, right in walk.pairs)
    return [(left, right) for left, right in both if left and right]


def _forces(trial: Trial) -> list[Channel]:
    """The vertical force under each foot. Its shape needs no calibration. Raises NotAvailable."""
    channels = [cycles.load_signal(trial, side) for side in FEET] if bilateral.NEED.met(trial) else []
    # Two foot switches can differ more in shape in a healthy walk than two forces do in a very uneven one.
    if not channels or any(channel.role is not Role.VERTICAL_FORCE for channel in channels):
        raise NotAvailable(Message("research.no_forces"))
    return channels


def _curves(walk: Walk) -> list[Array]:
    """Both feet's force over each pair's strides, with shape (2, points), where it is known throughout."""
    feet = []
    for foot, channel in enumerate(_forces(walk.trial)):
        strides = [pair[foot] for pair in walk.pairs]
        feet.append(cycles.over_cycles(channel, strides, shapes.POINTS))
    pairs = np.stack(feet, axis=1)
    return [pair for pair in pairs if np.isfinite(pair).all() and np.ptp(pair, axis=1).all()]


def _unit(walks: list[Walk]) -> str:
    channels, _ = _pooled(lambda walk: _forces(walk.trial), walks)
    return "N" if all(channel.calibrated and channel.unit == "N" for channel in channels) else "uncalibrated"


def _discrete(
    feature: Feature, pairs: Sequence[tuple[object, object]], least: int, reason: str
) -> tuple[Measure, tuple[Cell, ...]]:
    """The asymmetry of one feature, and its row of the table."""
    left = np.array([getattr(foot, feature.field) for foot, _ in pairs], dtype=float)
    right = np.array([getattr(foot, feature.field) for _, foot in pairs], dtype=float)
    usable = (left >= 0) & (right >= 0) & (left + right > 0)  # a missing value is NaN, and fails all three
    left, right = left[usable], right[usable]
    if len(left) < least:
        too_few = Message("research.few_pairs_with", needed=least, found=len(left), feature=Term(feature.label.lower()))
        return feature.quantity.missing(reason or too_few), ()
    # Rounded, so that a rounding error makes neither side the larger.
    differences = np.round((left - right) / (left + right), 9)
    left_larger_percent = round(100 * float(np.mean(differences > 0)))
    decimals = 3 if feature.unit == "s" else 0
    left_mean = round(float(left.mean()), decimals)
    right_mean = round(float(right.mean()), decimals)
    row = (Term(f"{feature.label} ({feature.unit})"), left_mean, right_mean, len(left), left_larger_percent)
    return feature.quantity.of(float(np.abs(differences).mean())), row


def _shapes(
    curves: Array, reason: str, unit: str, wavelets: list[str], context: Context
) -> tuple[list[Measure], list[Series]]:
    if reason:
        quantities = [PROFILE]
        for wavelet in wavelets:
            quantities += [band_quantity(band, wavelet) for band in BANDS]
        return [quantity.missing(reason) for quantity in quantities], []
    measures = [PROFILE.of(shapes.alpha(curves))]
    series = _mean_curves(curves, PROFILE.key, "Whole force curve", unit)
    for number, wavelet in enumerate(wavelets):
        context.progress(number / len(wavelets))
        for band, parts in zip(BANDS, shapes.sub_bands(curves, wavelet), strict=True):
            quantity = band_quantity(band, wavelet)
            measures.append(quantity.of(shapes.alpha(parts), reason=Message("research.no_detail")))
            if number == 0:
                label = f"{BANDS[band].capitalize()} ({band.upper()}, {wavelet})"
                series += _mean_curves(parts, quantity.key, label, unit)
    return measures, series


def _mean_curves(pairs: Array, key: str, label: str, unit: str) -> list[Series]:
    curves = (cycles.mean_curve(pairs[:, foot], key, label, unit, side) for foot, side in enumerate(FEET))
    return [curve for curve in curves if curve]
