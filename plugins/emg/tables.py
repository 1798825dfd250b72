"""The EMG result's tables."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from gaitlab.api import FEET, Cell, Message, Side, Stride, Table, Term, Trial, muscles

from .activity import Activity
from .summary import MuscleSummary, percent

MOST_BURSTS = 2000


def channel_table(found: Sequence[Activity]) -> Table:
    rows = []
    for activity in found:
        muscle = activity.muscle
        bursts = None if muscle.fault or muscle.timing_fault else len(activity.bursts)
        strides = None if muscle.fault else len(activity.stride_iemg)
        problems = muscles.problems(muscle)
        state = Message("emg.problems", problems=problems) if problems else Message("emg.good")
        rate_hz = round(muscle.channel.rate_hz)
        rows.append((activity.trial.name, muscle.channel.name, muscle.label, rate_hz, bursts, strides, state))
    columns = ("Trial", "Channel", "Muscle", "Rate (Hz)", "Bursts", "Strides", "Signal")
    return Table("channels", "EMG channels", columns, tuple(rows))


def burst_table(found: Sequence[Activity]) -> Table:
    """The first bursts of each muscle, where there are too many to list."""
    rows: list[tuple[Cell, ...]] = []
    total = sum(len(activity.bursts) for activity in found)
    each = total
    if total > MOST_BURSTS:
        channels_with_bursts = sum(bool(activity.bursts) for activity in found)
        each = max(1, MOST_BURSTS // channels_with_bursts)
    edited, detected = Message("emg.edited"), Message("emg.detected")
    for activity in found:
        muscle, label = activity.muscle, activity.muscle.label
        strides = () if muscle.side is Side.BOTH else activity.trial.used_strides(muscle.side)
        for item in activity.bursts[:each]:
            start_s, start_percent = _moment(item.burst.start_s, strides) if item.burst.start_seen else (None, None)
            end_s, end_percent = _moment(item.burst.end_s, strides) if item.burst.end_seen else (None, None)
            origin = edited if item.mark and item.mark.edited else detected
            times = (start_s, end_s, start_percent, end_percent)
            rows.append((activity.trial.name, label, *times, _short(item.iemg), Term(f"{muscle.unit}·s"), origin))
    times_columns = ("Onset (s)", "End (s)", "Onset (% of cycle)", "End (% of cycle)")
    title = "Bursts" if len(rows) == total else f"Bursts: the first {each} of each muscle, of {total} in all"
    return Table("bursts", title, ("Trial", "Muscle", *times_columns, "Integrated EMG", "Unit", "Origin"), tuple(rows))


def stride_table(trials: Sequence[Trial]) -> Table:
    rows = []
    for side in FEET:
        strides = [stride for trial in trials for stride in trial.used_strides(side)]
        offs = [100 * stride.stance_s / stride.stride_s for stride in strides if stride.stance_s is not None]
        if strides:
            rows.append((Term(side.value, "Side"), len(strides), round(float(np.mean(offs)), 1) if offs else None))
    return Table("strides", "Strides", ("Side", "Strides", "Foot-off (% of cycle)"), tuple(rows))


def normalisation_table(summaries: Sequence[MuscleSummary]) -> Table:
    rows = []
    for item in summaries:
        if not (item.dynamic_peak and item.static_peak):
            continue
        rows.append(
            (
                item.muscle.label,
                _short(item.dynamic_peak),
                _short(item.static_peak),
                Term(item.muscle.unit),
                _short(percent(item.mean, item.dynamic_peak)),
                _short(percent(item.mean, item.static_peak)),
                _short(percent(item.dynamic_peak, item.static_peak)),
            )
        )
    means = ("Mean (% of dynamic)", "Mean (% of static)")
    columns = ("Muscle", "Dynamic peak", "Static maximal peak", "Unit", *means, "Dynamic peak (% of static)")
    return Table("normalisation", "The two normalisations compared", columns, tuple(rows))


def condition_table(groups: Sequence[tuple[str, Sequence[MuscleSummary]]]) -> Table:
    """A muscle's conditions are on adjacent rows."""
    rows: list[tuple[Cell, ...]] = []
    places: dict[Cell, tuple[Side, str]] = {}
    for name, summaries in groups:
        for item in summaries:
            if not item.sized:
                continue
            places[item.muscle.label] = (item.muscle.side, item.muscle.key)
            mean_share = _short(percent(item.mean, item.dynamic_peak))
            peak_share = _short(percent(item.peak, item.dynamic_peak))
            unit = Term(f"{item.muscle.unit}·s")
            rows.append((item.muscle.label, name, len(item.sized), _short(item.iemg), unit, mean_share, peak_share))
    shares = ("Mean (% of dynamic peak)", "Peak (% of dynamic peak)")
    columns = ("Muscle", "Condition", "Trials", "Integrated EMG", "Unit", *shares)
    return Table("conditions", "Conditions side by side", columns, tuple(sorted(rows, key=lambda row: places[row[0]])))


def _moment(time_s: float, strides: Sequence[Stride]) -> tuple[float, int | None]:
    """A time as it is listed: in seconds and, if it falls within a stride, as a percentage of that."""
    begun = bisect_right(strides, time_s, key=lambda stride: stride.start_s)
    if not begun or time_s >= strides[begun - 1].end_s:
        return round(time_s, 3), None
    stride = strides[begun - 1]
    return round(time_s, 3), round(100 * (time_s - stride.start_s) / stride.stride_s)


def _short(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.4g}")
