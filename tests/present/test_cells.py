"""What the cells of a table of measures say, for values that are chosen so that each can be worked out by hand.

The band of the stride time is 1.0 to 1.3 s, with a median of 1.1 s.
"""

from dataclasses import replace

import numpy as np
import pytest

from gaitlab.model import Conditions, MeasureKind, Person, Quantity, Series, Side, Worse
from gaitlab.present import wording
from gaitlab.present.bands import bands_note
from gaitlab.present.bar import place_on_bar
from gaitlab.present.conditions import conditions_table
from gaitlab.present.table import Part, measure_columns
from gaitlab.reference.model import Band, CurveBand, Detectable
from gaitlab.visit.conditions import walking_conditions
from gaitlab.visit.curves import with_bands
from gaitlab.visit.rows import measure_rows
from gaitlab.visit.volunteers import Volunteer, build_set
from tests.reference.made import STRIDE, reference, visit, walk

PERSON = Person(age_years=65)
ERROR = Detectable("stride_time", "s", True, 40, 0.1, same_day=False)
SETS = [reference(detectable=(ERROR,))]


def row_of(now, before=None, sets=SETS):
    (row,) = measure_rows(now, PERSON, [visit(1, before)] if before else [], sets)
    return row


def printed(row):
    return {column.title: column.text(0) for column in measure_columns([row])}


def test_each_leg_has_its_own_figures():
    slower_is_worse = replace(STRIDE, worse=Worse.HIGHER)
    row = row_of(walk(0.9, 1.5, quantity=slower_is_worse), walk(1.05, 1.25, quantity=slower_is_worse))
    assert printed(row) == {
        "Left": "0.900 ▼",
        "Right": "1.500 ▲",
        "Reference": "1.100 (1.000–1.300)",
        "Percentile": "L <5, R >95",
        "Last visit": "L 1.050, R 1.250",
        "Change": "L −0.150, R +0.250",
        "Verdict": "L better (MDC 0.100), R worse (MDC 0.100)",
    }
    assert wording.percentile_text(row) == "L below 5th, R above 95th"
    assert wording.last_visit_text(row) == "L 1.050, R 1.250"
    assert wording.short_verdict(row) == "L better (0.100)\nR worse (0.100)"
    assert "the lab's own figure" in wording.change_notes([row])[0]
    assert "general figure" not in wording.change_notes([row])[0]


def test_legs_with_one_verdict_share_it():
    assert wording.short_verdict(row_of(walk(1.1, 1.1), walk(1.12, 1.08))) == "within error (0.100)"


@pytest.mark.parametrize(("side", "texts"), [(Side.LEFT, ["1.100", ""]), (Side.RIGHT, ["", "1.100"])])
def test_a_lone_leg_stands_in_its_own_column_beside_an_empty_one(side, texts):
    row = row_of(replace(walk(), measures=(STRIDE.of(1.1, side),)))
    columns = measure_columns([row], [Part.VALUE])
    assert [(column.title, column.text(0)) for column in columns] == list(zip(["Left", "Right"], texts, strict=True))


def test_the_mean_of_both_legs_is_set_aside_only_beside_a_band():
    result = replace(walk(), measures=(*walk().measures, STRIDE.of(1.1)))
    assert [row_of(result).is_aside(side) for side in Side] == [side is Side.BOTH for side in Side]
    assert not row_of(result, sets=()).is_aside(Side.BOTH)


@pytest.mark.parametrize(("kind", "low_flag"), [(MeasureKind.VALUE, "▼"), (MeasureKind.DIFFERENCE, "")])
def test_only_a_left_right_difference_cannot_be_too_low(kind, low_flag):
    row = row_of(walk(0.9, 1.5, quantity=replace(STRIDE, worse=Worse.HIGHER, kind=kind)))
    assert (row.flag(Side.LEFT), row.flag(Side.RIGHT)) == (low_flag, "▲")


@pytest.mark.parametrize(
    ("now", "before", "text"),
    [((1.1, 0.0), (1.1002, 0.0), "L 0.000, R 0.000"), ((0.0003, 0.0001), (0.0001, 0.0002), "L +0.0002, R −0.0001")],
)
def test_a_change_is_rounded_like_its_values(now, before, text):
    assert wording.change_text(row_of(walk(*now), walk(*before))) == text


@pytest.mark.parametrize(("size", "text"), [(3.5, "3.5"), (4.0, "4"), (36.4, "36")])
def test_an_error_of_a_few_whole_points_keeps_its_decimal(size, text):
    assert wording.figure_text(row_of(walk(quantity=replace(STRIDE, decimals=0))), size) == text


def test_a_missing_value_names_its_leg():
    measures = (STRIDE.of(1.1, Side.LEFT), STRIDE.missing("no strides", Side.RIGHT), STRIDE.missing("no strides"))
    assert wording.missing_text(row_of(replace(walk(), measures=measures))) == "right: no strides"


@pytest.mark.parametrize(("then_s", "now_s", "judged"), [(100, 130, True), (100, 140, False), (140, 100, False)])
def test_a_walk_over_a_third_longer_gets_no_verdict(then_s, now_s, judged):
    assert ("Verdict" in printed(row_of(walk(duration_s=now_s), walk(duration_s=then_s)))) == judged


def test_the_bar_is_to_scale_within_the_band_and_keeps_the_order_outside():
    band = Band("a", "", True, 40, (5, 50, 95), (10.0, 11.0, 14.0))
    assert [place_on_bar(band, value) for value in (10, 11, 14)] == pytest.approx([0.29, 0.395, 0.71])
    places = [place_on_bar(band, value) for value in (-1000, 0, 9.99, 10, 14, 14.01, 30, 1000)]
    assert places == sorted(set(places)) and places[0] > 0 and places[-1] < 1
    assert places[2] == pytest.approx(places[3], abs=0.01)
    no_width = replace(band, values=(10.0, 10.0, 10.0))
    assert [place_on_bar(no_width, value) for value in (9, 10, 11)] == [0.04, 0.5, 0.96]


def with_curves(*keys):
    percent = np.linspace(0, 100, 101)
    return replace(walk(), series=tuple(Series(key, key, percent, percent, unit="°", comparable=True) for key in keys))


def curve_sets(*guides, unit="°"):
    bands = [CurveBand(key, unit, 40, (0.0, 1.0), (1.0, 1.0), guide_only=key in guides) for key in ("hip", "knee")]
    return [reference(curves=tuple(bands))]


@pytest.mark.parametrize(
    ("keys", "guides", "ending"),
    [
        (("hip", "knee"), (), "Own, n = 40."),
        (("hip", "knee"), ("knee",), "A guide only, and paler: knee."),
        (("hip", "knee"), ("hip", "knee"), "It is a guide only."),
        (("hip", "ankle"), (), "No band fits the other curves."),
    ],
)
def test_the_note_under_curves_says_which_bands_can_be_trusted(keys, guides, ending):
    note = bands_note(with_curves(*keys), PERSON, curve_sets(*guides))
    assert note.startswith("Grey band: 5th to 95th percentile.") and note.endswith(ending)


def test_a_curve_gets_no_band_of_another_age_or_unit():
    assert bands_note(with_curves("hip"), Person(age_years=20), curve_sets()).startswith("No normal band: ")
    assert with_bands(with_curves("hip"), PERSON, curve_sets(unit="rad")).series[0].normal is None


def test_a_legs_measure_is_drawn_over_its_band():
    assert [measure.normal for measure in with_bands(walk(), PERSON, SETS).measures] == [(1.0, 1.3)] * 2


def test_conditions_side_by_side_mark_the_leg_that_differs_and_give_the_cost():
    speed = Quantity("pace_of_walk", "Speed", "m/s", "How fast.", main=True)

    def walked(left, right, speed_m_s, **conditions):
        result = walk(left, right, name=str(conditions), conditions=Conditions(**conditions))
        return replace(result, measures=(*result.measures, speed.of(speed_m_s)))

    results = [walked(1.15, 1.4, 1.0, dual_task="counting"), walked(1.1, 1.2, 1.25)]
    (compared,) = walking_conditions(results, PERSON, visit(1).visit, SETS)
    table = conditions_table([compared])
    assert table.columns[:3] == ("Measure", "No second task", "Second task: counting: value")
    assert table.rows[1] == ("Speed (m/s)", "1.25", "1.00", "−0.25", "−20%")
    aided = [walked(1.15, 1.4, 1.0, footwear="orthosis"), walked(1.1, 1.2, 1.25, footwear="barefoot")]
    (compared,) = walking_conditions(aided, PERSON, visit(1).visit, SETS)
    stride_time = conditions_table([compared]).rows[0]
    assert stride_time == ("Stride time (s)", "L 1.100, R 1.200", "L 1.150, R 1.400", "L +0.050, R +0.200*")


def test_an_error_from_the_labs_own_retests_judges_each_leg():
    people = []
    for number, seconds in enumerate(np.linspace(1.0, 1.2, 12)):
        again = walk(seconds + 0.02, seconds + 0.02, name="again")
        people.append(Volunteer(PERSON, (walk(seconds, seconds, name=str(number)),), retest=(again,)))
    row = row_of(walk(1.2, 1.11), walk(1.1, 1.1), [build_set("Ours", people)])
    assert printed(row)["Verdict"] == "L beyond error (MDC 0.039), R within error (MDC 0.039)"


@pytest.mark.parametrize(
    ("values", "text"), [((0.0003, 1.1, 1.3), "1.100 (0.000–1.300)"), ((1e-4, 2e-4, 4e-4), "0.0002 (0.0001–0.0004)")]
)
def test_a_band_has_extra_digits_only_if_its_median_needs_them(values, text):
    sets = [reference(bands=(Band("stride_time", "s", True, 40, (5, 50, 95), values),))]
    assert printed(row_of(walk(), sets=sets))["Reference"] == text
