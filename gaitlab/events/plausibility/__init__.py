"""The one check that a recording can be true, made before any analysis sees it.

What no body can do makes the trial ``impossible``, or blanks the signal. What is only doubtful gets a warning and a
remedy. Every limit is one of anatomy or physics, never of normal gait, so that severe gait passes.
"""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.events._visit import WalkEvidence
from gaitlab.events.plausibility._angle_conventions import without_misread_angles
from gaitlab.events.plausibility._body_size import wrong_scale
from gaitlab.events.plausibility._file_events import doubted_events
from gaitlab.events.plausibility._joint_range import within_joint_range
from gaitlab.events.plausibility._load_shape import feet_without_load
from gaitlab.events.plausibility._sides import exchanged_sides
from gaitlab.events.plausibility._travel import steps_without_travel
from gaitlab.events.segmentation import find_strides
from gaitlab.messages import Gravity, Message
from gaitlab.model import Role, Trial

__all__ = ["check_scale", "checked_walk"]


def check_scale(trial: Trial) -> Trial:
    """For any recording. Markers in the wrong unit come back in the one that fits, so that the task can be told."""
    scale = wrong_scale(trial)
    return trial if scale is None else _refused(scale.put_right(trial), scale.cause)


def checked_walk(recorded: Trial, visit: Sequence[WalkEvidence] = ()) -> Trial:
    """A walk with its strides, unless its signals cannot give any, and with all that is wrong or doubtful in it.

    ``visit`` holds the ``walk_evidence`` of each of this person's walks in the visit, this one included. Those under
    other conditions are passed over. Without it, the walk is a visit of one.
    """
    recorded = _check_loads(recorded)
    if recorded.impossible:
        return recorded
    walk = find_strides(recorded, visit)
    if steps_without_travel(walk):
        return _refused(walk, Message("plausibility.no_travel"))
    walk = within_joint_range(without_misread_angles(walk))
    # The sides come first, because swapping them changes which events disagree.
    remedy = exchanged_sides(walk) or doubted_events(walk, recorded)
    if remedy is None:
        return walk
    return replace(walk, warnings=(remedy.warning, *walk.warnings), remedies=(remedy,))


def _check_loads(trial: Trial) -> Trial:
    inertial = feet_without_load(trial)
    if not inertial:
        return trial
    cause = Message("plausibility.not_a_load")
    if not trial.plates and not trial.find(Role.MARKER):
        return _refused(trial, cause)
    # The markers or plates can do without these signals.
    channels = tuple(replace(one, role=Role.OTHER) if one in inertial else one for one in trial.channels)
    return replace(trial, channels=channels, warnings=(Message("plausibility.not_used", cause=cause), *trial.warnings))


def _refused(trial: Trial, cause: Message) -> Trial:
    warning = Message("plausibility.nothing_measured", gravity=Gravity.GRAVE, cause=cause)
    return replace(trial, impossible=cause, warnings=(warning, *trial.warnings))
