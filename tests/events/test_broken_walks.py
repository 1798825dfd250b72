"""Sound real walks, broken at seeded random places: what is still used must be right, and nothing new is found."""

from dataclasses import replace

import numpy as np
import pytest

from gaitlab.engine import prepare_visit
from gaitlab.events import checked_walk, repaired_markers, walk_evidence
from gaitlab.events._stride_sizes import stride_sizes
from gaitlab.events.foot_paths import find_feet
from gaitlab.events.plate_forces import foot_forces
from gaitlab.events.strides import leave_out
from gaitlab.model import Side, SpanKind, Task
from gaitlab.readers import read_trial
from tests.events import breaking
from tests.events.judging import outside

WALKS = (
    "events/healthy-basel/person-01/walk1.c3d",
    "events/cerebral-palsy-1/visit-1/walk3.c3d",
    "events/clinic-1/walk1.c3d",
    "c3d/PiG_Motion-FlatFoot-Full.c3d",
)
SEEDS = range(5)


@pytest.fixture(scope="module", params=WALKS)
def recorded(request, data):
    return replace(read_trial(data / request.param), events=(), task=Task.WALK)


def prepared(trial):
    return checked_walk(repaired_markers(trial))


def assert_the_used_strides_are_those_of(sound, broken):
    lengths = {**stride_sizes(find_feet(sound), sound.strides), **stride_sizes(find_feet(broken), broken.strides)}
    for stride in broken.used_strides():
        true = min(sound.used_strides(stride.side), key=lambda one: abs(one.start_s - stride.start_s))
        assert (stride.start_s, stride.end_s) == pytest.approx((true.start_s, true.end_s), abs=0.03)
        if stride.off_s and true.off_s:
            assert stride.off_s == pytest.approx(true.off_s, abs=0.03)
        if stride in lengths and true in lengths:
            assert lengths[stride].length_m == pytest.approx(lengths[true].length_m, rel=0.04)


def with_the_strides_of(broken, sound):
    return replace(sound, strides=leave_out(sound.strides, broken.spans))


@pytest.mark.parametrize("way", breaking.TO_MARKERS, ids=lambda way: way.__name__)
def test_broken_markers(recorded, way):
    # Without plates, since losing a clean hit rightly costs the leg its calibration.
    recorded = replace(recorded, plates=())
    sound = prepared(recorded)
    already, used = outside(sound), 0
    for seed in SEEDS:
        broken = prepared(way(recorded, np.random.default_rng([seed, len(recorded.channels)])))
        assert_the_used_strides_are_those_of(sound, broken)
        # A patient near a limit may cross it merely because a stride is missing.
        assert outside(broken) <= already | outside(with_the_strides_of(broken, sound)), seed
        used += len(broken.used_strides())
    assert used > len(SEEDS) * len(sound.used_strides()) / 2


def test_a_stick_costs_its_hit_and_nothing_else(recorded):
    already = outside(prepared(recorded))
    hits = sum(map(len, foot_forces(recorded).clean.values()))
    for seed in SEEDS:
        with_stick = breaking.stick(recorded, np.random.default_rng([seed, hits]))
        broken = prepared(with_stick)
        untouched = tuple(plate for plate in with_stick.plates if plate in recorded.plates)
        still_clean = sum(map(len, foot_forces(with_stick).clean.values())) == hits
        assert_the_used_strides_are_those_of(
            prepared(recorded if still_clean else replace(recorded, plates=untouched)), broken
        )
        assert len(broken.used_strides()) == len(broken.strides) > 3
        assert outside(broken) <= already


def test_passes_that_end_in_a_closing_step_do_not_make_anyone_slow(data):
    paths = [data / f"events/healthy-adult-2/walk{number}.c3d" for number in range(1, 6)]
    sound = [replace(read_trial(path), plates=()) for path in paths]
    stopping = [breaking.closing_step(raw, np.random.default_rng(seed), Side.RIGHT) for seed, raw in enumerate(sound)]
    walks = prepare_visit(stopping)
    for walk in walks:
        assert [stride for stride in walk.strides if stride.side is Side.RIGHT][-1].left_out is SpanKind.START_STOP
    assert outside(*walks) <= outside(*prepare_visit(sound))


@pytest.mark.parametrize("marked", [True, False])
def test_the_patients_lose_no_stride(data, marked):
    folders = {path.parent for path in data.glob("events/**/*.c3d") if "healthy" not in str(path.relative_to(data))}
    visits = [*([path] for path in data.glob("patients/*.c3d")), *(list(folder.glob("*.c3d")) for folder in folders)]
    lost = []
    for paths in visits:
        raws = [read_trial(path) for path in paths]
        walks = [repaired_markers(replace(raw, events=raw.events if marked else ())) for raw in raws]
        evidence = [walk_evidence(walk) for walk in walks]
        for walk in walks:
            lost += [(walk.name, stride.left_out) for stride in checked_walk(walk, evidence).strides if stride.left_out]
    # By the markers, this patient's last stride, of 8 cm, lies beside a stand.
    assert lost == ([] if marked else [("parkinson-short-steps", SpanKind.START_STOP)])
