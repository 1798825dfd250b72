"""A visit in the commands and the window, and at ten times its size. Exits with 1 if a figure is outside its limit.

python -m benchmarks.visits inspect|window|passes|history FOLDER

FOLDER holds the C3D files of one visit. Larger visits and histories are made of copies of its walks.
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

import ezc3d
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from benchmarks.measure import Row, best_seconds, figure_row, peak_megabytes, print_rows, under
from gaitlab.contract import Context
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

_MOST_MEGABYTES = 1000
_MOST_TIMES_FOR_TENFOLD = 12
_C3D_BLOCK_BYTES = 512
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
        under("gaitlab inspect, times as long", own_s / peer_s, 2),
    ]


def copies(paths: Sequence[Path], number: int, scratch: Path) -> list[Path]:
    """Each ends in a block of its own, which no reader uses, so that it counts as a new recording."""
    made = []
    for path in islice(cycle(paths), number):
        serial = next(_copy_numbers)
        copy = scratch / f"pass{serial:04}.c3d"
        copy.write_bytes(path.read_bytes() + serial.to_bytes(_C3D_BLOCK_BYTES))
        made.append(copy)
    return made


def open_window(scratch: Path) -> MainWindow:
    application()
    window = show_window()
    window.open_project(scratch / "project", create=True)
    return window


def seconds_to_findings(window: MainWindow, action: Callable[[], object], is_done: Callable[[Snapshot], bool]) -> float:
    """Until every analysis has its result and the summary has been painted."""
    assert window.workspace is not None
    session = window.workspace.session
    start = time.perf_counter()
    action()
    while session.snapshot is None or session.snapshot.due or not is_done(session.snapshot):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.repaint()
    taken_s = time.perf_counter() - start
    settle(window)
    return taken_s


def drop_seconds(window: MainWindow, paths: Sequence[Path]) -> float:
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

    return seconds_to_findings(window, drop, has_all)


def leave_out_seconds(window: MainWindow, record: TrialRecord) -> float:
    assert window.workspace is not None
    session = window.workspace.session
    stride = session.workbench.trial(record.id).used_strides()[0]
    edits = exclude_stride(record.setup.edits, stride)

    def has_edit(snapshot: Snapshot) -> bool:
        return any(trial.id == record.id and trial.setup.edits == edits for trial in snapshot.trials)

    action = partial(session.change_setup, record.id, "stride left out", edits=edits)
    return seconds_to_findings(window, action, has_edit)


def window_rows(files: Sequence[Path], scratch: Path) -> list[Row]:
    window = open_window(scratch)
    _warming_up, *drops_s = [drop_seconds(window, copies(files, len(files), scratch)) for _ in range(4)]
    assert window.workspace is not None and window.workspace.session.snapshot is not None
    walks = [trial for trial in window.workspace.session.snapshot.trials if trial.details.task is Task.WALK]
    edits_s = [leave_out_seconds(window, record) for record in walks]
    window.close()
    return [
        figure_row("ezc3d reading the visit (s)", best_seconds(lambda: [ezc3d.c3d(str(path)) for path in files])),
        under("From dropping it on the window to the findings (s)", min(drops_s), 2),
        under("From leaving a stride out to the findings (s)", min(edits_s), 0.5),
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    if not has_screen():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["GAITLAB_HOME"] = scratch
        files = sorted(arguments.folder.glob("*.c3d"))
        if arguments.part != "window":
            files = [path for path in files if load_trial(path).task is Task.WALK]
        rows = parts[arguments.part](files, Path(scratch))
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
