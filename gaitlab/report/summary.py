"""Page one: the main measures, one picture, the quality of the recording, the comment and the signature."""

import textwrap
from collections.abc import Sequence
from datetime import date

from gaitlab.engine.people import MIXED_PEOPLE
from gaitlab.model import Result
from gaitlab.present.text import clean, day_text, one_line, sentence
from gaitlab.present.titles import result_title, trials_text
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.protocol import conditions_of
from gaitlab.report.measures import edit_lines, measures_block, sources_of, strides_text
from gaitlab.report.model import Block, Fields, Heading, Paragraph, Section, SignOff
from gaitlab.report.overview import overview_figure
from gaitlab.report.pictures import picture_blocks
from gaitlab.report.subject import Subject
from gaitlab.visit.rows import MeasureRow, summary_rows

MOST_TABLE_LINES = 28
MOST_NOTES = 4
MOST_COMMENT_LINES = 8
_COMMENT = "Clinician's comment"


def summary_sections(
    subject: Subject, shown: Sequence[Result], sets: Sequence[ReferenceSet], signed_by: str, mixed_people: str = ""
) -> list[Section]:
    """Page one and, if the comment is too long for it, a section with the whole comment."""
    assessment = subject.assessment
    summary = summary_rows(assessment.results, subject.person, assessment.earlier, sets)
    printed, later = _fitting([(result, rows) for result, rows in summary if not result.unavailable])
    blocks: list[Block] = [subject.details()]
    if mixed_people:
        blocks.append(Paragraph(mixed_people, "caution"))
    if assessment.failures:
        lacking = _first_few(assessment.failures, "\n", "under Methods")
        blocks.append(Paragraph(f"This report is incomplete. It lacks what failed:\n{lacking}", "caution"))
    if printed:
        parts = [(Heading(_title(result), trials_text(result, assessment.results)), rows) for result, rows in printed]
        blocks.append(measures_block(parts, subject.day))
    notes = [sentence(f"{_title(r)} is not available: {r.unavailable}") for r, _ in summary if r.unavailable]
    notes += [f"On the following pages: {'; '.join(dict.fromkeys(later))}."] * bool(later)
    blocks += [Paragraph(" ".join(notes), "note" if printed else "caution")] if notes else []
    results = [result for result, _ in printed]
    blocks += picture_blocks(overview_figure(results), "The main curves of this visit", flexible=True)
    warnings = [text for _, rows in printed for text in rows[0].warnings]
    clinical = [result for result in shown if not result.provenance.research] or shown
    warnings += _warnings([result for result in clinical if len(conditions_of(result)) == 1] or clinical)
    if mixed_people:
        warnings = [text for text in warnings if MIXED_PEOPLE not in text]
    quality = (
        ("Strides", _strides(results or shown)),
        ("Edits", _first_few(edit_lines(sources_of(assessment.results)), "; ", "under Methods")),
        ("Warnings", _first_few(list(dict.fromkeys(warnings)), "\n", "with each analysis")),
    )
    blocks += [Heading("Quality of the recording"), Fields(tuple(item for item in quality if item[1]))]
    if subject.anonymous:
        return [Section("Summary", "Summary", tuple(blocks))]
    comment = clean(assessment.visit.comment).strip()
    opening = _opening(comment)
    blocks += [Heading(_COMMENT, "The whole comment follows this page" * (opening != comment))]
    blocks += [Paragraph(opening or "None."), SignOff(signed_by, day_text(date.today()) if signed_by else "")]
    whole = [Section(_COMMENT, "Comment", (Paragraph(comment),))] if opening != comment else []
    return [Section("Summary", "Summary", tuple(blocks)), *whole]


def _title(result: Result) -> str:
    return "Research: " * result.provenance.research + result_title(result)


def _fitting(
    summary: Sequence[tuple[Result, Sequence[MeasureRow]]],
) -> tuple[list[tuple[Result, Sequence[MeasureRow]]], list[str]]:
    """What there is room for, and the titles of the rest. Each task gets a table before any gets a second one."""
    tasks = [result.provenance.sources[0].task if result.provenance.sources else None for result, _ in summary]
    taken: dict[int, Sequence[MeasureRow]] = {}
    room = MOST_TABLE_LINES
    for at in sorted(range(len(summary)), key=lambda at: tasks[:at].count(tasks[at])):
        rows = summary[at][1]
        if len(rows) < room or not taken:
            taken[at] = rows[: room - 1]
            room -= len(taken[at]) + 1
    later = [
        "the rest of " * (at in taken) + _title(result)
        for at, (result, rows) in enumerate(summary)
        if len(taken.get(at, ())) < len(rows)
    ]
    return [(summary[at][0], taken[at]) for at in sorted(taken)], later


def _strides(results: Sequence[Result]) -> str:
    """A line for each set of trials that is shown; one that is part of another needs none."""
    lines: dict[str, str] = {}
    counted: set[tuple[str, str]] = set()
    for result in results:
        own = {(source.name, source.checksum) for source in result.provenance.sources}
        if not own <= counted and (text := strides_text(result.provenance.sources)):
            lines[", ".join(source.name for source in result.provenance.sources)] = text
            counted |= own
    return "\n".join(text if len(lines) == 1 else f"{names}: {text}" for names, text in lines.items())


def _warnings(results: Sequence[Result]) -> list[str]:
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


def _first_few(lines: Sequence[str], between: str, where: str) -> str:
    if len(lines) > MOST_NOTES:
        lines = [*lines[: MOST_NOTES - 1], f"and {len(lines) - MOST_NOTES + 1} more, listed {where}"]
    return between.join(one_line(line, 420) for line in lines) or "None"


def _opening(comment: str) -> str:
    """The comment itself if page one has room for it, and otherwise its first lines."""
    signs = 120 if len(comment.encode()) < 2 * len(comment) else 60  # East Asian signs are twice as wide
    lines = sum(len(textwrap.wrap(paragraph, signs)) or 1 for paragraph in comment.split("\n"))
    return comment if lines <= MOST_COMMENT_LINES else one_line(comment, 4 * signs)
