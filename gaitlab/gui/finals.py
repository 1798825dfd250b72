"""The question that comes before a visit with a final report is changed."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from gaitlab.gui.widgets import present
from gaitlab.project._finals import ReportIsFinal

GO_AHEAD = "Change the visit"


def ask_to_change(
    asker: QObject, refusal: ReportIsFinal, again: Callable[[], object], declined: Callable[[], object] = lambda: None
) -> None:
    """``again`` makes the change that was refused. The question stands over any dialog that is open."""
    parent = QApplication.activeModalWidget() or _widget_of(asker)
    box = QMessageBox(QMessageBox.Icon.Question, "GaitLab", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(str(refusal))
    go_ahead = box.addButton(GO_AHEAD, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))

    def answered(_: int) -> None:
        if box.clickedButton() is go_ahead:
            refusal.allow()
            again()
        else:
            declined()

    box.finished.connect(answered)
    present(box)


def _widget_of(thing: QObject | None) -> QWidget | None:
    while thing is not None and not isinstance(thing, QWidget):
        thing = thing.parent()
    return thing
