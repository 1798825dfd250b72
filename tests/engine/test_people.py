"""Files of two people, and what a static calibration gives a visit."""

import json
import shutil
from dataclasses import replace
from datetime import date
from itertools import combinations

import openpyxl
import pytest

from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.people import by_person, different_people_warning, with_static
from gaitlab.model import Patient, Person, Setup, Task, Visit
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench, current_results
from gaitlab.readers import read_trial
from gaitlab.synthetic.balance import standing

ONE_PERSON_EACH = [
    [f"visits/five-trials/trial{number}" for number in range(1, 6)],
    ["visits/one-adult/trial1", "visits/one-adult/trial2"],
    ["c3d/HC002D06", "c3d/HC002D25"],
    ["c3d/type-2a", "c3d/type-4a"],
    ["patients/parkinson-slow"],
    ["patients/parkinson-short-steps"],
    ["patients/asymmetric"],
    ["c3d/Gait"],
    ["c3d/Qualisys"],
    ["c3d/QCMAS.dynamic"],
]


@pytest.fixture(scope="module")
def people(data):
    return [[read_trial(data / f"{name}.c3d") for name in names] for names in ONE_PERSON_EACH]


def test_a_pile_of_files_is_split_by_person(people):
    assert by_person([trial for own in people for trial in own]) == people


def test_segment_lengths_alone_tell_these_people_apart(people):
    """Not everyone: patients/crouch is of the same build as parkinson-short-steps, and passes for that person."""
    bare = [replace(own[-1], subject_label="", mass_in_file_kg=None) for own in people]
    assert all(len(by_person(pair)) == 2 for pair in combinations(bare, 2))


def test_another_label_or_a_mistyped_mass_alone_is_no_other_person(people):
    one, other = people[0][1:3]
    assert not different_people_warning([one, replace(other, subject_label="with orthosis")])
    assert not different_people_warning([one, replace(other, mass_in_file_kg=35.5)])
    warning = different_people_warning([one, one, replace(other, subject_label="Anna", mass_in_file_kg=35.5)])
    assert warning.startswith("trial3: Probably not the person")
    assert "body mass, subject label" in warning
    assert "Anna" not in warning


def test_balance_tests_are_weighed():
    light, alike, heavy = (prepare_trial(standing(10, mass_kg=mass_kg)) for mass_kg in (60, 62, 80))
    assert by_person([light, heavy, alike]) == [[light, alike], [heavy]]


def test_a_static_gives_mass_and_leg_length_to_its_own_person_only(people):
    static, walk = (prepare_trial(trial) for trial in people[1])
    unknown = replace(walk, person=Person())
    assert with_static(unknown, [static]).person.mass_kg == 81
    taped_m = static.person.leg_length_m
    from_markers = with_static(unknown, [replace(static, person=Person())])
    assert from_markers.person.leg_length_m == pytest.approx(taped_m, abs=0.01)
    assert with_static(unknown, [prepare_trial(people[0][0])]).person == Person()


def analyze(capsys, *arguments):
    status = main(["analyze", "--json", *map(str, arguments)])
    return status, json.loads(capsys.readouterr().out)["results"]


def test_the_commands_list_a_static_and_leave_it_out(data, capsys):
    status, results = analyze(capsys, "--together", *sorted((data / "visits" / "one-adult").iterdir()))
    assert status == 0
    assert "static calibration" in results[0]["warnings"][0]
    (gait,) = (result for result in results if result["analysis"] == "gait")
    values = {measure["key"]: measure["value"] for measure in gait["measures"] if measure["side"] == "both"}
    assert (values["speed"], values["cadence"]) == (pytest.approx(1.29, abs=0.01), pytest.approx(124, abs=1))


def test_the_commands_warn_of_two_people_also_under_a_typed_mass(data, capsys):
    files = (data / "patients" / f"parkinson-{name}.c3d" for name in ("slow", "short-steps"))
    _, (result,) = analyze(capsys, "--together", "--analysis", "gait", "--mass", "70", *files)
    assert "different people" in result["warnings"][0]


def test_a_static_added_to_a_stored_visit_gives_its_walk_the_leg_length(data, tmp_path):
    walk, static = (shutil.copy(data / f"c3d/{name}", tmp_path) for name in ("type-2a.c3d", "type-4a.c3d"))
    project = Project.create(tmp_path / "project")
    workbench = Workbench(project)
    visit = project.add_visit(project.add_patient(Patient("Test")), Visit(date(2025, 1, 1)))

    def leg_length_m():
        return current_results(workbench.up_to_date(visit, Context()))[0].provenance.sources[0].person.leg_length_m

    workbench.add_trial(visit, tmp_path / "type-2a.c3d", read_trial(walk))
    assert leg_length_m() is None
    workbench.add_trial(visit, tmp_path / "type-4a.c3d", read_trial(static), Setup(task=Task.STATIC))
    assert leg_length_m() == pytest.approx(0.79, abs=0.03)
    project.close()


@pytest.mark.parametrize(("options", "stranger"), [([], "trial1"), (["--anonymous"], "Trial 3")])
def test_the_report_lists_a_static_and_opens_with_whose_it_is_not(data, tmp_path, options, stranger):
    files = [
        data / "visits" / f"{name}.c3d" for name in ("five-trials/trial2", "five-trials/trial3", "one-adult/trial1")
    ]
    assert main(["report", *map(str, files), "--analysis", "gait", "-o", str(tmp_path / "r.xlsx"), *options]) == 0
    sheets = [
        " ".join(str(cell) for row in sheet.values for cell in row)
        for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")
    ]
    assert f"{stranger}: Probably not the person" in sheets[0]
    assert f"{stranger}: a static calibration" in " ".join(sheets)
    assert "MH0222" not in " ".join(sheets)
