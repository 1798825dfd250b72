"""Which files are parts of one trial: its markers, forces, joint angles and analogs, each saved as a file."""

import re
from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache
from pathlib import Path

from gaitlab.model import ReadError
from gaitlab.readers.decoding import detect_encoding
from gaitlab.readers.naming import words_of

SUFFIXES = (".trc", ".forces", ".mot", ".sto", ".anc")
_HEAD_BYTES = 1 << 15  # holds the headings of a model with hundreds of coordinates
# Words of a file's name that say which part it is. What remains names the trial.
_PART_WORDS = frozenset({
    "marker", "markers", "trajectories", "trc", "grf", "grfs", "force", "forces", "ground", "reaction", "reactions",
    "fp", "plates", "mot", "ik", "angles", "kinematics", "coordinates", "analog", "analogs", "emg",
})  # fmt: skip
_OPENSIM_ANGLES = re.compile(r"\b(hip|knee|ankle)_(flexion|angle)_[lr](/value)?(?![\w/])")
_OPENSIM_FORCES = re.compile(r"(force|grf)\S*?v[xyz]\b|\bf\d{1,2}_[123]\b")


class Part(StrEnum):
    """In the order in which a trial's files are listed, and so in which their checksum is taken."""

    MARKERS = "marker"
    FORCES = "force"
    ANGLES = "angles"
    ANALOGS = "analog"


def part_of(path: Path) -> Part | None:
    """By the file's first lines; None for a file that is a whole recording, or none."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    text = head.decode(detect_encoding(head), errors="replace").casefold()
    if "pathfiletype" in text:
        return Part.MARKERS
    if "numberofforceplates" in text:
        return Part.FORCES
    if re.search(r"file_type\W*analog", text):
        return Part.ANALOGS
    headings = text.partition("endheader")[2]
    if _OPENSIM_ANGLES.search(headings):
        return Part.ANGLES
    return Part.FORCES if _OPENSIM_FORCES.search(headings) else None


def named_together(path: Path) -> tuple[Path, ...]:
    """The parts of this file's trial that lie in its folder, such as walk1.trc, walk1_grf.mot and walk1_ik.mot.

    Of two files of the same part the one with the shorter name is taken, and the other stands alone.
    """
    if path.suffix.lower() not in SUFFIXES:
        return (path,)
    trial = _trial_name(path.stem)
    siblings = [file for file in path.parent.iterdir() if file.suffix.lower() in SUFFIXES]
    namesakes = [file for file in siblings if _trial_name(file.stem) == trial and file.is_file()]
    parts: dict[Part | None, Path] = {}
    for file in sorted(namesakes, key=lambda file: (len(file.stem), file.name.casefold())):
        if not file.name.startswith("."):
            parts.setdefault(part_of(file), file)
    files = tuple(parts[part] for part in Part if part in parts)
    return files if path in files else (path,)


def chosen_together(files: Iterable[Path]) -> tuple[Path, ...]:
    """The files that a user says are one trial, in order. Raises ReadError for one that cannot be part of it."""
    parts: dict[Part, Path] = {}
    for file in files:
        part = part_of(file)
        if part is None:
            advice = "Join a marker file (.trc), forces (.mot, .forces), joint angles (.mot) or analogs (.anc)."
            raise ReadError(file, "it is not a file that can be joined to others", advice)
        if not parts.setdefault(part, file).samefile(file):
            raise ReadError(file, f"this trial already has its {part} file", "Import this one as a trial of its own.")
    return tuple(parts[part] for part in Part if part in parts)


def names_together(stem: str, files: Iterable[Path]) -> list[str]:
    """Names under which copies of a trial's parts are found together again."""
    names = []
    for file in files:
        suffix = file.suffix.lower() if file.suffix.lower() in SUFFIXES else ".mot"
        names.append(f"{stem}_{part_of(file)}{suffix}")
    return names


@lru_cache(maxsize=8192)
def _trial_name(stem: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(stem) if word not in _PART_WORDS)
