"""Opening a project that an earlier release wrote. Its format changes only if the user says so."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMessageBox, QWidget

from gaitlab.contract import Context
from gaitlab.gui.dialogs.waiting import WaitingDialog
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.widgets import present
from gaitlab.messages import Message
from gaitlab.project.store import Project


def ask_to_upgrade(folder: Path, jobs: Jobs, opened: Callable[[Project], object], parent: QWidget) -> None:
    def begin(upgrade: bool) -> None:
        def work(context: Context) -> Project:
            return Project(folder, look_only=not upgrade, context=context, keep_copy=True)

        WaitingDialog(jobs, "Upgrading the project" if upgrade else "Opening the project", work, opened, parent)

    box = QMessageBox(QMessageBox.Icon.Question, "GaitLab", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(Message("project.upgrade_question", name=folder.name))
    for text, upgrade in (("Upgrade", True), ("Open read-only", False)):
        choice = box.addButton(text, QMessageBox.ButtonRole.AcceptRole)
        # Queued, so that the question closes before the progress opens.
        choice.clicked.connect(lambda _=False, yes=upgrade: QTimer.singleShot(0, parent, partial(begin, yes)))
        box.setDefaultButton(choice)  # the last, which changes nothing
    box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole)
    present(box)
