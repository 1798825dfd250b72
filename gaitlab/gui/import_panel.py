"""Running imports, and the summary of what each file gave."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout, QWidget

from gaitlab.contract import Context
from gaitlab.gui.dialogs.columns import ask_for_columns
from gaitlab.gui.session import Session
from gaitlab.gui.style import MARGIN_PX, Type
from gaitlab.gui.widgets import Page, button, column, label, notice, row
from gaitlab.messages import Message
from gaitlab.model import Profile
from gaitlab.project.importing import Imported, Outcome, import_recordings
from gaitlab.project.intake import unfinished

_TALLEST_PX = 150
_MOST_NAMED_FILES = 15


class _Line(NamedTuple):
    visit_id: int
    file: Imported

    @property
    def got_in(self) -> bool:
        return self.file.outcome is Outcome.IMPORTED

    @property
    def lacks_places(self) -> bool:
        """Whether it was read, and only waits to be told about its sensors."""
        return self.file.outcome is Outcome.NEEDS_MAPPING and self.file.profile is not None


class ImportPanel(QWidget):
    """``imported`` gives the id of the last visit, once all the files have been dealt with.

    A file that did not get in is always named. What the others hold is shown on request.
    """

    imported = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._lines: list[_Line] = []
        self._started = 0  # imports that have not ended
        self._session = session
        self._heading = label(rank=Type.STRONG)
        self._page = Page()
        self._details = button("What was found", self._show_details)
        self._top = row(self._heading, self._details, button("Close", self.hide))
        self._top.setStretch(0, 1)
        self._top.setContentsMargins(MARGIN_PX, 0, MARGIN_PX, 0)
        layout = column(self._top, self._page, parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.hide()

    @property
    def running(self) -> bool:
        return self._started > 0

    @property
    def visit_ids(self) -> set[int]:
        """Of the visits that the listed files went into."""
        return {line.visit_id for line in self._lines if line.got_in}

    def start(self, files: Mapping[int, Sequence[Path]], *, again: bool = False, **options: Any) -> None:
        """``files`` are by the id of their visit. With ``again``, their outcomes replace their old ones."""
        session = self._session

        def work(context: Context) -> list[_Line]:
            lines = []
            for done, (visit_id, paths) in enumerate(files.items()):
                part = context.part(done / len(files), (done + 1) / len(files))
                outcomes = import_recordings(session.workbench, visit_id, paths, part, **options)
                lines += [_Line(visit_id, _without_offers(one)) for one in outcomes]
            return lines

        def show(lines: list[_Line]) -> None:
            retried = {line.file.path for line in lines}
            kept = [line for line in self._lines if again and line.file.path not in retried]
            self._lines = [*lines, *kept]
            self.imported.emit(list(files)[-1])
            self._show()
            # The user has now been told of those that failed, too.
            session.change(partial(unfinished.strike, session.project, files))
            waiting = [line for line in lines if line.file.outcome is Outcome.NEEDS_MAPPING]
            asked_at_once = [line for line in waiting if len(lines) == 1 or line.lacks_places]
            if asked_at_once and not again:
                self._map(asked_at_once[0])

        def ended() -> None:
            self._started -= 1
            session.change(lambda: None)  # the tree and the visit follow, even after an import that was cancelled

        def begin() -> None:
            self._started += 1
            if session.change(partial(unfinished.note, session.project, files)):
                session.jobs.submit("Importing", work, show, ended=ended, owner=self)
            else:
                ended()

        session.before_changing(files, begin)

    def follow(self, visit_id: int | None) -> None:
        """The summary belongs to the visits that the files went into."""
        if all(line.visit_id != visit_id for line in self._lines):
            self.hide()

    def make_room(self) -> None:
        """The user has moved on. Only the files that still need their attention stay."""
        if all(line.got_in for line in self._lines):
            self.hide()
        elif self.isVisible():
            self._show()

    def _show(self) -> None:
        good = sum(line.got_in for line in self._lines)
        noun = "recording" if len(self._lines) == 1 else "recordings"
        visits = {line.visit_id for line in self._lines}
        where = f" into {len(visits)} visits" if len(visits) > 1 else ""
        self._heading.setText(f"Imported {good} of {len(self._lines)} {noun}{where}")
        self._details.setVisible(good > 0)
        self._show_rows([line for line in self._lines if not line.got_in])

    def _show_details(self) -> None:
        self._details.hide()
        self._show_rows(sorted(self._lines, key=lambda line: line.got_in))

    def _show_rows(self, lines: Sequence[_Line]) -> None:
        imported = [line.file for line in lines if line.got_in]
        remarked = [file for file in imported if file.remarks]  # a static has none
        shared = _shared_remarks(remarked)
        rows = [self._row(line, shared) for line in lines]
        if shared:
            whose = "each of these" if remarked == imported else file_names([file.path for file in remarked])
            rows.append(label(" ".join([f"For {whose}:", *shared])))
        self._page.show_items(*rows, None)
        self._page.setVisible(bool(rows))
        self.show()
        if content := self._page.widget():
            # It may shrink, since a small screen has no room to give.
            self._page.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
            lines_px = min(content.heightForWidth(max(self.width(), 700)) + 2, _TALLEST_PX) if rows else 0
            self.setMaximumHeight(self._top.sizeHint().height() + lines_px)

    def _row(self, line: _Line, shared: Sequence[str]) -> QWidget | QLayout:
        file = line.file
        if line.got_in:
            own = [remark for remark in file.remarks if remark not in shared]
            return label(" ".join([f"✓ {file.message}", *own]))
        layout = row(notice(file.message))
        layout.setStretch(0, 1)
        if file.outcome is Outcome.NEEDS_MAPPING:
            text = "Describe the sensors…" if line.lacks_places else "Map columns…"
            layout.addWidget(button(text, partial(self._map, line)))
        elif file.outcome is Outcome.ELSEWHERE:
            retry = partial(self.start, _by_visit([line]), again=True, despite_copy=True, profile=file.profile)
            layout.addWidget(button("Import anyway", retry))
        return layout

    def _map(self, line: _Line) -> None:
        def mapped(profile: Profile, saved: bool) -> None:
            self.start(_by_visit([line]), again=True, profile=profile)
            waiting = [other for other in self._lines if other.file.outcome is Outcome.NEEDS_MAPPING and other != line]
            if saved and waiting:
                self.start(_by_visit(waiting), again=True)

        ask_for_columns(self._session.jobs, self, line.file.path, None, line.file.message, mapped)


def file_names(paths: Sequence[Path]) -> str:
    names = ", ".join(path.name for path in paths[:_MOST_NAMED_FILES])
    more = len(paths) - _MOST_NAMED_FILES
    return f"{names} and {more} more" if more > 0 else names


def _without_offers(file: Imported) -> Imported:
    """Channels without a name have a bar of their own, with the button that names them."""
    return replace(file, remarks=tuple(one for one in file.remarks if Message.of(one).code != "muscles.unnamed"))


def _shared_remarks(files: Sequence[Imported]) -> list[str]:
    """What holds for every one of several files is said once."""
    if len(files) < 2:
        return []
    return [remark for remark in files[0].remarks if all(remark in file.remarks for file in files)]


def _by_visit(lines: Sequence[_Line]) -> dict[int, list[Path]]:
    files: dict[int, list[Path]] = {}
    for line in lines:
        files.setdefault(line.visit_id, []).append(line.file.path)
    return files
