"""Starting the window, and what happens when something unexpected goes wrong in it."""

import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt, QThread, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from gaitlab import __version__, paths
from gaitlab.gui.main_window import MainWindow
from gaitlab.gui.style import TITLE_BAR_PX, dress
from gaitlab.gui.widgets import tell
from gaitlab.logs import log_file
from gaitlab.model import GaitLabError

_log = logging.getLogger(__name__)
_WIDTH_PX = 1440  # on a screen no wider than this the window is maximised
_HEIGHT_PX = 900


def has_screen() -> bool:
    """Without one, Qt would end the process with no word on what to do."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def application() -> QApplication:
    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(["gaitlab"])
    app.setApplicationName("GaitLab")
    app.setApplicationVersion(__version__)
    dress(app)
    app.setWindowIcon(QIcon(str(paths.resource("icons", "gaitlab.png"))))
    # The window's thread waits for its turn at every call into Qt; short turns keep it smooth beside a busy job.
    sys.setswitchinterval(0.0005)
    return app


def show_window(project: Path | None = None, demo: bool = False, more: Sequence[Path] = ()) -> MainWindow:
    """``project`` and ``more`` may also be recordings, which are then imported."""
    window = MainWindow()
    room = window.screen().availableGeometry()
    window.resize(min(_WIDTH_PX, room.width()), min(_HEIGHT_PX, room.height() - TITLE_BAR_PX))
    if room.width() <= _WIDTH_PX:
        window.setWindowState(Qt.WindowState.WindowMaximized)
    window.show()

    def begin() -> None:
        window.jobs.submit("Starting", lambda _: None, quiet=True)  # the first job sets off the warm-up
        if demo:
            window.open_demo(project)
        elif project is not None:
            window.begin_with([project, *more])

    QTimer.singleShot(0, window, begin)
    return window


def run_window(project: Path | None, demo: bool, more: Sequence[Path] = ()) -> int:
    if not has_screen():
        raise GaitLabError("There is no screen for the window. 'gaitlab --help' lists the commands that need none.")
    app = application()
    window = show_window(project, demo, more)
    sys.excepthook = lambda _, error, trace: report_error(window, error, trace)
    return app.exec()


def report_error(window: MainWindow, error: BaseException, trace: TracebackType | None) -> None:
    """Log where it happened, and say so plainly. One such message is on screen at a time."""
    if isinstance(error, KeyboardInterrupt):
        window.close()
        return
    text = str(error)
    if not isinstance(error, GaitLabError):
        _log.error("Unexpected error", exc_info=(type(error), error, trace))
        text = (
            "Something went wrong that GaitLab did not expect. Your project is intact, and you can go on.\n\n"
            f"If it happens again, pass this file to whoever supports GaitLab in your lab. It holds no patient "
            f"data.\n{log_file()}"
        )
    shown = any(box.isVisible() and box.text() == text for box in window.findChildren(QMessageBox))
    if not shown and QThread.currentThread() is window.thread():
        tell(window, text)
