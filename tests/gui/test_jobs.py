"""The pool as the user meets it: progress, Cancel, failures and closing in mid-job."""

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.gui.app import report_error
from gaitlab.logs import log_file, start_logging
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench

PLUGIN = """
import time
from gaitlab.api import *
ONE = Quantity("one", "One", "", "Always one.")
def run(trials, parameters, context):
    {body}
    return Result((ONE.of(1.0),))
PLUGIN = Plugin(id="{name}", version="1", api_version=1, title="{name}", summary="-", citation="-", quick={quick},
                tasks=(Task.WALK,), quantities=(ONE,), run=run, draw=lambda result, figure: 1 / 0)
"""
ENDLESS = "while True: context.progress(0.5, 'halfway'); time.sleep(0.01)"


@pytest.fixture
def lab_plugin(home):
    def write(name, body, quick=False):
        (home / "plugins").mkdir(exist_ok=True)
        (home / "plugins" / f"{name}.py").write_text(PLUGIN.format(name=name, body=body, quick=quick))
        installed(reload=True)

    yield write
    for path in (home / "plugins").glob("*.py"):
        path.unlink()
    installed(reload=True)


def start_endless(user, walk_file, lab_plugin):
    lab_plugin("endless", ENDLESS)
    user.new_project()
    user.bring_in(walk_file(), name="A")
    user.analyse("endless", wait=False)
    user.bot.waitUntil(lambda: "endless: walk – halfway" in user.text(), timeout=60_000)


def test_a_plugin_that_raises_fails_its_own_job_only(user, walk_file, lab_plugin):
    lab_plugin("faulty", "raise KeyError('oops')", quick=True)
    lab_plugin("undrawn", "pass", quick=True)
    user.new_project()
    user.bring_in(walk_file(), name="A")
    assert user.front is user.window and "faulty failed (KeyError" in user.text()
    assert user.value("stride_time", "Both")
    user.tab("undrawn")
    assert user.value("one", "Value") == "1.00" and user.plots()


def test_cancel_stops_a_job_and_it_stays_stopped(user, walk_file, lab_plugin):
    start_endless(user, walk_file, lab_plugin)
    user.click("Cancel")
    assert "It was cancelled" in user.text()
    user.tab("Summary")
    user.type("Assessor", "someone")
    user.tab("endless")
    user.click("Run again", wait=False)
    user.bot.waitUntil(lambda: "halfway" in user.text(), timeout=60_000)


def test_closing_in_mid_job_is_clean_and_keeps_what_was_finished(user, walk_file, lab_plugin, tmp_path):
    start_endless(user, walk_file, lab_plugin)
    user.window.close()
    user.wait()
    with Project(tmp_path / "project") as project:
        states = {status.slot.analysis: status.state for status in Workbench(project).statuses(1)}
        assert not project.read_only and states["gait"] == "current" and states["endless"] == "not run yet"


def test_the_plugins_dialog_shows_errors_and_writes_a_working_example(user, walk_file, lab_plugin):
    lab_plugin("broken", "these words are no Python")
    user.new_project()
    user.bring_in(walk_file(), name="A")
    user.menu("Plugins")
    assert user.front.table.text(0, 0) == "broken" and "SyntaxError" in user.front.details.toPlainText()
    user.click("Write an example")
    user.click("Close")
    user.tab("my-analysis")
    assert user.value("slow_strides", "Left")


def test_an_unexpected_error_shows_one_plain_dialog_and_logs_no_patient(user):
    start_logging()
    for _ in range(2):
        try:
            raise KeyError("Secret Name")
        except KeyError as error:
            report_error(user.window, error, error.__traceback__)
    assert "Your project is intact" in user.text() and "Secret" not in user.text()
    user.click("OK")
    assert user.front is user.window
    assert "KeyError" in log_file().read_text() and "Secret" not in log_file().read_text()
