"""A damaged or lying file gives a clear error, or a trial that the event finders can work on."""

import struct
import tracemalloc

import numpy as np
import pytest

from gaitlab.events.marker_events import marker_events, marker_spans
from gaitlab.events.plate_forces import foot_forces
from gaitlab.model import ReadError
from gaitlab.readers.c3d import read_c3d
from gaitlab.synthetic.overground import overground_pass

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def walk():
    return overground_pass(duration_s=1.7)


@pytest.fixture
def path(walk, tmp_path):
    return walk.write(tmp_path / "damaged.c3d")


def mutated(raw, random):
    """Bytes of the header, of the parameters or of the samples are changed, or a stretch is lost."""
    raw = bytearray(raw)
    described = len(raw[: raw.index(b"FORCE_PLATFORM") + 3000])
    start, stop, count = [(2, 24, 1), (512, described, 1), (512, described, 12), (described, len(raw), 300), (0, 0, 0)][
        random.integers(5)
    ]
    for at in random.integers(start, max(stop, 1), count):
        raw[at] = random.choice([0, 1, 127, 128, 255, random.integers(256)])
    if not count:
        at = random.integers(len(raw))
        del raw[at : at + random.choice([1, 512, len(raw)])]
    return raw


def outcomes(raw, path, count, seed=0):
    random, seen = np.random.default_rng(seed), set()
    for _ in range(count):
        path.write_bytes(mutated(raw, random))
        try:
            trial = read_c3d(path)
        except ReadError as error:
            assert path.name in str(error)
            assert error.advice
            seen.add("refused")
        else:
            marker_spans(trial, marker_events(trial))
            foot_forces(trial)
            seen.add("read")
    return seen


def test_seeded_mutations(path):
    assert outcomes(path.read_bytes(), path, 150) == {"read", "refused"}


@pytest.mark.parametrize("name", ["DEC_INT.C3D", "sgi_real.c3d"])
def test_seeded_mutations_of_other_encodings(data, path, name):
    assert outcomes((data / "c3d/encodings" / name).read_bytes(), path, 60) == {"read", "refused"}


@pytest.mark.parametrize(
    ("size", "cause"), [(0, "empty"), (100, "cut off"), (900, "cut off"), (50_000, "declares 170 frames")]
)
def test_a_cut_off_file(path, size, cause):
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(ReadError, match=cause):
        read_c3d(path)


@pytest.mark.parametrize(
    ("lies", "words"),
    [
        ({"TRIAL:ACTUAL_END_FIELD": [65535, 32767]}, {4: 65535}),
        ({"POINT:LONG_FRAMES": 4e9}, {4: 65535}),
        ({"POINT:USED": 65535}, {1: 65535}),
        ({"ANALOG:USED": 6000}, {2: 60000}),
        ({"ANALOG:USED": 12, "POINT:USED": 3}, {1: 5}),
    ],
)
def test_a_huge_or_wrong_claim_is_refused_before_memory_is_asked_for(walk, path, lies, words):
    walk.parameters.update(lies)
    raw = bytearray(walk.write(path).read_bytes())
    for index, value in words.items():
        struct.pack_into("<H", raw, 2 * index, value)
    path.write_bytes(raw)
    tracemalloc.start()
    try:
        with pytest.raises(ReadError, match=r"cut off|disagree"):
            read_c3d(path)
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


def test_lost_scales_are_not_taken_as_one(path):
    raw = bytearray(path.read_bytes())
    raw[raw.index(b"GEN_SCALE") + 11] = 99
    path.write_bytes(raw)
    with pytest.raises(ReadError, match="breaks off"):
        read_c3d(path)


def test_frames_beyond_those_declared_are_not_lost_silently(path):
    raw = bytearray(path.read_bytes())
    struct.pack_into("<H", raw, 8, 100)
    path.write_bytes(raw)
    assert "declares 100 frames but has room for 170" in read_c3d(path).warnings[0]


def test_scales_that_disagree(data, path):
    raw = bytearray((data / "c3d/encodings/pc_int.c3d").read_bytes())
    struct.pack_into("<f", raw, 12, 0.5)
    path.write_bytes(raw)
    assert "two different scales" in read_c3d(path).warnings[0]
    struct.pack_into("<f", raw, 12, -1.0)
    path.write_bytes(raw)
    with pytest.raises(ReadError, match="two different scales"):
        read_c3d(path)


def test_rates_that_disagree(walk, path):
    walk.parameters["POINT:RATE"] = 60.0
    trial = read_c3d(walk.write(path))
    assert trial.duration_s == 1.7
    assert "different frame rates" in trial.warnings[0]
    walk.parameters["ANALOG:RATE"] = 1200.0
    with pytest.raises(ReadError, match="different frame rates"):
        read_c3d(walk.write(path))
