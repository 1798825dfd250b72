"""The hospital's formats, judged by hl7apy and fhir.resources, and the watched folder."""

import base64
import json
import os
import random
import re
from dataclasses import replace
from datetime import date
from urllib.parse import parse_qs

import pytest
from fhir.resources.R4B.bundle import Bundle
from hl7apy.consts import VALIDATION_LEVEL
from hl7apy.parser import parse_message
from hl7apy.v2_5.tables import TABLES

from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.model import ClinicalScore, GaitLabError, ParameterError, Patient, Visit
from gaitlab.project import removal
from gaitlab.project._lab import Format, Hospital, hospital_of, save_hospital
from gaitlab.project._signing import standing
from gaitlab.project.issued import keep_report, verified_path
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report._hospital import fhir, folder, hl7, sending
from gaitlab.report._issuing import Signing, sign
from gaitlab.report.assessment import ReportOptions, build_report
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import write_report
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from gaitlab.visit.clinical_tests import USUAL_TESTS, quantity_of

TESTS = {test.key: test for test in USUAL_TESTS}
FAMILY, GIVEN = "O'Brien|Müller^~\\&", "Zoë Anna Marie"
PATIENT = Patient("Zoë Müller", "00|44,17", date(1958, 3, 4), "female", family_name=FAMILY, given_names=GIVEN)


def scores(**values):
    return tuple(ClinicalScore(TESTS[key], value) for key, value in values.items())


def signed(project, reason=""):
    signing = replace(Signing.of(project, 1), reason=reason)
    assessment, options = assessment_of(Workbench(project), 1, Context()), ReportOptions(signed_by="Eva Lund")
    return sign(project, signing, assessment, options, build_report(assessment, options), Context())


def amended(project):
    visit = project.visit(1).visit
    project.update_visit(1, replace(visit, scores=scores(timed_up_and_go=14.2, berg=None)))
    return signed(project, "Typed for the wrong day & test")


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        typed = scores(timed_up_and_go=12.4, six_minute_walk=310, ten_metre_walk=8.0, berg=None)
        opened.add_visit(opened.add_patient(PATIENT), Visit(date(2025, 6, 17), "Ōtani", scores=typed, case_number="F7"))
        (tmp_path / "watched").mkdir()
        save_hospital(opened, Hospital(str(tmp_path / "watched"), authority="KH"), Hospital())
        yield opened


def sent(project, kind):
    save_hospital(project, replace(hospital_of(project), format=kind), hospital_of(project))
    return sending.send(project, 1)


def message(content):
    parsed = parse_message(content.decode(), validation_level=VALIDATION_LEVEL.TOLERANT, find_groups=False)
    assert [segment.name for segment in parsed.children] == ["MSH", "EVN", "PID", "PV1", "TXA", "OBX"]
    return parsed


def unescaped(element):
    signs = {"F": "|", "S": "^", "R": "~", "E": "\\", "T": "&"}
    return re.sub(r"\\([FSRET])\\", lambda found: signs[found[1]], element.to_er7())


def resources(content):
    Bundle.model_validate_json(content)
    entries = json.loads(content)["entry"]
    urls = [entry["fullUrl"] for entry in entries]
    assert len(set(urls)) == len(urls)
    assert set(re.findall(r'"reference": "(urn:uuid:[^"]+)"', content.decode())) <= set(urls)
    assert not re.search(r': (""|\[\]|\{\}|null)', content.decode())
    found = {}
    for resource in (entry["resource"] for entry in entries):
        found.setdefault(resource["resourceType"], []).append(resource)
    return found


def by_code(found):
    return {one["code"]["coding"][-1]["code"].partition(".")[2]: one for one in found["Observation"]}


def test_hl7_has_each_fact_in_the_field_of_that_name_and_an_amendment_replaces_the_first(project):
    first = signed(project)
    path = sent(project, Format.HL7)
    assert path.name == "00-44,17_20250617_final.hl7"
    parsed = message(path.read_bytes())
    assert parsed.msh.message_type.to_er7() == "MDM^T02^MDM_T02"
    assert parsed.msh.character_set.to_er7() in TABLES["HL70211"][1]
    assert unescaped(parsed.pid.patient_identifier_list.id_number) == PATIENT.record_number
    assert parsed.pid.patient_identifier_list.assigning_authority.to_er7() == "KH"
    assert unescaped(parsed.pid.patient_name.family_name) == FAMILY
    assert parsed.pid.patient_name.given_name.to_er7() == "Zoë"
    assert parsed.pid.date_time_of_birth.to_er7() == "19580304" and parsed.pid.administrative_sex.to_er7() == "F"
    assert parsed.pv1.visit_number.id_number.to_er7() == "F7"
    txa, obx = parsed.txa, parsed.obx
    assert txa.unique_document_number.entity_identifier.to_er7() == first.uid
    assert txa.txa_22.family_name.to_er7() == "Eva Lund" and txa.txa_22.date_time_action_performed.to_er7()
    coded = {
        "0270": txa.document_type,
        "0191": txa.document_content_presentation,
        "0271": txa.document_completion_status,
        "0273": txa.document_availability_status,
        "0085": obx.observation_result_status,
        "0004": parsed.pv1.patient_class,
    }
    assert [field.to_er7() for field in coded.values()] == ["PR", "AP", "AU", "AV", "F", "U"]
    assert all(field.to_er7() in TABLES[f"HL7{table}"][1] for table, field in coded.items())
    data = obx.observation_value.to_er7().split("^")[4]
    assert base64.b64decode(data, validate=True) == verified_path(project, first).read_bytes()

    second = amended(project)
    parsed = message(sent(project, Format.HL7).read_bytes())
    assert parsed.msh.message_type.to_er7() == "MDM^T10^MDM_T02"
    assert parsed.txa.unique_document_number.entity_identifier.to_er7() == second.uid != first.uid
    assert parsed.txa.parent_document_number.entity_identifier.to_er7() == first.uid
    assert unescaped(parsed.txa.document_change_reason) == second.reason
    assert parsed.obx.observation_result_status.to_er7() == "C"


def test_fhir_has_the_measures_and_an_amendment_corrects_or_withdraws_each(project):
    first = signed(project)
    content = sent(project, Format.FHIR).read_bytes()
    found = resources(content)
    (patient,), (document,), before = found["Patient"], found["DocumentReference"], by_code(found)
    assert patient["name"] == [{"text": "Zoë Müller", "family": FAMILY, "given": GIVEN.split()}]
    condition = parse_qs(json.loads(content)["entry"][0]["request"]["ifNoneExist"])
    assert condition == {"identifier": ["urn:gaitlab:record-number|00\\|44\\,17"]}
    assert (document["status"], document["docStatus"]) == ("current", "final")
    assert base64.b64decode(document["content"][0]["attachment"]["data"]) == verified_path(project, first).read_bytes()
    stated = {}
    for key, one in before.items():
        if quantity := one.get("valueQuantity"):
            assert quantity["system"] == "http://unitsofmeasure.org" and one["status"] == "final"
            stated[key] = (*one["code"]["coding"][0].values(), quantity["value"], quantity["code"])
    assert stated == {
        "timed_up_and_go": ("http://loinc.org", "89423-8", 12.4, "s"),
        "six_minute_walk": ("http://loinc.org", "64098-7", 310, "m"),
        "ten_metre_walk": ("http://snomed.info/sct", "724237005", 1.25, "m/s"),
    }
    assert "unable" in before["berg"]["dataAbsentReason"]["text"] and len(before["berg"]["code"]["coding"]) == 1

    amended(project)
    found = resources(sent(project, Format.FHIR).read_bytes())
    (document,), after = found["DocumentReference"], by_code(found)
    assert document["docStatus"] == "amended"
    assert document["relatesTo"] == [{"code": "replaces", "target": {"reference": f"DocumentReference/{first.uid}"}}]
    assert found["Parameters"][0]["parameter"][0]["part"][2]["valueCode"] == "superseded"
    assert {key: one["id"] for key, one in after.items()} == {key: one["id"] for key, one in before.items()}
    assert (after["timed_up_and_go"]["status"], after["timed_up_and_go"]["valueQuantity"]["value"]) == ("amended", 14.2)
    assert after["six_minute_walk"]["status"] == "entered-in-error" and "valueQuantity" not in after["six_minute_walk"]


def test_an_amendment_of_what_the_hospital_never_got_is_an_original(project):
    signed(project)
    amended(project)
    assert message(sent(project, Format.HL7).read_bytes()).msh.message_type.to_er7() == "MDM^T02^MDM_T02"


def test_any_name_stays_one_text(project, tmp_path):
    keep(project, tmp_path)
    _, document = sending._prepared(project, 1)
    chance = random.Random(5)
    for _ in range(25):
        name = "x" + "".join(chance.choices(["|", "^", "~", "\\", "&", "\r", "\x1c", '"', "é", "项", "PID", "a"], k=9))
        one = replace(document, patient=Patient(name, name), signer=name)
        segments = hl7.hl7_message(one, Hospital(authority=name)).decode().split("\r")
        assert len(segments) == 7
        tidy = " ".join(name.replace("\x1c", "").split())
        assert unescaped(message("\r".join(segments).encode()).pid.patient_name.family_name) == tidy
        assert resources(fhir.fhir_bundle(one, Hospital()))["Patient"][0]["name"] == [{"text": tidy}]


def test_every_built_in_unit_and_standard_code_is_known():
    declared = {f"{one.id}.{quantity.key}": quantity for one in installed().plugins for quantity in one.quantities}
    declared |= {f"clinical-tests.{test.key}": quantity_of(test) for test in USUAL_TESTS}
    assert {one.unit for one in declared.values() if one.main} <= set(fhir._codes()["units"])
    assert set(fhir._codes()["measures"]) <= set(declared)


def keep(project, tmp_path, signer="Eva Lund"):
    (tmp_path / "report.pdf").write_bytes(b"%PDF " + os.urandom(99))
    keep_report(project, 1, tmp_path / "report.pdf", signer)


def test_only_a_final_report_of_a_numbered_patient_goes_and_no_folder_is_made(project, tmp_path):
    keep(project, tmp_path, "")
    with pytest.raises(GaitLabError, match="Only a final"):
        sending.send(project, 1)
    project.update_patient(1, replace(PATIENT, record_number=""))
    keep(project, tmp_path)
    with pytest.raises(GaitLabError, match="record number"):
        sending.send(project, 1)
    project.update_patient(1, PATIENT)
    (tmp_path / "watched").rmdir()
    with pytest.raises(GaitLabError, match="cannot be reached"):
        sending.send(project, 1)
    assert not (tmp_path / "watched").exists() and not standing(project, 1).sent_at
    project.update_visit(1, Visit(date(2025, 6, 18)))
    with pytest.raises(GaitLabError, match="has changed since"):
        sending.send(project, 1)


def test_a_file_that_waits_is_never_replaced(tmp_path):
    names = [folder.drop(tmp_path, "a", ".pdf", content).name for content in (b"1", b"2", b"1")]
    assert names == ["a.pdf", "a-2.pdf", "a.pdf"] and (tmp_path / "a.pdf").read_bytes() == b"1"


@pytest.mark.parametrize("template", ["{date}", "{record}/{date}", "{record.__class__}", "{record}{", ""])
def test_a_bad_template_is_refused(template):
    with pytest.raises(ParameterError):
        folder.check_settings(Hospital(template=template))


def test_no_value_leads_out_of_the_folder():
    assert folder.file_stem("{record}_{family}", {"record": "../..\\1", "family": "{date}"}) == "-..-1_-date-"


def test_the_new_details_reach_no_anonymous_report_and_are_erased(project, tmp_path):
    signed(project)
    amended(project)
    sent(project, Format.HL7)
    project.update_visit(1, replace(project.visit(1).visit, case_number="CASE4711"))
    assessment = assessment_of(Workbench(project), 1, Context())
    assert "CASE4711" in write_report(assessment, tmp_path / "named.txt").read_text()
    for name in ("a.txt", "a.json"):
        text = write_report(assessment, tmp_path / name, ReportOptions(anonymous=True)).read_text()
        assert not re.search("CASE4711|Brien|Marie", text)
    with pytest.raises(GaitLabError, match="cannot be anonymous"):
        write_report(assessment, tmp_path / "a.hl7", ReportOptions(anonymous=True))
    removal.erase_patient(project, 1)
    stored = b"".join(path.read_bytes() for path in project.folder.rglob("*") if path.is_file())
    assert not re.search(rb"(?i)CASE4711|Brien|Marie|wrong day|44,17", stored)


def test_the_command_writes_a_draft(tmp_path):
    walk = write_csv(insole_walk(20.0, stride_s=1.2)[0], tmp_path / "walk.csv")
    who = ["--family", "Dahl", "--given", "Ole", "--record", "7", "--born", "1958-03-04", "--case", "F7"]
    for name in ("out.hl7", "out.fhir.json"):
        assert main(["report", str(walk), "-o", str(tmp_path / name), *who]) == 0
    parsed = message((tmp_path / "out.hl7").read_bytes())
    assert parsed.pid.patient_name.to_er7() == "Dahl^Ole" and parsed.txa.document_completion_status.to_er7() == "PA"
    found = resources((tmp_path / "out.fhir.json").read_bytes())
    assert {one["status"] for one in found["Observation"]} == {"preliminary"}
    cadence = by_code(found)["cadence"]["valueQuantity"]
    assert cadence["value"] == pytest.approx(100, abs=1) and cadence["code"] == "{steps}/min"
