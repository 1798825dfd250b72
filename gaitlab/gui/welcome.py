"""The first screen, while no project is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCommandLinkButton, QLabel, QWidget

from gaitlab import INTENDED_USE
from gaitlab.gui.icons import icon
from gaitlab.gui.preferences import recent_projects
from gaitlab.gui.style import MARGIN_PX, Type
from gaitlab.gui.widgets import Page, column, label, literal, row

_LOGO_PX = 48
_MOST_RECENT = 4
Choices = dict[tuple[str, str, str], Callable[[], object]]


class Welcome(Page):
    def __init__(self, choices: Choices, reopen: Callable[[Path], object]) -> None:
        """``choices`` maps an icon, a title and its explanation to what it does."""
        super().__init__()
        self.links: dict[str, QCommandLinkButton] = {}
        self._choices = choices
        self._reopen = reopen
        self.refresh()

    def refresh(self) -> None:
        recent = [
            self._link("people", folder.name, str(folder), partial(self._reopen, folder))
            for folder in recent_projects()[:_MOST_RECENT]
        ]
        content = QWidget()
        content.setFixedWidth(560)
        links = [self._link(*words, run) for words, run in self._choices.items()]
        recent_heading = [label("Recent projects", Type.STRONG)] if recent else []
        logo = QLabel(pixmap=self.windowIcon().pixmap(_LOGO_PX))
        layout = column(
            row(logo, label("GaitLab", Type.BRAND, wrap=False), None),
            label("Gait, balance and EMG assessment, from the lab's recordings to a signed report."),
            *links,
            *recent_heading,
            *recent,
            label(INTENDED_USE, Type.NOTE),
            parent=content,
        )
        layout.setSpacing(MARGIN_PX)
        self.show_items(None, row(None, content, None), None)

    def _link(self, drawing: str, title: str, about: str, run: Callable[[], object]) -> QCommandLinkButton:
        link = QCommandLinkButton(literal(title), about)
        link.setIcon(icon(drawing))
        self.links[title] = link
        link.clicked.connect(lambda: run())
        return link
