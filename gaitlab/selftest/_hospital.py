"""A signed report, dropped into a folder in each of the hospital's formats and read back."""

import base64
import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from gaitlab.contract import Context
from gaitlab.model import ClinicalScore, Patient, Visit
from gaitlab.project._lab import Format, Hospital, hospital_of, save_hospital
from gaitlab.project.issued import verified_path
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report._hospital.sending import send
from gaitlab.report._issuing import Signing, sign
from gaitlab.report.assessment import ReportOptions, build_report
from gaitlab.report.of_project import assessment_of
from gaitlab.selftest.check import Check, near, require
from gaitlab.visit.clinical_tests import USUAL_TESTS

_PATIENT = Patient("Zoë A|B (synthetic)", "007", synthetic=True, family_name="A|B", given_names="Zoë")
_TIMED_UP_AND_GO_S = 12.4


def checks() -> Iterator[Check]:
    yield Check("Hospital's formats", _formats)


def _formats(folder: Path) -> str:
    sent = {}
    with Project.create(folder / "project") as project:
        pdf = _signed_pdf(project)
        for kind in Format:
            save_hospital(project, Hospital(str(folder), kind), hospital_of(project))
            sent[kind] = send(project, 1).read_bytes()
    require(sent[Format.PDF] == pdf, "the PDF that was sent is not the signed one")

    segments = {line[:3]: line.split("|") for line in sent[Format.HL7].decode().split("\r")}
    require(segments["PID"][5] == "A\\F\\B^Zoë", "the patient's name is wrong in the HL7 message")
    require(base64.b64decode(segments["OBX"][5].split("^")[4]) == pdf, "the HL7 message has another PDF")

    _, document, observation = (entry["resource"] for entry in json.loads(sent[Format.FHIR])["entry"])
    require(base64.b64decode(document["content"][0]["attachment"]["data"]) == pdf, "the FHIR bundle has another PDF")
    require(observation["code"]["coding"][0]["code"] == "89423-8", "the Timed Up and Go lacks its LOINC code")
    return near("Timed Up and Go in FHIR (s)", observation["valueQuantity"]["value"], _TIMED_UP_AND_GO_S, 0)


def _signed_pdf(project: Project) -> bytes:
    test = next(test for test in USUAL_TESTS if test.key == "timed_up_and_go")
    visit = Visit(date.today(), scores=(ClinicalScore(test, _TIMED_UP_AND_GO_S),))
    visit_id = project.add_visit(project.add_patient(_PATIENT), visit)
    signing = Signing.of(project, visit_id)
    assessment = assessment_of(Workbench(project), visit_id, Context())
    options = ReportOptions(signed_by="Installation check")
    record = sign(project, signing, assessment, options, build_report(assessment, options), Context())
    return verified_path(project, record).read_bytes()
