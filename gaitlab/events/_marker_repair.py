"""Markers that were frozen, smoothed to a halt or mislabelled for part of a recording."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import runs
from gaitlab.events._exchanged_labels import true_labels
from gaitlab.events._false_stillness import frozen_frames, smoothed_ends
from gaitlab.events._feet_in_view import PELVIS_SITES
from gaitlab.events._wording import first_few
from gaitlab.events.foot_paths import LONGEST_BRIDGED_GAP_S
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import Channel, Role, Trial
from gaitlab.readers._marker_names import marker_place

Frames = NDArray[np.bool_]

_FEWEST_FRAMES = 5  # our choice
MODEL_OUTPUTS = (Role.JOINT_ANGLE, Role.JOINT_MOMENT, Role.JOINT_POWER)


def repaired_markers(trial: Trial) -> Trial:
    """The trial with the markers that the events and the body model are to use, and a word on what was changed.

    It looks at the markers of the legs and the pelvis.
    Values that only repeat the last one become a gap, and so do ends that a filter has slowed. Labels that change
    places in full view are put back. The lab's own joint curves are blanked where they rest on a marker that was
    frozen or mislabelled. A trial that needs none of this comes back as it is.
    """
    markers = _on_one_clock([marker for marker in trial.find(Role.MARKER) if marker.site or marker_place(marker.name)])
    if not markers:
        return trial
    rate_hz = markers[0].rate_hz
    paths = np.array([marker.data for marker in markers])
    frozen = frozen_frames(paths, rate_hz)
    paths[frozen] = np.nan
    rows = true_labels(markers, paths, rate_hz)
    exchanged = rows != np.arange(len(markers))[:, None]
    paths = paths[rows, np.arange(paths.shape[1])]
    landmarks = np.array([bool(marker.site) for marker in markers])
    smoothed = smoothed_ends(paths[landmarks], rate_hz)
    paths[:, smoothed] = np.nan

    changed = (frozen | exchanged | smoothed).any(axis=1)
    if not changed.any():
        return trial
    repaired = {markers[row]: replace(markers[row], data=paths[row]) for row in np.flatnonzero(changed)}
    wrong = {markers[row]: frozen[row] | exchanged[row] for row in np.flatnonzero(changed)}
    channels = tuple(repaired.get(channel) or _without_wrong_frames(channel, wrong) for channel in trial.channels)
    said = [_said("markers.frozen", markers, frozen), _said("markers.exchanged", markers, exchanged)]
    if smoothed.any():
        said.append(Message("markers.smoothed_end", gravity=Gravity.REMARK, audience=Audience.OPERATOR))
    words = [message for message in said if message]
    return replace(
        trial,
        channels=channels,
        warnings=(*trial.warnings, *(message for message in words if message.audience is Audience.READER)),
        notes=(*trial.notes, *(message for message in words if message.audience is Audience.OPERATOR)),
    )


def _on_one_clock(markers: Sequence[Channel]) -> list[Channel]:
    paths = [marker for marker in markers if marker.data.ndim == 2 and len(marker.data) >= _FEWEST_FRAMES]
    clocks = [(marker.rate_hz, marker.start_s, marker.data.shape) for marker in paths]
    return [marker for marker, clock in zip(paths, clocks, strict=True) if clock == clocks[0]]


def _without_wrong_frames(channel: Channel, wrong: Mapping[Channel, Frames]) -> Channel:
    """A joint's curve, blanked wherever a marker of its leg or of the pelvis was wrong."""
    if channel.role not in MODEL_OUTPUTS:
        return channel
    unsound = np.zeros(len(channel.data), dtype=bool)
    for marker, frames in wrong.items():
        if frames.any() and _bears_on(marker, channel):
            unsound |= np.interp(channel.times_s, marker.times_s, frames) > 0
    if not unsound.any():
        return channel
    data = channel.data.copy()
    data[unsound] = np.nan
    return replace(channel, data=data, fault=Message("markers.curve_fault"))


def _bears_on(marker: Channel, curve: Channel) -> bool:
    if marker.site in PELVIS_SITES:
        return True
    # A wand's side is known only from its label, which a swap of the sides leaves as it is. So it counts for both.
    return curve.site != "pelvis" and marker.side in (curve.side, None)


def _said(code: str, markers: Sequence[Channel], frames: Frames) -> Message | None:
    """Only the operator is told, unless a marker was wrong for more than a moment."""
    affected, serious = [], []
    for marker, own in zip(markers, frames, strict=True):
        longest_s = np.diff(runs(own)).max(initial=0) / marker.rate_hz
        if longest_s:
            affected.append(marker.name)
        if longest_s > LONGEST_BRIDGED_GAP_S:
            serious.append(marker.name)
    if not affected:
        return None
    first, last = markers[0].times_s[np.flatnonzero(frames.any(axis=0))[[0, -1]]]
    names = serious or affected
    message = Message(code, count=len(names), markers=first_few(names), start_s=first, end_s=last)
    return message if serious else message.graded(Gravity.REMARK, Audience.OPERATOR)
