"""What a result says of the onsets that the user can drag."""

from collections.abc import Sequence

from gaitlab.balance._labels import own_label
from gaitlab.messages import Message
from gaitlab.model import Mark, Table


def marks_table(marks: Sequence[Mark]) -> Table:
    """A table of the ``marks``: each one's time in s, and whether it was detected or edited."""
    edited, detected = Message("balance.by_hand"), Message("balance.detected")
    rows = tuple((own_label(mark), mark.time_s, edited if mark.edited else detected) for mark in marks)
    return Table("onsets", "Onsets", ("Moment", "Time (s)", "Origin"), rows)


def edit_warnings(marks: Sequence[Mark]) -> list[str]:
    """A warning for each of the ``marks`` that was edited by hand."""
    return [Message("balance.edited", moment=own_label(mark), time_s=mark.time_s) for mark in marks if mark.edited]
