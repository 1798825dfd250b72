"""The place on the body that a marker's name stands for, by ``resources/markers/names.toml``."""

import re
import tomllib
from functools import cache, lru_cache
from typing import Any, NamedTuple

from gaitlab import paths
from gaitlab.model import Side

_SIDE_WORDS = {
    Side.LEFT: ("left", "lft", "lt", "l", "gauche", "g", "sx"),
    Side.RIGHT: ("right", "rgt", "rt", "r", "droit", "droite", "d", "dx"),
}
_WORDS = [(side, word) for side, words in _SIDE_WORDS.items() for word in words]
_ONLY_LAST = ("g", "d")  # the French sides


class MarkerPlace(NamedTuple):
    """``place`` is a key of the table of names. Of several markers of one place, the lowest ``rank`` is the best.

    A marker that only follows a segment has the segment as its place. ``family`` is empty unless the label gives
    its set away.
    """

    side: Side | None
    place: str
    rank: int = 0
    family: str = ""


@lru_cache(maxsize=4096)
def marker_place(label: str) -> MarkerPlace | None:
    """The side and place of a label such as "Anna:L.Knee.Medial"; None if no known marker set has that name."""
    label = label.rpartition(":")[2]
    family = next((name for name, pattern in _table()["families"].items() if re.fullmatch(pattern, label)), "")
    name = re.sub(r"[\W_]", "", label.lower())
    name = re.sub(r"^p(?=left|right|sacrum)", "", name)  # Xsens starts every landmark with a "p"
    if name in _ranks("unpaired"):
        return MarkerPlace(None, *_ranks("unpaired")[name])
    paired = _ranks("paired")
    splits = [(side, name[len(word) :]) for side, word in _WORDS if name.startswith(word) and word not in _ONLY_LAST]
    if name not in paired:  # "HEEL" has no side: it is not "HEE" with an L
        splits += [(side, name[: -len(word)]) for side, word in _WORDS if name.endswith(word)]
    for side, rest in splits:
        if rest in paired:
            return MarkerPlace(side, *paired[rest], family)
    for side, rest in splits:
        for segment, pattern in _table()["tracking"].items():
            if re.fullmatch(pattern, rest):
                return MarkerPlace(side, segment)
    return None


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(paths.resource("markers", "names.toml").read_text(encoding="utf-8"))


@cache
def _ranks(section: str) -> dict[str, tuple[str, int]]:
    """Each name's place, and its position in the whole section."""
    listed = [(name, place) for place, names in _table()[section].items() for name in names.split()]
    return {name: (place, rank) for rank, (name, place) in enumerate(listed)}
