from datetime import date

import pytest

from gaitlab.contract import Context
from gaitlab.model import Patient, ReadError
from gaitlab.project import removal
from gaitlab.project._patient_import import Action, import_patients, plan_import
from gaitlab.project._patient_list import DateOrderNeeded, read_patient_list

ANNA = Patient("Anna Müller", "004417", date(1958, 3, 27), "female", family_name="Müller", given_names="Anna")
HEAD = "Record number,Family name,Given names,Date of birth,Sex\n"


@pytest.fixture
def read(tmp_path):
    def rows(text, encoding="utf-8", **options):
        (tmp_path / "list.csv").write_bytes(text.encode(encoding))
        return read_patient_list(tmp_path / "list.csv", **options).rows

    return rows


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEAD + "004417,Müller,Anna,1958-03-27,F\n", "utf-8-sig"),
        (
            "Export\r\n\r\nPat.-Nr.;Name;Vorname;Geb.-Datum;Geschlecht\r\n004417;Müller;Anna;27.03.1958;w\r\n;;;;",
            "cp1252",
        ),
        ('MRN\tLast Name\tFirst Name\tDOB (m/d/y)\tGender\n="004417"\tMüller\tAnna\t3/27/1958 0:00\tFemale', "utf-16"),
    ],
)
def test_lists_as_systems_write_them(read, text, encoding):
    assert [(row.patient, row.problem) for row in read(text, encoding)] == [(ANNA, "")]


def test_the_order_of_day_and_month_is_never_guessed(read):
    unclear = HEAD + "1,A,B,03/04/1958,\n"
    with pytest.raises(DateOrderNeeded):
        read(unclear)
    assert read(unclear, day_first=False)[0].patient.born == date(1958, 3, 4)
    assert read(unclear + "2,C,D,27/03/1958,\n")[0].patient.born == date(1958, 4, 3)
    with pytest.raises(ReadError, match="some the month"):
        read(unclear + "2,C,D,27/03/1958,\n3,E,F,03/27/1958,\n")


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("1.23457E+11,A,B,,", "rounded_number"),
        ("1,A,B,27.03.58,", "no_date"),
        ("1,A,B,2999-01-01,", "impossible_date"),
        ("1,A,B,,2", "no_sex"),
        ("1,,,,", "no_name"),
        (",A,B,,", "name_alone"),
        ("1,Berg, van der,Jan,1958-03-27,m", "shifted"),
        ('1,"A,B,,\n2,C",D,,', "shifted"),
        ("Total,Sum,,,", "no_person"),
    ],
)
def test_a_doubtful_row_is_left_out(read, line, problem):
    assert read(HEAD + line)[0].problem.code == f"patient_list.{problem}"


def test_nothing_is_overwritten_and_nobody_is_added_twice(project, read):
    project.add_patient(Patient("Mueller, Anna", born=date(1958, 3, 27)))
    project.add_patient(Patient("Ole Dahl", "2", date(1940, 1, 1)))
    project.add_patient(Patient("Someone Else", "3"))
    removal.delete(project, "patient", project.add_patient(Patient("Gone Away", "4")))
    project.add_patient(Patient("Lea Null", "009"))
    lines = {
        "004417,Müller,Anna,1958-03-27,F": Action.COMPLETE,
        "2,Dahl,Ole,1950-01-01,": Action.REFUSE,
        "3,Berg,Jan,,": Action.REFUSE,
        "4,Away,Gone,,": Action.REFUSE,
        "5,Na,Li,,": Action.ADD,
        "5,Na,Li,, ": Action.NOTHING,
        "6,One,Person,,": Action.REFUSE,
        "6,Another,Human,,": Action.REFUSE,
        "9,Null,Lea,,": Action.REFUSE,
    }
    rows = read(HEAD + "\n".join(lines))
    steps = plan_import(project, rows)
    assert [step.action for step in steps] == list(lines.values())
    import_patients(project, steps, Context())
    import_patients(project, steps, Context())  # as from a second PC
    assert len(project.patients()) == 5 and project.patient(2).born == date(1940, 1, 1)
    assert project.patient(1) == Patient(
        "Mueller, Anna", "004417", ANNA.born, "female", family_name="Müller", given_names="Anna"
    )
    assert not {step.action for step in plan_import(project, rows)} & {Action.ADD, Action.COMPLETE}
