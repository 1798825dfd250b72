"""Page one: who, the findings, the comment, the measures and tests, what limits the reading, and the signature."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from gaitlab.engine.people import MIXED_PEOPLE
from gaitlab.model import Conditions, Result, Source, Task, Visit
from gaitlab.present.text import clean, day_text, one_line, sentence
from gaitlab.present.titles import result_title, trials_text
from gaitlab.present.wording import missing_text
from gaitlab.reference.model import ReferenceSet
from gaitlab.report.measures import MOST_EDITS, edit_lines, is_typed, measures_block, sources_of, strides_text
from gaitlab.report.model import Block, Bullets, Fields, Heading, Paragraph, Section, SignOff
from gaitlab.report.subject import Subject
from gaitlab.visit.conditions import walking_conditions
from gaitlab.visit.findings import Finding, Kind, visit_findings
from gaitlab.visit.results import headline_results
from gaitlab.visit.rows import MeasureRow, measure_rows, summary_rows

MOST_TABLE_LINES = 28  # of measures and their headings; the rest follow on later pages
_LONGEST_EDIT = 200  # letters

MainRows = list[tuple[Result, Sequence[MeasureRow]]]


def summary_sections(
    subject: Subject, shown: Sequence[Result], sets: Sequence[ReferenceSet], signed_by: str, mixed_people: str = ""
) -> list[Section]:
    """Page one, which runs on to the next page only under a very long comment. ``shown`` is not used."""
    assessment = subject.assessment
    findings = findings_of(subject, sets, mixed_people)
    grave = [one.text for one in findings if MIXED_PEOPLE in one.text]
    cautions = [one.text for one in findings if one.kind is Kind.CAUTION and one.text not in grave]
    answers = [one.text for one in findings if one.kind is not Kind.CAUTION]
    comment = "" if subject.anonymous else clean(assessment.visit.comment).strip()
    main = main_rows(subject, sets)
    printed = fitting_rows(main)

    blocks: list[Block] = [subject.details(), *_referral(assessment.visit)]
    blocks += [Paragraph(text, "caution") for text in grave]
    if answers:
        blocks += [Heading("Findings"), Bullets(tuple(answers), strong=True)]
    if comment:
        blocks += [Heading("Clinician's comment"), Paragraph(comment)]
    if printed:
        blocks += [Heading("Main measures"), _measures(subject, printed)]
    left_over = _left_over(main, printed)
    if left_over:
        blocks.append(Paragraph(f"On the following pages: {'; '.join(left_over)}.", "note"))
    for result, rows in clinical_rows(subject):
        blocks += [Heading(result_title(result), trials_text(result)), _clinical_tests(subject, rows)]
    limits = [*cautions, *_revision(subject), *_unavailable(main), *_what_was_used(subject)]
    if limits:
        blocks += [Heading("What limits the reading"), Bullets(tuple(limits))]
    if not subject.anonymous:
        blocks.append(SignOff(signed_by, day_text(date.today()) if signed_by else ""))
    return [Section("Summary", "Summary", tuple(blocks))]


def main_rows(subject: Subject, sets: Sequence[ReferenceSet]) -> MainRows:
    """Of walks under several conditions only the plainest, since a page of its own sets them side by side."""
    assessment, person = subject.assessment, subject.person
    compared = walking_conditions(assessment.results, person, assessment.visit, sets, subject.case)
    elsewhere = [result for one in compared for result in one.results[1:]]
    summary = summary_rows(assessment.results, person, assessment.earlier, sets, subject.case)
    elsewhere += [result for result in assessment.results if is_typed(result)]
    return [(result, rows) for result, rows in summary if not result.unavailable and result not in elsewhere]


def clinical_rows(subject: Subject) -> MainRows:
    """Every test that the clinician typed, also one that the patient was unable to do."""
    typed = [result for result in subject.assessment.results if is_typed(result)]
    return [(one, measure_rows(one, subject.person, subject.assessment.earlier, case=subject.case)) for one in typed]


def fitting_rows(main: MainRows) -> MainRows:
    """The rows with a value that there is room for. Each task gets a table before any gets a second one."""
    offered = [(result, _of_the_patient(rows)) for result, rows in main if _of_the_patient(rows)]
    tasks = [_task(result) for result, _ in offered]
    taken: dict[int, Sequence[MeasureRow]] = {}
    room = MOST_TABLE_LINES
    for at in sorted(range(len(offered)), key=lambda at: tasks[:at].count(tasks[at])):
        _, rows = offered[at]
        if len(rows) < room or not taken:
            taken[at] = rows[: room - 1]
            room -= len(taken[at]) + 1
    return [(offered[at][0], taken[at]) for at in sorted(taken)]


def _of_the_patient(rows: Sequence[MeasureRow]) -> list[MeasureRow]:
    return [row for row in rows if row.values and row.first.kind.describes_person]


def _task(result: Result) -> Task | None:
    return next((source.task for source in result.provenance.sources), None)


def findings_of(subject: Subject, sets: Sequence[ReferenceSet], mixed_people: str) -> Sequence[Finding]:
    assessment = subject.assessment
    doubts = tuple(filter(None, (mixed_people, *assessment.failures)))
    return visit_findings(
        *(assessment.results, subject.person, assessment.visit, assessment.earlier, sets, subject.case),
        day_text=subject.day,
        doubts=doubts,
    )


def _measures(subject: Subject, printed: MainRows) -> Block:
    parts = []
    for result, rows in printed:
        parts.append((Heading(_title(result), trials_text(result, subject.assessment.results)), rows))
    return replace(measures_block(parts, subject.day), brief=True)


def _clinical_tests(subject: Subject, rows: Sequence[MeasureRow]) -> Block:
    table = measures_block([(None, rows)], subject.day)
    last_done = [f"{row.label} {subject.day(row.last_visit.day)}" for row in rows if row.changes and row.last_visit]
    if last_done and not table.last:
        table = replace(table, footnotes=(f"Last done: {'; '.join(last_done)}.", *table.footnotes))
    return replace(table, brief=True)


def _referral(visit: Visit) -> list[Block]:
    typed = (("Reason", visit.reason), ("Referrer", visit.referrer), ("Goals", visit.goals))
    items = tuple((caption, clean(text).strip()) for caption, text in typed if text.strip())
    return [Fields(items)] if items else []


def _revision(subject: Subject) -> list[str]:
    revision = subject.assessment.revision
    return [revision] if revision else []


def _title(result: Result) -> str:
    return f"Research: {result_title(result)}" if result.provenance.research else result_title(result)


def _left_over(main: MainRows, printed: MainRows) -> list[str]:
    counts = {result: len(rows) for result, rows in printed}
    titles = []
    for result, rows in main:
        if counts.get(result, 0) < len(_of_the_patient(rows)):
            titles.append(f"the rest of {_title(result)}" if result in counts else _title(result))
    return list(dict.fromkeys(titles))


def _unavailable(main: MainRows) -> list[str]:
    """The main measures that have no row for want of a value, in one sentence."""
    labels: dict[str, dict[str, None]] = {}
    for _, rows in main:
        for row in rows:
            if not row.values:
                # Where the legs' reasons differ only in naming the leg, one stands for both.
                reason = row.measures[0].reason if row.left and row.right else missing_text(row)
                labels.setdefault(reason, {})[row.label] = None
    listed = "; ".join(f"{', '.join(own)} ({reason.rstrip('.')})" for reason, own in labels.items())
    return [f"Not available: {listed}."] if labels else []


def _what_was_used(subject: Subject) -> list[str]:
    """The strides and trials that were used and left out, and the assessor's edits."""
    assessment = subject.assessment
    facts = [sentence(f"Strides{line}") for line in _strides(headline_results(assessment.results))]
    counts = {"recorded but not used": assessment.unused_trials, "deleted": assessment.deleted_trials}
    for how, count in counts.items():
        if count:
            facts.append(f"1 trial was {how}." if count == 1 else f"{count} trials were {how}.")
    edits = [one_line(line, _LONGEST_EDIT) for line in edit_lines(sources_of(assessment.results))]
    if len(edits) > MOST_EDITS:
        edits = [f"{len(edits)} by the assessor, listed under Methods"]
    lines = [" ".join(facts)] if facts else []
    return [*lines, sentence(f"Edits: {'; '.join(edits)}")] if edits else lines


def _strides(results: Sequence[Result]) -> list[str]:
    """A count for each condition, since their strides are never pooled."""
    by_condition: dict[Conditions, list[Source]] = {}
    for source in sources_of(results):
        if source.task is Task.WALK:
            by_condition.setdefault(source.conditions.normal(), []).append(source)
    lines = []
    for sources in by_condition.values():
        which = f" ({sources[0].conditions.describe() or 'usual conditions'})" if len(by_condition) > 1 else ""
        lines.append(f"{which}: {strides_text(sources)}")
    return lines
