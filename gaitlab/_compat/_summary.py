"""``gaitlab.report.summary`` of release 1.1. The reading of a visit now holds all of this: see ``visit.read_visit``."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.messages import Gravity, Message
from gaitlab.model import Result
from gaitlab.reference.model import ReferenceSet
from gaitlab.report._page_one import page_one_section
from gaitlab.report.model import Section
from gaitlab.report.reading import Reading
from gaitlab.report.subject import Subject
from gaitlab.visit import _tables
from gaitlab.visit._grounds import Grounds, of_page_one
from gaitlab.visit.findings import Finding
from gaitlab.visit.rows import MeasureRow

MOST_TABLE_LINES = _tables.MOST_TABLE_LINES
MainRows = list[tuple[Result, Sequence[MeasureRow]]]


def _reading(subject: Subject, sets: Sequence[ReferenceSet], mixed_people: str = "") -> Reading:
    if mixed_people:
        warnings = (*subject.assessment.warnings, Message.of(mixed_people).graded(Gravity.GRAVE))
        subject = replace(subject, assessment=replace(subject.assessment, warnings=warnings))
    return Reading(subject, sets)


def summary_sections(
    subject: Subject, shown: Sequence[Result], sets: Sequence[ReferenceSet], signed_by: str, mixed_people: str = ""
) -> list[Section]:
    return [page_one_section(_reading(subject, sets, mixed_people), signed_by)]


def main_rows(subject: Subject, sets: Sequence[ReferenceSet]) -> MainRows:
    one = subject.assessment
    grounds = Grounds(one.results, subject.person, one.visit, one.earlier, sets, subject.case)
    return list(of_page_one(grounds, grounds.main))


def clinical_rows(subject: Subject) -> MainRows:
    return list(_reading(subject, ()).page_one.tests)


def fitting_rows(main: MainRows) -> MainRows:
    return list(_tables.fitting(main))


def findings_of(subject: Subject, sets: Sequence[ReferenceSet], mixed_people: str) -> Sequence[Finding]:
    return tuple(_reading(subject, sets, mixed_people).page_one.ticked)
