"""The bundled bands for 3D gait: what builds them, when they fit, and how real walks lie in them."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_hex

from gaitlab import paths, plotting
from gaitlab.cli.main import main
from gaitlab.engine.catalog import installed
from gaitlab.engine.figures import result_figure
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, BodyModel, Conditions, Person, Setup, Side
from gaitlab.present.bands import bands_note
from gaitlab.reference.fit import AGE_MISSING
from gaitlab.reference.sets import available_sets, read_set
from gaitlab.synthetic.overground import write_overground
from gaitlab.visit.curves import curve_references, needs_age, with_bands
from gaitlab.visit.rows import measure_rows
from scripts import build_norms, check_norms
from scripts.norms import tables
from tests.report.reading import cells, pdf_pages, squeezed

CHILD = Person(age_years=10, leg_length_m=0.7)
ADULT = Person(age_years=45)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    path = tmp_path_factory.mktemp("pass") / "pass.c3d"
    write_overground(path)
    trial = load_trial(path)
    return {name: run_analysis(installed().get(name), [trial]) for name in ("gait", "kinematics", "gait-scores")}


def recorded(result, **changes):
    sources = tuple(replace(source, **{"person": None, **changes}) for source in result.provenance.sources)
    return replace(result, provenance=replace(result.provenance, sources=sources))


def knee(results, person, **changes):
    return curve_references(recorded(results["kinematics"], **changes), person, available_sets())["knee_flexion"]


def row(result, key, person, **changes):
    return next(
        row for row in measure_rows(recorded(result, **changes), person, (), available_sets()) if row.key == key
    )


def test_the_bundled_files_are_what_the_script_builds(data):
    for name, built in build_norms.reference_sets(data / "norms").items():
        assert read_set(paths.resource("reference", f"{name}.json")) == built, "run scripts.build_norms"


def test_the_docs_give_the_shares_that_the_script_finds(data):
    docs = (paths.bundled("docs") / "methods" / "reference-values.md").read_text(encoding="utf-8")
    assert check_norms.table(data / "norms") in docs


@pytest.mark.parametrize(
    ("relative_speed", "credit"),
    [(0.17, "very slow, n = 77"), (0.29, "slow, n = 82"), (0.43, "usual speed, n = 82"), (0.69, "very fast, n = 51")],
)
def test_a_childs_band_is_of_their_speed_for_their_size(results, relative_speed, credit):
    found = knee(results, CHILD, speed_m_s=relative_speed * np.sqrt(9.81 * 0.7), conditions=Conditions(pace="fast"))
    assert (found.credit, found.caution) == (f"Children (Schwartz 2008), {credit}", "")


def test_a_childs_band_keeps_the_published_mean_and_is_wider_than_one_labs(results, data):
    band = knee(results, CHILD, speed_m_s=1.13).band
    mean, sd = tables.schwartz_curve(data / "norms", "angle", "Knee Flex/Extension", "free")
    assert band.mean == pytest.approx(mean, abs=0.001)
    assert np.all(band.sd >= sd - 0.001) and np.mean(band.sd) > sd.mean() + 0.3


@pytest.mark.parametrize(
    ("person", "changes", "reason"),
    [
        (Person(), {}, AGE_MISSING),
        (Person(age_years=2), {}, "4–17 years old"),
        (Person(age_years=95), {}, "60–86 years old"),
        (ADULT, {"treadmill": True}, "this walk was on a treadmill"),
        (ADULT, {"body_model": BodyModel.OTHER}, "another body model"),
        (ADULT, {"body_model": BodyModel.UNKNOWN}, "body model is not known"),
        (ADULT, {"conditions": Conditions(pace="fast")}, "usual pace, and this was fast"),
        (ADULT, {"conditions": Conditions(dual_task="counting")}, "second task: counting"),
    ],
)
def test_no_band_where_it_does_not_fit(results, person, changes, reason):
    found = knee(results, person, **changes)
    assert found.band is None and reason in found.reason


@pytest.mark.parametrize(
    ("person", "changes", "caution"),
    [
        (ADULT, {"conditions": Conditions(footwear="Trainers")}, "barefoot and unaided"),
        (ADULT, {"conditions": Conditions(aid="cane")}, "barefoot and unaided"),
        (ADULT, {"speed_m_s": 0.5}, "slower than the reference people's"),
        (Person(age_years=10), {}, "usual speed is assumed"),
    ],
)
def test_a_band_that_nearly_fits_says_so(results, person, changes, caution):
    assert caution in bands_note(recorded(results["kinematics"], **changes), person, available_sets())
    assert knee(results, person, **changes).band


def test_no_age_is_left_without_bands_between_child_and_adult(results):
    for age in range(4, 89):
        person = Person(age_years=age, height_m=1.5)
        assert knee(results, person).credit.startswith("Children" if age < 18 else "Adults")
        assert row(results["gait"], "speed", person).reference
        assert row(results["gait-scores"], "gdi", person).reference
    assert needs_age([results["gait"]], Person(), available_sets())
    assert not needs_age([results["gait"]], ADULT, available_sets())


def test_an_adults_hip_rotation_gets_a_guide_and_no_verdict(results):
    found = curve_references(results["kinematics"], ADULT, available_sets())
    assert [key for key, one in found.items() if one.band and one.band.guide_only] == [
        "hip_rotation",
        "foot_progression",
    ]
    assert row(results["gait-scores"], "gvs_hip_rotation", ADULT).reference is None


def test_a_childs_steps_are_judged_by_size(results):
    def median(key, leg_m):
        return row(results["gait"], key, Person(age_years=10, leg_length_m=leg_m)).reference.band.median

    # Pinzone's children with legs of about 0.55 m and 0.9 m
    assert [median("step_length", leg_m) for leg_m in (0.55, 0.9)] == pytest.approx([0.46, 0.66], abs=0.03)
    assert [median("cadence", leg_m) for leg_m in (0.55, 0.9)] == pytest.approx([146, 112], abs=5)
    assert "height is not given" in row(results["gait"], "cadence", Person(age_years=10)).no_reference


def test_no_score_is_too_good(results):
    gdi, gps = (row(results["gait-scores"], key, CHILD).reference for key in ("gdi", "gps"))
    assert [gdi.flag(140), gdi.flag(60), gps.flag(1), gps.flag(20)] == ["", "▼", "", "▲"]


@pytest.mark.parametrize(
    ("name", "age"),
    [("c3d/HC002D06.c3d", 10), ("visits/five-trials/trial2.c3d", 15), ("visits/one-adult/trial2.c3d", 35)],
)
def test_signs_and_units_agree_with_other_labs_walks(data, name, age):
    trial = load_trial(data / name, Setup(person=Person(age_years=age)))
    correlations = {}
    for analysis in ("kinematics", "gait"):
        result = with_bands(run_analysis(installed().get(analysis), [trial]), trial.person, available_sets())
        for series in result.series:
            # The pelvis hardly tilts, and the shape of hip rotation differs between labs.
            if series.normal and not series.normal.guide_only and series.key not in ("pelvic_tilt", "hip_rotation"):
                known = np.isfinite(series.y)
                own, normal = series.y[known], series.normal.mean[known]
                correlations.setdefault(series.key, []).append(np.corrcoef(own, normal)[0, 1])
                assert 1 / 3 < own.std() / normal.std() < 3, series.key
    assert len(correlations) >= 12
    assert not {key: legs for key, legs in correlations.items() if min(legs) < 0 or np.mean(legs) < 0.4}


def test_a_crouch_is_drawn_above_an_opaque_band(data):
    trial = load_trial(data / "patients" / "crouch.c3d", Setup(person=Person(age_years=12)))
    plugin = installed().get("kinematics")
    result = with_bands(run_analysis(plugin, [trial]), trial.person, available_sets())
    for side in FEET:
        curve = result.curve("knee_flexion", side)
        assert np.all(curve.y[5:55] > curve.normal.high[5:55])
    axes = next(axes for axes in result_figure(plugin, result).axes if axes.get_title().startswith("Knee flexion"))
    for band in axes.collections:
        assert to_hex(band.get_facecolor()[0], keep_alpha=True) == f"{plotting.BAND_COLOUR.lower()}ff"
        assert band.get_zorder() < min(line.get_zorder() for line in axes.lines)
    assert axes.collections and result.curve("knee_flexion", Side.LEFT).normal


@pytest.mark.parametrize("suffix", ["xlsx", "pdf"])
def test_both_reports_name_the_band_under_the_curves(data, tmp_path, suffix):
    out = tmp_path / f"report.{suffix}"
    walk = str(data / "patients" / "asymmetric.c3d")
    assert main(["report", walk, "--analysis", "kinematics", "--age", "10", "-o", str(out)]) == 0
    texts = pdf_pages(out) if suffix == "pdf" else [str(cell.value) for cell in cells(out)]
    assert squeezed("Children (Schwartz 2008), usual speed, n = 82") in squeezed("".join(texts))
