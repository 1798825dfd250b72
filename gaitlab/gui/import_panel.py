"""Running imports, and the summary of what each file gave."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLayout, QPushButton, QWidget

from gaitlab.gui.dialogs.columns import ask_for_columns
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import Page, button, column, label, notice, row
from gaitlab.model import Profile
from gaitlab.project.importing import Imported, Outcome, import_recordings

_TALLEST_PX = 150


class ImportPanel(QFrame):
    """``imported`` gives the id of the visit, once its files have been dealt with."""

    imported = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.outcomes: list[Imported] = []
        self.visit_id: int | None = None
        self._session = session
        self._heading = label(bold=True)
        self._page = Page()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        top = row(self._heading, button("Close", self.hide))
        top.setStretch(0, 1)
        top.setContentsMargins(9, 3, 3, 0)
        layout = column(top, self._page, parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.hide()

    def start(self, visit_id: int, paths: Sequence[Path], *, again: bool = False, **options: Any) -> None:
        """With ``again``, these files' new outcomes replace their old ones in the summary."""

        def done(outcomes: list[Imported]) -> None:
            kept = []
            if again and self.visit_id == visit_id:
                kept = [one for one in self.outcomes if one.path not in paths]
            self.visit_id = visit_id
            self.outcomes = [*outcomes, *kept]
            self.imported.emit(visit_id)
            self._show()
            if not again and [one.outcome for one in outcomes] == [Outcome.NEEDS_MAPPING]:
                self._map(visit_id, outcomes[0])

        session = self._session
        work = partial(import_recordings, session.workbench, visit_id, paths, **options)
        # An empty change makes the tree and the visit follow, even after an import that was cancelled half way.
        session.jobs.submit("Importing", work, done, ended=lambda: session.change(lambda: None), owner=self)

    def make_room(self) -> None:
        """The user has moved on. The summary stays only if a file still needs their attention."""
        if all(one.outcome is Outcome.IMPORTED for one in self.outcomes):
            self.hide()

    def _show(self) -> None:
        good = sum(one.outcome is Outcome.IMPORTED for one in self.outcomes)
        noun = "recording" if len(self.outcomes) == 1 else "recordings"
        counted = f"Imported {good} of {len(self.outcomes)} {noun}"
        self._heading.setText(counted if self.outcomes else "No recordings were found there")
        problems_first = sorted(self.outcomes, key=lambda one: one.outcome is Outcome.IMPORTED)
        self._page.show_items(*(self._line(one) for one in problems_first), None)
        for before, after in pairwise(self.findChildren(QPushButton)):
            self.setTabOrder(before, after)
        self.show()
        if content := self._page.widget():
            self._page.setFixedHeight(min(content.heightForWidth(max(self.width(), 700)) + 2, _TALLEST_PX))

    def _line(self, one: Imported) -> QWidget | QLayout:
        visit_id = self.visit_id
        if one.outcome is Outcome.IMPORTED or visit_id is None:
            return label(" ".join([f"✓ {one.message}", *one.remarks]))
        line = row(notice(one.message))
        line.setStretch(0, 1)
        if one.outcome is Outcome.NEEDS_MAPPING:
            line.addWidget(button("Map columns…", lambda: self._map(visit_id, one)))
        elif one.outcome is Outcome.ELSEWHERE:
            retry = partial(self.start, visit_id, [one.path], again=True, despite_copy=True, profile=one.profile)
            line.addWidget(button("Import anyway", retry))
        return line

    def _map(self, visit_id: int, one: Imported) -> None:
        def mapped(profile: Profile, saved: bool) -> None:
            self.start(visit_id, [one.path], again=True, profile=profile)
            waiting = [other.path for other in self.outcomes if other.outcome is Outcome.NEEDS_MAPPING and other != one]
            if saved and waiting:
                self.start(visit_id, waiting, again=True)

        ask_for_columns(self._session.jobs, self, one.path, None, one.message, mapped)
