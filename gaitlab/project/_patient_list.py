"""Reading a list of patients that a hospital's system has exported (.csv or .xlsx)."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from gaitlab.messages import Message
from gaitlab.model import GaitLabError, Patient, ReadError
from gaitlab.project._days import EARLIEST_YEAR, readings
from gaitlab.project._search import folded
from gaitlab.reference.grid import Grid, read_grids

# Each column's headings, without accents, spaces or signs. Where a list has several, the first here is taken.
_HEADINGS = {
    "record_number": (
        *("recordnumber", "recordno", "medicalrecordnumber", "mrn", "hospitalnumber", "hospitalno", "patientnumber"),
        *("patientno", "patientid", "patid", "pid", "patientennummer", "patientennr", "patnr", "ipp", "nhsnumber"),
        *("record", "id"),
    ),
    "family_name": (
        *("familyname", "lastname", "surname", "family", "last", "nachname", "familienname", "nomdefamille"),
        *("apellidos", "cognome", "achternaam"),
    ),
    "given_names": (
        *("givennames", "givenname", "firstnames", "firstname", "forenames", "forename", "given", "first"),
        *("vornamen", "vorname", "prenoms", "prenom", "voornaam"),
    ),
    "name": ("name", "fullname", "patientname", "patient", "nom", "nombre", "nome", "naam"),
    "born": (
        *("dateofbirth", "birthdate", "dob", "born", "birthday", "geburtsdatum", "gebdatum", "datedenaissance"),
        *("fechadenacimiento", "datadinascita", "geboortedatum"),
    ),
    "sex": ("sex", "gender", "geschlecht", "sexe", "sexo", "sesso", "geslacht"),
}  # fmt: skip
_SEXES = {
    **dict.fromkeys(("f", "w", "female", "woman", "weiblich", "femme", "feminin", "mujer", "vrouw"), "female"),
    **dict.fromkeys(("m", "male", "man", "mannlich", "homme", "masculin", "hombre"), "male"),
    **dict.fromkeys(("", "u", "o", "d", "x", "other", "unknown", "divers", "unbekannt", "notstated"), ""),
}
_NOT_STATED = ("na", "n/a", "#n/a", "null", "none", "nan", "unknown", "-", "–", "—", "?", ".")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?[eE]\+\d+")  # what a spreadsheet makes of a long number
_SUMMARY = re.compile(r"(grand )?(total|totals|sum|count|summe|gesamt)\b")


class DateOrderNeeded(GaitLabError):
    """The list's dates can all be read with the day first, and with the month first."""


@dataclass(frozen=True)
class Row:
    """``line`` is its number as a spreadsheet shows it. One with a ``problem`` must not be imported."""

    line: int
    patient: Patient
    problem: str = ""


@dataclass(frozen=True)
class PatientList:
    """``unused`` has the headings of the columns that were not read."""

    rows: tuple[Row, ...]
    unused: tuple[str, ...]


def read_patient_list(path: Path, day_first: bool | None = None) -> PatientList:
    """``day_first`` says how 03/04/1958 is meant, where no date of the list shows it.

    Raises ReadError or DateOrderNeeded.
    """
    headed = [found for grid in read_grids(path) if (found := _headed(grid))]
    if not headed:
        raise ReadError(path, Message("patient_list.no_headings"), Message("patient_list.headings_advice"))
    grid, at, columns = max(headed, key=lambda found: len(found[2]))
    header = [_tidy(cell) for cell in grid[at]]
    for place in columns.values():
        if [_plain(cell) for cell in header].count(_plain(header[place])) > 1:
            raise ReadError(path, Message("patient_list.column_twice", heading=header[place]))

    lines = {line: [_tidy(cell) for cell in cells] for line, cells in enumerate(grid[at + 1 :], at + 2)}
    lines = {line: cells for line, cells in lines.items() if _is_a_row(cells, header)}
    if not lines:
        raise ReadError(path, Message("patient_list.nobody"))
    stated = {line: _stated(cells, columns) for line, cells in lines.items()}
    order = _date_order(path, [cells["born"] for cells in stated.values()], day_first)
    rows = []
    for line, cells in lines.items():
        row = _row(line, stated[line], order)
        is_shifted = any(cells[len(header) :]) or any("\n" in cell for cell in _kept(grid[line - 1], columns))
        rows.append(Row(line, row.patient, Message("patient_list.shifted")) if is_shifted else row)
    unused = [heading for place, heading in enumerate(header) if heading and place not in columns.values()]
    return PatientList(tuple(rows), tuple(unused))


def _headed(grid: Grid) -> tuple[Grid, int, dict[str, int]] | None:
    """The grid with its first row of headings, and the place of each column that is known."""
    for at, cells in enumerate(grid):
        plain = [_plain(cell) for cell in cells]
        columns = {}
        for field, headings in _HEADINGS.items():
            if found := [heading for heading in headings if heading in plain]:
                columns[field] = plain.index(found[0])
        # Beside a column of given names, "Name" holds the family name, and the other way round.
        if "name" in columns and ("given_names" in columns) != ("family_name" in columns):
            if "given_names" in columns and plain[columns["name"]] in ("name", "nom", "naam"):
                columns["family_name"] = columns.pop("name")
            elif plain[columns["name"]] in ("nombre", "nome"):
                columns["given_names"] = columns.pop("name")
        if len(columns) > 1 and ("name" in columns or "family_name" in columns):
            return grid, at, columns
    return None


def _tidy(text: str) -> str:
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split())


def _plain(text: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", folded(text))


def _is_a_row(cells: Sequence[str], header: Sequence[str]) -> bool:
    filled = [cell for cell in cells if any(map(str.isalnum, cell))]
    is_repeated_header = list(cells[: len(header)]) == list(header)
    return bool(filled) and not is_repeated_header and not filled[0].startswith("# ")


def _kept(cells: Sequence[str], columns: Mapping[str, int]) -> list[str]:
    return [cells[place] for place in columns.values() if place < len(cells)]


def _stated(cells: Sequence[str], columns: Mapping[str, int]) -> dict[str, str]:
    stated = dict.fromkeys(_HEADINGS, "")
    for field, place in columns.items():
        text = cells[place] if place < len(cells) else ""
        text = re.sub(r'^="(.*)"$', r"\1", text)  # an export's way to keep leading zeros in a spreadsheet
        is_name = field in ("name", "family_name", "given_names") and text.isalpha()  # Na and Null are names
        stated[field] = "" if text.casefold() in _NOT_STATED and not is_name else text
    stated["record_number"] = stated["record_number"].removeprefix("'")
    return stated


def _date_order(path: Path, texts: Sequence[str], day_first: bool | None) -> int:
    """Which of a date's ``readings`` holds for the whole list."""
    both = {text: readings(text) for text in texts}
    shown = {0 if first else 1 for first, second in both.values() if (first is None) != (second is None)}
    if len(shown) > 1:
        raise ReadError(path, Message("patient_list.mixed_dates"), Message("patient_list.dates_advice"))
    if shown:
        return shown.pop()
    unclear = [text for text, (first, second) in both.items() if first != second]
    if unclear and day_first is None:
        raise DateOrderNeeded(Message("patient_list.date_order", example=unclear[0]))
    return 0 if day_first else 1


def _row(line: int, cells: Mapping[str, str], order: int) -> Row:
    born = readings(cells["born"])[order]
    sex = _SEXES.get(_plain(cells["sex"]))
    family, given, number = cells["family_name"], cells["given_names"], cells["record_number"]
    name = cells["name"] or f"{given} {family}".strip()
    patient = Patient(name, number, born, sex or "", family_name=family, given_names=given)
    problem = ""
    if not (cells["name"] or family) or not any(map(str.isalpha, name)):
        problem = Message("patient_list.no_name")
    elif not born and any(_SUMMARY.match(folded(text)) for text in (name, number)):
        problem = Message("patient_list.no_person")
    elif "\ufffd" in name + number:
        problem = Message("patient_list.garbled")
    elif _ROUNDED_NUMBER.fullmatch(number):
        problem = Message("patient_list.rounded_number", text=number)
    elif cells["born"] and born is None:
        problem = Message("patient_list.no_date", text=cells["born"])
    elif born and not date(EARLIEST_YEAR, 1, 1) <= born <= date.today():
        problem = Message("patient_list.impossible_date", text=cells["born"], earliest=str(EARLIEST_YEAR))
    elif sex is None:
        problem = Message("patient_list.no_sex", text=cells["sex"])
    elif not number and born is None:
        problem = Message("patient_list.name_alone")
    return Row(line, patient, problem)
