"""A report in the format that a file's name asks for."""

import uuid
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from gaitlab.atomic import write_whole
from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project._lab import Format, Hospital
from gaitlab.report._hospital.document import Document
from gaitlab.report._hospital.fhir import fhir_bundle
from gaitlab.report._hospital.hl7 import hl7_message
from gaitlab.report._main_measures import content_of
from gaitlab.report.assessment import Assessment, ReportOptions, build_report


def format_of(path: Path) -> Format:
    return next((one for one in Format if path.name.lower().endswith(one.value)), Format.PDF)


def encoded(document: Document, kind: Format, hospital: Hospital) -> bytes:
    if kind is Format.PDF:
        return document.pdf
    return hl7_message(document, hospital) if kind is Format.HL7 else fhir_bundle(document, hospital)


def write_for_hospital(assessment: Assessment, path: Path, options: ReportOptions, context: Context) -> None:
    """A report that no project keeps, as the command writes it. It is a draft unless the ``options`` sign it."""
    from gaitlab.report.pdf import pdf_bytes

    if options.anonymous:
        raise GaitLabError(Message("hospital.not_anonymous"))
    report = build_report(assessment, options, context.part(0, 0.75))
    document = Document(
        uid=str(uuid.uuid4()),
        patient=assessment.patient,
        visit=assessment.visit,
        pdf=pdf_bytes(report, context.part(0.75, 1)),
        content=replace(content_of(assessment, options), title=report.title),
        made_at=datetime.now().astimezone().replace(microsecond=0),
        signer=options.signed_by,
    )
    write_whole(path, encoded(document, format_of(path), Hospital()))
