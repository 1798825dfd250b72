"""A visit in the commands and the window, and at ten times its size. Exits with 1 if a figure is outside its limit.

python -m benchmarks.visits inspect|window|passes|history FOLDER
python -m benchmarks.visits findings

FOLDER holds the C3D files of one visit. Larger visits and histories are made of copies of its walks.
``findings`` generates its own visit: eight passes of 8 s with markers, plates and 16 muscles, and their static.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial
from itertools import count, cycle, islice
from pathlib import Path
from unittest import mock

import ezc3d
import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from benchmarks.measure import Row, best_seconds, figure_row, peak_megabytes, print_rows, under
from gaitlab.contract import Context
from gaitlab.demo import _normal_curves
from gaitlab.engine.loading import load_trial
from gaitlab.events.edits import exclude_stride
from gaitlab.gui.app import application, has_screen, show_window
from gaitlab.gui.exercise import settle
from gaitlab.gui.main_window import MainWindow
from gaitlab.model import Patient, Task, Visit
from gaitlab.project.importing import import_recordings
from gaitlab.project.intake import batches
from gaitlab.project.records import TrialRecord
from gaitlab.project.snapshot import Snapshot
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report.of_project import assessment_of
from gaitlab.report.writing import write_report
from gaitlab.synthetic import hemiparesis, overground

_MOST_MEGABYTES = 1000
_MOST_TIMES_FOR_TENFOLD = 12
_JITTER_MM = 1.0
_PASSES, _PASS_S = 8, 8.0
# Five more for each leg, with when they are active as shares of the gait cycle.
_MORE_MUSCLES = {
    "soleus": (0.1, 0.52),
    "vastus lateralis": (0.9, 1.2),
    "biceps femoris": (0.8, 1.12),
    "semitendinosus": (0.82, 1.15),
    "gluteus medius": (0.96, 1.4),
}
_FIRST_VISIT = date(2020, 1, 1)
_PATIENT = Patient("Benchmark", "", date(1980, 1, 1))  # with an age, so that reference bands apply
_copy_numbers = count(1)


def inspect_rows(walks: Sequence[Path], scratch: Path) -> list[Row]:
    # An installed program has its bytecode, as the libraries beside it have.
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(scratch), "PYTHONDONTWRITEBYTECODE": ""}

    def seconds(*words: str) -> float:
        command = [sys.executable, *words, str(walks[0])]
        return best_seconds(lambda: subprocess.run(command, check=True, env=environment, capture_output=True), 1)

    peer, own = ("-c", "import sys, ezc3d; ezc3d.c3d(sys.argv[1])"), ("-m", "gaitlab", "inspect")
    in_turns = [(seconds(*peer), seconds(*own)) for _ in range(20)]  # so that a slow spell hits both
    peer_s, own_s = map(min, zip(*in_turns, strict=True))
    return [
        figure_row("A script that opens the walk with ezc3d (s)", peer_s),
        figure_row("gaitlab inspect, times as long", own_s / peer_s),
    ]


def copies(paths: Sequence[Path], number: int, scratch: Path) -> list[Path]:
    """Each has noise of its own on its first marker, so that it counts as a new recording."""
    made = []
    for path in islice(cycle(paths), number):
        serial = next(_copy_numbers)
        copy = scratch / f"pass{serial:04}.c3d"
        recording = ezc3d.c3d(str(path))
        marker = recording["data"]["points"][:3, 0]
        marker += np.random.default_rng(serial).normal(0, _JITTER_MM, marker.shape)
        recording.write(str(copy))
        made.append(copy)
    return made


def open_window(scratch: Path) -> MainWindow:
    application()
    window = show_window()
    window.open_project(scratch / "project", create=True)
    return window


def seconds_to_findings(
    window: MainWindow, action: Callable[[], object], is_done: Callable[[Snapshot], bool], first: bool = False
) -> float:
    """Until the summary is painted with every analysis's result; or, with ``first``, with its findings."""
    assert window.workspace is not None
    session = window.workspace.session
    summary = window.workspace.tabs.summary

    def is_shown(snapshot: Snapshot) -> bool:
        return (summary.findings is not None and not session.updating) if first else not snapshot.due

    start = time.perf_counter()
    action()
    while session.snapshot is None or not is_shown(session.snapshot) or not is_done(session.snapshot):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.repaint()
    taken_s = time.perf_counter() - start
    settle(window)
    return taken_s


def drop_seconds(window: MainWindow, paths: Sequence[Path], first: bool = False) -> float:
    assert window.workspace is not None
    workspace = window.workspace
    project = workspace.session.project
    visit_id = project.add_visit(project.add_patient(_PATIENT), Visit(_FIRST_VISIT))
    workspace.show_visit(visit_id)
    settle(window)

    def has_all(snapshot: Snapshot) -> bool:
        return len(snapshot.trials) == len(paths) and bool(snapshot.results)

    def drop() -> None:
        batches.split(paths, Context())  # as the window does, to ask whose files they are
        workspace.imports.start({visit_id: paths})

    return seconds_to_findings(window, drop, has_all, first)


def leave_out_seconds(window: MainWindow, record: TrialRecord, first: bool) -> float:
    assert window.workspace is not None
    session = window.workspace.session
    stride = session.workbench.trial(record.id).used_strides()[0]
    edits = exclude_stride(record.setup.edits, stride)

    def has_edit(snapshot: Snapshot) -> bool:
        return any(trial.id == record.id and trial.setup.edits == edits for trial in snapshot.trials)

    action = partial(session.change_setup, record.id, "stride left out", edits=edits)
    return seconds_to_findings(window, action, has_edit, first)


def window_rows(files: Sequence[Path], scratch: Path) -> list[Row]:
    window = open_window(scratch)
    rows = [figure_row("ezc3d reading the visit (s)", best_seconds(lambda: [ezc3d.c3d(str(path)) for path in files]))]
    drop_seconds(window, copies(files, len(files), scratch))  # to warm up
    for first, until in ((True, "the findings"), (False, "every analysis's result")):
        drops_s = [drop_seconds(window, copies(files, len(files), scratch), first) for _ in range(3)]
        assert window.workspace is not None and window.workspace.session.snapshot is not None
        walks = [trial for trial in window.workspace.session.snapshot.trials if trial.details.task is Task.WALK]
        edits_s = [leave_out_seconds(window, record, first) for record in walks]
        rows.append(under(f"From dropping it on the window to {until} (s)", min(drops_s), 2))
        rows.append(under(f"From leaving a stride out to {until} (s)", min(edits_s), 0.5))
    window.close()
    return rows


def full_visit(scratch: Path) -> list[Path]:
    """A static and passes that no earlier call has made."""
    person = hemiparesis.Hemiparesis(_normal_curves(), severity=1.0, mass_kg=68.0, height_m=1.66)
    serials = list(islice(_copy_numbers, _PASSES))
    static = person.write_static(scratch / f"static{serials[0]:04}.c3d")
    with static.open("ab") as file:  # or the project would hold it back, as another patient's
        file.write(serials[0].to_bytes(512))
    with mock.patch.object(hemiparesis, "_PASS_S", _PASS_S), mock.patch.dict(overground.MUSCLES, _MORE_MUSCLES):
        return [static, *(person.write(scratch / f"pass{serial:04}.c3d", seed=serial) for serial in serials)]


def findings_rows(_: Sequence[Path], scratch: Path) -> list[Row]:
    window = open_window(scratch)
    _warming_up, *first_s = [drop_seconds(window, full_visit(scratch), first=True) for _ in range(3)]
    files = full_visit(scratch)
    all_s = drop_seconds(window, files)
    window.close()
    return [
        figure_row("ezc3d reading the visit (s)", best_seconds(lambda: [ezc3d.c3d(str(path)) for path in files], 2)),
        under("From dropping it on the window to the first findings (s)", min(first_s), 2),
        figure_row("Until every analysis has its result (s)", all_s),
    ]


def report_seconds(workbench: Workbench, visit_id: int, scratch: Path) -> float:
    def report() -> None:
        write_report(assessment_of(workbench, visit_id, Context()), scratch / "report.pdf")

    return best_seconds(report, 1)


def passes_rows(walks: Sequence[Path], scratch: Path) -> list[Row]:
    window = open_window(scratch)
    taken_s = {}

    def drop_and_report() -> None:
        assert window.workspace is not None
        session = window.workspace.session
        for passes in (2, 5, 10, 50, 100):  # the first warms up
            taken_s[passes] = drop_seconds(window, copies(walks, passes, scratch))
            taken_s[passes] += report_seconds(session.workbench, session.visit_id or 0, scratch)

    megabytes = peak_megabytes(drop_and_report)
    window.close()
    rows = []
    for usual in (5, 10):
        times = taken_s[10 * usual] / taken_s[usual]
        rows.append(figure_row(f"{usual} passes, from the drop to the saved PDF (s)", taken_s[usual]))
        rows.append(under(f"{10 * usual} passes, times as long", times, _MOST_TIMES_FOR_TENFOLD))
    return [*rows, under("Peak memory (MB)", megabytes, _MOST_MEGABYTES)]


def history_rows(walks: Sequence[Path], scratch: Path) -> list[Row]:
    application()
    visit_ids = []
    taken_s = {}
    with Project.create(scratch / "project") as project:
        patient_id = project.add_patient(_PATIENT)
        workbench = Workbench(project)
        for week, path in enumerate(copies(walks, 200, scratch)):
            visit_ids.append(project.add_visit(patient_id, Visit(_FIRST_VISIT + timedelta(weeks=week))))
            import_recordings(workbench, visit_ids[-1], [path], Context())
            workbench.up_to_date(visit_ids[-1], Context())
        del workbench

        def report() -> None:
            for visits in (2, 20, 200):  # the first warms up
                taken_s[visits] = report_seconds(Workbench(project), visit_ids[visits - 1], scratch)

        megabytes = peak_megabytes(report)
    return [
        figure_row("The PDF of a patient's 20th visit, in a project just opened (s)", taken_s[20]),
        under("That of the 200th, times as long", taken_s[200] / taken_s[20], _MOST_TIMES_FOR_TENFOLD),
        under("Peak memory (MB)", megabytes, _MOST_MEGABYTES),
    ]


def main() -> int:
    parts = {"inspect": inspect_rows, "window": window_rows, "passes": passes_rows, "history": history_rows}
    parts["findings"] = findings_rows
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path, nargs="?")
    arguments = parser.parse_args()
    if arguments.folder is None and arguments.part != "findings":
        parser.error(f"{arguments.part} needs a FOLDER")
    if not has_screen():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["GAITLAB_HOME"] = scratch
        files = sorted(arguments.folder.glob("*.c3d")) if arguments.folder else []
        if arguments.part != "window":
            files = [path for path in files if load_trial(path).task is Task.WALK]
        rows = parts[arguments.part](files, Path(scratch))
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
