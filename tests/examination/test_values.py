"""What may be typed into the examination, how it is said, and what an anonymous report keeps of it."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitlab._examination import (
    LabForm,
    anonymous_values,
    at_joint,
    examination_table,
    own_key,
    treatments_between,
    typed_value,
    usual_items,
)
from gaitlab.model import ExamItem, ExamValue, ParameterError, Side, Treatment, Visit, codec

ITEMS = {item.key: item for item in usual_items()}
LEFT, RIGHT = Side.LEFT, Side.RIGHT
OWN = ExamItem("lab_x__ely", "Dr Ely's test", "Ward 4", grades=("0", "1+", "Smith"), joints=("knee",))


def value(key, side, text):
    return typed_value(ITEMS[key], side, text)


@pytest.mark.parametrize(
    ("key", "typed", "kept"),
    [
        ("knee_extension", "\N{MINUS SIGN}10°", "-10"),
        ("knee_extension", " +05 ", "5"),
        ("knee_extension", "-0", "0"),
        ("ashworth_plantarflexors", "1+", "1+"),
        ("catch_hamstrings", "N", "none"),
        ("catch_hamstrings", "0", "0"),
        ("gmfcs", "4", "IV"),
        ("gmfcs", "ii", "II"),
        ("gmfcs", "i", "I"),
        ("hoehn_yahr", "2,5", "2.5"),
        ("falls", "0", "0"),
    ],
)
def test_a_value_is_kept_in_one_spelling(key, typed, kept):
    assert value(key, LEFT, typed).text == kept


@pytest.mark.parametrize(
    ("key", "typed", "allowed"),
    [
        ("popliteal_angle", "150", "from -20 to 120° (0 is a straight knee)"),
        ("hip_abduction", "7.5", "a whole number from -30 to 90°"),
        ("hip_abduction", "1 5", "a whole number from -30 to 90°"),
        ("strength_dorsiflexors", "6", "0, 1, 2, 3, 4 or 5"),
        ("ashworth_knee_flexors", "2+", "0, 1, 1+, 2, 3 or 4"),
        ("ashworth_knee_flexors", "1.5", "0, 1, 1+, 2, 3 or 4"),
        ("catch_hamstrings", "200", "from -20 to 140°, or none"),
        ("gmfcs", "0", "I, II, III, IV or V"),
        ("falls", "-1", "from 0 to 999"),
    ],
)
def test_a_refusal_gives_the_range(key, typed, allowed):
    with pytest.raises(ParameterError) as refusal:
        value(key, LEFT, typed)
    assert allowed in str(refusal.value)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.sampled_from(usual_items()), st.text("0123456789+-.,° iIvn²٣", max_size=4) | st.text(max_size=3))
def test_whatever_is_typed_is_refused_or_on_the_scale(item, typed):
    try:
        kept = typed_value(item, LEFT, typed)
    except ParameterError:
        return
    if kept is None:
        assert not typed.strip()
        return
    assert kept.text in item.grades or item.limits[0] <= int(kept.text) <= item.limits[1]
    assert typed_value(item, LEFT, kept.text) == kept


def test_a_visit_reads_the_same_where_the_lab_list_differs():
    typed = (value("hip_extension", LEFT, "5"), typed_value(OWN, RIGHT, "1+"))
    visit = codec.loads(codec.dumps(Visit(date(2025, 3, 4), examination=typed)), Visit)
    elsewhere = LabForm(hidden=("hip_extension", "hip_abduction"), own=(replace(OWN, grades=("a", "b")),))
    items = elsewhere.items_for(visit.examination)
    assert ITEMS["hip_extension"] in items
    assert ITEMS["hip_abduction"] not in items
    assert items[-1] == OWN


def test_the_last_value_of_another_scale_is_not_set_beside_todays():
    now = Visit(date(2025, 3, 4), examination=(value("hip_extension", LEFT, "0"), typed_value(OWN, LEFT, "0")))
    other_scale = ExamValue(replace(OWN, grades=("0", "1")), LEFT, "1")
    last = Visit(date(2024, 3, 4), examination=(value("hip_extension", RIGHT, "-15"), other_scale))
    assert [row[2:] for row in examination_table(now, last, str).rows] == [
        (0, None, None, -15),
        ("0", None, None, None),
    ]


def test_a_joint_has_only_its_own_values_of_that_side():
    values = [
        value("ashworth_plantarflexors", LEFT, "1+"),
        value("dorsiflexion_knee_straight", LEFT, "-5"),
        value("dorsiflexion_knee_straight", RIGHT, "15"),
        value("popliteal_angle", LEFT, "40"),
    ]
    expected = (
        "Examination, left. Passive range: dorsiflexion, knee straight -5°. Modified Ashworth: plantarflexors 1+."
    )
    assert at_joint(values, "ankle", LEFT) == expected
    assert at_joint(values, "hip", LEFT) is None


def test_an_item_cannot_be_added_twice():
    with pytest.raises(ParameterError, match="already"):
        own_key("hip  EXTENSION", "passive range", usual_items())


def test_only_grades_and_angles_are_anonymous():
    girth = ExamItem("lab_x__girth", "Girth", "Ward 4", limits=(0, 999), unit="mm")
    angle = ExamItem("lab_x__root", "Root's angle", "Ward 4", limits=(0, 90), unit="°", note="as Dr Root does")
    values = [
        value("gmfcs", Side.BOTH, "II"),
        value("falls", Side.BOTH, "17"),
        ExamValue(replace(ITEMS["hip_extension"], note="by Dr Root"), LEFT, "5"),
        typed_value(OWN, LEFT, "1+"),
        typed_value(OWN, RIGHT, "Smith"),
        typed_value(girth, LEFT, "310"),
        typed_value(angle, LEFT, "12"),
    ]
    kept = anonymous_values(values, lambda _: "item")
    assert [one.text for one in kept] == ["II", "5", "1+", "12"]
    assert [word for word in ("Root", "Ely", "Ward", "Smith", "lab_x") if word in repr(kept)] == []


def test_treatments_between_two_visits_say_where_the_order_is_in_doubt():
    treatments = [
        Treatment(date(2023, 1, 1), "surgery", "too early", "year"),
        Treatment(date(2024, 1, 1), "casting", known="year"),
        Treatment(date(2024, 3, 4), "botulinum_toxin", "left calf"),
        Treatment(date(2024, 6, 1), "orthosis", known="month"),
        Treatment(date(2025, 3, 5), "surgery", "too late"),
    ]
    assert treatments_between(treatments, date(2024, 3, 4), date(2025, 3, 4)) == (
        "Treatment between the visits of 4 March 2024 and 4 March 2025: "
        "casting in 2024, which may lie outside that time; "
        "botulinum toxin (left calf) on 4 March 2024, the day of a visit; new orthosis in June 2024."
    )
    assert treatments_between(treatments, date(2025, 4, 1), date(2025, 5, 1)) is None
