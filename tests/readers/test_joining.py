"""A real trial's marker and force files, joined by name and by choice."""

import json
import shutil
from datetime import date

import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.engine.loading import load_trial
from gaitlab.events.plate_forces import foot_forces
from gaitlab.model import Patient, ReadError, Visit
from gaitlab.project.importing import import_recordings
from gaitlab.project.joining import join_file
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.readers import checksum, collect, read_trial


@pytest.fixture
def folder(data, tmp_path):
    """walk.trc, with its sides put right, and walk.forces."""
    folder = tmp_path / "visit"
    folder.mkdir()
    text = (data / "awkward" / "sides-mirrored.trc").read_text()
    (folder / "walk.trc").write_text(text.replace("R.", "?.").replace("L.", "R.").replace("?.", "L."))
    shutil.copyfile(data / "text" / "cortex-walk.forces", folder / "walk.forces")
    return folder


def write_mot(path, names, columns):
    header = "Coordinates\ninDegrees=yes\nendheader\n" + "\t".join(names)
    np.savetxt(path, np.column_stack(columns), "%.6f", "\t", header=header, comments="")


def as_mot(folder, start_s=0.0, first=0, turned=False):
    """Replace the Cortex forces by OpenSim's layout: y up, in metres."""
    plates = read_trial(folder / "walk.trc").plates
    (folder / "walk.forces").unlink()
    names, columns = ["time"], [start_s + plates[0].times_s]
    for plate in plates:
        for kind, vectors in (("v", plate.force), ("p", np.pad(np.nan_to_num(plate.cop), ((0, 0), (0, 1))))):
            x, y, z = vectors.T
            names += [f"{plate.number}_ground_force_{kind}{axis}" for axis in "xyz"]
            columns += [y, z, x] if turned else [x, z, -y]
    write_mot(folder / "walk_grf.mot", names, [column[first:] for column in columns])


def plate_events(path):
    return [(event.side, event.kind, round(event.time_s, 2)) for event in foot_forces(load_trial(path)).events]


def test_files_of_one_name_are_one_trial(folder):
    assert collect([folder]) == [folder / "walk.trc"]
    trial = read_trial(folder / "walk.forces")
    assert (len(trial.plates), trial.warnings, trial.checksum) == (7, (), checksum(folder / "walk.trc"))
    assert len(plate_events(folder / "walk.trc")) >= 4
    (folder / "walk.forces").rename(folder / "walk2.forces")
    assert len(collect([folder])) == 2 and checksum(folder / "walk.trc") != trial.checksum


@pytest.mark.parametrize("options", [{}, {"turned": True}, {"first": 9}, {"start_s": 12.0}], ids=str)
def test_other_axes_and_clocks_give_the_same_plate_events(folder, options):
    due = plate_events(folder / "walk.trc")
    cop = read_trial(folder / "walk.trc").plates[0].cop
    as_mot(folder, **options)
    assert plate_events(folder / "walk.trc") == due
    np.testing.assert_allclose(read_trial(folder / "walk.trc").plates[0].cop, cop[options.get("first", 0) :], atol=1e-5)


def test_forces_of_another_time_are_not_joined(folder):
    as_mot(folder, start_s=12.0, first=200)
    trial = read_trial(folder / "walk.trc")
    assert not trial.plates and "force file of the same name was left out" in trial.warnings[0]
    with pytest.raises(ReadError, match="its times lie outside"):
        read_trial(folder / "walk.trc", joined=[folder / "walk_grf.mot"])


def test_loads_that_are_not_under_the_feet_get_a_warning(folder):
    as_mot(folder, start_s=1.0, first=100)
    assert "from the feet's markers" in read_trial(folder / "walk.trc").warnings[0]


def test_angles_get_their_cycles_from_the_other_files(folder, analyse):
    times_s = np.arange(364) / 150
    knee_deg = 30 + 25 * np.sin(2 * np.pi * times_s)
    write_mot(folder / "walk_ik.mot", ["time", "knee_angle_l", "knee_angle_r"], [times_s, -knee_deg, -knee_deg])
    result = analyse("kinematics", folder / "walk_ik.mot")
    ranges = [measure.value for measure in result.measures if measure.label == "Range: knee angle"]
    assert ranges == pytest.approx([50, 50], abs=0.1) and result.series[0].y.min() > 0


def test_the_commands_give_one_trial(folder, capsys):
    def results(*words):
        assert main(["analyze", *map(str, words), "--analysis", "gait", "--json"]) == 0
        return [result["measures"] for result in json.loads(capsys.readouterr().out)["results"]]

    by_name = results(folder / "walk.trc", folder / "walk.forces")
    plates = (folder / "walk.forces").rename(folder / "plates 7.txt")
    assert len(by_name) == 1 and results(folder / "walk.trc", "--join", plates) == by_name


@pytest.mark.parametrize("by_choice", [False, True])
def test_a_project_keeps_both_files_as_one_trial(folder, tmp_path, by_choice):
    due = checksum(folder / "walk.trc")
    project = Project.create(tmp_path / "project")
    visit_id = project.add_visit(project.add_patient(Patient("Test")), Visit(date(2025, 1, 1)))
    if by_choice:
        (folder / "walk.forces").rename(folder / "x.forces")
    imported = import_recordings(Workbench(project), visit_id, [folder], Context())
    if by_choice:
        join_file(Workbench(project), imported[0].trial_id, folder / "x.forces")
    shutil.rmtree(folder)
    (record,) = project.trials(visit_id)
    trial = Workbench(project).trial(record.id)
    assert (trial.name, trial.checksum, len(trial.plates)) == ("walk", due, 7)
    project.close()
