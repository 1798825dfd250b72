"""What the other passes of a visit do for a walk."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from gaitlab import paths
from gaitlab.engine import prepare_visit
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.events.marker_events import marker_events
from gaitlab.events.strides import times_of
from gaitlab.model import FEET, Conditions, EventKind, EventSource, Origin, Setup, Side, SpanKind
from gaitlab.readers import read_trial
from gaitlab.synthetic.overground import Walker, overground_pass
from scripts.build_event_correction import examples_of, fit
from scripts.check_marker_events import KINDS, share_within, with_labs_left_out, with_other_passes
from scripts.event_walks import HEALTHY, PATIENTS, read_walks
from tests.events.judging import codes, findings, outside

# The left toes slide under load, so the markers alone put that foot-off about 0.09 s early.
DRAGGING = Walker(stride_s=1.4, step_m=(0.55, 0.55), landing_deg=(0, 15), drag=(0.12, 0))
RUNNER = Walker(stride_s=0.72, step_m=(1.05, 1.05), stance=(0.38, 0.38), landing_deg=(12, 12))


@pytest.fixture
def passes(tmp_path):
    def make(walker, *seeds, **options):
        made = [
            overground_pass(walker, seed=seed, **{"duration_s": 7.3, "labelled": False, **options}) for seed in seeds
        ]
        return [
            read_trial(one.write(tmp_path / f"{walker.stride_s}-{seed}.c3d"))
            for one, seed in zip(made, seeds, strict=True)
        ], made

    return make


@pytest.fixture(scope="module")
def walks(data):
    return list(read_walks(data))


@pytest.fixture(scope="module")
def examples(walks):
    return examples_of(walks)


def test_accuracy_from_markers_alone_with_each_lab_left_out(examples):
    errors = with_labs_left_out(examples)
    assert share_within(errors[PATIENTS, EventKind.CONTACT], 0.03) >= 0.94
    assert share_within(errors[PATIENTS, EventKind.OFF], 0.03) >= 0.88
    assert share_within([error for kind in KINDS for error in errors[HEALTHY, kind]], 0.03) >= 0.96


def test_accuracy_with_two_hits_in_other_passes(walks):
    errors = with_other_passes([walk for walk in walks if walk.walker.group in (PATIENTS, HEALTHY)], 2)
    for group in (PATIENTS, HEALTHY):
        both = [error for kind in KINDS for error in errors[group, kind]]
        assert len(both) > 70
        assert share_within(both, 0.03) >= 0.95
        assert share_within(both, 0.02) >= 0.85


def test_the_stored_correction_is_what_the_script_fits(examples):
    stored = json.loads(paths.resource("events", "correction.json").read_text(encoding="utf-8"))
    for case, model in fit(examples).items():
        assert stored["models"][case]["weights"] == pytest.approx(model.weights, abs=1e-6)


def test_the_correction_runs_without_scikit_learn(data):
    program = "import sys; from gaitlab.engine.loading import load_trial as load; "
    program += "print(len(load(sys.argv[1]).strides), 'sklearn' in sys.modules)"
    command = [sys.executable, "-c", program, data / "misleading/control-unaltered.trc"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == ["6", "False"]


def left_offs_s(events):
    return np.array(times_of(events, EventKind.OFF, Side.LEFT))


def test_two_hits_in_other_passes_time_a_leg_and_one_moves_it_only_so_far(passes):
    (first, second, third), made = passes(DRAGGING, 1, 2, 3)
    first = replace(first, plates=())
    true_s, alone_s = left_offs_s(made[0].events), left_offs_s(marker_events(first))
    assert np.all(true_s - alone_s > 0.07)
    assert left_offs_s(prepare_visit([first, second])[0].events) == pytest.approx(alone_s + 0.06)
    timed = prepare_visit([first, second, third])[0]
    assert left_offs_s(timed.events) == pytest.approx(true_s, abs=0.02)
    assert all(event.calibrated for event in timed.events)
    assert not timed.warnings


@pytest.mark.parametrize(
    "setup", [Setup(conditions=Conditions(aid="orthosis")), Setup(event_source=EventSource.MARKERS)]
)
def test_hits_under_other_conditions_or_set_aside_are_not_used(passes, setup):
    (first, second), _ = passes(DRAGGING, 1, 2)
    first = replace(first, plates=())
    walk = prepare_visit([first, second], [None, setup])[0]
    assert walk.events == marker_events(first)
    assert codes(walk.warnings) == ["markers.both_legs_alone"]


def test_a_leg_borrows_nothing_from_the_other_and_the_report_says_so(passes):
    (raw,), _ = passes(DRAGGING, 1)
    walk = prepare_trial(replace(raw, plates=raw.plates[1:2]))  # the left foot's
    on_the_right = [
        [event for event in events if event.side is Side.RIGHT] for events in (walk.events, marker_events(raw))
    ]
    assert on_the_right[0] == on_the_right[1]
    assert any("The timing of the right leg rests on markers alone" in one.text for one in findings(walk))


@pytest.mark.parametrize(("long_passes", "completed"), [(1, False), (4, True)])
def test_marked_passes_are_all_completed_or_none(passes, long_passes, completed):
    raws = passes(Walker(), *range(long_passes), duration_s=5.0, labelled=True)[0]
    raws += passes(Walker(), *range(long_passes, 6), duration_s=3.0, labelled=True)[0]
    starts = [next(at for at, event in enumerate(raw.events) if event.kind is EventKind.CONTACT) for raw in raws]
    raws = [replace(raw, events=raw.events[at : at + 7]) for raw, at in zip(raws, starts, strict=True)]
    assert len(prepare_trial(raws[0]).strides) > 2
    walks = prepare_visit(raws)
    assert {any(event.origin is not Origin.FILE for event in walk.events) for walk in walks} == {completed}
    assert ("events.few_marked" if completed else "events.unmarked_contacts") in codes(walks[0].notes)


def test_a_missed_contact_in_a_short_pass_is_told_by_the_other_passes(passes):
    raws, _ = passes(Walker(), 1, 2, duration_s=3.6, labelled=True)
    left = [event for event in raws[0].events if event.side is Side.LEFT and event.kind is EventKind.CONTACT]
    raws[0] = replace(raws[0], events=(left[0], left[2]))
    walk = prepare_visit(raws, [Setup(event_source=EventSource.FILE)] * 2)[0]
    assert [stride.left_out for stride in walk.strides] == [SpanKind.BAD_CONTACT]


@pytest.mark.parametrize(
    "walker", [Walker(variability=0.12), Walker(stride_s=1.6, step_m=(0.4, 0.02), variability=0.08)]
)
def test_an_irregular_or_step_to_walk_keeps_its_strides(passes, walker):
    walks = prepare_visit(passes(walker, *range(4))[0])
    assert [stride for walk in walks for stride in walk.strides if stride.left_out] == []


def test_a_slower_pass_keeps_its_strides(passes):
    raws = passes(Walker(), 1, 2)[0] + passes(Walker(stride_s=1.5, step_m=(0.35, 0.35)), 3)[0]
    slower = prepare_visit(raws)[-1]
    assert len(slower.used_strides()) == len(slower.strides) > 5


def test_a_run_is_named_and_is_not_held_against_walkers(passes):
    (raw,), _ = passes(RUNNER, 1, duration_s=4.0)
    run = prepare_trial(raw)
    assert run.running
    assert all(run.used_strides(side) for side in FEET)
    assert any("This is a run" in one.text for one in findings(run))
    assert not outside(run)


def test_a_run_does_not_mix_with_the_walks(passes):
    run, *walks = prepare_visit(passes(RUNNER, 1, duration_s=4.0)[0] + passes(Walker(), 2, 3)[0])
    assert {stride.left_out for stride in run.strides} == {SpanKind.RUN}
    assert not outside(run, *walks)


def test_a_real_run_that_is_too_short_for_a_stride_is_named(data):
    assert "events.run" in codes(load_trial(data / "text/opensim-run.mot").warnings)
