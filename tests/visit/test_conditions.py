"""One meaning of "the same conditions", from the model to page one."""

import argparse
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitlab.cli.options import add_reading_options, setups
from gaitlab.cli.output import UsageError
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import CONDITION_CHOICES, Conditions, Person, Setup, stated_conditions
from gaitlab.present.table import measure_columns
from gaitlab.present.titles import result_title
from gaitlab.synthetic.balance import standing
from gaitlab.synthetic.walk import insole_walk
from gaitlab.visit.pooling import pools
from gaitlab.visit.results import differences, history
from gaitlab.visit.rows import measure_rows, summary_rows
from tests.reference.made import visit, walk

TYPED = st.sampled_from(["", " ", "none", "None ", "cane", " Cane", "own  shoes", "Own shoes"])
CONDITIONS = st.builds(
    Conditions,
    footwear=TYPED,
    aid=TYPED,
    dual_task=TYPED,
    **{name: st.sampled_from(["", *choices]) for name, choices in CONDITION_CHOICES.items()},
)


@given(st.lists(CONDITIONS, min_size=1, max_size=6))
def test_the_wording_of_a_group_has_its_normal_form_in_any_order(many):
    stated = stated_conditions(many)
    assert stated == stated_conditions(reversed(many))
    assert all(wording.normal() == normal == normal.normal() for normal, wording in stated.items())


def page_one(analysis, raws, conditions):
    """The titles and cells of a visit whose trials are analysed singly and pooled, as a project does."""
    plugin = installed().get(analysis)
    trials = []
    for number, (raw, stated) in enumerate(zip(raws, conditions, strict=True)):
        named = replace(raw, name=f"trial {number}", checksum=str(number))
        trials.append(prepare_trial(named, Setup(conditions=stated, settings={"forward": "+x"})))
    groups = [*([trial] for trial in trials), *pools(plugin, trials).values()]
    page = []
    for result, rows in summary_rows([run_analysis(plugin, group) for group in groups], Person()):
        page.append((result_title(result), [row.key for row in rows], measure_columns(rows)))
    return page


@pytest.mark.parametrize("spelling", [{"footwear": "Trainers "}, {"aid": "none"}, {"surface": ""}, {"dual_task": "No"}])
def test_another_spelling_gives_the_same_page_one_of_balance(spelling):
    raws = [standing(20.0, sway_cm=sway_cm, seed=seed) for seed, sway_cm in enumerate((0.3, 0.5, 0.7, 0.9))]
    opened = Conditions(eyes="open", surface="firm", footwear="trainers")
    closed = replace(opened, eyes="closed")
    alike = page_one("sway", raws, [opened, opened, closed, closed])
    assert any("romberg" in key for _, keys, _ in alike for key in keys)
    assert page_one("sway", raws, [replace(opened, **spelling), opened, closed, replace(closed, **spelling)]) == alike
    # With no trial of one condition spelled like the other's, only the titles may differ.
    apart = page_one("sway", raws, [opened, opened, replace(closed, **spelling), replace(closed, **spelling)])
    assert [table for _, *table in apart] == [table for _, *table in alike]


@pytest.fixture(scope="module")
def two_walks():
    return [insole_walk(15.0, stride_s=stride_s)[0] for stride_s in (1.0, 1.3)]


def test_walks_pool_whatever_the_spelling(two_walks):
    plain = Conditions(footwear="trainers")
    other = Conditions(footwear="Trainers ", aid="none", dual_task="none")
    assert page_one("gait", two_walks, [other, plain]) == page_one("gait", two_walks, [plain, plain])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (Conditions(), Conditions(dual_task="serial sevens")),
        (Conditions(), Conditions(pace="fast")),
        (Conditions(medication="on"), Conditions(medication="off")),
    ],
)
def test_unlike_walks_are_neither_pooled_nor_compared_as_change(two_walks, one, other):
    page = page_one("gait", two_walks, [one, other])
    assert len(page) == 2 and other.describe() in page[1][0]
    assert not history(walk(conditions=other), [visit(1, walk(conditions=one))])
    assert history(walk(conditions=other), [visit(1, walk(conditions=other))])


def test_a_visit_that_does_not_state_the_medication_is_shown_with_a_warning_and_no_verdict():
    (row,) = measure_rows(walk(conditions=Conditions(medication="on")), Person(), [visit(1, walk())])
    assert "on medication" in row.warnings[0] and row.no_verdict


def test_another_length_is_a_warning_for_long_walks_and_not_for_passes():
    assert not differences(walk(duration_s=12.0), walk(duration_s=30.0))
    assert "length" in differences(walk(duration_s=30.0), walk(duration_s=120.0))[0]


def test_the_commands_take_the_second_task_the_pace_and_medication():
    parser = argparse.ArgumentParser()
    add_reading_options(parser)
    flags = ["--condition=dual_task=none,counting", "--condition=pace=Fast", "--condition=medication=on,off"]
    assert [setup.conditions.describe() for setup in setups(parser.parse_args(flags), 2)] == [
        "fast pace, on medication",
        "second task: counting, fast pace, off medication",
    ]
    with pytest.raises(UsageError, match="slow, usual, fast"):
        setups(parser.parse_args(["--condition=pace=brisk"]), 1)
