"""Going through the real window's tabs, for the installation check."""

import os
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from gaitlab.gui.app import application, has_screen, show_window
from gaitlab.gui.figure_view import FigureView
from gaitlab.gui.main_window import MainWindow
from gaitlab.gui.views.measure_table import MeasureTable

_PATIENCE_S = 300.0
_ROUND_MS = 25
_IDLE_ROUNDS = 8  # longer than a figure waits before it is drawn again


@dataclass
class Seen:
    on_screen: bool
    stride_time: str = "nan"
    tabs: int = 0
    plots: int = 0
    traces: int = 0
    errors: list[str] = field(default_factory=list)


def start_qt() -> bool:
    """Gives whether it draws on a screen."""
    if not has_screen():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return application().platformName() != "offscreen"


def exercise(project: Path) -> Seen:
    """Open a project of one patient with a walk, and look at each page of each tab."""
    seen = Seen(start_qt())
    hook = sys.excepthook
    sys.excepthook = lambda kind, error, _: seen.errors.append(f"{kind.__name__}: {error}")
    window = show_window(project)
    try:
        _look_around(window, seen)
        seen.errors += [box.text() for box in window.findChildren(QMessageBox)]
    finally:
        window.close()
        window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        sys.excepthook = hook
    return seen


def settle(window: MainWindow) -> None:
    """Run the window until no job is left and none follows."""
    deadline = time.monotonic() + _PATIENCE_S
    idle = 0
    while idle < _IDLE_ROUNDS:
        loop = QEventLoop()
        QTimer.singleShot(_ROUND_MS, loop.quit)
        loop.exec()
        idle = 0 if window.jobs.active else idle + 1
        if time.monotonic() > deadline:
            raise TimeoutError("the window's jobs did not finish")


def _look_around(window: MainWindow, seen: Seen) -> None:
    settle(window)
    if window.workspace is None:
        return
    tabs = window.workspace.tabs
    for page in [page for pages in tabs.plan.values() for page in pages]:
        tabs.open_page(page)
        settle(window)
        if not window.grab().isNull():
            seen.tabs += 1
        seen.plots += sum(view.isVisible() and not view.image.isNull() for view in window.findChildren(FigureView))
        for table in window.findChildren(MeasureTable):
            if table.isVisible() and any(row.key == "stride_time" for row in table.measures):
                seen.stride_time = table.value_text("stride_time", "Both")
    seen.traces = len(tabs.signals.canvas.scene.lanes)
