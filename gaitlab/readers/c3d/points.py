"""The points of a C3D file: markers, and the angles, moments and powers that a body model stored among them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, Channel, Role, Side
from gaitlab.model.units import si_factor
from gaitlab.readers._marker_names import marker_place
from gaitlab.readers.c3d._body_model import kinetic_units
from gaitlab.readers.c3d.lab import Lab
from gaitlab.readers.c3d.landmarks import best_markers, landmark, split_subject, with_colons
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.c3d.parameters import Parameters
from gaitlab.readers.naming import muscle_of, side_of, words_of

_CUT_LABEL_LETTERS = 4
LARGEST_VALUE = 1e7  # our choice: some programs write a huge number where they have none
# The POINT parameter that lists each kind, the word that ends its labels, and its role.
_KINDS = {
    "ANGLE": ("ANGLES", r"angles?", Role.JOINT_ANGLE),
    "MOMENT": ("MOMENTS", r"moments?", Role.JOINT_MOMENT),
    "POWER": ("POWERS", r"powers?", Role.JOINT_POWER),
    "FORCE": ("FORCES", r"forces?|grf", Role.OTHER),
    "SCALAR": ("SCALARS", r"scalars?", Role.OTHER),
    "REACTION": ("REACTIONS", r"reactions?", Role.OTHER),
}
_MODELLED = {"hip", "knee", "ankle", "pelvis", "ground", "foot", "thorax"}
_CENTRE_OF_MASS = re.compile(r"(cent(re|er)ofmass|(body|wholebody|model)?com|cog)m?")


@dataclass(frozen=True, eq=False)
class Point:
    """``kind`` is a key of ``_KINDS``, or "" for a position."""

    name: str
    kind: str
    role: Role
    data: Array
    side: Side | None = None
    site: str = ""


def distinct(names: list[str]) -> list[str]:
    """The names, with " (2)" and so on after each repeat."""
    taken, repeats, result = set(names), Counter[str](), []
    for name in names:
        repeats[name] += 1
        while repeats[name] > 1 and f"{name} ({repeats[name]})" in taken:
            repeats[name] += 1
        result.append(name if repeats[name] == 1 else f"{name} ({repeats[name]})")
    return result


def sort_points(parameters: Parameters, positions: Array) -> tuple[list[Point], list[str], list[str]]:
    """The points that were ever seen, still in the file's units; then notes and warnings."""
    written = _labels_in_full(parameters, len(positions))
    labels = with_colons(written)
    listed = _listed_kinds(parameters)
    points, seen_labels = [], []
    for as_written, label, name, data in zip(written, labels, _shown_names(labels), positions, strict=True):
        point = _point(name, label, listed.get(as_written, ""), data)
        _blank_unseen(point)
        if not np.isnan(data[:, 0]).all():
            points.append(point)
            seen_labels.append(label)
    unseen = len(labels) - len(points)
    notes: list[str] = []
    if unseen:
        notes.append(Message("c3d.points_never_seen", count=unseen, total=len(labels)))
    markers = {index: label for index, label in enumerate(seen_labels) if points[index].role is Role.MARKER}
    if len(_subjects(markers.values())) > 1:
        warning = Message("readers.markers_of_several_people")
        return [replace(point, side=None, site="") for point in points], notes, [warning]
    return _with_landmarks(points, markers), notes, []


def point_channels(layout: Layout, points: list[Point], lab: Lab) -> list[Channel]:
    """The points in GaitLab's units. Their data is scaled in place."""
    units = _model_units(layout.parameters, points, lab)
    channels = []
    for point in points:
        if point.kind:
            unit, factor = units[point.kind]
            point.data[:] *= factor
        else:
            unit = "m"
            point.data[:] = lab.place(point.data)
        calibrated = point.role is not Role.OTHER or not point.kind
        channels.append(
            Channel(point.name, point.role, unit, layout.point_rate_hz, point.data, point.side, calibrated, point.site)
        )
    return channels


def _labels_in_full(parameters: Parameters, count: int) -> list[str]:
    """The labels. Old Cortex cuts them to four letters, so that they repeat, and describes each by its whole name."""
    labels = parameters.texts("POINT:LABELS", count)
    described = parameters.texts("POINT:DESCRIPTIONS", count)
    repeats = Counter(labels)
    for index, (label, description) in enumerate(zip(labels, described, strict=True)):
        if len(label) == _CUT_LABEL_LETTERS and repeats[label] > 1 and marker_place(description):
            labels[index] = description
    return labels


def _listed_kinds(parameters: Parameters) -> dict[str, str]:
    """The kind of each label that the file lists as a model's output."""
    listed: dict[str, str] = {}
    for kind, (name, _, _) in _KINDS.items():
        listed.update(dict.fromkeys(parameters.texts(f"POINT:{name}"), kind))
    listed.pop("", None)
    return listed


def _subjects(labels: Iterable[str]) -> set[str]:
    return {split_subject(label)[0] for label in labels if landmark(label)} - {""}


def _shown_names(labels: list[str]) -> list[str]:
    """One person's prefix is dropped: it is often their name, and it tells no two points apart."""
    subjects = _subjects(labels)
    names = []
    for number, label in enumerate(labels, start=1):
        subject, name = split_subject(label)
        shown = name if {subject} == subjects else label
        names.append(shown or f"Marker {number}")
    return distinct(names)


def _blank_unseen(point: Point) -> None:
    """Programs write 0, 0, 0 or a huge number where they have none. Only a moment or the like can truly be 0."""
    data = point.data
    if point.kind in ("", "ANGLE"):
        data[(data[:, 0] == 0) & (data[:, 1] == 0) & (data[:, 2] == 0)] = np.nan
    sizes = np.abs(data) @ np.ones(3)  # several times faster than a sum along the short axis
    data[~(sizes < LARGEST_VALUE)] = np.nan


def _point(name: str, label: str, kind: str, data: Array) -> Point:
    words = words_of(split_subject(label)[1])
    kind = kind or _kind_named(words)
    if not kind:
        role = Role.CENTRE_OF_MASS if _CENTRE_OF_MASS.fullmatch("".join(words)) else Role.MARKER
        return Point(name, "", role, data)
    _, ending, role = _KINDS[kind]
    # What follows "Angles" is a suffix, or else the side.
    stem = list(takewhile(lambda word: not re.fullmatch(ending, word), words))
    site = " ".join(word for word in stem if not _side_word(word))
    side_words = list(filter(_side_word, stem)) or list(filter(_side_word, words))
    return Point(name, kind, Role.OTHER if "ground" in words else role, data, side_of(" ".join(side_words)), site)


def _kind_named(words: list[str]) -> str:
    """A model's output names a joint as well: "LAngle" and "ScapulaAngle" can be markers."""
    if not _MODELLED.intersection(words):
        return ""
    for kind, (_, ending, _) in _KINDS.items():
        if any(re.fullmatch(ending, word) for word in words[1:]):
            return kind
    return ""


@lru_cache(maxsize=256)
def _side_word(word: str) -> bool:
    return side_of(word) is not None and not muscle_of(word)


def _with_landmarks(points: list[Point], markers: dict[int, str]) -> list[Point]:
    positions = {index: points[index].data for index in markers}
    points = list(points)
    for index, (side, site) in best_markers(markers, positions).items():
        points[index] = replace(points[index], side=side, site=site)
    return points


def _model_units(parameters: Parameters, points: list[Point], lab: Lab) -> dict[str, tuple[str, float]]:
    """Each kind's unit and factor."""
    units = {kind: (parameters.text(f"POINT:{kind}_UNITS"), 1.0) for kind in _KINDS}
    units["ANGLE"] = ("deg", si_factor(parameters.text("POINT:ANGLE_UNITS"), "deg") or 1.0)
    moments = [point for point in points if point.role is Role.JOINT_MOMENT]
    leg_moments = [point.data for point in moments if point.site in ("hip", "knee", "ankle")]
    return units | kinetic_units(parameters, leg_moments, lab.metres)
