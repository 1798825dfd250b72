"""The first screen, while no project is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCommandLinkButton, QWidget

from gaitlab import INTENDED_USE
from gaitlab.gui.preferences import recent_projects
from gaitlab.gui.widgets import Page, column, label, literal, row

_MOST_RECENT = 4


class Welcome(Page):
    def __init__(self, choices: dict[tuple[str, str], Callable[[], object]], reopen: Callable[[Path], object]) -> None:
        """``choices`` maps a title and its explanation to what it does."""
        super().__init__()
        self.links: dict[str, QCommandLinkButton] = {}
        self._choices = choices
        self._reopen = reopen
        self.refresh()

    def refresh(self) -> None:
        recent = [
            self._link(folder.name, str(folder), partial(self._reopen, folder))
            for folder in recent_projects()[:_MOST_RECENT]
        ]
        content = QWidget()
        content.setFixedWidth(560)
        links = [self._link(title, about, run) for (title, about), run in self._choices.items()]
        recent_heading = [label("Recent projects", bold=True)] if recent else []
        layout = column(
            label("GaitLab", bold=True, scale=2.4),
            label("Gait, balance and EMG assessment, from the lab's recordings to a signed report.", scale=1.1),
            *links,
            *recent_heading,
            *recent,
            label(INTENDED_USE, scale=0.92),
            parent=content,
        )
        layout.setSpacing(8)
        self.show_items(None, row(None, content, None), None)

    def _link(self, title: str, about: str, run: Callable[[], object]) -> QCommandLinkButton:
        link = QCommandLinkButton(literal(title), about)
        self.links[title] = link
        link.clicked.connect(lambda: run())
        return link
