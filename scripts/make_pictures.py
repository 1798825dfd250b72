"""The manual's pictures, from the real window with the demo patient: python -m scripts.make_pictures"""

import os
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab import paths
from gaitlab.gui.app import application, show_window
from gaitlab.gui.exercise import settle
from gaitlab.gui.style import LIGHT, use_colours
from gaitlab.gui.tab_plan import COMPARE, SIGNALS, SUMMARY, TRIALS

FOLDER = paths.bundled("docs") / "pictures"
_PAGES = {"summary": SUMMARY, "trials": TRIALS, "signals": SIGNALS, "balance": "sway", "compare": COMPARE}


def save(widget: QWidget, name: str) -> None:
    widget.grab().save(str(FOLDER / f"{name}.png"))


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    use_colours(application(), LIGHT)
    with tempfile.TemporaryDirectory() as home:
        os.environ["GAITLAB_HOME"] = home
        window = show_window(Path(home, "Demo"), demo=True)
        window.showNormal()
        window.resize(1366, 740)
        settle(window)
        assert window.workspace is not None
        tabs = window.workspace.tabs
        tabs.bar.clearFocus()
        for name, page in _PAGES.items():
            tabs.open_page(page)
            settle(window)
            save(window, name)
        tabs.open_page(SUMMARY)
        settle(window)
        assert tabs.summary.findings is not None
        next(line for line in tabs.summary.findings.lines if line.finding.curve).sentence.pressed.emit()
        save(window, "angles")
        window.menus.actions["Report"].trigger()
        settle(window)
        save(next(iter(window.findChildren(QDialog))), "report")
        window.close()


if __name__ == "__main__":
    main()
