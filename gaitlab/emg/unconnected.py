"""Inputs that a lab's software records as EMG although nothing is plugged into them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.messages import Gravity, Message
from gaitlab.model import Array, Channel, Role, Task, Trial

# These limits are our choice, but for the two that are fitted on the public recordings.
_WINDOW_S = 0.1
_FEWEST_WINDOWS = 10  # a stride; less may fall between two bursts
_SURVEYED_WINDOWS = 200  # enough to know a steady signal's spectrum
_QUIET_PERCENTILE = 10
# Fitted: the loudest window over a quiet one. Idle inputs reach 2.7; nearly all working muscles pass 3.5.
_STEADY_TIMES = 3.0
# Surface EMG has most of its power in the lower band, and a converter's noise as much in both.
_MUSCLE_BAND_HZ = (30.0, 150.0)
_NOISE_BAND_HZ = (300.0, 450.0)
_LOWEST_RATE_HZ = 800.0  # a slower recording has too little of the upper band
# Fitted: the lower band's level over the upper's. Idle inputs reach 2.3, and the weakest muscle has 3.1.
_EVEN_TIMES = 2.5


def without_unconnected(trial: Trial) -> Trial:
    """The trial with its unconnected inputs no longer counted as EMG. A channel that the user has named stays.

    So does a dead channel that the file gives a muscle or a side, since its electrode may have come off, which the
    analysis then says. Only a walk in which no channel at all works shows that such names are the lab's template.
    """
    if trial.setup.conditions.maximal_contraction:  # steady by design
        return trial
    inputs = trial.find(Role.EMG)
    idle = [channel for channel in inputs if channel.name not in trial.setup.muscles and _is_idle(channel)]
    walk_without_emg = trial.task is Task.WALK and len(idle) == len(inputs)
    if not walk_without_emg:
        idle = [channel for channel in idle if not channel.site and channel.side is None]
    if not idle:
        return trial
    channels = [replace(one, role=Role.OTHER, site="") if one in idle else one for one in trial.channels]
    notes = (*trial.notes, _sentence(len(idle)))
    return replace(trial, channels=tuple(channels), unconnected_inputs=len(idle), notes=notes)


def unconnected_note(trials: Sequence[Trial]) -> str:
    """One sentence for a whole visit; empty if every input was connected. It holds no label from a file."""
    count = max((trial.unconnected_inputs for trial in trials), default=0)
    return _sentence(count) if count else ""


def _sentence(count: int) -> str:
    return Message("emg.unconnected", gravity=Gravity.REMARK, count=count)


def _is_idle(channel: Channel) -> bool:
    """Whether the signal never swells and lacks a muscle's spectrum. Its size plays no part: gains differ."""
    size = round(_WINDOW_S * channel.rate_hz)
    if channel.data.ndim != 1 or channel.rate_hz < _LOWEST_RATE_HZ:
        return False
    windows = channel.data[: len(channel.data) // size * size].reshape(-1, size)
    levels = windows.std(axis=1)
    known = np.flatnonzero(np.isfinite(levels))
    if len(known) < _FEWEST_WINDOWS:
        return False
    if levels[known].max() > _STEADY_TIMES * np.percentile(levels[known], _QUIET_PERCENTILE):
        return False
    surveyed = windows[known[:: len(known) // _SURVEYED_WINDOWS + 1]]
    is_constant = not np.ptp(surveyed, axis=1).any()
    return is_constant or _has_even_spectrum(surveyed, channel.rate_hz)


def _has_even_spectrum(windows: Array, rate_hz: float) -> bool:
    size = windows.shape[1]
    tapered = (windows - windows.mean(axis=1, keepdims=True)) * np.hanning(size)
    power = np.mean(np.abs(np.fft.rfft(tapered)) ** 2, axis=0)
    frequencies_hz = np.fft.rfftfreq(size, 1 / rate_hz)

    def level(band_hz: tuple[float, float]) -> float:
        """A median, so that lines of mains hum do not count."""
        return float(np.median(power[(frequencies_hz >= band_hz[0]) & (frequencies_hz <= band_hz[1])]))

    return level(_MUSCLE_BAND_HZ) <= _EVEN_TIMES * level(_NOISE_BAND_HZ)
