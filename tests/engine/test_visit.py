"""A visit prepared as a whole: its statics, its copies, and what an edit makes it do again."""

import json
import shutil
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.cohort.patients import Choice, from_project
from gaitlab.cohort.runner import measure_cohort
from gaitlab.contract import Context
from gaitlab.engine import _stages, prepare_visit, visit_warnings
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.events.edits import exclude_span
from gaitlab.export import save_c3d_copy
from gaitlab.messages import Gravity
from gaitlab.model import AngleSource, BodySetup, Conditions, Edits, Muscle, Patient, Person, Setup, Task, Visit
from gaitlab.project import trial_cache
from gaitlab.project.importing import import_recordings
from gaitlab.project.snapshot import snapshot
from gaitlab.project.store import Project
from gaitlab.project.workbench import State, Workbench
from gaitlab.readers import read_trial
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.overground import overground_pass
from gaitlab.synthetic.walk import insole_walk

BAREFOOT, SHOD = Conditions(footwear="barefoot"), Conditions(footwear="Own shoes")


@pytest.fixture
def five(data):
    """A static and four walks of one person."""
    return sorted((data / "visits" / "five-trials").glob("*.c3d"))


@pytest.fixture
def bench(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield Workbench(project)


def visit_of(bench, paths):
    visit_id = bench.project.add_visit(bench.project.add_patient(Patient("A")), Visit(date(2025, 3, 4)))
    import_recordings(bench, visit_id, paths, Context())
    return visit_id


def edit(bench, trial_id, **fields):
    bench.project.update_setup(trial_id, replace(bench.project.trial(trial_id).setup, **fields), "test")


def gait(bench, visit_id):
    """By trial, with the pooled one under None."""
    return {one.slot.trial_id: one for one in bench.statuses(visit_id) if one.slot.analysis == "gait"}


def compute_gait(bench, visit_id):
    bench.plan(visit_id, Context())
    for status in gait(bench, visit_id).values():
        if status.due:
            bench.compute(status, Context())
    return gait(bench, visit_id)


def stale(bench, visit_id):
    return {trial for trial, status in gait(bench, visit_id).items() if status.state is not State.CURRENT}


def raised(static, name, by_m):
    """Another static of the same person, with the pelvis a little higher, as shoes would put it."""
    lift = (0, 0, by_m)
    channels = [replace(one, data=one.data + lift) if one.site == "asis" else one for one in static.channels]
    return replace(static, name=name, checksum=name, channels=tuple(channels))


def test_each_walk_takes_the_static_of_its_conditions_or_the_chosen_one(five):
    static, *walks = map(read_trial, five)
    static, *walks = (replace(trial, person=Person()) for trial in (static, *walks))  # the files state a leg length
    raws = [raised(static, "bare", 0.0), raised(static, "shod", 0.01), *walks[:3]]
    typed_otherwise = Conditions(footwear="own  shoes", pace="fast")
    setups = [Setup(conditions=one) for one in (BAREFOOT, SHOD, BAREFOOT, typed_otherwise)]
    *_, bare, shod, chosen = prepare_visit(raws, [*setups, Setup(conditions=SHOD, static="bare")])
    assert (bare.static, shod.static, chosen.static) == ("bare", "shod", "bare")
    assert shod.person.leg_length_m - bare.person.leg_length_m == pytest.approx(0.01, abs=0.002)
    assert [note.arguments["static"] for note in shod.notes if getattr(note, "code", "") == "visit.static_taken"] == [
        "shod"
    ]


def test_angles_from_a_static_in_other_footwear_are_doubted(five):
    body = BodySetup(angles=AngleSource.MODEL)
    setups = [Setup(conditions=one, body=body) for one in (BAREFOOT, BAREFOOT, SHOD, Conditions())]
    _, *walks = prepare_visit(list(map(read_trial, five[:4])), setups)
    codes = [{warning.code for warning in walk.modelling.warnings} for walk in walks]
    assert ["visit.static_in_other_footwear" in own for own in codes] == [False, True, False]


def test_a_repeated_static_serves_the_walks_after_it(five):
    static, first, second, *_ = map(read_trial, five[:3])
    prepared = prepare_visit([raised(static, "one", 0.0), first, raised(static, "two", 0.005), second])
    assert [trial.static for trial in prepared] == ["", "one", "", "two"]


def test_a_static_that_is_unused_or_another_person_s_calibrates_nothing(five, data):
    static, walk = map(read_trial, five[:2])
    assert prepare_visit([static, walk], [Setup(used=False), None])[1].static == ""
    prepared = prepare_visit([static, read_trial(data / "patients" / "crouch.c3d")])
    (warning,) = visit_warnings(prepared)
    assert (prepared[1].static, warning.code, warning.gravity) == ("", "visit.mixed_people", Gravity.GRAVE)


def test_a_copy_of_the_bytes_or_of_the_samples_counts_once(five, tmp_path):
    save_c3d_copy(five[1], load_trial(five[1]), tmp_path / "exported.c3d", anonymous=True)
    paths = [*five[1:3], shutil.copy(five[2], tmp_path / "again.c3d"), tmp_path / "exported.c3d"]
    trials = prepare_visit([read_trial(path) for path in paths])
    assert [trial.copy_of for trial in trials] == ["", "", "trial3", "trial2"]
    plugin = installed().get("gait")
    twice, once = run_analysis(plugin, trials), run_analysis(plugin, prepare_visit(list(map(read_trial, five[1:3]))))
    assert [measure.value for measure in twice.measures] == [measure.value for measure in once.measures]
    assert "again is the same recording as trial3, so it is counted once." in twice.warnings


@pytest.mark.parametrize("seed", range(3))
def test_other_walks_of_the_same_length_and_dead_recordings_are_no_copies(seed):
    one, other = (insole_walk(10.0, seed=seed + step)[0] for step in (0, 10))
    dead = replace(one, channels=tuple(replace(one, data=np.zeros_like(one.data)) for one in one.channels))
    trials = prepare_visit([one, other, dead, replace(dead), replace(one, name="copy")])
    assert [bool(trial.copy_of) for trial in trials] == [False, False, False, False, True]


def test_a_project_counts_a_copy_once_until_its_original_is_left_out(bench, five, tmp_path):
    save_c3d_copy(five[1], load_trial(five[1]), tmp_path / "exported.c3d")
    visit_id = visit_of(bench, [*five[1:3], tmp_path / "exported.c3d"])
    results = compute_gait(bench, visit_id)
    assert set(results) == {1, 2, None}
    assert [source.name for source in results[None].result.provenance.sources] == ["trial2", "trial3"]
    assert [warning.code for warning in snapshot(bench, visit_id).warnings] == ["visit.counts_once"]
    edit(bench, 1, used=False)
    pooled = compute_gait(bench, visit_id)[None].result
    assert [source.name for source in pooled.provenance.sources] == ["trial3", "exported"]
    assert not snapshot(bench, visit_id).warnings


def test_a_project_knows_of_mixed_people_without_reading_a_file(bench, five, data):
    visit_id = visit_of(bench, [*five[1:3], data / "patients" / "crouch.c3d"])
    trials = [bench.trial(number) for number in (1, 2, 3)]
    assert snapshot(Workbench(bench.project), visit_id).warnings == visit_warnings(trials) != ()


def test_a_fingerprint_covers_the_static_and_the_like_walks_and_not_their_edits(bench, five, monkeypatch):
    visit_id = visit_of(bench, five[:4])
    edit(bench, 4, conditions=SHOD)
    for status in compute_gait(bench, visit_id).values():
        assert status.result.provenance.fingerprint == status.fingerprint
    monkeypatch.setattr(trial_cache.TrialCache, "get", None)  # no file is read from here on

    def made_stale(trial_id, **fields):
        before = bench.project.trial(trial_id).setup
        edit(bench, trial_id, **fields)
        found = stale(bench, visit_id)
        bench.project.update_setup(trial_id, before, "undone")
        assert not stale(bench, visit_id)
        return found

    assert made_stale(2, edits=exclude_span(Edits(), 0.5, 1.0), muscles={"EMG1": Muscle("soleus")}) == {2, None}
    assert made_stale(2, edits=Edits(swap_sides=True)) == {2, 3, None}
    assert made_stale(2, used=False) == {3, None}
    assert made_stale(1, edits=Edits(swap_sides=True)) == made_stale(1, used=False) == {2, 3, 4, None}
    for place, stage in enumerate(stages := _stages.STAGES):
        newer = (*stages[:place], replace(stage, version=stage.version + 1), *stages[place + 1 :])
        monkeypatch.setattr(_stages, "STAGES", newer)
        assert stale(bench, visit_id) == {2, 3, 4, None}


def test_a_new_insole_walk_leaves_the_others_results_alone(bench, tmp_path):
    first, second = (write_csv(insole_walk(12.0, seed=seed)[0], tmp_path / f"{seed}.csv") for seed in (1, 2))
    compute_gait(bench, visit_id := visit_of(bench, [first]))
    import_recordings(bench, visit_id, [second], Context())
    assert stale(bench, visit_id) == {2, None}


def test_an_edit_redoes_only_the_later_stages_of_its_own_trial(bench, five, monkeypatch):
    ran = []

    def logged(stage):
        return replace(stage, run=lambda trial, *rest: ran.append((stage.name, trial.name)) or stage.run(trial, *rest))

    monkeypatch.setattr(_stages, "STAGES", tuple(map(logged, _stages.STAGES)))
    visit_id = visit_of(bench, five[:3])
    other = bench.trial(3)
    ran.clear()
    edit(bench, 2, edits=exclude_span(Edits(), 0.5, 1.0))
    bench.plan(visit_id, Context())
    assert bench.trial(3) is other and ran[0] == ("corrections", "trial2")
    assert {name for _, name in ran} == {"trial2"}


def test_a_result_made_without_a_lost_static_says_so_and_is_redone_when_that_is_back(bench, five):
    visit_id = visit_of(bench, five[:2])
    stored = bench.project.files.path(bench.project.trial(1).file)
    aside = stored.rename(stored.with_name("aside"))
    bench = Workbench(bench.project)
    without = compute_gait(bench, visit_id)[2]
    assert without.state is State.CURRENT and not bench.trial(2).static
    assert any("trial1 cannot be read" in warning for warning in without.result.warnings)
    aside.rename(stored)
    assert stale(bench, visit_id) == {2}
    assert without.result.warnings[0] not in compute_gait(bench, visit_id)[2].result.warnings and bench.trial(2).static


def test_the_window_the_commands_and_a_cohort_give_the_same_numbers(bench, five, capsys):
    pooled = compute_gait(bench, visit_of(bench, five))[None].result
    expected = [measure.value for measure in pooled.measures]
    assert main(["analyze", "--together", str(five[0].parent), "--analysis", "gait", "--json"]) == 0
    static, walks = json.loads(capsys.readouterr().out)["results"]
    assert static["analysis"] is None and [measure["value"] for measure in walks["measures"]] == expected
    cohort = from_project(bench.project, [Choice(1, "group")], [Task.WALK])
    ((studied,),) = (row.results for row in measure_cohort(cohort, [installed().get("gait")]).rows)
    assert [measure.value for measure in studied.measures] == expected
    assert [recording.name for recording in cohort.observations[0].visit] == [path.stem for path in five]
    assert main(["events", str(five[2]), "--visit", str(five[0].parent), "--json"]) == 0
    printed_s = [event["time"] for event in json.loads(capsys.readouterr().out)["events"]]
    assert printed_s == pytest.approx(sorted(event.time_s for event in bench.trial(3).events if event.side), abs=1e-6)


def test_a_folder_s_notes_and_videos_are_passed_over_and_its_damaged_recording_is_not(tmp_path, capsys):
    folder = tmp_path / "visit"
    folder.mkdir()
    assert main(["report", str(folder), "-o", str(tmp_path / "none.txt")]) == 1
    assert "holds no recordings" in capsys.readouterr().err
    for number in (2, 10):
        overground_pass(seed=number).write(folder / f"walk{number}.c3d")
    shutil.copy(folder / "walk2.c3d", folder / "walk2 (1).c3d")
    (folder / "notes.txt").write_text("Tired after 3 passes.\nThe left heel marker fell off at 10:15.\n")
    for name in ("walk2.avi", "patient.vsk", "walk2.Trial.enf"):
        (folder / name).write_bytes(b"\x00\x01")
    report = folder / "report.txt"
    for _ in range(2):  # the first report is in the folder the second time
        assert main(["report", str(folder), "--analysis", "gait", "-o", str(report)]) == 0
    assert "notes.txt is not a recording" in capsys.readouterr().err
    assert "walk2 (1) is the same recording as walk2" in report.read_text(encoding="utf-8")
    assert main(["report", str(folder), "-o", str(folder / "walk2.c3d")]) == 2
    (folder / "walk3.c3d").write_bytes((folder / "walk2.c3d").read_bytes()[:300])
    assert main(["analyze", "--together", str(folder), "--analysis", "gait"]) == 1
    assert "walk3.c3d" in capsys.readouterr().err


def test_a_mass_that_only_the_static_states_is_the_walk_s(five):
    static, walk = map(read_trial, five[:2])
    raws = [replace(static, person=Person(mass_kg=71.0)), replace(walk, person=Person())]
    assert prepare_visit(raws)[1].person.mass_kg == 71.0
