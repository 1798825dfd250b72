"""A report as an HL7 v2.5 message: MDM^T02, or MDM^T10 if it replaces one. The PDF is its one observation."""

import base64
from collections.abc import Mapping

from gaitlab.present.text import one_line
from gaitlab.project._lab import Hospital
from gaitlab.report._hospital.document import Document

_PROGRAM = "GaitLab"
_ESCAPES = str.maketrans({"\\": "\\E\\", "|": "\\F\\", "^": "\\S\\", "~": "\\R\\", "&": "\\T\\"})
_DELETE = '""'  # a field of just this tells the receiver to delete what it has
_CONTROL_ID_LETTERS = 20  # the most that MSH-10 holds
_SEXES = {"female": "F", "male": "M"}
_DOCUMENT_CODE = "gait-report"


def hl7_message(document: Document, hospital: Hospital) -> bytes:
    """In UTF-8. The same report always gives the same bytes, so that a receiver can tell a repeat."""
    event = "T10" if document.replaces else "T02"
    moment = f"{document.made_at:%Y%m%d%H%M%S%z}"
    case = _identifier(document.visit.case_number, hospital, "VN")
    segments = (
        _header(document, hospital, event, moment),
        _segment("EVN", {1: event, 2: moment}),
        _patient(document, hospital),
        _segment("PV1", {1: "1", 2: "U", 19: case}),  # U: in- or outpatient is not known
        _document_header(document, moment),
        _observation(document),
    )
    return "".join(f"{segment}\r" for segment in segments).encode()


def _header(document: Document, hospital: Hospital, event: str, moment: str) -> str:
    fields = {
        2: "^~\\&",
        3: _PROGRAM,
        4: _text(hospital.sender),
        5: _text(hospital.application),
        6: _text(hospital.facility),
        7: moment,
        9: f"MDM^{event}^MDM_T02",
        10: document.uid.replace("-", "")[:_CONTROL_ID_LETTERS],
        11: "T" if document.content.synthetic else "P",  # training or production
        12: "2.5",
        18: "UNICODE UTF-8",
    }
    return _segment("MSH", {number - 1: value for number, value in fields.items()})  # MSH-1 is the first bar itself


def _patient(document: Document, hospital: Hospital) -> str:
    patient = document.patient
    family, given = document.name_parts
    fields = {
        1: "1",
        3: _identifier(patient.record_number, hospital, "MR"),
        5: _components(family or patient.name, "".join(given[:1]), " ".join(given[1:])),
        7: f"{patient.born:%Y%m%d}" if patient.born else "",
        8: _SEXES.get(patient.sex, ""),
    }
    return _segment("PID", fields)


def _document_header(document: Document, moment: str) -> str:
    assessor = _components("", document.visit.assessor or document.signer)
    fields = {
        1: "1",
        2: "PR",  # a procedure note
        3: "AP",  # other application data
        4: f"{document.visit.day:%Y%m%d}" if assessor else "",  # the standard allows it only with TXA-5
        5: assessor,
        6: moment,
        12: _components(document.uid, _PROGRAM),
        17: "AU" if document.signer else "PA",  # authenticated, or not yet
        19: "AV" if document.signer else "UN",  # available for patient care, or not
    }
    if document.signer:
        number = document.content.signer_number
        fields[9] = _components(number, document.signer)
        fields[22] = _components(number, document.signer, *[""] * 12, moment)  # the time is its 15th component
    if document.replaces:
        fields[13] = _components(document.replaces.uid, _PROGRAM)
        fields[21] = _text(document.reason)
    return _segment("TXA", fields)


def _observation(document: Document) -> str:
    status = "P" if not document.signer else "C" if document.replaces else "F"  # preliminary, corrected or final
    fields = {
        1: "1",
        2: "ED",
        3: _components(_DOCUMENT_CODE, document.title, "L"),  # L: a local code
        5: f"^AP^PDF^Base64^{base64.b64encode(document.pdf).decode()}",
        11: status,
        14: f"{document.visit.day:%Y%m%d}",
    }
    return _segment("OBX", fields)


def _identifier(number: str, hospital: Hospital, kind: str) -> str:
    return _components(number, "", "", hospital.authority, kind) if number.strip() else ""


def _segment(name: str, fields: Mapping[int, str]) -> str:
    """``fields`` are by their number, and are escaped already."""
    return "|".join([name, *(fields.get(number, "") for number in range(1, max(fields) + 1))]).rstrip("|")


def _components(*texts: str) -> str:
    return "^".join(map(_text, texts)).rstrip("^")


def _text(text: str) -> str:
    line = one_line(text)
    return "\\X2222\\" if line == _DELETE else line.translate(_ESCAPES)
