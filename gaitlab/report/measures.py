"""A table of measures with its footnotes, and what is said of the trials behind it."""

import string
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from gaitlab.model import CLINICAL_TESTS, Result, Source, Task
from gaitlab.present.averages import average_notes
from gaitlab.present.bands import credit_notes
from gaitlab.present.text import sentence
from gaitlab.present.wording import FLAGS, change_notes, missing_text
from gaitlab.report.model import Heading, Measures
from gaitlab.visit.rows import NO_SET, MeasureRow

MOST_EDITS = 3  # that page one lists; more are listed under Methods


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
    banded, specific = "" in reasons, reasons - {"", NO_SET}
    general = []
    if reasons == {NO_SET}:
        general.append("No reference set has these measures.")
    elif len(specific) == 1 and not banded:
        general.append(sentence(f"No reference band: {specific.pop()}"))
    elif NO_SET in reasons:
        general.append("Where no reason is given for a missing band, no reference set has the measure.")
    marks = []
    for row in rows:
        missing = missing_text(row)
        notes = [f"Not available: {missing}"] if missing else []
        if row.values and row.no_reference in specific:
            notes.append(f"No reference band: {row.no_reference}")
        marks.append(",".join(letters.setdefault(note, _letter(len(letters))) for note in notes))
    lettered = [f"[{letter}]\u00a0{sentence(note)}" for note, letter in letters.items()]
    of_bands = [*_reference_notes(rows), *average_notes(rows), *general]
    footnotes = (" ".join(notes) for notes in (lettered, of_bands, _change_notes(rows)) if notes)
    return Measures(tuple(rows), tuple(marks), tuple(footnotes), min(days) if len(days) == 1 else "", headings)


def _letter(index: int) -> str:
    return string.ascii_lowercase[index % 26] * (index // 26 + 1)


def _reference_notes(rows: Sequence[MeasureRow]) -> list[str]:
    references = [row.reference for row in rows if row.reference]
    return [*credit_notes(references), FLAGS] if references else []


def _change_notes(rows: Sequence[MeasureRow]) -> list[str]:
    notes = change_notes(rows)
    return [*notes, "Changes are worked out before rounding."] if notes else []


def sources_of(results: Sequence[Result]) -> list[Source]:
    """Each trial once."""
    found = {}
    for result in results:
        if not is_typed(result):
            found.update({(source.name, source.checksum): source for source in result.provenance.sources})
    return list(found.values())


def is_typed(result: Result) -> bool:
    """Whether it holds the clinical tests, which come from no recording and no analysis."""
    return result.provenance.analysis == CLINICAL_TESTS


def strides_text(sources: Sequence[Source]) -> str:
    """Such as "186 used; 14 left out (turn: 12, bad contact: 2)". Empty if none of the trials is a walk."""
    if not any(source.task is Task.WALK for source in sources):
        return ""
    left_out: Counter[str] = Counter()
    for source in sources:
        left_out.update(source.strides_left_out)
    reasons = ", ".join(f"{reason}: {count}" for reason, count in left_out.most_common())
    used = sum(source.strides_used for source in sources)
    return f"{used} used; " + (f"{left_out.total()} left out ({reasons})" if left_out else "none left out")


def edit_lines(sources: Sequence[Source]) -> list[str]:
    return [f"{source.name}: {line}" if len(sources) > 1 else line for source in sources for line in source.edits]


def warnings_of(results: Sequence[Result]) -> list[str]:
    """Each warning once. One that holds for some of the trials only starts with their names."""
    everyone = {source.name for source in sources_of(results)}
    owners: dict[str, dict[str, None]] = {}
    for result in results:
        for text in result.warnings:
            names = [source.name for source in result.provenance.sources]
            start, _, rest = text.partition(": ")
            if rest and set(start.split(", ")) <= everyone:
                names, text = start.split(", "), rest
            owners.setdefault(text, {}).update(dict.fromkeys(names))
    return [text if set(names) == everyone else f"{', '.join(names)}: {text}" for text, names in owners.items()]
