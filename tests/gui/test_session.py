"""The order in which the window computes, and what it shows meanwhile."""

import threading

import ezc3d
import pytest

from gaitlab.events.edits import exclude_span
from gaitlab.model import Edits
from gaitlab.project.workbench import Workbench
from gaitlab.synthetic.overground import overground_pass


@pytest.fixture
def gates(monkeypatch):
    """An analysis waits at its gate while that is cleared."""
    gates = {"gait": threading.Event(), "emg": threading.Event()}
    compute = Workbench.compute

    def held(self, status, context):
        if status.slot.analysis in gates:
            gates[status.slot.analysis].wait(60)
        compute(self, status, context)

    monkeypatch.setattr(Workbench, "compute", held)
    for gate in gates.values():
        gate.set()
    yield gates
    for gate in gates.values():
        gate.set()


def test_findings_do_not_wait_for_the_muscles_and_stay_while_they_are_updated(user, gates, tmp_path):
    user.new_project()
    user.bring_in(*(overground_pass(seed=seed).write(tmp_path / f"{seed}.c3d") for seed in (1, 2)), name="A")
    user.tab("Summary")
    session, summary = user.workspace.session, user.workspace.tabs.summary
    old = summary.findings
    assert old is not None and "Updating" not in user.text()

    for gate in gates.values():
        gate.clear()
    session.change_setup(1, "test", edits=exclude_span(Edits(), 0.5, 1.5))
    user.bot.waitUntil(lambda: "Updating" in user.text(), timeout=30_000)
    assert summary.findings is old and old.isVisible()
    assert not any(getattr(job.key, "analysis", "") == "emg" for job in session.jobs.active)

    gates["gait"].set()
    user.bot.waitUntil(lambda: not session.updating, timeout=30_000)
    assert summary.findings not in (None, old) and "Updating" not in user.text()
    assert "emg" in {status.slot.analysis for status in session.snapshot.due}
    gates["emg"].set()
    user.wait()
    assert not session.snapshot.due


def test_a_walk_s_static_is_chosen_in_its_form_and_a_copy_is_named(user, data, tmp_path):
    static, walk = (path.read_bytes() for path in sorted((data / "visits" / "one-adult").iterdir()))
    files = {"trial1": static, "trial2": walk, "trial2 copy": walk + bytes(512), "trial10": static}
    paths = [tmp_path / f"{name}.c3d" for name in files]
    for path, content in zip(paths, files.values(), strict=True):
        path.write_bytes(content)
    again = ezc3d.c3d(str(paths[-1]))
    again["data"]["points"][:3] += 1.0
    again.write(str(paths[-1]))
    user.new_project()
    user.bring_in(*paths, name="A")
    user.tab("Summary")
    assert "trial2 copy is the same recording as trial2" in user.text()
    bench = user.workspace.session.workbench
    assert bench.trial(2).static == user.project.trial(1).checksum
    user.in_tree("trial2")
    user.choose("Static", "trial10")
    assert bench.trial(2).static == user.project.trial(4).checksum
