"""The report's page on the physical examination, and the treatments between the visits that it compares."""

from datetime import date

from gaitlab._examination import examination_table, last_examined, of_the_person, treatments_between
from gaitlab.messages import Message
from gaitlab.report.model import Block, Bullets, Paragraph, Section
from gaitlab.report.reading import Reading, notes


def examination_section(reading: Reading) -> list[Section]:
    """What was filled in, with the last examination beside it. No section if nothing was."""
    assessment, day_text = reading.subject.assessment, reading.subject.day
    visit = assessment.visit
    last = last_examined(sorted((past.visit for past in assessment.earlier), key=lambda past: past.day))
    blocks: list[Block] = []
    if stated := of_the_person(visit, last, day_text):
        blocks.append(Bullets(tuple(stated)))
    if table := examination_table(visit, last, day_text):
        blocks.append(table)
    if not blocks:
        return []
    if last is not None and last.day not in _compared_days(reading):  # else page one has named them
        between = treatments_between(assessment.patient.treatments, last.day, visit.day)
        blocks += [Paragraph(between)] if between else []
    blocks += notes(Message("examined.as_typed"))
    return [Section(Message("examined.title"), "Examination", tuple(blocks))]


def treatments_since_compared(reading: Reading) -> Message | None:
    """The treatments since the visit that page one compares this one with; of several visits, since the oldest."""
    assessment = reading.subject.assessment
    days = _compared_days(reading)
    return treatments_between(assessment.patient.treatments, min(days), assessment.visit.day) if days else None


def _compared_days(reading: Reading) -> set[date]:
    page = reading.page_one
    rows = [row for _, own in (*page.tables, *page.tests) for row in own]
    return {row.last_visit.day for row in rows if row.changes and row.last_visit}
