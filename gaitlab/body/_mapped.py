"""Markers of an unknown set, once the user has said where each one sits."""

from collections.abc import Mapping
from dataclasses import replace

from gaitlab.body._markers import place_of
from gaitlab.model import AngleSource, Channel, Role, Task, Trial
from gaitlab.readers.c3d.landmarks import _best_of_places
from gaitlab.readers.text.markers import in_lab_axes, upright

_LEAST_UNKNOWN = 6  # our choice: fewer markers are no set for the legs


def needs_mapping(trial: Trial) -> bool:
    """Whether the trial lacks joint angles, or even feet, and has unknown markers that might give them."""
    if trial.task not in (Task.WALK, Task.OTHER) or trial.setup.body.markers or trial.impossible:
        return False
    if trial.setup.body.angles is AngleSource.FILE:
        return False
    if any(not knee.fault for knee in trial.find(Role.JOINT_ANGLE, site="knee")):
        return False
    markers = trial.find(Role.MARKER)
    unknown = [marker for marker in markers if place_of(marker.name, {}) is None]
    has_knees = any(marker.site == "knee" for marker in markers)
    return len(unknown) >= _LEAST_UNKNOWN and not has_knees


def with_mapped_markers(raw: Trial, places: Mapping[str, str]) -> Trial:
    """A trial as it was read, with the sides and sites that it would have if its markers had known names.

    Args:
        raw: The trial from ``read_trial``.
        places: For each label, a place such as "left_heel", as in ``BodySetup.markers``.
    """
    markers = {index: channel for index, channel in enumerate(raw.channels) if channel.role is Role.MARKER}
    if not any(channel.name in places for channel in markers.values()):
        return raw
    found = {index: place_of(channel.name, places) for index, channel in markers.items()}
    chosen = _best_of_places(found, {index: channel.data for index, channel in markers.items()})
    channels: list[Channel] = list(raw.channels)
    for index, channel in markers.items():
        side, site = chosen.get(index, (None, ""))
        channels[index] = replace(channel, side=side, site=site)
    # Without plates, only the body shows which of the file's axes is the vertical.
    axes = None if raw.plates else upright(channels)
    return replace(raw, channels=tuple(in_lab_axes(channel, axes) if axes else channel for channel in channels))
