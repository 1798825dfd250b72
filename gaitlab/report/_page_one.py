"""Page one, laid out: who, the findings, the comment, the measures and tests, the limits, and the signature."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from gaitlab.messages import Message
from gaitlab.model import Result, Visit
from gaitlab.present.text import clean, day_text
from gaitlab.present.titles import result_title, trials_text
from gaitlab.report._examination import treatments_since_compared
from gaitlab.report.measures import measures_block
from gaitlab.report.model import Block, Bullets, Fields, Heading, Paragraph, Section, SignOff
from gaitlab.report.reading import Reading
from gaitlab.report.subject import Subject
from gaitlab.visit import VisitReading
from gaitlab.visit.rows import MeasureRow


def page_one_section(reading: Reading, signed_by: str) -> Section:
    """It runs on to the next page only under a very long comment."""
    subject, page = reading.subject, reading.page_one
    visit = subject.assessment.visit
    comment = "" if subject.anonymous else clean(visit.comment).strip()

    blocks: list[Block] = [subject.details(), *_referral(visit)]
    blocks += [Paragraph(text, "caution") for text in page.grave]
    if page.answers:
        examined = {one.text: page.examined[one.id] for one in page.ticked if one.id in page.examined}
        blocks += [Heading("Findings"), Bullets(tuple(page.answers), strong=True, under=examined)]
    if treatments := treatments_since_compared(reading):
        blocks.append(Paragraph(treatments))
    if comment:
        blocks += [Heading("Clinician's comment"), Paragraph(comment)]
    if page.tables:
        parts = []
        for result, rows in page.tables:
            parts.append((Heading(_title(result), reading.basis(result)), [_said_once(row, page) for row in rows]))
        blocks += [Heading("Main measures"), replace(measures_block(parts, subject.day), brief=True)]
    if page.left_over:
        begun = {result.provenance.title for result, _ in page.tables}
        titles = [one.provenance.title for one in page.left_over]
        titles = [f"the rest of {title}" if title in begun else title for title in titles]
        blocks.append(Paragraph(f"On the following pages: {'; '.join(dict.fromkeys(titles))}.", "note"))
    for result, rows in page.tests:
        blocks += [Heading(result_title(result), trials_text(result)), _clinical_tests(subject, rows)]
    if page.limits:
        blocks += [Heading("What limits the reading"), Bullets(tuple(page.limits))]
    if not subject.anonymous:
        blocks.append(SignOff(signed_by, day_text(date.today()) if signed_by else ""))
    return Section("Summary", "Summary", tuple(blocks))


def _said_once(row: MeasureRow, page: VisitReading) -> MeasureRow:
    """Without the note on its reference people, if that is among the cautions."""
    if row.reference is None:
        return row
    notes = Message.of(row.reference.caution).arguments.get("cautions", ())
    return replace(row, reference=replace(row.reference, caution="")) if all(map(page.has_said, notes)) else row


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


def _title(result: Result) -> str:
    return f"Research: {result_title(result)}" if result.provenance.research else result_title(result)
