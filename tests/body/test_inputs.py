"""Measurements, the lab's settings and mapped names, through the commands and a project."""

import json
import re
import shutil
from dataclasses import replace
from datetime import date

import ezc3d
import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.cohort._one_model import of_one_model
from gaitlab.cohort.dataset import Row
from gaitlab.contract import Context
from gaitlab.engine import prepare_visit
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import AngleSource, BodySetup, Patient, Role, Setup, Side, Visit
from gaitlab.project.files import remove_folder
from gaitlab.project.importing import import_recordings
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.readers import read_trial
from gaitlab.readers._lab_body import lab_body, save_lab_settings, save_marker_set
from gaitlab.readers._measurements import subject_file_mm
from gaitlab.visit.change import Comparison, judge_changes
from scripts import check_body_model as check
from tests.body import generated

MP = "$Bodymass = 60\r\n$LeftLegLength = 871,5\r\n$RLegLength = 880\r\n$LeftKneeWidth = 0\r\n$RightKneeWidth = nan\r\n"


def given(walk):
    return " ".join(walk.modelling.given)


@pytest.fixture
def folder(data, tmp_path):
    """A Plug-in Gait walk with no measurements and no angles."""
    (tmp_path / "visit").mkdir()
    shutil.copy(data / "events/clinic-2/walk1.c3d", tmp_path / "visit")
    return tmp_path / "visit"


def test_vicons_own_subject_file_holds_what_its_recordings_do(data):
    raw = read_trial(data / "model/pig-not-flat/static.c3d")
    assert raw.setup.subject_file_mm == raw.measurements_mm | {"body_mass_kg": 85}
    assert raw.measurements_mm["right_knee_width"] == 139


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_subject_file_gives_only_possible_values(tmp_path, encoding):
    (tmp_path / "Anna.MP").write_bytes(MP.encode(encoding))
    assert subject_file_mm(tmp_path / "walk.c3d", "") == {
        "left_leg_length": 871.5,
        "right_leg_length": 880,
        "body_mass_kg": 60,
    }


def test_among_several_subjects_files_only_the_named_one_counts(tmp_path):
    (tmp_path / "Anna.mp").write_text(MP)
    (tmp_path / "Ben.mp").write_text("$LLegLength = 700")
    assert subject_file_mm(tmp_path / "walk.c3d", "BEN") == {"left_leg_length": 700}
    assert subject_file_mm(tmp_path / "walk.c3d", "Cleo") == {}


def test_each_measurement_says_where_it_came_from(folder):
    (folder / "Anna.mp").write_text(MP)
    walk = load_trial(folder / "walk1.c3d", Setup(body=BodySetup(measurements_mm={"right_leg_length": 400})))
    assert "Leg length: left 872 mm (from the subject file), right 400 mm (typed)." in given(walk)
    assert "(estimated)" in given(walk) and "Marker diameter: 14 mm (assumed)" in given(walk)
    assert any("right leg length is given as 400 mm" in warning for warning in walk.modelling.warnings)


def test_a_project_keeps_the_subject_file_and_the_labs_settings_of_the_day(folder, tmp_path):
    (folder / "Anna.mp").write_text(MP)
    save_lab_settings(9.5, False)
    project = Project.create(tmp_path / "project")
    visit_id = project.add_visit(project.add_patient(Patient("A")), Visit(date(2024, 1, 1)))
    (imported,) = import_recordings(Workbench(project), visit_id, [folder], Context())
    remove_folder(folder)  # its copies are read-only, which Windows does not delete
    save_lab_settings(25.0, True)
    walk = Workbench(project).trial(imported.trial_id)
    assert "872 mm (from the subject file)" in given(walk) and "taken as the sole" in given(walk)
    assert walk.setup.body.marker_diameter_mm == 9.5
    assert walk.person.mass_kg == 60

    visit = project.visit(visit_id).visit
    project.update_visit(visit_id, replace(visit, body=BodySetup(measurements_mm={"left_leg_length": 860})))
    assert "left 860 mm (typed)" in given(Workbench(project).trial(imported.trial_id))
    project.close()


@pytest.mark.parametrize("text", ["", "[1]", '{"marker_diameter_mm": "big", "foot_flat": 1, "marker_sets": [{}, 3]}'])
def test_damaged_lab_settings_are_passed_over(home, text):
    (home / "body-model.json").write_text(text)
    assert lab_body(["M1"]) == BodySetup()


def test_a_saved_marker_set_gives_the_angles_of_the_known_names_even_with_y_up():
    angles = generated.known_angles()
    walk = generated.markers(angles)
    places = {"ASI": "asis", "PSI": "psis", "THI": "thigh_wand", "KNE": "knee", "TIB": "shank_wand", "ANK": "ankle"}
    places |= {"HEE": "heel", "TOE": "toe"}
    labels = {name: f"P{number}" for number, name in enumerate(walk)}
    save_marker_set({labels[name]: f"{'left' if name[0] == 'L' else 'right'}_{places[name[1:]]}" for name in walk})
    walk, static = (
        {labels[name]: path[:, [0, 2, 1]] * [1, 1, -1] for name, path in points.items()}
        for points in (walk, generated.markers())
    )
    assert generated.modelled(walk, static).modelling.refusal.code == "body.unknown_set"
    assert lab_body(["P1", "Q2"]).markers == {}
    mapped = generated.modelled(walk, static, Setup(body=lab_body(walk)))
    assert generated.curves(mapped, Side.LEFT)["pelvic_tilt"] == pytest.approx(angles[Side.LEFT]["pelvic_tilt"])
    assert mapped.find(Role.MARKER, Side.RIGHT, "heel")


@pytest.mark.parametrize(
    "wrong", ["foot_flat=maybe", "leg_length_mm=0.9", "knee_width_mm=1,2,3", "shoe=3", "leg_length_mm"]
)
def test_a_wrong_body_option_is_a_usage_error(folder, capsys, wrong):
    assert main(["analyze", str(folder / "walk1.c3d"), "--body", wrong]) == 2
    assert "--body" in capsys.readouterr().err


def reported(folder, out, *options):
    assert main(["report", str(folder), "-o", str(out), *options]) == 0
    text = out.read_text(encoding="utf-8")
    return json.loads(text) if out.suffix == ".json" else text


@pytest.mark.parametrize("anonymous", [[], ["--anonymous"]])
def test_the_report_names_the_model_and_what_it_was_given(data, tmp_path, anonymous):
    visit = data / "visits/one-adult"
    options = ["--angles", "model", "--body", "knee_width_mm=101,102", *anonymous]
    said = " ".join(reported(visit, tmp_path / "r.json", *options)["body_model"])
    for words in ("conventional gait model", "knee alignment device", "left 101 mm (typed), right 102 mm (typed)"):
        assert words in said
    assert "with a static trial; leg measurements from the file and typed" in reported(
        visit, tmp_path / "r.txt", *options
    )
    assert "the lab's own, from the conventional" in reported(visit, tmp_path / "r.txt", *anonymous)


def test_a_landmark_set_is_held_against_adults_only_and_its_hip_rotation_is_not_judged(data, tmp_path):
    adult, child = (reported(data / "model/ior-adults/03", tmp_path / "r.json", "--age", age) for age in ("30", "9"))
    knees = [[one for one in each["measures"] if one["key"] == "knee_flexion_range"] for each in (adult, child)]
    assert [own[0]["reference"] is not None for own in knees] == [True, False]
    assert "come from a landmark set" in " ".join(one["text"] for one in adult["findings"])
    assert "hip rotation" in " ".join(adult["not_judged"])


def test_a_forefoot_landing_is_said_without_any_reference(data, tmp_path):
    text = reported(data / "events/cerebral-palsy-1/visit-1", tmp_path / "r.txt")
    assert re.search(r"Lands on the forefoot: at contact the toes point down by \d° on the right\.", text)


def test_few_healthy_adults_get_a_joint_finding(data):
    assert len(check.adults_with_a_joint_finding(data)) <= 3


def test_two_models_get_no_verdict_on_a_change_and_share_no_study(data):
    raws = [check.read(data / f"visits/five-trials/trial{number}.c3d") for number in (1, 2)]
    results = {}
    for angles in (AngleSource.FILE, AngleSource.MODEL):
        walk = prepare_visit(raws, [Setup(body=BodySetup(angles))] * 2)[1]
        results[angles] = run_analysis(installed().get("kinematics"), [walk])
    now = results[AngleSource.MODEL]
    measure = now.measure("knee_flexion_range", Side.LEFT)
    for before, same in ((results[AngleSource.FILE], False), (now, True)):
        _, reason = judge_changes(measure, {Side.LEFT: measure.value}, Comparison(now, before, Visit(date(2024, 1, 1))))
        assert ("different body models" in reason) is not same

    rows = [Row(None, (result,)) for result in (now, results[AngleSource.FILE], now)]
    kept, (problem,) = of_one_model(rows)
    assert [len(row.results) for row in kept] == [1, 0, 1] and "another body model" in str(problem)


def test_the_copy_carries_our_angles_and_reads_back_as_ours(data, tmp_path, capsys):
    visit, copy = data / "model/ior-adults/03", tmp_path / "copy.c3d"
    assert main(["export", str(visit / "walk.c3d"), "--visit", str(visit), "--angles", "model", "-o", str(copy)]) == 0
    peer = ezc3d.c3d(str(copy))
    points = peer["parameters"]["POINT"]
    assert "LKneeAngles_GaitLab" in points["ANGLES"]["value"]
    flexion_deg = peer["data"]["points"][0, points["LABELS"]["value"].index("LKneeAngles_GaitLab")]
    assert np.nanmax(flexion_deg) - np.nanmin(flexion_deg) == pytest.approx(64, abs=2)
    again = load_trial(copy)
    assert again.body_model == "landmark" and len(again.find(Role.JOINT_ANGLE, site="knee")) == 2
    capsys.readouterr()
    assert main(["analyze", str(copy), "--analysis", "kinematics", "--angles", "file", "--json"]) == 0
    assert "needs joint angles" in capsys.readouterr().out


def test_an_overstated_ankle_gives_no_finding_that_vicons_angles_do_not(data, tmp_path):
    found = {}
    for angles in ("file", "model"):
        out = tmp_path / f"{angles}.json"
        assert main(["report", str(data / "patients/asymmetric.c3d"), "--angles", angles, "-o", str(out)]) == 0
        report = json.loads(out.read_text(encoding="utf-8"))
        found[angles] = [one["code"] for one in report["findings"] if one["kind"] == "outside"]
    assert found["model"] == found["file"] == ["stiff_knee", "slow_walking"]
    assert any("left ankle's range is overstated" in one["text"] for one in report["findings"])
    assert any("the ankle" in item for item in report["not_judged"])
