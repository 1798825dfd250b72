"""The sheet of groups and scores, and how its rows find their recordings."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitlab.cohort.folder import from_folder
from gaitlab.cohort.sheet import read_sheet
from gaitlab.cohort.sheet_numbers import decimal_marks, read_number
from gaitlab.model import ReadError, Setup


@pytest.fixture
def sheet(tmp_path):
    def write(text, encoding="utf-8"):
        (path := tmp_path / "groups.csv").write_bytes(text.encode(encoding))
        return path

    return write


def summary(path):
    return [(entry.person, entry.group, dict(entry.scores)) for entry in read_sheet(path).entries]


def problems(found):
    return " ".join(f"{problem.subject}: {problem.text}" for problem in found.problems)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Person,Group,TUG\nZoë,PD,12.5\nBo,Control,\n", "utf-8"),
        ("Our study\r\n\r\nID;Group;TUG;\r\nZoë;PD;12,5;\r\n;;;\r\nBo;Control;n/a;\r\n", "cp1252"),
        ("group\t PATIENT \tTUG\nPD\tZoë\t12.5\nControl\tBo\n", "utf-16"),
        ('"Person","Group","TUG"\n"Zoë","PD","12,5"\n"Bo","Control","-"', "utf-8-sig"),
    ],
)
def test_a_sheet_reads_the_same_however_it_was_saved(sheet, text, encoding):
    assert summary(sheet(text, encoding)) == [("Zoë", "PD", {"TUG": 12.5}), ("Bo", "Control", {})]


def test_a_workbook_is_read_from_the_sheet_that_has_the_people(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the study"])
    for row in (["Person", "Group", "UPDRS"], [7, "PD", 21], [8, "PD", 1.234]):
        (book["People"] if "People" in book else book.create_sheet("People")).append(row)
    book.save(path := tmp_path / "groups.xlsx")
    assert summary(path) == [("7", "PD", {"UPDRS": 21}), ("8", "PD", {"UPDRS": 1.234})]


def test_spellings_are_one_person_and_sessions_are_put_in_order(sheet):
    found = read_sheet(sheet("Person,Group,Session,TUG\nP1,PD,visit 10,9\np1 ,pd,visit 2,12\nP1,,visit 2,\n"))
    assert [(one.person, one.group, one.session, one.scores["TUG"]) for one in found.entries] == [
        ("P1", "PD", "visit 2", 12),
        ("P1", "PD", "visit 2", 12),
        ("P1", "PD", "visit 10", 9),
    ]


def test_what_makes_no_sense_is_reported_and_the_rest_is_used(sheet):
    found = read_sheet(sheet('Person,Group,Steps,Sex\nA,PD,"4,500",f\nA,Control,,f\nB,PD,>30,m\n,PD,3,m\nC,PD,2.5,m\n'))
    assert [(one.group, dict(one.scores)) for one in found.entries][-3:] == [
        ("", {}),
        ("PD", {}),
        ("PD", {"Steps": 2.5}),
    ]
    for text in ("may mean 4.500 or 4500", "Row 4, Steps: '>30'", "Row 5 is left out", "'Sex'", "both PD and Control"):
        assert text in problems(found)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Who,Group\nA,PD\n", "no row of headings"),
        ("Person,Group\n", "lists nobody"),
        ("Person,Group,TUG\nA,PD,12,5\n", "row 2 has more cells"),
        ("Person,TUG,tug\nA,1,2\n", "there twice"),
    ],
)
def test_a_sheet_that_cannot_be_used_says_why(sheet, text, cause):
    with pytest.raises(ReadError, match=f"groups.csv: .*{cause}"):
        read_sheet(sheet(text))


@given(st.integers(-(10**7), 10**7), st.sampled_from(["{:.2f}", "{:,.2f}"]), st.booleans())
def test_numbers_are_read_in_either_convention(hundredths, form, continental):
    text = form.format(hundredths / 100).translate(str.maketrans(".,", ",.") if continental else {})
    assert read_number(text, decimal_marks([text])) == hundredths / 100


def files_of(folder, sheet_path, names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("1")
    cohort = from_folder(folder, sheet_path, Setup())
    found = [[item.path.relative_to(folder).as_posix() for item in one.recordings] for one in cohort.observations]
    return found, cohort


def test_files_named_after_people_are_found(tmp_path, sheet):
    names = ["P1_a.csv", "p1 b.csv", "P1_a.txt", "P10.csv", "P1-2.csv", "P2/walk.csv", "other.csv"]
    found, cohort = files_of(tmp_path, sheet("Person,Mass (kg)\nP1,70\nP10,7000\nP1-2,\nP2,\nP3,\n"), names)
    assert found == [["p1 b.csv", "P1_a.csv"], ["P10.csv"], ["P1-2.csv"], ["P2/walk.csv"], []]
    assert [one.recordings[0].setup.person.mass_kg for one in cohort.observations[:2]] == [70, None]
    assert "P3: Row 6 has no recording" in problems(cohort)
    assert "another export of P1_a.csv" in problems(cohort)


def test_the_file_column_takes_names_folders_and_patterns(tmp_path, sheet):
    rows = ["A,1,one\\Walk.CSV", "A,2,two", "B,1,b?.csv", "C,1,c[1]; gone.csv", "D,1,walk.csv", "E,1,", "E,2,"]
    names = ["one/walk.csv", "two/walk.csv", "b1.csv", "b2.csv", "c[1].csv", "E.csv"]
    found, cohort = files_of(tmp_path, sheet("\n".join(["Person,Session,File", *rows])), names)
    assert found == [["one/walk.csv"], ["two/walk.csv"], ["b1.csv", "b2.csv"], ["c[1].csv"], [], [], []]
    for text in ("'gone.csv' is not in the folder", "'walk.csv' is in several folders", "needs a File in each row"):
        assert text in problems(cohort)


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("2024-03-01 00:00:00", "2024-01-25"),
        ("01.03.2024", "25.01.2024"),
        ("3/1/24", "1/25/24"),
        ("1 Mar 2024", "25 Jan 2024"),
    ],
)
def test_dated_sessions_are_put_in_order(sheet, later, earlier):
    found = read_sheet(sheet(f"Person,Visit,TUG\nA,{later},9 s\nA,{earlier},12.5 s\n"))
    assert ([entry.scores["TUG"] for entry in found.entries], found.problems) == ([12.5, 9], ())


def test_dates_that_can_be_read_in_two_ways_keep_the_order_of_the_rows(sheet):
    found = read_sheet(sheet("Person,Visit\nA,01/02/2024\nA,02/01/2024\n"))
    assert [entry.line for entry in found.entries] == [2, 3]
    assert "two ways" in problems(found)


def test_stray_punctuation_makes_no_group_of_its_own(sheet):
    groups = ["PD.", "PD", "p.d.", "PD+", "PD-", "Stage 2.5", "Stage 25"]
    path = sheet("Person,Group\n" + "".join(f"P{number},{group}\n" for number, group in enumerate(groups)))
    assert [group for _, group, _ in summary(path)] == ["PD", "PD", "PD", *groups[3:]]
