"""Saying on a report whether it is a draft, final or amended."""

from dataclasses import replace
from datetime import datetime

from gaitlab.messages import Message
from gaitlab.present.text import one_line
from gaitlab.project._signing import number_of
from gaitlab.project.records import ReportRecord
from gaitlab.report.model import Paragraph, Report, Section


def marked(report: Report, signed_by: str) -> Report:
    """A report that nobody signs is a draft. An anonymous one is for no record, and has no state."""
    if report.anonymous:
        return report
    if signed_by:
        return replace(report, state=Message("issued.mark_final"))
    banner = Message("issued.draft_and", caution=report.banner) if report.banner else Message("issued.draft")
    return replace(report, banner=banner)


def without_draft_mark(report: Report) -> Report:
    """For a text that is copied from a visit whose report is final."""
    return replace(report, banner=Message.of(report.banner).arguments.get("caution", ""))


def numbered(report: Report, uid: str, replaced: ReportRecord | None = None, reason: str = "") -> Report:
    """A signed ``report`` under its number. If it amends one, page one first says which, and why."""
    if replaced is None:
        state = Message("issued.mark_final_numbered", number=number_of(uid))
        return replace(report, state=state)
    signed_at = datetime.fromisoformat(replaced.issued_at)
    which = Message("issued.report_numbered", number=number_of(replaced.uid))
    notice = Message(
        "issued.replaces",
        report=which if replaced.login else Message("issued.report_unnumbered"),  # an earlier release printed none
        day=signed_at.date(),
        time=f"{signed_at:%H:%M}",
        signer=one_line(replaced.signed_by),
        reason=one_line(reason),
    )

    def headed(sections: tuple[Section, ...]) -> tuple[Section, ...]:
        first = [replace(one, blocks=(Paragraph(notice, "caution"), *one.blocks)) for one in sections[:1]]
        return (*first, *sections[1:])

    state = Message("issued.mark_amended", number=number_of(uid))
    return replace(report, state=state, sections=headed(report.sections), short=headed(report.short))
