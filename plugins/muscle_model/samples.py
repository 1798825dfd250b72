"""A person's trials as one table at 100 Hz: the movement as inputs, the muscles' envelopes as outputs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.api import (
    Array,
    Channel,
    Context,
    Message,
    NotAvailable,
    Role,
    Side,
    Task,
    Term,
    Trial,
    muscles,
    posture,
    resampling,
)

RATE_HZ = 100.0
_LEG_JOINTS = ("hip", "knee", "ankle")
# Our choice: a signal that is known for less of the time than this is left out.
_LEAST_COVER = 0.8
_STILL = 1e-9  # a smaller SD is rounding error


@dataclass(frozen=True, eq=False)
class Samples:
    """One row an instant, with no gaps; every column is scaled 0-1. ``trial`` is the index of each row's trial."""

    inputs: Array
    outputs: Array
    trial: np.ndarray
    input_names: tuple[str, ...]
    muscles: tuple[muscles.MuscleSignal, ...]
    warnings: tuple[str, ...]


def gather(trials: Sequence[Trial], settings: muscles.EmgSettings, context: Context) -> Samples:
    """The signals that all the trials have. Raises NotAvailable."""
    inputs: list[dict[str, Array]] = []
    outputs: list[dict[str, Array]] = []
    known: dict[str, muscles.MuscleSignal] = {}
    angle_names: set[str] = set()
    warnings: list[str] = []
    for trial in trials:
        times_s = np.arange(int(trial.duration_s * RATE_HZ)) / RATE_HZ
        signals = muscles.muscle_signals(trial, settings, context.check)
        for warning in muscles.channel_warnings(signals):
            of_trial = Message("common.of_trial", trial=trial.name, message=warning)
            warnings.append(of_trial if len(trials) > 1 else warning)
        warnings += muscles.rate_warnings(signals, settings)
        sound = [muscle for muscle in signals if not (muscle.fault or muscle.amplitude_fault)]
        if not sound:
            warnings.append(Message("research.no_emg_in", trial=trial.name))
            continue
        known |= {muscle.label: muscle for muscle in sound}
        outputs.append({muscle.label: _envelope(muscle, times_s) for muscle in sound})
        angles = _angles(trial, times_s)
        angle_names |= set(angles)
        inputs.append(_less_excluded(trial, times_s, angles | _body(trial, times_s)))
    if not outputs:
        raise NotAvailable(Message("research.no_emg"))
    input_names, output_names = _in_all(inputs), _in_all(outputs)
    output_names.sort(key=lambda name: (known[name].key, known[name].side))
    if not output_names:
        raise NotAvailable(Message("research.no_common_muscle"))
    if angle_names.isdisjoint(input_names):
        raise NotAvailable(Message("research.no_angles"))
    lost = [name for name in known if name not in output_names]
    if lost:
        warnings.append(Message("research.muscles_left_out", muscles=lost))

    x, trial_numbers = _stacked(inputs, input_names)
    y, _ = _stacked(outputs, output_names)
    whole = np.isfinite(x).all(axis=1) & np.isfinite(y).all(axis=1)
    if not whole.any():
        raise NotAvailable(Message("research.never_together"))
    found = tuple(known[name] for name in output_names)
    return Samples(
        _scaled(x[whole]), _scaled(y[whole]), trial_numbers[whole], tuple(input_names), found, tuple(warnings)
    )


def _stacked(trials: Sequence[dict[str, Array]], names: Sequence[str]) -> tuple[Array, np.ndarray]:
    """The named columns of all the trials, one below the other, and the index of each row's trial."""
    parts = []
    for columns in trials:
        parts.append(np.column_stack([columns[name] for name in names]))
    return np.vstack(parts), np.repeat(np.arange(len(parts)), [len(part) for part in parts])


def _scaled(table: Array) -> Array:
    extent = np.ptp(table, axis=0)
    return (table - table.min(axis=0)) / np.where(extent > 0, extent, 1.0)


def _envelope(muscle: muscles.MuscleSignal, times_s: Array) -> Array:
    return _at(times_s, muscle.envelope, muscle.channel.rate_hz, muscle.channel.start_s)


def _at(times_s: Array, values: Array, rate_hz: float, start_s: float) -> Array:
    if not len(values):
        return np.full((len(times_s), *values.shape[1:]), np.nan)
    values = resampling.resample(values, rate_hz, RATE_HZ)
    return resampling.sample_at(start_s + np.arange(len(values)) / RATE_HZ, values, times_s)


def _angles(trial: Trial, times_s: Array) -> dict[str, Array]:
    columns: dict[str, Array] = {}
    repeats: Counter[str] = Counter()
    angles = [channel for channel in trial.find(Role.JOINT_ANGLE) if np.isfinite(channel.data).any()]
    leg_angles = [channel for channel in angles if channel.site in _LEG_JOINTS]
    for channel in leg_angles or angles:
        name = _angle_name(channel)
        repeats[name] += 1
        if repeats[name] > 1:
            name = Message("research.repeat", name=name, number=repeats[name])
        values = _at(times_s, channel.data, channel.rate_hz, channel.start_s)
        if values.ndim == 1:
            columns[name] = values
        else:
            for number, component in enumerate(values.T, 1):
                columns[Message("research.component", name=name, number=number)] = component
    return columns


def _body(trial: Trial, times_s: Array) -> dict[str, Array]:
    """The centres of mass and of pressure."""
    columns: dict[str, Array] = {}
    # Where a walker is in the room says nothing about the muscles, so a walk gives the body's height alone.
    walk = trial.task is Task.WALK
    for channel in trial.find(Role.CENTRE_OF_MASS)[:1]:
        x, y, z = _at(times_s, channel.data, channel.rate_hz, channel.start_s).T
        columns[Term("centre of mass, height")] = z
        if not walk:
            columns |= {Term("centre of mass x"): _from_start(x), Term("centre of mass y"): _from_start(y)}
    if trial.plates and not walk:
        columns |= _centre_of_pressure(trial, times_s)
    return columns


def _less_excluded(trial: Trial, times_s: Array, columns: dict[str, Array]) -> dict[str, Array]:
    for span in trial.setup.edits.excluded:
        for values in columns.values():
            values[(times_s >= span.start_s) & (times_s <= span.end_s)] = np.nan
    return columns


def _angle_name(channel: Channel) -> str:
    joint = Term(channel.site, "Site") if channel.site in _LEG_JOINTS else channel.site or channel.name
    if channel.side in (None, Side.BOTH):
        return Message("research.angle", joint=joint)
    return Message("research.angle_of_side", side=channel.side, joint=joint)


def _centre_of_pressure(trial: Trial, times_s: Array) -> dict[str, Array]:
    try:
        support = posture.support_of(trial, posture.PlateSettings())
    except NotAvailable:
        return {}
    x, y = _at(times_s, support.cop, support.rate_hz, support.time_s(0)).T
    return {Term("centre of pressure x"): _from_start(x), Term("centre of pressure y"): _from_start(y)}


def _from_start(values: Array) -> Array:
    known = values[np.isfinite(values)]
    return values - known[0] if len(known) else values


def _in_all(trials: list[dict[str, Array]]) -> list[str]:
    """The columns that every trial has, that vary, and that are known about as often as that trial's others."""
    usable = []
    for columns in trials:
        counts = {name: int(np.isfinite(values).sum()) for name, values in columns.items()}
        usual_count = float(np.median(list(counts.values()) or [0]))
        covered = [name for name in columns if counts[name] >= max(2.0, _LEAST_COVER * usual_count)]
        usable.append([name for name in covered if np.nanstd(columns[name]) > _STILL])
    return [name for name in usable[0] if all(name in names for names in usable)]
