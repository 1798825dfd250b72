"""The onsets of bursts as marks, and those that the user has dragged."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.api import Mark, Message, Trial, muscles

# Projects store a dragged onset under "EMG burst: <channel> at <detected time>", so this form must never change. It
# holds the time, not the burst's number, so that the edit still finds its burst after others were added or dropped.
_PREFIX, _AT = "EMG burst: ", " at "
_SAME_BURST_S = 0.2  # our choice: how far another setting may move an onset before its edit is lost


def with_marks(
    trial: Trial, muscle: muscles.MuscleSignal, bursts: Sequence[muscles.Burst]
) -> list[tuple[muscles.Burst, Mark | None]]:
    """The bursts as edited, each with its mark if its start was seen."""
    prefix = f"{_PREFIX}{muscle.tag}{_AT}"
    edit_keys = _edit_keys(trial, prefix, bursts)
    marked = []
    for index, found in enumerate(bursts):
        edited = index in edit_keys
        key = edit_keys[index] if edited else f"{prefix}{found.start_s:.3f}"
        burst = replace(found, start_s=trial.setup.edits.onsets[key], start_seen=True) if edited else found
        label = Message("emg.burst_of", muscle_label=muscle.label, number=index + 1)
        mark = Mark(key, label, burst.start_s, muscle.channel.name, edited)
        marked.append((burst, mark if burst.start_seen else None))
    return marked


def edit_warnings(trial: Trial, marks: Sequence[Mark]) -> list[str]:
    applied = {mark.key: mark for mark in marks if mark.edited}
    warnings: list[str] = [
        Message("emg.onset_edited", burst=mark.label, time_s=mark.time_s) for mark in applied.values()
    ]
    for key, time_s in trial.setup.edits.onsets.items():
        if key.startswith(_PREFIX) and key not in applied:
            warnings.append(Message("emg.edit_not_applied", burst=key.removeprefix(_PREFIX), time_s=time_s))
    return warnings


def _edit_keys(trial: Trial, prefix: str, bursts: Sequence[muscles.Burst]) -> dict[int, str]:
    """The key of each burst's edit, by the burst's index. An onset dragged past its burst's end is not applied."""
    keys = {}
    for key, time_s in trial.setup.edits.onsets.items():
        detected = key.removeprefix(prefix)
        is_time = detected.replace(".", "", 1).isdecimal()
        if not (bursts and key.startswith(prefix) and is_time):
            continue
        detected_s = float(detected)
        nearest = int(np.argmin([abs(burst.start_s - detected_s) for burst in bursts]))
        burst = bursts[nearest]
        if abs(burst.start_s - detected_s) <= _SAME_BURST_S and time_s < burst.end_s:
            keys[nearest] = key
    return keys
