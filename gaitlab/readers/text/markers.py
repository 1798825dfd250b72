"""Markers in a table: their names, which landmarks they are, and the lab's vertical."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Channel, ColumnMapping, Role
from gaitlab.readers.c3d.landmarks import best_markers, landmark, split_subject
from gaitlab.readers.channels import POSITIONS
from gaitlab.readers.text.plates import X_UP, Y_UP, Z_UP, Axes

FOOT_SITES = ("heel", "toe", "ankle", "foot")
_PELVIS_SITES = ("asis", "psis", "sacrum", "pelvis")
_COMPARED_FRAMES = 200


def marker_name(heading: str) -> str:
    """The heading of a marker's first column without its axis: "LHEE_X" gives "LHEE"."""
    return re.sub(r"(?i)[\s_.:-]*(pos)?[\s_.]*x$", "", heading) or heading


def marker_columns(name: str, unit: str) -> list[ColumnMapping]:
    return [ColumnMapping(f"{name} {axis}", Role.MARKER, unit) for axis in "xyz"]


def with_landmarks(channels: Sequence[Channel], warnings: list[str]) -> list[Channel]:
    """Give each site to the best of its markers that is seen about as often as any of them."""
    channels = list(channels)
    names = {index: channel.name for index, channel in enumerate(channels) if channel.role is Role.MARKER}
    people = {split_subject(name)[0] for name in names.values() if landmark(name)} - {""}
    if len(people) > 1:
        warnings.append(Message("readers.markers_of_several_people"))
        return channels
    # One person's prefix is often their name, and it tells no two markers apart.
    if len({split_subject(name)[0] for name in names.values()} - {""}) == 1:
        for index, name in names.items():
            channels[index] = replace(channels[index], name=split_subject(name)[1] or name)
    positions = {index: channels[index].data for index in names}
    for index, (side, site) in best_markers(names, positions).items():
        channels[index] = replace(channels[index], side=side, site=site)
    return channels


def upright(channels: Sequence[Channel]) -> Axes | None:
    """The axes in which the pelvis, or else the knees, are above the feet; None if the markers do not show that."""
    markers = [channel for channel in channels if channel.role is Role.MARKER]
    feet = [marker.data for marker in markers if marker.site in FOOT_SITES]
    pelvis = [marker.data for marker in markers if marker.site in _PELVIS_SITES]
    knees = [marker.data for marker in markers if marker.site == "knee"]
    rises = [np.empty((0, 3))]
    for upper, lower in product(pelvis[:3] or knees, feet[:4]):  # a few pairs are enough
        if len(upper) == len(lower):
            rises.append((upper - lower)[:: len(upper) // _COMPARED_FRAMES + 1])
    seen = np.concatenate(rises)
    seen = seen[np.isfinite(seen).all(axis=1)]
    if not len(seen):
        return None
    rise = seen.mean(axis=0)
    vertical = int(np.abs(rise).argmax())
    axes = (X_UP, Y_UP, Z_UP)[vertical]
    if rise[vertical] > 0:
        return axes
    x, y, z = axes.signs
    return replace(axes, signs=(x, -y, -z))  # half a turn about x


def in_lab_axes(channel: Channel, axes: Axes) -> Channel:
    return replace(channel, data=axes.to_lab(channel.data)) if channel.role in POSITIONS else channel
