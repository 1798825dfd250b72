"""The sway of each trial, and the conditions of a visit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Context,
    Measure,
    Message,
    NotAvailable,
    Result,
    Series,
    Table,
    Term,
    Trial,
    filters,
    parameter,
    posture,
)

from .quantities import DURATION, ENTROPY_RATE, ROMBERG, WEIGHT_SHARE
from .stances import find_stances

# All limits here are our choice.
_NARROWEST_CM = 0.02  # nobody stands this still
_WIDEST_CM = 60.0  # more than the feet span
_BODY_HZ = 10.0  # sway is slower than this
_LEAST_BODY_SHARE = 0.75  # of the path's length; with less, noise or tremor decides the velocity
_SLOWEST_HZ = 19.0  # twice _BODY_HZ, with room for a 20 Hz device that runs slow
_DEPENDABLE_S = 20.0  # a shorter stand misses the slowest sway
_MOST_LENGTH_RATIO = 1.25  # of the longest stand to the shortest, for like area and range
# One movement is unlike the sway around it if it is both this far, and this many times the median distance.
_STRAY_CM = 5.0
_STRAY_TIMES = 7.0
_SPECTRUM_TOP_HZ = 5.0


@dataclass(frozen=True)
class Parameters(posture.PlateSettings):
    entropy_hz: float = parameter(
        20.0,
        "Rate for entropy",
        "The sway is resampled to this rate for approximate entropy, whose value depends on it.",
        unit="Hz",
        minimum=5,
        maximum=100,
    )


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    guess = posture.common_guess(trials, parameters)
    groups, left_out = posture.analyse_each(trials, parameters, partial(_one_trial, guess=guess), context)
    result = posture.pool(groups, left_out, plotted=tuple(ROMBERG))
    if len(trials) == 1:
        return result
    ratios, assumptions = _romberg(groups)
    warnings = (*result.warnings, *_unequal_lengths(groups), *assumptions)
    return replace(result, measures=(*result.measures, *ratios), warnings=warnings)


def _unequal_lengths(groups: Sequence[posture.Group]) -> list[str]:
    lengths_s = []
    for group in groups:
        lengths_s += group.values(DURATION.key)
    if max(lengths_s) <= _MOST_LENGTH_RATIO * min(lengths_s):
        return []
    return [Message("sway.unequal_lengths", shortest_s=min(lengths_s), longest_s=max(lengths_s))]


def _one_trial(trial: Trial, parameters: Parameters, guess: posture.Facing | None) -> Result:
    support = posture.support_of(trial, parameters)
    if support.no_cop:
        raise NotAvailable(support.no_cop)
    stances, warnings = find_stances(trial, support, parameters)
    stand = posture.longest(stances)
    facing = posture.facing(trial, support, parameters, stand, guess)
    path = facing.to_body_cm(support.cop[stand] - support.cop[stand].mean(axis=0))
    _check_size(path)
    times_s = support.time_s(stand.start) + np.arange(len(path)) / support.rate_hz
    entropy_hz = min(parameters.entropy_hz, support.rate_hz)
    measures = (
        *facing.qualified(posture.sway_measures(path, support.rate_hz, entropy_hz)),
        *_weight_shares(support, times_s),
        DURATION.of(len(path) / support.rate_hz),
        ENTROPY_RATE.of(entropy_hz),
    )
    series = (
        posture.path_series("path", path, facing),
        posture.path_series("ellipse", posture.ellipse_outline(path), facing, "95% ellipse", comparable=True),
        *posture.time_series(times_s, path, facing),
        *_spectra(path, support.rate_hz, facing),
    )
    warnings += [*facing.warnings, *posture.support_warnings(trial, support, stand)]
    warnings += _doubts(times_s, path, support.rate_hz)
    return Result(measures, series, (_stance_table(support, stances, stand),), warnings=tuple(warnings))


def _check_size(path: Array) -> None:
    """A path that no standing person could make comes from wrong units, and would give plausible-looking nonsense."""
    low, high = np.percentile(path, [1, 99], axis=0)
    width_cm = float((high - low).max())
    if not _NARROWEST_CM < width_cm < _WIDEST_CM:
        raise NotAvailable(Message("sway.impossible_size", width_cm=width_cm))


def _doubts(times_s: Array, path: Array, rate_hz: float) -> list[str]:
    doubts: list[str] = []
    if len(path) < _DEPENDABLE_S * rate_hz:
        doubts.append(Message("sway.short", duration_s=len(path) / rate_hz))
    if rate_hz < _SLOWEST_HZ:
        doubts.append(Message("sway.slow_rate", rate_hz=rate_hz))
    distance = np.linalg.norm(path - np.median(path, axis=0), axis=1)
    if distance.max() > max(_STRAY_CM, _STRAY_TIMES * np.median(distance)):
        doubts.append(Message("sway.one_movement", size_cm=distance.max(), time_s=times_s[np.argmax(distance)]))
    slow_path = filters.lowpass(path, rate_hz, _BODY_HZ, order=4)
    slow_share = posture.path_length(slow_path) / posture.path_length(path)
    if slow_share < _LEAST_BODY_SHARE:
        doubts.append(Message("sway.noisy", share=1 - slow_share, limit_hz=_BODY_HZ))
    return doubts


def _weight_shares(support: posture.Support, times_s: Array) -> list[Measure]:
    sides = [plate.side for plate in support.plates]
    if len(sides) != len(FEET) or set(sides) != set(FEET):
        return []
    loads_n = {}
    for plate in support.plates:
        load_n = np.interp(times_s, plate.times_s, plate.force[:, 2])
        loads_n[plate.side] = float(np.nanmean(load_n))
    return [WEIGHT_SHARE.of(100 * loads_n[side] / sum(loads_n.values()), side) for side in FEET]


def _spectra(path: Array, rate_hz: float, facing: posture.Facing) -> list[Series]:
    frequencies, power = posture.spectrum(path, rate_hz)
    shown = (frequencies > 0) & (frequencies <= _SPECTRUM_TOP_HZ)
    labels = {"spectrum_ap": "Sway power, front to back", "spectrum_ml": "Sway power, side to side"}
    return [
        Series(key, label + facing.note, frequencies[shown], along[shown], "Frequency (Hz)", "cm²/Hz", comparable=True)
        for (key, label), along in zip(labels.items(), power.T, strict=True)
    ]


def _stance_table(support: posture.Support, stances: Sequence[slice], used: slice) -> Table:
    rows = tuple(
        (
            support.time_s(stance.start),
            support.time_s(stance.stop),
            posture.name_plates(support.plates),
            Message("sway.analysed") if stance == used else Message("sway.not_analysed"),
        )
        for stance in stances
    )
    return Table("stances", "Time spent standing", ("From (s)", "To (s)", "On", "Analysed"), rows)


def _romberg(groups: Sequence[posture.Group]) -> tuple[list[Measure], list[str]]:
    """The ratios of the plainest two conditions that differ in the eyes alone, and warnings."""
    for differing, opened, closed in posture.contrasts(groups):
        if differing == "eyes":
            ratios = [_romberg_ratio(key, opened, closed) for key in ROMBERG]
            assumed = Message("sway.eyes_assumed")
            return ratios, [] if opened.conditions.eyes else [assumed]
    reason = Message("sway.no_romberg")
    return [quantity.missing(reason) for quantity in ROMBERG.values()], []


def _romberg_ratio(key: str, opened: posture.Group, closed: posture.Group) -> Measure:
    quantity = ROMBERG[key]
    other_conditions = replace(opened.conditions, eyes="").describe()
    if other_conditions:
        label = Message("balance.in_conditions", label=Term(quantity.label), conditions=other_conditions)
        quantity = replace(quantity, label=label)
    closed_mean, open_mean = closed.mean(key), opened.mean(key)
    return quantity.of(closed_mean / open_mean if closed_mean and open_mean else None)
