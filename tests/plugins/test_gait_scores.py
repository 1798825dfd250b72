from dataclasses import replace

import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, BodyModel, Person, Setup, Side
from gaitlab.toolkit import scores
from scripts.norms import tables
from tests.reference.limbs import MEAN, walk_of

# As Baker's calculator calls them.
BAKER = {
    "Pelvis Ant/Pst": "pelvic_tilt",
    "Pelvic Up/Dn": "pelvic_obliquity",
    "Pelvic Int/Ext": "pelvic_rotation",
    "Hip Flx/Ext": "hip_flexion",
    "Hip Add/Abd": "hip_adduction",
    "Hip Int/Ext": "hip_rotation",
    "Knee Flx/Ext": "knee_flexion",
    "Ankle Dor/Pla": "ankle_dorsiflexion",
    "Foot Int/Ext": "foot_progression",
}


def scored(*trials, **settings):
    return run_analysis(installed().get("gait-scores"), trials, settings)


def test_the_worked_examples_through_the_whole_analysis(data):
    limbs = tables.gdi_columns(data / "norms", "examples_input.csv")
    baker = scored(walk_of([limbs["baker_left"]], [limbs["baker_right"]]))
    schwartz = scored(walk_of([limbs["schwartz_example"]], [MEAN + 1]))
    found = {
        "schwartz_example": (schwartz, Side.LEFT),
        "baker_left": (baker, Side.LEFT),
        "baker_right": (baker, Side.RIGHT),
        "baker_both": (baker, Side.BOTH),
    }
    expected = tables.rows(data / "norms" / "gdi_schwartz2008" / "examples_expected.csv")
    assert len(expected) == 24
    for row in expected:
        result, side = found[row["input"]]
        name = row["score"]
        key = f"gvs_{BAKER[name.removeprefix('GVS ')]}" if name.startswith("GVS") else name.lower()
        assert result.value(key, side) == pytest.approx(float(row["workbook_value"]), abs=0.001), row


def test_the_166_controls(data):
    limbs = tables.gillette_limbs(data / "norms").reshape(166, 9, 51)
    expected = tables.rows(data / "norms" / "gdi_schwartz2008" / "controls_expected.csv")
    gdi = scores.deviation_index(limbs, scores.published_controls())
    gps = scores.profile_score(scores.variable_scores(limbs, MEAN))
    assert gdi == pytest.approx(tables.column(expected, "gdi"), abs=0.001)
    assert gps == pytest.approx(tables.column(expected, "gps"), abs=0.001)


@pytest.mark.parametrize(
    ("name", "key", "left", "right"),
    [("asymmetric", "gdi", 88.6, 92.6), ("crouch", "gdi", 43, 42), ("crouch", "gps", 28, 29)],
)
def test_patients_scored_by_another_program(data, name, key, left, right):
    result = scored(load_trial(data / "patients" / f"{name}.c3d"))
    assert [result.value(key, side) for side in FEET] == pytest.approx([left, right], abs=2)


def test_a_healthy_visit(data):
    result = scored(*(load_trial(data / "visits" / "five-trials" / f"trial{number}.c3d") for number in range(2, 6)))
    assert all(90 <= result.value("gdi", side) <= 102 for side in FEET)


def test_each_stride_is_scored_before_the_mean_is_taken():
    result = scored(walk_of([MEAN + 6, MEAN - 4], [MEAN + 2]))
    assert result.value("gps", Side.LEFT) == pytest.approx(5)  # the mean curve is only 1 degree off
    assert result.table("spread").rows[1][1:] == pytest.approx((5, np.sqrt(2), 2, 2, None, 1))


def test_a_missing_angle_gives_no_total():
    lacking = MEAN + 3
    lacking[5, 20:30] = np.nan
    result = scored(walk_of([lacking], [MEAN + 3]))
    for key in ("gdi", "gps"):
        assert result.measure(key, Side.LEFT).reason == "needs all nine angles, and lacks hip rotation"
        assert result.value(key, Side.RIGHT) is not None
    assert result.value("gps") is None
    assert result.value("gvs_knee_flexion", Side.LEFT) == pytest.approx(3)


def test_it_names_its_controls_and_says_when_they_are_of_another_age():
    def warnings(age):
        result = scored(walk_of([MEAN + 3], [MEAN + 3], age_years=age))
        assert result.provenance.parameters == {"controls": "Gillette children (Schwartz 2008)"}
        return " ".join(result.warnings)

    assert warnings(9) == ""
    assert "controls are children (Gillette children (Schwartz 2008), n = 83" in warnings(45)
    assert "age is not given" in warnings(None)


@pytest.mark.parametrize(
    ("model", "reason"), [(BodyModel.OTHER, "another body model"), (BodyModel.UNKNOWN, "not known")]
)
def test_no_score_for_another_convention(model, reason):
    trial = replace(walk_of([MEAN + 3], [MEAN + 3]), body_model=model)
    assert reason in scored(trial).unavailable


def test_a_lab_can_state_the_model_of_outputs_with_other_names(data):
    raw = load_trial(data / "patients" / "crouch.c3d")
    channels = tuple(replace(channel, name=f"Own {channel.name}") for channel in raw.channels)
    renamed = replace(raw, channels=channels, body_model=BodyModel.UNKNOWN)
    assert "state the trial's body model" in scored(renamed).unavailable
    stated = prepare_trial(renamed, Setup(person=Person(age_years=10), body_model=BodyModel.CONVENTIONAL))
    assert scored(stated).value("gdi", Side.LEFT) == pytest.approx(scored(raw).value("gdi", Side.LEFT))


def test_controls_that_are_not_on_this_computer():
    assert "has the controls 'Ours'" in scored(walk_of([MEAN + 3], [MEAN + 3]), controls="Ours").unavailable


def test_the_command_prints_the_controls(data, capsys):
    assert main(["analyze", str(data / "patients" / "crouch.c3d"), "--analysis", "gait-scores", "--age", "10"]) == 0
    assert "controls = Gillette children (Schwartz 2008)" in capsys.readouterr().out
