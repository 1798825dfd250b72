"""A table of measures with its footnotes, and what is said of the trials behind it."""

import string
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from gaitlab.messages import Message
from gaitlab.model import Result
from gaitlab.present.averages import average_notes
from gaitlab.present.bands import credit_notes
from gaitlab.present.text import sentence
from gaitlab.present.wording import FLAGS, change_notes, missing_text
from gaitlab.report.model import Heading, Measures
from gaitlab.visit._sources import edit_lines, is_typed, sources_of, strides_text
from gaitlab.visit.findings._cautions import doubts_of
from gaitlab.visit.rows import NO_SET, MeasureRow

__all__ = ["edit_lines", "is_typed", "measures_block", "sources_of", "strides_text", "warnings_of"]


def measures_block(
    parts: Sequence[tuple[Heading | None, Sequence[MeasureRow]]], day: Callable[[date], str]
) -> Measures:
    """One table of several results' rows, each under its heading. A reason that many rows share is said once."""
    rows = [row for _, own in parts for row in own]
    days = {day(row.last_visit.day) for row in rows if row.changes and row.last_visit}
    headings, start = {}, 0
    for heading, own in parts:
        if heading is not None:
            since = f"; last visit: {day(own[0].last_visit.day)}" if len(days) > 1 and own[0].last_visit else ""
            headings[start] = replace(heading, aside=heading.aside + since)
        start += len(own)
    letters: dict[str, str] = {}
    reasons = {row.no_reference for row in rows if row.values and row.average is None}
    specific = {reason for reason in reasons if reason and reason != NO_SET}
    banded, lacks_set = "" in reasons, any(reason == NO_SET for reason in reasons)
    general = []
    if lacks_set and len(reasons) == 1:
        general.append("No reference set has these measures.")
    elif len(specific) == 1 and not banded:
        general.append(sentence(f"No reference band: {Message.of(specific.pop()).without_advice}"))
    elif lacks_set:
        general.append("Where no reason is given for a missing band, no reference set has the measure.")
    marks = []
    for row in rows:
        missing = missing_text(_for_the_reader(row))
        notes = [f"Not available: {missing}"] if missing else []
        if row.values and row.no_reference in specific:
            notes.append(f"No reference band: {Message.of(row.no_reference).without_advice}")
        marks.append(",".join(letters.setdefault(note, _letter(len(letters))) for note in notes))
    lettered = [f"[{letter}]\u00a0{sentence(note)}" for note, letter in letters.items()]
    of_bands = [*_reference_notes(rows), *average_notes(rows), *general]
    footnotes = (" ".join(notes) for notes in (lettered, of_bands, _change_notes(rows)) if notes)
    return Measures(tuple(rows), tuple(marks), tuple(footnotes), min(days) if len(days) == 1 else "", headings)


def _for_the_reader(row: MeasureRow) -> MeasureRow:
    """Without the advice in its reasons, which is for the operator."""
    left, right, both = (
        replace(one, reason=Message.of(one.reason).without_advice) if one and one.reason else one
        for one in (row.left, row.right, row.both)
    )
    return replace(row, left=left, right=right, both=both)


def _letter(index: int) -> str:
    return string.ascii_lowercase[index % 26] * (index // 26 + 1)


def _reference_notes(rows: Sequence[MeasureRow]) -> list[str]:
    references = [row.reference for row in rows if row.reference]
    return [*credit_notes(references), FLAGS] if references else []


def _change_notes(rows: Sequence[MeasureRow]) -> list[str]:
    notes = change_notes(rows)
    return [*notes, "Changes are worked out before rounding."] if notes else []


def warnings_of(results: Sequence[Result]) -> list[str]:
    """Each warning once. One that holds for some of the trials only starts with their names."""
    names = [source.name for source in sources_of(results)]
    return [doubt.sentence(names) for doubt in doubts_of(results)]
