"""The response to each perturbation of a trial, and the conditions of a visit."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from gaitlab.api import (
    Array,
    Context,
    Mark,
    Measure,
    Message,
    NotAvailable,
    Result,
    Series,
    Table,
    Trial,
    muscles,
    posture,
    resampling,
)

from .onsets import Parameters, find_onsets, named
from .quantities import AFTER, BEFORE, COUNT, OF_THE_PLATE, ONSET, PEAK, TO_PEAK

_SHOWN_S = np.arange(-50, 151) / 100  # the curves' times, from the onset
# All limits here are our choice.
_RESPONSE_S = 1.0  # the peak displacement is sought this long after the onset
_RESPONSE_RATE_HZ = 200
_QUIET_S = 10.0  # this much standing before the first onset shows the facing direction and the load
# The person probably stepped if the load falls to this share of the weight within this time of an onset.
_STEPPED_SHARE = 0.5
_STEPPED_WITHIN_S = 1.5
_MOST_PEAK_RATIO = 2.0  # of the largest response to the smallest; beyond it the pushes were hardly alike


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    guess = posture.common_guess(trials, parameters)
    one_trial = partial(_one_trial, guess=guess, context=context)
    groups, left_out = posture.analyse_each(trials, parameters, one_trial, context)
    plotted = ("compensatory_path_length", PEAK.key)
    return posture.pool(groups, left_out, plotted, single=(ONSET.key,), listed=(COUNT.key,))


def _one_trial(trial: Trial, parameters: Parameters, guess: posture.Facing | None, context: Context) -> Result:
    support, no_cop = _support(trial, parameters)
    marks, source, warnings = find_onsets(trial, support, parameters)
    first_s = marks[0].time_s
    series: list[Series] = []
    if support is None or no_cop:
        missing = tuple(quantity.missing(no_cop) for quantity in OF_THE_PLATE)
        of_plate = [missing for _ in marks]
    else:
        quiet = slice(support.index(first_s - _QUIET_S), support.index(first_s) + 1)
        facing = posture.facing(trial, support, parameters, quiet, guess)
        times_s = support.time_s(0) + np.arange(len(support.cop)) / support.rate_hz
        path = facing.to_body_cm(support.cop)
        of_plate = [facing.qualified(_response(times_s, path, mark.time_s)) for mark in marks]
        series += _curves(times_s, path, marks, facing)
        warnings += [*facing.warnings, *posture.support_warnings(trial, support, quiet)]
        warnings += _doubts(support, marks, peaks=[measures[0] for measures in of_plate])

    signals = muscles.muscle_signals(trial, check=context.check)
    responses = [muscles.responses(trial, signals, mark.time_s, mark.key) for mark in marks]
    each, listed, muscle_marks = [], [], []
    for plate_measures, own in zip(of_plate, responses, strict=True):
        latencies = muscles.latency_measures(own)
        main = [measure for measure in plate_measures if measure.main]
        each.append((*plate_measures, *latencies))
        listed.append((*main, *latencies))
        muscle_marks += [response.mark for response in own if response.mark]
    return Result(
        (ONSET.of(first_s), COUNT.of(len(marks)), *posture.mean_measures(each)),
        (*series, *_mean_envelopes(responses)),
        (_table(marks, source, listed),),
        (*marks, *muscle_marks),
        (*warnings, *muscles.signal_warnings(signals, timing_only=True), *posture.edit_warnings(muscle_marks)),
    )


def _support(trial: Trial, parameters: Parameters) -> tuple[posture.Support | None, str]:
    """The plates, if someone stands on them, and why there is no centre of pressure if there is none."""
    posture.check_span(trial, parameters)
    if not trial.plates:
        return None, Message("perturbation.no_plate")
    try:
        support = posture.support_of(trial, parameters, first=True)
    except NotAvailable as reason:
        if parameters.plate:
            raise
        return None, str(reason)
    return support, support.no_cop


def _response(times_s: Array, path: Array, onset_s: float) -> tuple[Measure, ...]:
    """The measures of ``OF_THE_PLATE``, in that order."""
    first, last = np.searchsorted(times_s, (onset_s - posture.PHASE_S, onset_s + _RESPONSE_S))
    near = slice(max(0, first - 1), last + 1)
    times_s, path = times_s[near], path[near]
    after_s = np.linspace(0, _RESPONSE_S, round(_RESPONSE_S * _RESPONSE_RATE_HZ) + 1)
    after = resampling.sample_at(times_s, path, onset_s + after_s)
    distance = np.linalg.norm(after - after[0], axis=1)
    whole = np.isfinite(distance).all()
    reason = Message("perturbation.cut_short")
    return (
        PEAK.of(distance.max() if whole else None, reason=reason),
        TO_PEAK.of(1000 * after_s[np.argmax(distance)] if whole else None, reason=reason),
        *posture.phase_measures(BEFORE, times_s, path, onset_s - posture.PHASE_S, onset_s),
        *posture.phase_measures(AFTER, times_s, path, onset_s, onset_s + posture.PHASE_S),
    )


def _curves(times_s: Array, path: Array, marks: Sequence[Mark], facing: posture.Facing) -> list[Series]:
    """The mean response about the onsets, from the position at each onset, and every response's own path."""
    around = np.array([resampling.sample_at(times_s, path, mark.time_s + _SHOWN_S) for mark in marks])
    around -= around[:, _SHOWN_S == 0]
    seen = np.isfinite(around).sum(axis=0)
    mean = np.nansum(around, axis=0) / np.where(seen, seen, np.nan)
    curves = [
        posture.path_series("path", mean, facing),
        *posture.time_series(1000 * _SHOWN_S, mean, facing, "Time from onset (ms)", comparable=True),
    ]
    if len(marks) > 1:
        # A NaN after each path lifts the pen, so that one series holds them all.
        apart = np.pad(around, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        curves.append(posture.path_series("paths", apart.reshape(-1, 2), facing, "Each perturbation"))
    return curves


def _mean_envelopes(responses: Sequence[Sequence[muscles.Response]]) -> list[Series]:
    means = []
    for of_muscle in zip(*responses, strict=True):
        curves = [response.envelope for response in of_muscle if response.envelope and len(response.envelope.x)]
        if len(curves) > 1:
            on_first_times = [np.interp(curves[0].x, curve.x, curve.y) for curve in curves]
            means.append(replace(curves[0], y=np.mean(on_first_times, axis=0)))
        else:
            means += curves
    return means


def _doubts(support: posture.Support, marks: Sequence[Mark], peaks: Sequence[Measure]) -> list[str]:
    doubts: list[str] = []
    silent = [named(mark) for mark in marks if not posture.pushes.responds(support, mark.time_s)]
    if silent:
        doubts.append(Message("perturbation.no_response", perturbations=silent))
    for mark in marks:
        after = slice(support.index(mark.time_s), support.index(mark.time_s + _STEPPED_WITHIN_S))
        stays_on = (support.force[after, 2] > _STEPPED_SHARE * support.weight_n).all()
        if np.isfinite(support.weight_n) and not stays_on:
            doubts.append(Message("perturbation.stepped", perturbation=named(mark)))
    peaks_cm = [peak.value for peak in peaks if peak.value]
    if peaks_cm and max(peaks_cm) > _MOST_PEAK_RATIO * min(peaks_cm):
        doubts.append(Message("perturbation.unlike_responses"))
    return doubts


def _table(marks: Sequence[Mark], source: str, listed: Sequence[Sequence[Measure]]) -> Table:
    rows = []
    for mark, measures in zip(marks, listed, strict=True):
        origin = Message("balance.by_hand") if mark.edited else source
        rows.append((mark.label, mark.time_s, origin, *(measure.value for measure in measures)))
    columns = ("Perturbation", "Onset (s)", "Onset from", *map(posture.measure_name, listed[0]))
    return Table("perturbations", "Each perturbation", columns, tuple(rows))
