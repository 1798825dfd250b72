"""Signing the report of a project's visit."""

import uuid
from dataclasses import dataclass, field, replace

from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.model import ParameterError, codec
from gaitlab.project import _signing
from gaitlab.project._lab import Member, Staff, save_staff, staff_of
from gaitlab.project.records import ReportRecord
from gaitlab.project.store import Project
from gaitlab.report._marks import numbered
from gaitlab.report.assessment import Assessment, ReportOptions
from gaitlab.report.model import Report
from gaitlab.report.writing import default_file_name


@dataclass(frozen=True)
class Signing:
    """A report about to be signed. ``basis`` is the visit's as it was read, and ``replaces`` what stood then."""

    visit_id: int
    basis: str
    replaces: ReportRecord | None = None
    reason: str = ""
    uid: str = field(default_factory=lambda: str(uuid.uuid4()))

    @staticmethod
    def of(project: Project, visit_id: int) -> "Signing":
        """Call it before the visit is read for its report."""
        return Signing(visit_id, _signing.present_basis(project, visit_id), _signing.standing(project, visit_id).report)

    def on(self, report: Report) -> Report:
        """The ``report`` with its number, and with what it replaces."""
        return numbered(report, self.uid, self.replaces, self.reason)

    def signer(self, project: Project, name: str) -> Member:
        """Raises ParameterError if that name cannot sign here, or if an amendment has no reason."""
        member = staff_of(project).signer(name, project.database.presence.me.login)
        if self.replaces is not None and not self.reason.strip():
            raise ParameterError(Message("issued.reason_needed"))
        return member


def sign(
    project: Project, signing: Signing, assessment: Assessment, options: ReportOptions, report: Report, context: Context
) -> ReportRecord:
    """Keep the PDF of ``report``, which was built from the ``assessment`` and ``options``, as the final one.

    It is in the project before any copy leaves it. Raises GaitLabError or Cancelled, and then nothing is signed.
    """
    from gaitlab.report._main_measures import content_of
    from gaitlab.report.pdf import pdf_bytes

    member = signing.signer(project, options.signed_by)
    content = replace(content_of(assessment, options), title=report.title, signer_number=member.number)
    pdf = pdf_bytes(signing.on(report), context)
    context.check()
    if not staff_of(project).members:
        save_staff(project, Staff((member,)), Staff())
    replaces = signing.replaces.uid if signing.replaces else ""
    signature = _signing.Signature(
        member.name, signing.reason.strip(), signing.uid, codec.dumps(content), signing.basis, replaces
    )
    return _signing.keep(project, signing.visit_id, default_file_name(assessment, options), pdf, signature)
