"""What is damaged in a project, and mending its recordings from the lab's own copies."""

from collections.abc import Sequence
from contextlib import suppress

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import TextTable, button, column, dialog_buttons, label, row
from gaitlab.model import ReadError
from gaitlab.project.integrity import Damage, Part, check_project, mend


class DamageDialog(QDialog):
    def __init__(self, session: Session, heading: str, damaged: Sequence[Damage], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Damage in the project")
        self._session = session
        self._heading = label(heading, Type.STRONG)
        self.table = TextTable(("What", "Problem"))
        self._advice = label()
        tip = "Choose the lab's own files. Each is known by its content, whatever its name."
        self._mend = button("Import the recordings again…", self._choose_files, tip)
        column(self._heading, self.table, self._advice, row(self._mend, None, dialog_buttons(self)), parent=self)
        self.resize(820, 380)
        self._list(damaged)

    def _list(self, damaged: Sequence[Damage]) -> None:
        self.table.set_rows([(damage.what, damage.cause) for damage in damaged])
        parts = dict.fromkeys(damage.part for damage in damaged)
        self._advice.setText("\n".join(part.value for part in parts))
        self._mend.setVisible(Part.RECORDING in parts and not self._session.project.read_only)

    def _choose_files(self) -> None:
        files = pickers.open_files(self, "Choose the recordings", "recordings", "All files (*)")
        project = self._session.project

        def work(context: Context) -> tuple[int, list[Damage]]:
            mended = []
            for file in files:
                context.check()
                mended += mend(project, file)
            if not mended and len(files) > 1:
                with suppress(ReadError):  # they may be the parts of one trial that were joined by hand
                    mended = mend(project, files[0], files[1:])
            return len(mended), check_project(project, context)

        if files:
            self._session.jobs.submit("Mending the recordings", work, self._show_outcome, owner=self)

    def _show_outcome(self, outcome: tuple[int, list[Damage]]) -> None:
        mended, damaged = outcome
        said = f"Recordings mended: {mended}." if mended else "None of those files is a recording that is damaged here."
        self._heading.setText(said if damaged else f"{said} Nothing is damaged now.")
        self._list(damaged)
        self._session.try_again()
