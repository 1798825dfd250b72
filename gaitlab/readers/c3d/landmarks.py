"""Which marker is the heel, the toe, the knee or part of the pelvis, in the naming of any of the common marker sets."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from gaitlab.model import Array, Side

SEEN_ABOUT_AS_OFTEN = 0.7  # our choice: a better placed marker wins if it is seen in this share of its rival's frames
FEWEST_PREFIXED = 2  # our choice: one label with a prefix may be a marker's own name

# For each site, the names without their side, best first: Plug-in Gait and CGM2, Helen Hayes, CAST and IOR,
# Davis (BTS), the Human Body Model, OpenSim's, Motive's, OpenCap's and Xsens's sets, video keypoints,
# and plain English, French, German, Spanish and Italian.
PAIRED = {
    "heel": "hee heel fcc ca cal calc calcaneus pcal heeltop heelback calcstudy heel1 heel2 hl he"
    " heelfoot cal1 calc1 pca postheel postcalc"
    " talon ferse tallone calcaneo",
    "toe": "toe fm2 mt2 sm smh met2 meta2 mth2 2mt 2mh 2met d2m toe2 mtp2 toemid latoe forefoot2 forefoot toestudy"
    " met meta metatarsal 2nd 2ndmet 2mtp mh2 mt2h secondmetatarsal"
    " fm5 mt5 vm vmh met5 meta5 mth5 5mt 5mh 5met 5thmet d5m toe5 mtp5 toelat lattoe toeout forefoot5 5meta"
    " 5th 5mtp mh5 mt5h mp5 m5 fifthmetatarsal"
    " fm1 mt1 fm fmh met1 meta1 mth1 1mt 1mh 1met 1stmet d1m toe1 mtp1 toemed medtoe toein forefoot1"
    " 1st 1mtp mh1 mt1h mp1 firstmetatarsal"
    " toes toetip hlx hallux bigtoe footindex smalltoe orteil zehe",
    "ankle": "ank ankle fal lm mall lmal latmal malleolus lateralmalleolus anklelat anklelateral latankle anklat lank"
    " ankleout anklestudy anl ajc cheville lml latmall latmalleolus malllat",
    "knee": "kne knee knee1 fle lep lek lfe lfc latknee kneelat kneelateral kneeout kneelatepicondyle kneestudy genou",
    "asis": "asi asis ias eias fwt asisstudy",
    "psis": "psi psis ips eips bwt psisstudy",
}
SACRUM = {
    "sacr", "sacrum", "sacral", "vsac", "vsacral", "sac", "sacro", "midpsis", "s1", "s2", "hips", "pelvis",
    "hip", "midhip", "chip", "hipcenter", "hipcentre",  # a video system's keypoint between the hips
}  # fmt: skip
_PELVIS_SITES = ("asis", "psis", "sacrum", "pelvis")
# Clusters that sit somewhere on a segment. Any number of markers may have these sites.
CLUSTERS = {"foot": re.compile(r"(ft|foot)\d?"), "pelvis": re.compile(r"(pv|pel|pelvis)\d")}

_RANKS = {name: (site, rank) for site, names in PAIRED.items() for rank, name in enumerate(names.split())}
_SIDE_WORDS = {
    Side.LEFT: ("left", "lft", "lt", "l", "gauche", "g", "sx"),
    Side.RIGHT: ("right", "rgt", "rt", "r", "droit", "droite", "d", "dx"),
}
_HIP = re.compile(r"(?P<before>left|right|l|r)?hip(joint)?(?P<after>left|right|l|r)?")
_WORDS = [(side, word) for side, words in _SIDE_WORDS.items() for word in words]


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


@lru_cache(maxsize=4096)
def landmark(label: str) -> tuple[Side | None, str, int] | None:
    """The side, the site and how good a marker this is for the site (0 is best); None for any other marker."""
    name = re.sub(r"^p(?=left|right|sacrum)", "", _bare_name(label))  # Xsens starts every landmark with a "p"
    if name in SACRUM:
        return None, "sacrum", 0
    # The French G and D only ever come last.
    splits = [(side, name[len(word) :]) for side, word in _WORDS if name.startswith(word) and word not in ("g", "d")]
    # "HEEL" has no side: it is not "HEE" with an L.
    if name not in _RANKS:
        splits += [(side, name[: -len(word)]) for side, word in _WORDS if name.endswith(word)]
    for side, rest in splits:
        if rest in _RANKS:
            return (side, *_RANKS[rest])
        for site, pattern in CLUSTERS.items():
            if pattern.fullmatch(rest):
                return side, site, 0
    return None


def best_markers(labels: Mapping[int, str], positions: Mapping[int, Array]) -> dict[int, tuple[Side | None, str]]:
    """The side and site of the markers that get one: each site's best that is seen about as often as any."""
    chosen = {}
    ranks: dict[tuple[Side | None, str], dict[int, int]] = {}
    for index, label in labels.items():
        mark = landmark(label)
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
    if not any(site in _PELVIS_SITES for _, site in chosen.values()):
        chosen |= _hips_as_pelvis(labels)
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
