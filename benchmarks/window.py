"""The window's start, an import, panning, playing, and a large project. Exits with 1 if a figure is outside its limit.

python -m benchmarks.window

It uses the screen if there is one. Each figure stands beside that of a bare library doing the like in the same run.
"""

import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from benchmarks.measure import Row, best_seconds, figure_row, print_rows, under
from gaitlab.gui.app import application, has_screen, show_window
from gaitlab.gui.exercise import settle
from gaitlab.gui.main_window import MainWindow
from gaitlab.gui.node import Node
from gaitlab.gui.signals.view import SignalView
from gaitlab.model import Patient, Visit
from gaitlab.project.database import DATABASE_NAME
from gaitlab.project.store import Project
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.overground import write_overground
from gaitlab.synthetic.walk import insole_walk

_IMPORTS = "import os, PySide6.QtWidgets, matplotlib.backends.backend_qtagg; os._exit(0)"
_FIRST_PAINT = """
import os
from gaitlab.cli.main import main
from gaitlab.gui.app import application
from PySide6.QtCore import QEvent, QObject

class Watch(QObject):
    def eventFilter(self, watched, event):
        return event.type() == QEvent.Type.Paint and os._exit(0)

application().installEventFilter(watch := Watch())
main([])
"""


def start_rows() -> list[Row]:
    def seconds(program: str) -> float:
        return best_seconds(lambda: subprocess.run([sys.executable, "-c", program], check=True, timeout=60))

    peer_s = seconds(_IMPORTS)
    own_s = seconds(_FIRST_PAINT)
    return [
        figure_row("Importing PySide6.QtWidgets and matplotlib's Qt canvas (s)", peer_s),
        under("From the start to the window's first paint, times as long", own_s / peer_s, 2),
    ]


def run_until(done: Callable[[], object]) -> None:
    while not done():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def import_seconds(window: MainWindow, path: Path) -> float:
    """Into a new patient's visit, until every analysis that starts by itself has its result."""
    assert window.workspace is not None
    session = window.workspace.session
    visit_id = session.project.add_visit(session.project.add_patient(Patient(path.stem)), Visit(date.today()))
    window.workspace.show_visit(visit_id)
    settle(window)
    start = time.perf_counter()
    window.workspace.imports.start({visit_id: [path]})
    run_until(lambda: session.snapshot and session.snapshot.results and not session.snapshot.due)
    taken_s = time.perf_counter() - start
    settle(window)
    return taken_s


def show_signals(window: MainWindow) -> SignalView:
    """Of the selected visit's first trial."""
    assert window.workspace is not None and window.workspace.node is not None
    node = window.workspace.node
    project = window.workspace.session.project
    window.workspace.tree.select(Node(node.patient_id, node.visit_id, project.trials(node.visit_id or 0)[0].id))
    settle(window)
    return window.workspace.tabs.signals


def pan_milliseconds(window: MainWindow, width_s: float) -> float:
    """The slowest in twenty of 100 steps through the selected visit's walk."""
    canvas = show_signals(window).canvas
    times = []
    for start_s in np.linspace(0, canvas.scene.duration_s - width_s, 100):
        canvas.scene.look_at(start_s, width_s)
        canvas.redraw()
        times.append(best_seconds(canvas.repaint, 1))
    return 1000 * float(np.percentile(times, 95))


def walk_rows(window: MainWindow, folder: Path) -> list[Row]:
    window.open_project(folder / "walks", create=True)
    short = [write_csv(insole_walk(120, seed=seed)[0], folder / f"{seed}.csv") for seed in range(4)]
    hour, _ = insole_walk(3600)
    long = write_csv(hour, folder / "hour.csv")
    _warming_up, *warm_s = [import_seconds(window, path) for path in short]
    short_s = min(warm_s)
    long_s = import_seconds(window, long)
    figure = Figure(figsize=(9, 5))
    for axes, channel in zip(figure.subplots(2), hour.channels, strict=True):
        axes.plot(channel.times_s, channel.data)
    return [
        figure_row("pandas.read_csv of a 2-minute walk (s)", best_seconds(lambda: pd.read_csv(short[0], skiprows=1))),
        under("That walk from import to results (s)", short_s, 1),
        under("A 60-minute walk, times as long", long_s / short_s, 40),
        figure_row("matplotlib drawing the 60-minute walk (ms)", 1000 * best_seconds(FigureCanvasAgg(figure).draw)),
        under("One step of panning it, with 12 s in view (ms)", pan_milliseconds(window, 12), 50),
        under("The same with 50 minutes in view (ms)", pan_milliseconds(window, 3000), 50),
    ]


def figure_rows(window: MainWindow, folder: Path) -> list[Row]:
    """One picture of the playing figure, with the signals beside it, on the processor alone."""
    write_overground(folder / "pass.c3d")
    import_seconds(window, folder / "pass.c3d")
    view = show_signals(window)
    skeleton = view.player.figure.skeleton
    assert skeleton is not None

    def show(frame: int) -> None:
        view.canvas.point_at(skeleton.time_of(frame))
        view.repaint()

    times_s = [best_seconds(partial(show, frame), 1) for frame in range(0, skeleton.frames, 2)]
    slow_ms = 1000 * float(np.percentile(times_s, 95))
    peer = Figure(figsize=(3, 4))
    axes = peer.subplots()
    for link in skeleton.links:
        axes.plot(*skeleton.positions(0)[list(link)][:, [0, 2]].T, marker=".")
    return [
        figure_row("matplotlib drawing the stick figure alone (ms)", 1000 * best_seconds(FigureCanvasAgg(peer).draw)),
        under("One picture of the figure and its signals, slowest in twenty (ms)", slow_ms, 33),
    ]


def project_rows(window: MainWindow, folder: Path) -> list[Row]:
    with Project.create(folder) as project, project.database.transaction():
        for number in range(2000):
            patient_id = project.add_patient(Patient(f"Synthetic {number}", f"R{number:05}", date(1950, 1, 1)))
            for month in (1, 2, 3):
                project.add_visit(patient_id, Visit(date(2025, month, 1)))

    def bare() -> None:
        with closing(sqlite3.connect(folder / DATABASE_NAME)) as connection:
            connection.execute("SELECT * FROM patients").fetchall()

    def open_and_search() -> None:
        window.close_project()
        window.open_project(folder)
        window.repaint()
        assert window.workspace is not None
        window.workspace.tree.search.setText("r01234")
        view = window.workspace.tree.view
        run_until(lambda: view.topLevelItemCount() == 1)
        window.repaint()

    return [
        figure_row("SQLite alone listing 2,000 patients (s)", best_seconds(bare)),
        under("Opening that project in the window and finding one (s)", best_seconds(open_and_search), 1),
    ]


def main() -> int:
    if not has_screen():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GAITLAB_HOME"] = folder
        rows = start_rows()
        application()
        window = show_window()
        rows += walk_rows(window, Path(folder))
        rows += figure_rows(window, Path(folder))
        rows += project_rows(window, Path(folder, "large"))
        window.close()
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
