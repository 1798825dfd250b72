"""The bundled sets against the recordings that they were built from."""

import json
from dataclasses import replace

import numpy as np
import pytest

from gaitlab.model import Conditions, Person, Setup, codec
from gaitlab.reference.sets import available_sets
from gaitlab.reference.statistics import band_of
from gaitlab.visit.rows import measure_rows
from gaitlab.visit.volunteers import build_set
from scripts import build_reference as script

REBUILD = "the analyses have changed: run python -m scripts.build_reference ../shared/data"


@pytest.fixture(scope="module")
def insoles(data):
    return script.insole_controls(data, script.CLINICAL)


@pytest.fixture(scope="module")
def switches(data):
    return script.switch_controls(data, script.CLINICAL)


def figures(reference):
    """Every number of the quick analyses, under all that says where it holds."""
    found = {}
    for group in reference.groups:
        if group.analysis not in script.RESEARCH:
            where = codec.dumps(codec.loads(codec.dumps(replace(group, bands=(), detectable=())), type(group)))
            for band in group.bands:
                found |= {(band.key, band.per_side, band.people, i, where): v for i, v in enumerate(band.values)}
            found |= {(error.key, where): error.change for error in group.detectable}
    return found


def test_each_set_says_what_it_is():
    assert [len(reference.describe()) for reference in available_sets()] == [5] * 10


def test_the_stored_bands_are_what_the_analyses_give(data, insoles, switches):
    stored = {reference.name: reference for reference in available_sets()}
    for built in (script.insole_set(insoles), script.switch_set(switches), script.balance_set(data)):
        assert figures(built) == pytest.approx(figures(stored[built.name]), rel=2e-3, abs=1e-5), REBUILD


def test_the_research_analyses_give_what_they_gave_then(data):
    stored = json.loads(script.WITNESS_FILE.read_text(encoding="utf-8"))
    assert len(stored) > 50
    assert script.witness_values(data) == pytest.approx(stored, rel=5e-3), REBUILD


def outside_when_left_out(volunteers):
    """The share of the main measures that is flagged, through the same route as a patient's."""
    volunteers = [replace(one, results=tuple(map(only_main, one.results))) for one in volunteers]
    flags = []
    for one in volunteers:
        others = build_set("Others", [other for other in volunteers if other is not one])
        rows = (row for result in one.results for row in measure_rows(result, Person(), sets=[others]))
        flags += [bool(row.flag(side)) for row in rows if row.reference for side in row.judged]
    print(f"{np.mean(flags):.1%} of {len(flags)}")
    assert len(flags) > 15 * len(volunteers)
    return np.mean(flags)


def only_main(result):
    return replace(result, measures=tuple(measure for measure in result.measures if measure.main))


def test_one_insole_control_in_ten_is_outside_the_others_band(insoles):
    assert 0.07 <= outside_when_left_out([control.volunteer for control in insoles]) <= 0.13


def test_one_foot_switch_control_in_ten_is_outside_the_others_band(switches):
    assert 0.06 <= outside_when_left_out(list({**switches[".ts"], **switches[".hea"]}.values())) <= 0.14


def test_one_stand_in_ten_is_outside_the_others_band(data):
    flags = []
    for people in script.published_stands(data).values():
        for column in ("COPvelo", "COParea", "COPmfreq"):
            values = [[float(row[column]) for row in trials] for trials in people.values()]
            for index, own in enumerate(values):
                band = band_of(column, "", False, values[:index] + values[index + 1 :])
                flags += [not band.low <= value <= band.high for value in own]
    print(f"{np.mean(flags):.1%} of {len(flags)}")
    assert 0.08 <= np.mean(flags) <= 0.12


def test_one_repeat_in_twenty_exceeds_the_stored_detectable_change(data):
    stands, beyond = script.published_stands(data), []
    (stored,) = (reference for reference in available_sets() if reference.name == "Balance Data Set")
    for group in (group for group in stored.groups if group.formats):
        people = stands["Old" if group.ages[0] >= 60 else "Young", group.conditions.eyes, group.conditions.surface]
        for error, column in zip(group.detectable, ("COPvelo", "COParea", "COPmfreq"), strict=True):
            pairs = ([float(row[column]) for row in (own[0], own[-1])] for own in people.values() if len(own) > 1)
            beyond += [abs(now - before) > error.needed(before, now) for before, now in pairs]
    print(f"{np.mean(beyond):.1%} of {len(beyond)}")
    assert 0.03 <= np.mean(beyond) <= 0.08


@pytest.mark.parametrize(
    ("file", "analysis", "key"),
    [
        ("gaitpdb/GaPt07_01.txt", "gait", "peak1"),
        ("gaitndd/park4.hea", "gait", "stance_percent"),
        ("gaitndd/park4.ts", "rhythm", "stride_turns"),
        ("standing/bds/BDS00037.txt", "sway", "mean_velocity"),
    ],
)
def test_a_patient_of_the_same_database_gets_a_band_with_the_default_settings(data, analyse, file, analysis, key):
    result = analyse(analysis, data / file, setup=Setup(conditions=Conditions(eyes="open", surface="firm")))
    rows = {row.key: row for row in measure_rows(result, Person(age_years=70), sets=available_sets())}
    assert rows[key].reference, rows[key].no_reference
