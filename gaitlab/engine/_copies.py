"""Whether two trials are one recording, which must count once."""

from dataclasses import replace

import numpy as np

from gaitlab.messages import Gravity, Message
from gaitlab.model import Array, Role, Trial

# Both are our choice. Another format stores a signal less finely, and may count the last frame's length or not.
SAME_WITHIN_SHARE = 1e-4  # of the signal's range
SAME_DURATION_S = 0.05
# A lab computes these from the recording, or they may be the same in every trial, as a clock or a trigger is.
_NOT_MEASURED = (Role.JOINT_ANGLE, Role.JOINT_MOMENT, Role.JOINT_POWER, Role.CENTRE_OF_MASS, Role.TRIGGER, Role.OTHER)


def first_copied(trial: Trial, *earlier: Trial) -> int | None:
    """The place of the first of the earlier trials that is the same recording. All are as they were read."""
    return next((place for place, other in enumerate(earlier) if _same_recording(trial, other)), None)


def marked_as_copy(trial: Trial, original: str) -> Trial:
    """``original`` is the name of the trial that this one is a copy of; empty if there is none."""
    if not original:
        return trial
    return replace(trial, copy_of=original, warnings=(counts_once(trial.name, original), *trial.warnings))


def counts_once(copy: str, original: str) -> Message:
    return Message("visit.counts_once", gravity=Gravity.REMARK, copy=copy, original=original)


def _same_recording(one: Trial, other: Trial) -> bool:
    """The same bytes, or the same samples in every signal of the trial that has fewer."""
    if one.checksum and one.checksum == other.checksum:
        return True
    if abs(one.duration_s - other.duration_s) > SAME_DURATION_S:
        return False
    if one.tabulated and other.tabulated:
        return bool(one.strides) and one.strides == other.strides
    fewer, more = sorted((_signals(one), _signals(other)), key=len)
    if not all(name in more and _same_samples(samples, more[name]) for name, samples in fewer.items()):
        return False
    return any(_range(samples) > 0 for samples in fewer.values())  # two dead recordings are alike by chance


def _signals(trial: Trial) -> dict[str | int, Array]:
    """The measured signals by their names, and the plates' forces by their numbers."""
    channels = [channel for channel in trial.channels if channel.role not in _NOT_MEASURED]
    channels = channels or list(trial.find(Role.JOINT_ANGLE))
    return {channel.name: channel.data for channel in channels} | {plate.number: plate.force for plate in trial.plates}


def _same_samples(one: Array, other: Array) -> bool:
    if one.shape != other.shape:
        return False
    return np.allclose(one, other, rtol=0, atol=SAME_WITHIN_SHARE * _range(one), equal_nan=True)


def _range(samples: Array) -> float:
    """How far the signal moves, along the axis where that is furthest."""
    if not np.isfinite(samples).any():
        return 0.0
    spans = np.fmax.reduce(samples, axis=0) - np.fmin.reduce(samples, axis=0)
    return float(np.nanmax(spans))
