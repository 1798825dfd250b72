"""What a result says of the onsets that the user can drag."""

from collections.abc import Sequence

from gaitlab.model import Mark, Table


def marks_table(marks: Sequence[Mark]) -> Table:
    rows = tuple((mark.label, mark.time_s, "edited by hand" if mark.edited else "detected") for mark in marks)
    return Table("onsets", "Onsets", ("Moment", "Time (s)", "Origin"), rows)


def edit_warnings(marks: Sequence[Mark]) -> list[str]:
    return [f"{mark.label} was edited by hand to {mark.time_s:.3f} s." for mark in marks if mark.edited]
