"""Normal curves from a .gcd file, as Vicon Clinical Manager and Polygon keep them.

A line "!KneeFlexExt 20" starts a variable and counts the cycles behind it. Each line after it has a mean and an SD, at
equal steps over the gait cycle. A line that starts with "$" begins a section of text.
"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitlab.model import Array, BodyModel, Device, GaitLabError, ReadError, Role, Task
from gaitlab.reference.grid import number, read_bytes, text_of
from gaitlab.reference.model import ANY_LENGTH_S, CurveBand, Group, ReferenceSet
from gaitlab.reference.statistics import LEAST_PEOPLE, rounded
from gaitlab.toolkit import joints

# The signs are Plug-in Gait's.
_KEYS = {
    "pelvictilt": "pelvic_tilt",
    "pelvicobliquity": "pelvic_obliquity",
    "pelvicrotation": "pelvic_rotation",
    "hipflexext": "hip_flexion",
    "hipabadduct": "hip_adduction",
    "hiprotation": "hip_rotation",
    "kneeflexext": "knee_flexion",
    "kneevalgvar": "knee_varus",
    "kneerotation": "knee_rotation",
    "dorsiplanflex": "ankle_dorsiflexion",
    "footprogression": "foot_progression",
    "hipflexextmoment": "hip_extensor_moment",
    "hipabadductmoment": "hip_abductor_moment",
    "kneeflexextmoment": "knee_extensor_moment",
    "kneevalgvarmoment": "knee_abductor_moment",
    "dorsiplanflexmoment": "ankle_plantarflexor_moment",
    "hippower": "hip_power",
    "kneepower": "knee_power",
    "anklepower": "ankle_power",
}
_POINTS = (51, 101)  # every second percent, or each; any other number of lines is a cut or damaged curve
_LARGEST_MOMENT = 20.0  # N.m/kg; our choice: a curve beyond it is in N.mm/kg
_LEAST_SPREAD_SHARE = 0.5  # of a curve's points; our choice, which allows for a moment with no SD in swing
_END_OF_FILE = "\x1a"  # Ctrl-Z, as DOS programs wrote it
_ADVICE = "Choose the lab's normal file, which has a mean and an SD on each line."


def read_gcd(path: Path) -> ReferenceSet:
    """The curves, as a guide only: the file does not say who the people were. See ``described``. Raises ReadError."""
    try:
        text = text_of(read_bytes(path)).partition(_END_OF_FILE)[0]
        sides, cycles = _variables(text)
        found = [_curve(key, own, cycles[key]) for key, own in sides.items()]
    except ValueError as error:
        raise ReadError(path, str(error), _ADVICE) from error
    if not found:
        raise ReadError(path, "it has no joint curves, such as !KneeFlexExt", _ADVICE)
    curves = tuple(curve for curve in found if curve is not None)
    if not curves:
        raise ReadError(path, "the SDs of its curves are 0, so they give no band", _ADVICE)
    group = Group(
        joints.ANALYSIS,
        Device.MARKERS,
        ANY_LENGTH_S,
        task=Task.WALK,
        curves=curves,
        other_devices=(Device.FORCE_PLATE,),
        body_model=BodyModel.CONVENTIONAL,
        treadmill=False,
    )
    size = max(curve.people for curve in curves)
    return ReferenceSet(path.stem, f"The lab's file {path.name}", "", "Markers with Plug-in Gait", "", size, (group,))


def described(reference: ReferenceSet, name: str, people: int, ages: tuple[float, float]) -> ReferenceSet:
    """With what the lab knows of the people. The curves of too few stay a guide. Raises GaitLabError."""
    if not name.strip():
        raise GaitLabError("A reference set needs a name.")
    if ages[0] > ages[1]:
        raise GaitLabError("The youngest cannot be older than the oldest.")
    (group,) = reference.groups
    curves = tuple(replace(curve, people=people, guide_only=people < LEAST_PEOPLE) for curve in group.curves)
    return replace(
        reference,
        name=name.strip(),
        people=f"{ages[0]:g}–{ages[1]:g} years old",
        size=people,
        groups=(replace(group, ages=ages, needs_age=True, curves=curves),),
    )


def _variables(text: str) -> tuple[dict[str, list[list[list[float]]]], dict[str, int]]:
    """Each known variable's lines, once or for each side; and its count of cycles."""
    sides: dict[str, list[list[list[float]]]] = defaultdict(list)
    cycles: dict[str, int] = defaultdict(lambda: 1)
    key = None
    for line_number, line in enumerate(text.splitlines(), start=1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        if words[0].startswith(("!", "$")):
            key = _KEYS.get(words[0].casefold().removeprefix("!").removeprefix("left").removeprefix("right"))
            if key is not None:
                sides[key].append([])
                cycles[key] = int(words[1]) if words[1:] and words[1].isdecimal() else 1
        elif key is not None:
            try:
                mean, sd = map(number, words)
            except ValueError as error:
                raise ValueError(f"line {line_number} is not a mean and an SD") from error
            sides[key][-1].append([mean, sd])
    return sides, cycles


def _curve(key: str, sides: list[list[list[float]]], cycles: int) -> CurveBand | None:
    """None for a curve with no spread, such as that of one walk, or one that was left as zeros."""
    variable = joints.BY_KEY[key]
    for lines in sides:
        if len(lines) not in _POINTS or len(lines) != len(sides[0]):
            raise ValueError(f"{variable.label.lower()} has {len(lines)} lines, where a cycle has 51 or 101")
    values = np.array(sides)
    if np.any(values[..., 1] < 0):
        raise ValueError(f"{variable.label.lower()} has a negative SD")
    has_spread = np.mean(values[..., 1] > 0, axis=1) >= _LEAST_SPREAD_SHARE
    values = values[has_spread]
    if not len(values):
        return None
    if variable.role is Role.JOINT_MOMENT and np.abs(values[..., 0]).max() > _LARGEST_MOMENT:
        values /= 1000
    means, sds = values[..., 0], values[..., 1]
    sd = np.sqrt(np.mean(sds**2, axis=0) + means.var(axis=0))  # of both sides' legs together
    return CurveBand(key, variable.unit, cycles, _stored(means.mean(axis=0)), _stored(sd), guide_only=True)


def _stored(values: Array) -> tuple[float, ...]:
    return tuple(map(rounded, values))
