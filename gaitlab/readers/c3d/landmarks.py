"""Which marker is the heel, the toe, the knee or part of the pelvis, in the naming of any of the common marker sets."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from gaitlab.model import Array, Side
from gaitlab.readers._marker_names import MarkerPlace, marker_place

SEEN_ABOUT_AS_OFTEN = 0.7  # our choice: a better placed marker wins if it is seen in this share of its rival's frames
FEWEST_PREFIXED = 2  # our choice: one label with a prefix may be a marker's own name

# The site of each place that events and distances are measured from.
_SITES = {place: place for place in ("heel", "ankle", "knee", "asis", "psis", "sacrum", "foot", "pelvis")}
_SITES |= dict.fromkeys(("toe", "fifth_metatarsal", "first_metatarsal", "toe_tip"), "toe")
CLUSTERS = ("foot", "pelvis")  # any number of markers may have these sites
_PELVIS_SITES = ("asis", "psis", "sacrum", "pelvis")
_HIP = re.compile(r"(?P<before>left|right|l|r)?hip(joint)?(?P<after>left|right|l|r)?")


def split_subject(label: str) -> tuple[str, str]:
    """The subject and the name: "Anna:LHEE" gives ("Anna", "LHEE")."""
    subject, _, name = label.rpartition(":")
    return subject, name


def with_colons(labels: list[str]) -> list[str]:
    """Motive and Qualisys write "Anna_LHEE". A prefix is a subject if several landmarks are found only without it."""
    prefixes = Counter(filter(None, map(_prefix, labels)))
    # Where other landmarks have no prefix, it marks a copy, as in "Virtual_LHEE".
    if sum(prefixes.values()) <= sum(landmark(label) is not None for label in labels):
        return labels
    subjects = [prefix for prefix, count in prefixes.items() if count >= FEWEST_PREFIXED]
    subjects.sort(key=len, reverse=True)
    return [_with_colon(label, subjects) for label in labels]


def _with_colon(label: str, prefixes: list[str]) -> str:
    for prefix in prefixes:
        if label.startswith(prefix):
            return f"{prefix.removesuffix('_')}:{label.removeprefix(prefix)}"
    return label


def _prefix(label: str) -> str:
    """What stands before a landmark's name, with its underscore."""
    if landmark(label):
        return ""
    for underscore in re.finditer("_", label):
        if landmark(label[underscore.end() :]):
            return label[: underscore.end()]
    return ""


def landmark(label: str) -> tuple[Side | None, str, int] | None:
    """The side, the site and how good a marker this is for the site (lower is better); None for any other marker."""
    return _as_site(marker_place(label))


def _as_site(found: MarkerPlace | None) -> tuple[Side | None, str, int] | None:
    if found is None or found.place not in _SITES:
        return None
    return found.side, _SITES[found.place], found.rank


def best_markers(labels: Mapping[int, str], positions: Mapping[int, Array]) -> dict[int, tuple[Side | None, str]]:
    """The side and site of the markers that get one: each site's best that is seen about as often as any."""
    chosen = _best_of_places({index: marker_place(label) for index, label in labels.items()}, positions)
    if not any(site in _PELVIS_SITES for _, site in chosen.values()):
        chosen |= _hips_as_pelvis(labels)
    return chosen


def _best_of_places(
    places: Mapping[int, MarkerPlace | None], positions: Mapping[int, Array]
) -> dict[int, tuple[Side | None, str]]:
    chosen = {}
    ranks: dict[tuple[Side | None, str], dict[int, int]] = {}
    for index, found in places.items():
        mark = _as_site(found)
        if mark is None:
            continue
        side, site, rank = mark
        if site in CLUSTERS:
            chosen[index] = (side, site)
        else:
            ranks.setdefault((side, site), {})[index] = rank
    for place, rivals in ranks.items():
        frames_seen = {index: np.isfinite(positions[index][:, 0]).sum() for index in rivals}
        enough = SEEN_ABOUT_AS_OFTEN * max(frames_seen.values())
        often_seen = [index for index in rivals if frames_seen[index] >= enough]
        chosen[min(often_seen, key=rivals.__getitem__)] = place
    return chosen


def _hips_as_pelvis(labels: Mapping[int, str]) -> dict[int, tuple[Side | None, str]]:
    """Many sets of video keypoints have no point of the pelvis but the two hips."""
    hips: dict[Side, int] = {}
    for index, label in labels.items():
        hip = _HIP.fullmatch(_bare_name(label))
        side_word = hip and (hip["before"] or hip["after"])
        if side_word:
            hips.setdefault(Side.LEFT if side_word.startswith("l") else Side.RIGHT, index)
    return {index: (side, "pelvis") for side, index in hips.items()} if len(hips) == 2 else {}


def _bare_name(label: str) -> str:
    """In lower case, without its subject and its punctuation."""
    return re.sub(r"[\W_]", "", split_subject(label)[1].lower())
