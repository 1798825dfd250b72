"""Slips in a sheet that would give a wrong band or one person too many."""

import pytest

from gaitlab.cohort.sheet import read_sheet
from gaitlab.model import ReadError
from gaitlab.reference.sets import import_set

TOP = """Name,Ours
Source,Own study
Number of people,40
Device,Insoles
Shortest recording (s),60
Longest recording (s),180
Retest on the same day,no

Analysis,Measure,Mean,SD,MDC,Person,Value
"""


def bands(tmp_path, *rows):
    path = tmp_path / "ours.csv"
    path.write_text(TOP + "\n".join(rows))
    return import_set(path).groups[0].bands


@pytest.mark.parametrize(
    "row",
    [
        "gait,stride_time,1105,80",
        "gait,stride_time,1.105,80",
        "gait,stride_time,1.105,0.08,60",
        "gait,stance_percent,0.625,0.02",
        "gait,stride_length,135,12",
        "gait,speed,128,15",
        "gait,cadence,1.85,0.1",
        "gait,stride_time_cv,0.021,0.005",
        "gait,stride_time,,,,P1,1105",
    ],
)
def test_a_figure_in_another_unit_is_questioned(tmp_path, row):
    with pytest.raises(ReadError, match=r"row 10: is .* in the right unit\? Healthy people's"):
        bands(tmp_path, row)


@pytest.mark.parametrize("row", ["gait,speed,0.3,0.1", "gait,stride_time_cv,12,4", "gait,stance_percent,62.5,0.9"])
def test_the_figures_of_slow_or_unsteady_people_pass(tmp_path, row):
    assert bands(tmp_path, row)[0].median == float(row.split(",")[2])


@pytest.mark.parametrize(
    "last", ["gait,stride_time,,,,Total,13.2", "gait,stride_time,,,,Mean (n=12):,1.1", "Total,,,,,,13.2"]
)
def test_a_total_is_not_a_volunteer(tmp_path, last):
    people = [f"gait,stride_time,,,,P{number},{1 + number / 50:.2f}" for number in range(12)]
    found = bands(tmp_path, *people, last)
    assert found == bands(tmp_path, *people) and found[0].people == 12


def test_a_total_with_no_name_is_questioned(tmp_path):
    people = [f"gait,stride_time,,,,,{1 + number / 100:.2f}" for number in range(10)]
    with pytest.raises(ReadError, match="row 20 holds the total"):
        bands(tmp_path, *people, "gait,stride_time,,,,,10.45")


def test_a_total_is_not_a_member_of_a_cohort_but_max_is(tmp_path):
    path = tmp_path / "people.csv"
    path.write_text("Name,Group,Score\nMax,PD,3\nTotaro,PD,5\nTOTAL,,8\nMean,,4\nSD,,1.4\n---,,\n")
    sheet = read_sheet(path)
    assert [entry.person for entry in sheet.entries] == ["Max", "Totaro"]
    assert len(sheet.problems) == 4
