import threading
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitlab.contract import Context, describe, for_trial, parameter, resolve
from gaitlab.model import Cancelled, ParameterError, Setup, Trial
from gaitlab.reference.protocol import is_method


@dataclass(frozen=True)
class Parameters:
    cutoff_hz: float = parameter(20, "Cut-off", "-", unit="Hz", minimum=0, maximum=50)
    members: int = parameter(100, "Members", "-")
    shared: bool = parameter(True, "Shared", "-")
    kinds: str = parameter("a", "Kinds", "-", choices=("a", "b"), several=True)
    plate: int = parameter(0, "Plate", "-", per_trial=True)


def test_text_is_read_in_each_parameters_type():
    typed = {"cutoff_hz": "7.5", "members": "1e2", "shared": "No", "kinds": "B, a,b"}
    assert resolve(Parameters, typed) == Parameters(7.5, 100, False, "b,a")


@pytest.mark.parametrize(
    "wrong", [{"cutoff_hz": "nan"}, {"cutoff_hz": 51}, {"members": 1.5}, {"shared": "2"}, {"kinds": "c"}, {"other": 1}]
)
def test_a_wrong_setting_is_refused_by_name(wrong):
    with pytest.raises(ParameterError, match=next(iter(wrong))):
        resolve(Parameters, wrong)


def test_a_trial_overrides_only_the_per_trial_parameters():
    trial = Trial("t", "test", 1.0, setup=Setup(settings={"plate": 4, "members": 1}))
    assert for_trial(resolve(Parameters, {}), trial) == Parameters(plate=4)


@given(st.lists(st.integers(), max_size=30), st.integers(1, 6))
def test_map_keeps_the_order_with_any_number_of_threads(items, workers):
    assert Context(workers=workers).map(lambda item: 2 * item, items) == [2 * item for item in items]


def test_map_finishes_when_no_other_thread_is_free():
    assert Context(workers=4, spawn=lambda work: None).map(abs, [-1, -2]) == [1, 2]


def test_map_passes_on_an_error_and_stops_on_cancel():
    with pytest.raises(ZeroDivisionError):
        Context(workers=3).map(lambda item: 1 / item, [1, 0, 2])
    cancelled, seen = threading.Event(), []
    with pytest.raises(Cancelled):
        Context(cancelled=cancelled).map(lambda item: (seen.append(item), cancelled.set()), range(9))
    assert seen == [0]


def test_parts_report_on_the_whole_scale():
    seen = []
    Context(lambda fraction, _: seen.append(fraction)).part(0.5, 1).part(0, 0.5).progress(0.5)
    assert seen == [0.625]


def test_a_setting_says_whether_it_is_part_of_the_method_and_release_1_names_still_count():
    @dataclass(frozen=True)
    class Declared:
        colour: str = parameter("red", "Colour", "", incidental=True)
        engine: str = parameter("exact", "Engine", "", incidental=False)
        seed: int = parameter(0, "Seed", "")
        cutoff_hz: float = parameter(6.0, "Cut-off", "")

    assert [info.name for info in describe(Declared) if is_method(info)] == ["engine", "cutoff_hz"]
