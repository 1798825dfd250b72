"""A walk's measures do not depend on how the lab happened to record it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Role
from gaitlab.readers import read_trial
from gaitlab.readers._marker_names import marker_place
from gaitlab.synthetic.overground import ANALOG_RATE_HZ, RATE_HZ, Walker, overground_pass
from gaitlab.toolkit.spatial import distances

few = settings(max_examples=5, phases=[Phase.generate])  # shrinking a whole walk takes minutes
walkers = st.builds(
    Walker,
    stride_s=st.floats(0.95, 1.4),
    step_m=st.tuples(st.floats(0.5, 0.7), st.floats(0.5, 0.7)),
    stance=st.tuples(st.floats(0.58, 0.68), st.floats(0.58, 0.68)),
)
passes = st.builds(
    overground_pass,
    walkers,
    labelled=st.booleans(),
    treadmill=st.booleans(),
    seed=st.integers(0, 99),
    duration_s=st.just(5.0),
)
OTHER_INITIAL = dict(zip("LRlr", "RLrl", strict=True))
REAL = ["visits/one-adult/trial2.c3d", "patients/crouch.c3d", "c3d/BTS.c3d", "systems/codamotion-stops.c3d"]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("walks") / "walk.c3d"
    return lambda walk: read_trial(walk.write(path))


def figures(*raws):
    """Every measure and mean curve of the gait analysis, by key and side."""
    result = run_analysis(installed().get("gait"), [prepare_trial(raw) for raw in raws])
    assert result.value("speed")
    found = {(one.key, one.side): one.value for one in result.measures}
    return found | {(curve.key, curve.side): curve.y for curve in result.series if curve.comparable}


def assert_same(found, expected, tolerance=2e-3):
    assert found.keys() == expected.keys()
    for name, value in expected.items():
        if value is None:
            assert found[name] is None, name
        else:
            assert found[name] == pytest.approx(value, rel=tolerance, abs=tolerance), name


def with_positions(walk, change):
    """The generated file with its markers and its plates' corners changed."""
    outputs = {name for kind in ("ANGLES", "MOMENTS", "POWERS") for name in walk.parameters[f"POINT:{kind}"]}
    points = {name: path if name in outputs else change(path) for name, path in walk.points.items()}
    corners = change(walk.parameters["FORCE_PLATFORM:CORNERS"])
    return replace(walk, points=points, parameters=walk.parameters | {"FORCE_PLATFORM:CORNERS": corners})


def transformed(raw, matrix):
    """A trial as it was read, turned or mirrored about the vertical."""
    handedness = np.linalg.det(matrix)
    markers = [replace(marker, data=marker.data @ matrix.T) for marker in raw.find(Role.MARKER)]
    plates = [
        replace(
            plate,
            force=plate.force @ matrix.T,
            moment=handedness * plate.moment @ matrix.T,
            cop=None if plate.cop is None else plate.cop @ matrix[:2, :2].T,
            centre=plate.centre @ matrix.T,
            corners=plate.corners @ matrix.T,
        )
        for plate in raw.plates
    ]
    return replace(raw, channels=tuple(markers), plates=tuple(plates))


def mirrored(raw):
    """The same walk in a mirror, labelled as the mirror shows it."""
    raw = transformed(raw, np.diag([1.0, -1.0, 1.0]))
    events = tuple(replace(event, side=event.side and event.side.other) for event in raw.events)
    return replace(raw, channels=tuple(map(of_the_other_side, raw.channels)), events=events)


def of_the_other_side(marker):
    place = marker_place(marker.name)
    if place is None or place.side is None:
        return marker
    return replace(marker, name=OTHER_INITIAL[marker.name[0]] + marker.name[1:], side=marker.side and marker.side.other)


def other_way_round(found):
    return {(key, side.other): value for (key, side), value in found.items()}


@few
@given(passes, st.sampled_from(Rotation.create_group("O").as_matrix().round().tolist()), st.floats(0, 360))
def test_turning_the_labs_axes(read, walk, axes, heading_deg):
    matrix = np.array(axes) @ Rotation.from_euler("z", heading_deg, degrees=True).as_matrix()
    assert_same(figures(read(with_positions(walk, lambda path: path @ matrix.T))), figures(read(walk)))


@few
@given(passes, st.sampled_from([("m", 1000), ("cm", 10)]))
def test_changing_units(read, walk, unit):
    name, millimetres = unit
    other = with_positions(walk, lambda path: path / millimetres)
    units = [f"N{name}" if one == "Nmm" else one for one in walk.parameters["ANALOG:UNITS"]]
    analogs = {
        label: values / millimetres if one == "Nmm" else values
        for (label, values), one in zip(walk.analogs.items(), walk.parameters["ANALOG:UNITS"], strict=True)
    }
    other = replace(other, analogs=analogs, parameters=other.parameters | {"POINT:UNITS": name, "ANALOG:UNITS": units})
    assert_same(figures(read(other)), figures(read(walk)))


@few
@given(passes, st.integers(0, 90), st.integers(1, 90))
def test_cropping_leaves_the_remaining_strides_as_they_were(tmp_path_factory, read, walk, head, tail):
    per_frame = round(ANALOG_RATE_HZ / RATE_HZ)
    cropped = replace(
        walk,
        points={name: path[head:-tail] for name, path in walk.points.items()},
        analogs={name: values[head * per_frame : -tail * per_frame] for name, values in walk.analogs.items()},
    )
    path = cropped.write(tmp_path_factory.mktemp("cropped") / "walk.c3d", first_frame=head + 1)
    whole, part = prepare_trial(read(walk)), prepare_trial(read_trial(path))
    assert part.used_strides() and not part.remedies
    before = distances(whole)
    for found in distances(part):
        start_s = found.stride.start_s + head / RATE_HZ
        same = min(before, key=lambda one: abs(one.stride.start_s - start_s))
        # Where the crop cuts a plate hit short, the markers time that event, to within their 30 ms.
        times_s = (start_s, found.stride.stride_s, found.stride.stance_s)
        assert times_s == pytest.approx((same.stride.start_s, same.stride.stride_s, same.stride.stance_s), abs=0.03)
        lengths_m = (found.stride_length_m, found.step_length_m, found.step_width_m)
        assert lengths_m == pytest.approx((same.stride_length_m, same.step_length_m, same.step_width_m), abs=0.015)


@few
@given(passes)
def test_mirroring_a_walk_with_its_labels(read, walk):
    raw = read(walk)
    assert not prepare_trial(mirrored(raw)).remedies
    assert_same(other_way_round(figures(mirrored(raw))), figures(raw))


@pytest.mark.parametrize("name", REAL)
def test_turning_and_mirroring_a_real_walk(data, name):
    raw = read_trial(data / name)
    expected = figures(raw)
    assert_same(figures(transformed(raw, Rotation.from_euler("z", 127, degrees=True).as_matrix())), expected)
    assert_same(other_way_round(figures(mirrored(raw))), expected)


@pytest.fixture(scope="module")
def visit(data):
    """A static trial and four walks."""
    return [read_trial(path) for path in sorted((data / "visits/five-trials").iterdir())]


@settings(few, max_examples=3)
@given(st.permutations(range(5)))
def test_reordering_files_and_adding_a_static(visit, order):
    assert_same(figures(*(visit[index] for index in order)), figures(*visit[1:]), tolerance=1e-9)
