import importlib.metadata
import io
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from gaitlab.engine.catalog import discover, installed
from gaitlab.engine.example import write_example
from gaitlab.engine.figures import result_figure
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import AnalysisFailed, run_analysis
from gaitlab.model import Cancelled, Conditions, Edits, ParameterError, Person, Result, Setup, Task
from gaitlab.synthetic import balance
from gaitlab.synthetic.walk import insole_walk
from gaitlab.testing import contract_problems
from gaitlab.visit.pooling import pools

RAW = insole_walk(30.0)[0]
WALK = prepare_trial(RAW)


@pytest.fixture
def example(home):
    path = write_example("ours")
    yield path
    path.unlink()
    installed(reload=True)


def test_the_example_loads_from_the_users_folder_and_keeps_the_contract(example):
    assert contract_problems(discover().get("ours"), [WALK]) == []
    with pytest.raises(ParameterError, match="already"):
        write_example("ours")


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (lambda text: text + "\n(", "SyntaxError"),
        (lambda text: "import sys; sys.exit(3)", "SystemExit"),
        (lambda text: "import not_installed_here", "not_installed_here"),
        (lambda text: text.replace("PLUGIN =", "OTHER ="), "does not define PLUGIN"),
        (lambda text: text.replace("api_version=1", "api_version=99"), "plugin API 99"),
        (lambda text: text.replace('id="ours"', 'id="gait"'), "taken by a built-in"),
    ],
)
def test_a_broken_plugin_is_listed_with_its_error_and_the_others_load(example, change, error):
    example.write_text(change(example.read_text()))
    catalog = discover()
    (broken,) = [entry for entry in catalog.entries if entry.error]
    assert error in broken.error and catalog.get("gait").title == "Gait"


def test_a_package_offers_a_plugin_by_entry_point(example, tmp_path, monkeypatch):
    (tmp_path / "lab_package.py").write_text(example.read_text().replace('id="ours"', 'id="packaged"'))
    (tmp_path / "lab-1.0.dist-info").mkdir()
    (tmp_path / "lab-1.0.dist-info/METADATA").write_text("Name: lab\nVersion: 1.0\n")
    (tmp_path / "lab-1.0.dist-info/entry_points.txt").write_text("[gaitlab.plugins]\npackaged = lab_package:PLUGIN\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert importlib.metadata.version("lab") == "1.0"
    assert [entry.origin for entry in discover().entries if entry.name == "packaged"] == ["package"]


def swallowing(trials, parameters, context):
    with suppress(Cancelled):
        context.progress(0.5)
    return Result((installed().get("gait").quantities[0].of(1.0),))


@pytest.mark.parametrize(
    ("fault", "problem"),
    [
        ({"run": lambda *_: Result((installed().get("gait").quantities[0].of(random.random()),))}, "another result"),
        ({"run": lambda trials, *_: trials[0].strides[20]}, "failed"),
        ({"run": swallowing}, "cannot be stopped"),
        ({"draw": lambda *_: 1 / 0}, "cannot be drawn"),
        ({"citation": ""}, "no citation"),
        ({"tasks": (Task.STANDING,)}, "was not run"),
    ],
)
def test_the_kit_finds_a_broken_contract(fault, problem):
    plugin = replace(installed().get("gait"), **{"draw": lambda *_: None, **fault})
    assert any(problem in text for text in contract_problems(plugin, [WALK]))


def test_a_failure_names_the_trial_and_the_analysis():
    with pytest.raises(AnalysisFailed, match=r"Synthetic walk: Gait failed \(ZeroDivisionError"):
        run_analysis(replace(installed().get("gait"), run=lambda *_: 1 / 0), [WALK])


def test_an_analysis_that_does_not_fit_gives_the_reason_for_every_measure():
    result = run_analysis(installed().get("sway"), [WALK])
    assert result.measures and all(one.value is None and "quiet standing" in one.reason for one in result.measures)


def test_the_fingerprint_changes_with_all_that_a_result_depends_on():
    gait = installed().get("gait")
    runs = [
        (gait, WALK, {}),
        (gait, WALK, {"distance_m": 10}),
        (replace(gait, version="other"), WALK, {}),
        (gait, replace(WALK, checksum="other"), {}),
        (gait, prepare_trial(RAW, Setup(person=Person(mass_kg=90))), {}),
        (gait, prepare_trial(RAW, Setup(edits=Edits(swap_sides=True))), {}),
    ]
    prints = [run_analysis(plugin, [trial], settings).provenance.fingerprint for plugin, trial, settings in runs]
    assert len(set(prints)) == len(runs)
    assert run_analysis(gait, [prepare_trial(RAW)], {"distance_m": "0"}).provenance.fingerprint == prints[0]


def test_walks_are_pooled_only_with_their_like_and_stands_also_as_a_visit():
    aided = prepare_trial(RAW, Setup(conditions=Conditions(aid="cane")))
    gait, sway = installed().get("gait"), installed().get("sway")
    assert list(pools(gait, [WALK, aided, WALK]).values()) == [[WALK, WALK]]
    assert "differ in device or conditions" in run_analysis(gait, [WALK, aided]).warnings[0]
    stand = balance.standing(10.0)
    opened, closed = (
        prepare_trial(stand, Setup(Task.STANDING, conditions=Conditions(eyes=e))) for e in ("open", "closed")
    )
    assert list(pools(sway, [opened, opened]).values()) == [[opened, opened]]
    assert list(pools(sway, [opened, closed, closed]).values()) == [[opened, closed, closed], [closed, closed]]


def test_text_in_a_plot_is_never_a_formula():
    def draw(_, figure):
        axes = figure.subplots()
        axes.semilogy([1, 1000])
        axes.set_title(r"$\broken$")

    figure = result_figure(replace(installed().get("gait"), draw=draw), Result())
    figure.savefig(io.BytesIO(), format="raw")
    assert "100" in [label.get_text() for label in figure.axes[0].get_yticklabels()]
