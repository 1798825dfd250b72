"""A heading that opens and closes what is under it, for details that few visits need."""

from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from gaitlab.gui.icons import icon
from gaitlab.gui.style import GAP_PX, Type
from gaitlab.gui.widgets import column, literal, styled


class Fold(QWidget):
    """One that the user has opened is open for the next trial or visit too."""

    opened: ClassVar[set[str]] = set()  # by their titles

    def __init__(self, title: str, content: QWidget, is_open: bool = False) -> None:
        super().__init__()
        self.heading = styled(QToolButton(), "fold")
        self.heading.setText(literal(title))
        self.heading.setFont(Type.STRONG.font())
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._title = title
        self._content = content
        layout = column(self.heading, content, parent=self)
        layout.setContentsMargins(0, GAP_PX, 0, 0)
        layout.setSpacing(2)
        self.heading.clicked.connect(self._toggle)
        self.set_open(is_open or title in self.opened)

    @property
    def is_open(self) -> bool:
        return not self._content.isHidden()

    def set_open(self, is_open: bool) -> None:
        self._content.setVisible(is_open)
        self.heading.setIcon(icon("open" if is_open else "closed"))

    def _toggle(self) -> None:
        self.heading.setFocus()  # so that a field which is about to be hidden is stored
        self.set_open(not self.is_open)
        if self.is_open:
            self.opened.add(self._title)
        else:
            self.opened.discard(self._title)
