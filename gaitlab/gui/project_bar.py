"""The bar above the tabs that says why nothing can be changed, and what else is amiss with the project or patient."""

from functools import partial

from PySide6.QtWidgets import QWidget

from gaitlab.gui.session import Session
from gaitlab.gui.style import MARGIN_PX
from gaitlab.gui.widgets import button, confirm, notice, row
from gaitlab.messages import Message, Term
from gaitlab.project import cloud_drive


class ProjectBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._altered: list[Message] = []
        self._lasting: list[str] = []
        if drive := cloud_drive(session.project.folder):
            self._lasting.append(Message("project.cloud", drive=Term(drive)))
        if not session.project.database.presence.has_locks and not session.project.read_only:
            self._lasting.append(Message("project.one_writer"))
        self._text = notice()
        self._retry = button("Try again", session.sharing.try_again)
        self._confirm = button("They are right…", self._ask_to_confirm)
        layout = row(self._text, self._retry, self._confirm)
        layout.setStretch(0, 1)
        layout.setContentsMargins(MARGIN_PX, 0, MARGIN_PX, 0)
        self.setLayout(layout)
        session.sharing.state_changed.connect(self._say)

    def show_patient(self, patient_id: int | None) -> None:
        self._altered = [] if patient_id is None else self._session.project.details.altered(patient_id)
        self._say()

    def _say(self) -> None:
        sharing = self._session.sharing
        lines = []
        if sharing.stopped:
            lines.append(sharing.stopped)
        elif sharing.read_only:
            lines.append(Message("project.read_only", why=sharing.read_only))
        if self._altered:
            lines.append(Message("project.altered_in_window", what=self._altered))
        lines += self._lasting
        self._text.setText("\n".join(lines))
        self._retry.setVisible(sharing.is_lost)
        self._confirm.setVisible(bool(self._altered) and not sharing.read_only)
        self.setVisible(bool(lines))

    def _ask_to_confirm(self) -> None:
        session = self._session
        if session.sharing.patient_id is not None:
            action = partial(session.project.details.confirm, session.sharing.patient_id)
            question = Message("project.altered_question", what=self._altered)
            confirm(self, question, "They are right", partial(session.change, action))
