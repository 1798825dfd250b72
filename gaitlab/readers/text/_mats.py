"""Exports of pressure mats and walkways that GaitLab cannot use, and what to do about each."""

import re
from itertools import pairwise

from gaitlab.model import ReadError
from gaitlab.readers.naming import words_of
from gaitlab.readers.text.source import Source

# These limits are our choice.
_LOOKED_AT_ROWS = 120  # from the top of the file
_LONGEST_LINE = 4000  # characters that are looked at
_FRAME_TITLE = re.compile(r"(?i)frame\s*\d+\b")  # over each picture of Tekscan's and footscan's exports
_OF_A_FOOTFALL = (
    re.compile(r"\b(first|initial) contact|\bheel (on|strike|contact)\b|\bfoot ?falls?\b"),
    re.compile(r"\b(last|final|terminal) contact|\btoe off\b|\bstep length\b"),
)
_WALKWAYS = re.compile(r"\b(gait ?rite|pkmas|proto ?kinetics|zeno|optogait|strideway)\b")
_MIN_GRID_COLUMNS = 8  # in a row of a pressure picture; our choice


def unusable_mat_export(source: Source) -> ReadError | None:
    """The error for a file that could not be read because it is such an export; None for any other file."""
    if _has_pressure_pictures(source):
        cause = "it holds a pressure mat's pictures, frame by frame, which GaitLab cannot divide into feet"
        advice = "In the mat's software, export the total force under each foot against time, and import that."
        return ReadError(source.path, cause, advice)
    if _lists_footfalls(source):
        cause = "it is a walkway's list of footfalls or results, which GaitLab does not read"
        advice = "Use the walkway's own report. If its software exports each foot's force against time, import that."
        return ReadError(source.path, cause, advice)
    return None


def _has_pressure_pictures(source: Source) -> bool:
    rows = source.head[:_LOOKED_AT_ROWS]
    for title, below in pairwise(rows):
        if _FRAME_TITLE.match(title.text) and title.width < _MIN_GRID_COLUMNS <= below.width:
            return True
    return False


def _lists_footfalls(source: Source) -> bool:
    lines = [" ".join(words_of(row.text[:_LONGEST_LINE])) for row in source.head[:_LOOKED_AT_ROWS]]
    text = " | ".join(lines)
    signs = sum(bool(pattern.search(text)) for pattern in (*_OF_A_FOOTFALL, _WALKWAYS))
    return signs > 1
