"""Each analysis, on a trial that is generated with the answer in it."""

import io
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

from gaitlab.contract import Plugin
from gaitlab.engine.catalog import Entry, installed
from gaitlab.engine.figures import DRAWING, new_figure
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import BodyModel, EventSource, Result, Scalar, Setup, Side, Task, Trial
from gaitlab.selftest.check import Check, Wrong, near, require
from gaitlab.synthetic import balance
from gaitlab.synthetic.overground import Walker, write_overground
from gaitlab.synthetic.walk import driver_and_follower, insole_walk, with_feet
from gaitlab.testing import contract_problems, sample_trials
from gaitlab.toolkit import scores

_WALKER = Walker(step_m=(0.6, 0.66), knee_swing_deg=(50.0, 60.0))


def checks() -> Iterator[Check]:
    """A built-in analysis that has gone missing fails too."""
    for analysis, answer in KNOWN_ANSWERS.items():
        yield Check(f"Analyse {analysis}", partial(_built_in, analysis, answer))
    for entry in installed().entries:
        if entry.origin != "built-in":
            yield Check(f"Analyse {entry.name} (the lab's own)", partial(_labs_own, entry))


def _built_in(analysis: str, answer: Callable[[Plugin, Path], list[str]], folder: Path) -> str:
    errors = [entry.error for entry in installed().entries if entry.name.replace("_", "-") == analysis and entry.error]
    require(installed().find(analysis), "; ".join(errors) or "it is not installed")
    return "; ".join(answer(installed().get(analysis), folder))


def _labs_own(entry: Entry, _: Path) -> str:
    plugin = entry.plugin
    if plugin is None:
        raise Wrong(entry.error)
    if all(plugin.unmet(trial) for trial in sample_trials()):
        return "loads; no generated trial has what it needs, so it was not run"
    problems = contract_problems(plugin)
    require(not problems, " ".join(problems))
    return "keeps the plugin contract; its numbers are the lab's to check"


def _run(plugin: Plugin, trial: Trial, **settings: Scalar) -> Result:
    """The result, whose plots have been drawn."""
    result = run_analysis(plugin, [trial], settings)
    require(not result.unavailable, f"not available: {result.unavailable}")
    with DRAWING:
        figure = new_figure()
        plugin.draw(result, figure)
        figure.savefig(io.BytesIO(), format="png", dpi=30)
    return result


def _treadmill(folder: Path, duration_s: float) -> Trial:
    path = folder / "treadmill.c3d"
    write_overground(path, _WALKER, duration_s=duration_s, treadmill=True)
    return load_trial(path)


def _gait(plugin: Plugin, folder: Path) -> list[str]:
    insoles = _run(plugin, prepare_trial(insole_walk(60, stride_s=1.2, stance=(0.6, 0.66))[0]))
    markers = _run(plugin, _treadmill(folder, 8))
    return [
        near("stride time (s)", insoles.value("stride_time"), 1.2, 0.01),
        near("right stance (%)", insoles.value("stance_percent", Side.RIGHT), 66, 1),
        near("speed (m/s)", markers.value("speed"), _WALKER.speed_m_s, 0.03),
        near("left step (m)", markers.value("step_length", Side.LEFT), _WALKER.step_m[0], 0.02),
    ]


def _kinematics(plugin: Plugin, folder: Path) -> list[str]:
    peak = _run(plugin, _treadmill(folder, 8)).value("knee_flexion_swing_peak", Side.LEFT)
    return [near("left knee in swing (deg)", peak, _WALKER.knee_swing_deg[0], 0.5)]


def _gait_scores(plugin: Plugin, folder: Path) -> list[str]:
    """The generated pelvis stays level, so its score is the size of the controls' own movement."""
    trial = prepare_trial(_treadmill(folder, 8), Setup(body_model=BodyModel.CONVENTIONAL))
    result = _run(plugin, trial, controls="published")
    controls = scores.published_controls()
    movement = math.sqrt(fmean(value**2 for value in controls.mean[1]))
    require(result.value("gdi", Side.LEFT), "there is no Gait Deviation Index")
    return [near("left pelvic obliquity (deg)", result.value("gvs_pelvic_obliquity", Side.LEFT), movement, 0.01)]


def _rhythm(plugin: Plugin, _: Path) -> list[str]:
    result = _run(plugin, prepare_trial(insole_walk(300, stride_s=1.1, stride_sd_s=0.03)[0]))
    return [
        near("mean stride (s)", result.value("stride_mean"), 1.1, 0.01),
        near("its SD (s)", result.value("stride_sigma"), 0.03, 0.005),
    ]


def _rhythm_emd(plugin: Plugin, _: Path) -> list[str]:
    """The published W goes with the square of the strides' scatter."""

    def w(stride_sd_s: float) -> float:
        raw, events = insole_walk(300, stride_sd_s=stride_sd_s)
        trial = prepare_trial(replace(raw, events=events[:1000]), Setup(Task.WALK, event_source=EventSource.FILE))
        return _run(plugin, trial, skip_s=0.0).value("stride_w") or float("nan")

    return [near("W at twice the scatter, times as large", w(0.02) / w(0.01), 4, 0.05)]


def _asymmetry(plugin: Plugin, _: Path) -> list[str]:
    result = _run(plugin, prepare_trial(insole_walk(60, load=(0.9, 1.0))[0]))
    return [
        near("first peak", result.value("peak1_asymmetry"), 0.1 / 1.9, 0.002),
        near("shape in D4", result.value("alpha_d4_sym9"), 0, 0.002),
    ]


def _causal(plugin: Plugin, _: Path) -> list[str]:
    trial = prepare_trial(with_feet(*driver_and_follower()), Setup(Task.WALK))
    result = _run(plugin, trial, ensemble_size=50)
    along = result.value("d2_left_to_right") or 0.0
    against = result.value("d2_right_to_left") or 0.0
    require(along > 3 * against, f"left drives right, but the coupling is {along:.3g} that way and {against:.3g} back")
    ours = _run(plugin, trial, ensemble_size=2, engine="fast").value("d1_mean")
    peer = _run(plugin, trial, ensemble_size=2, engine="pyemd").value("d1_mean")
    return ["left drives right", near("kernel against PyEMD", ours, peer or float("nan"), 0.005)]


def _band_measures(plugin: Plugin, _: Path) -> list[str]:
    result = _run(plugin, prepare_trial(insole_walk(60, stride_sd_s=0.0)[0]))
    return [near("correlation of like feet", result.value("low_cross_correlation"), 1, 0.02)]


def _sway(plugin: Plugin, _: Path) -> list[str]:
    result = _run(plugin, prepare_trial(balance.standing(sway_cm=0.6)))
    return [
        near("front to back (cm)", result.value("rms_ap"), 0.6, 0.01),
        near("sideways", result.value("rms_ml"), 0.3, 0.01),
    ]


def _initiation(plugin: Plugin, _: Path) -> list[str]:
    result = _run(plugin, prepare_trial(balance.initiation(3.0)))
    return [near("onset (s)", result.value("onset_time"), 3, 0.05)]


def _perturbation(plugin: Plugin, _: Path) -> list[str]:
    result = _run(plugin, prepare_trial(balance.perturbation([2.0])))
    return [near("onset (s)", result.value("onset_time"), 2, 0.02)]


def _emg(plugin: Plugin, _: Path) -> list[str]:
    marks = _run(plugin, prepare_trial(balance.perturbation([2.0]))).marks
    first_s = min((mark.time_s for mark in marks), default=None)
    return [near("first burst (s)", first_s, 2 + min(balance.PERTURBATION_LATENCIES_S.values()), 0.015)]


def _muscle_model(plugin: Plugin, folder: Path) -> list[str]:
    """The generated muscles follow the gait cycle, as the joints do, so one predicts the other."""
    result = _run(plugin, _treadmill(folder, 8), hidden_units=6)
    return [near("held-out correlation", result.value("correlation"), 1, 0.25)]


def _screening(plugin: Plugin, _: Path) -> list[str]:
    declined = run_analysis(plugin, [prepare_trial(insole_walk(10)[0])], {}).unavailable
    require("needs a walk of" in declined, "a walk of 10 s was not declined")
    result = _run(plugin, prepare_trial(insole_walk(120, stride_sd_s=0.03, stance=(0.63, 0.65))[0]))
    scores = [measure.value for measure in result.measures if measure.value is not None]
    require(all(0 <= score <= 1 for score in scores), "a score lies outside 0 to 1")
    return [f"declines a short walk, and {len(scores)} model(s) score a long one"]


KNOWN_ANSWERS: Mapping[str, Callable[[Plugin, Path], list[str]]] = {
    "gait": _gait,
    "kinematics": _kinematics,
    "gait-scores": _gait_scores,
    "rhythm": _rhythm,
    "sway": _sway,
    "initiation": _initiation,
    "perturbation": _perturbation,
    "emg": _emg,
    "muscle-model": _muscle_model,
    "rhythm-emd": _rhythm_emd,
    "asymmetry": _asymmetry,
    "causal": _causal,
    "band-measures": _band_measures,
    "screening": _screening,
}
