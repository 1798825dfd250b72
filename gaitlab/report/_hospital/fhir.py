"""A report as a FHIR R4 transaction: the Patient, a DocumentReference with the PDF, and its main measures."""

import base64
import hashlib
import json
import re
import tomllib
import uuid
from functools import cache
from typing import Any
from urllib.parse import quote

from gaitlab import paths
from gaitlab.model import FEET, Side
from gaitlab.present.text import one_line
from gaitlab.project._lab import Hospital
from gaitlab.report._hospital.document import Document
from gaitlab.report._main_measures import MainMeasure

Json = dict[str, Any]

_LOCAL = "urn:gaitlab"
_HL7 = "http://terminology.hl7.org/CodeSystem"
_UCUM = "http://unitsofmeasure.org"
_TEST_DATA = {"security": [{"system": f"{_HL7}/v3-ActReason", "code": "HTEST"}]}


def fhir_bundle(document: Document, hospital: Hospital) -> bytes:
    """As JSON in UTF-8. Each resource has an id that stays, so sending it twice files nothing twice."""
    patient = _patient_entry(document, hospital)
    about = {"subject": {"reference": patient["fullUrl"]}, "encounter": _encounter(document, hospital)}
    measures = document.content.measures
    observations = [_entry(_observation(document, measure) | about) for measure in measures]
    entries = [patient, _entry(_document_reference(document, about, observations)), *observations]
    if document.replaces:
        entries.append(_superseding(document.replaces.uid))
        present = {measure.identity for measure in measures}
        withdrawn = [measure for measure in document.replaces.measures if measure.identity not in present]
        entries += [_entry(_named(document, one) | about | {"status": "entered-in-error"}) for one in withdrawn]
    bundle: Json = {
        "resourceType": "Bundle",
        "type": "transaction",
        "timestamp": document.made_at.isoformat(),
        "entry": entries,
    }
    if document.content.synthetic:
        for resource in (bundle, *(entry["resource"] for entry in entries)):
            resource["meta"] = _TEST_DATA
    return json.dumps(_without_empty(bundle), ensure_ascii=False, indent=1).encode()


def _patient_entry(document: Document, hospital: Hospital) -> Json:
    """A patient whom the hospital has under that record number is left as they are."""
    patient = document.patient
    family, given = document.name_parts
    identifier = _identifier(patient.record_number, hospital.record_system or f"{_LOCAL}:record-number", "MR")
    resource = {
        "resourceType": "Patient",
        "identifier": [identifier],
        "name": [{"text": one_line(patient.name), "family": family, "given": given}],
        "gender": patient.sex if patient.sex in ("female", "male") else "",
        "birthDate": patient.born.isoformat() if patient.born else "",
    }
    request = {"method": "POST", "url": "Patient"}
    if identifier:
        request["ifNoneExist"] = f"identifier={_searched(identifier['system'])}|{_searched(identifier['value'])}"
    return {"fullUrl": f"urn:uuid:{_derived(document.uid, 'Patient')}", "resource": resource, "request": request}


def _encounter(document: Document, hospital: Hospital) -> Json:
    system = hospital.case_system or f"{_LOCAL}:case-number"
    return {"identifier": _identifier(document.visit.case_number, system, "VN")}


def _document_reference(document: Document, about: Json, observations: list[Json]) -> Json:
    attachment = {
        "contentType": "application/pdf",
        "data": base64.b64encode(document.pdf).decode(),
        "size": len(document.pdf),
        "hash": base64.b64encode(hashlib.sha1(document.pdf, usedforsecurity=False).digest()).decode(),
        "title": document.title,
        "creation": document.made_at.isoformat(),
    }
    day = document.visit.day.isoformat()
    signer_number = one_line(document.content.signer_number)
    resource = {
        "resourceType": "DocumentReference",
        "id": document.uid,
        "masterIdentifier": {"system": "urn:ietf:rfc:3986", "value": f"urn:uuid:{document.uid}"},
        "status": "current",
        "docStatus": _status(document),
        "type": {"coding": [{"system": f"{_LOCAL}:document", "code": "gait-report"}], "text": document.title},
        "subject": about["subject"],
        "date": document.made_at.isoformat(),
        "author": [{"display": one_line(document.signer or document.visit.assessor)}],
        "authenticator": {"identifier": {"value": signer_number}, "display": one_line(document.signer)},
        "description": one_line(document.reason),
        "content": [{"attachment": attachment}],
        "context": {
            "encounter": [about["encounter"]],
            "period": {"start": day, "end": day},
            "related": [{"reference": entry["fullUrl"]} for entry in observations],
        },
    }
    if document.replaces:
        target = {"reference": f"DocumentReference/{document.replaces.uid}"}
        resource["relatesTo"] = [{"code": "replaces", "target": target}]
    return resource


def _superseding(uid: str) -> Json:
    """As the IHE profile "Mobile access to Health Documents" marks a document that is replaced."""
    parts = [
        {"name": "type", "valueCode": "replace"},
        {"name": "path", "valueString": "DocumentReference.status"},
        {"name": "value", "valueCode": "superseded"},
    ]
    return {
        "fullUrl": f"urn:uuid:{_derived(uid, 'superseded')}",
        "resource": {"resourceType": "Parameters", "parameter": [{"name": "operation", "part": parts}]},
        "request": {"method": "PATCH", "url": f"DocumentReference/{uid}"},
    }


def _named(document: Document, measure: MainMeasure) -> Json:
    """An Observation without its value. In an amended report it has the id that it had in the first."""
    series = document.replaces.series if document.replaces else document.uid
    local = {"system": f"{_LOCAL}:measure", "code": one_line(measure.code), "display": one_line(measure.label)}
    standard = _codes()["measures"].get(measure.code) if measure.side is Side.BOTH else None
    return {
        "resourceType": "Observation",
        "id": _derived(series, *measure.identity),
        "status": _status(document),
        "category": [{"coding": [{"system": f"{_HL7}/observation-category", "code": "exam"}]}],
        "code": {"coding": [standard, local], "text": one_line(measure.name)},
        "effectiveDateTime": document.visit.day.isoformat(),
        "issued": document.made_at.isoformat(),
        "bodySite": _side(measure),
    }


def _observation(document: Document, measure: MainMeasure) -> Json:
    resource = _named(document, measure)
    resource["derivedFrom"] = [{"reference": f"urn:uuid:{document.uid}"}]
    resource["note"] = [{"text": one_line(caution)} for caution in document.content.cautions]
    if measure.value is None:
        return resource | {"dataAbsentReason": {"text": one_line(measure.reason)}}
    value = int(measure.value) if measure.value.is_integer() else measure.value
    quantity = {"value": value, "unit": one_line(measure.unit)}
    if code := _codes()["units"].get(measure.unit):
        quantity |= {"system": _UCUM, "code": code}
    return resource | {"valueQuantity": quantity}


def _side(measure: MainMeasure) -> Json:
    side = measure.side.value
    return {"coding": [{"system": f"{_LOCAL}:side", "code": side}], "text": side} if measure.side in FEET else {}


def _status(document: Document) -> str:
    if not document.signer:
        return "preliminary"
    return "amended" if document.reason or document.replaces else "final"


def _entry(resource: Json) -> Json:
    request = {"method": "PUT", "url": f"{resource['resourceType']}/{resource['id']}"}
    return {"fullUrl": f"urn:uuid:{resource['id']}", "resource": resource, "request": request}


def _identifier(number: str, system: str, kind: str) -> Json:
    if not one_line(number):
        return {}
    coded = {"coding": [{"system": f"{_HL7}/v2-0203", "code": kind}]}
    return {"type": coded, "system": system, "value": one_line(number)}


def _searched(text: str) -> str:
    """As one value of a search, in which a comma would mean "or"."""
    return quote(re.sub(r"[\\,|$]", r"\\\g<0>", text), safe=":/")


def _derived(uid: str, *parts: str) -> str:
    return str(uuid.uuid5(uuid.UUID(uid), json.dumps(parts)))


def _without_empty(value: Any) -> Any:
    """FHIR allows no empty text, list or object."""
    if isinstance(value, dict):
        kept = {name: _without_empty(item) for name, item in value.items()}
        return {name: item for name, item in kept.items() if item not in (None, "", [], {})}
    if isinstance(value, list):
        return [item for item in map(_without_empty, value) if item not in (None, "", [], {})]
    return value


@cache
def _codes() -> Json:
    return tomllib.loads(paths.resource("hospital", "codes.toml").read_text(encoding="utf-8"))
