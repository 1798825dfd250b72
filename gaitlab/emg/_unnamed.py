"""Channels that could be EMG, and which of those without a muscle's name look like it."""

from dataclasses import replace

import numpy as np

from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import Array, Channel, Role, Task, Trial

_UNUSED_COLUMNS = "text_files.for_viewing"
# These limits are our choice. They only decide what the user is told, and never what is analysed.
_LOWEST_RATE_HZ = 500  # a slower voltage misses most of a muscle's signal
_WINDOW_S = 0.1
_FEWEST_WINDOWS = 10
_QUIET_PERCENTILE = 10
_LEAST_SWELL_TIMES = 3.0  # the loudest window over a quiet one
_LOUD_WINDOWS = 5
_LEAST_CROSSINGS_PER_S = 60  # of its mean, while it is loud. A pulse or a force has few
_QUICK_S = 0.025
_LEAST_QUICK_SHARE = 0.3  # of its variance lies within so short a time. A plate's spare output rings, but mostly drifts


def may_be_emg(channel: Channel) -> bool:
    """Whether the file calls it EMG, or leaves open what a fast signal in volts, or in no known unit, is."""
    if channel.data.ndim != 1:
        return False
    is_voltage = channel.unit == "V" or not channel.calibrated
    return channel.role is Role.EMG or (
        channel.role is Role.OTHER and is_voltage and channel.rate_hz >= _LOWEST_RATE_HZ
    )


def looks_like_emg(channel: Channel) -> bool:
    """Whether it has bursts of quick oscillation over a resting noise. Its size plays no part: gains differ."""
    size = max(round(_WINDOW_S * channel.rate_hz), 2)
    windows = channel.data[: len(channel.data) // size * size].reshape(-1, size)
    levels = windows.std(axis=1)
    known = np.flatnonzero(levels > 0)  # a gap, or a sensor that is switched off, is no rest
    if len(known) < _FEWEST_WINDOWS:
        return False
    if levels[known].max() < _LEAST_SWELL_TIMES * np.percentile(levels[known], _QUIET_PERCENTILE):
        return False
    if _quick_share(windows[known].ravel(), channel.rate_hz) < _LEAST_QUICK_SHARE:
        return False
    loud = windows[known[np.argsort(levels[known])[-_LOUD_WINDOWS:]]]
    is_above = loud > loud.mean(axis=1, keepdims=True)
    crossings = np.count_nonzero(np.diff(is_above, axis=1), axis=1)
    return bool(np.percentile(crossings, 25) >= _LEAST_CROSSINGS_PER_S * _WINDOW_S)


def _quick_share(samples: Array, rate_hz: float) -> float:
    size = max(round(_QUICK_S * rate_hz), 2)
    parts = samples[: len(samples) // size * size].reshape(-1, size)
    return float(parts.var(axis=1).mean() / parts.var())


def with_unnamed_noted(trial: Trial) -> Trial:
    """The trial with a note of the channels that look like EMG, and of which neither file nor user names the muscle."""
    if any(not muscle.no_muscle for muscle in trial.setup.muscles.values()):
        # The reader's list of unused columns may hold the very channels that are analysed now.
        trial = replace(trial, notes=tuple(one for one in trial.notes if Message.of(one).code != _UNUSED_COLUMNS))
    if trial.task is Task.STATIC:  # no analysis takes it
        return trial
    unnamed = [
        one for one in trial.channels if may_be_emg(one) and not one.site and one.name not in trial.setup.muscles
    ]
    count = sum(map(looks_like_emg, unnamed))
    if not count:
        return trial
    note = Message("muscles.unnamed", gravity=Gravity.REMARK, audience=Audience.OPERATOR, count=count)
    return replace(trial, notes=(*trial.notes, note))
