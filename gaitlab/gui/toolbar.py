"""The few commands that every visit needs, in the order of the work."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from gaitlab.gui.icons import SIZE_PX, icon
from gaitlab.gui.style import GAP_PX, MARGIN_PX
from gaitlab.gui.widgets import styled, tooltip


class Tools(QToolBar):
    """A row of buttons. Those that find no room go behind an arrow at its end."""

    def __init__(self, name: str) -> None:
        super().__init__(name, movable=False, iconSize=QSize(SIZE_PX, SIZE_PX))
        self.setAccessibleName(name)
        self.toggleViewAction().setVisible(False)

    def add_tool(
        self, action: QAction, *, worded: bool = True, kind: str = "flat", before: QAction | None = None
    ) -> None:
        self.insertAction(before, action)  # type: ignore[arg-type]
        tool = self.widgetForAction(action)
        assert isinstance(tool, QToolButton)
        styled(tool, kind)
        tool.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if worded:
            tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def add_stretch(self) -> QAction:
        room = QWidget()
        room.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        return self.addWidget(room)


def main_tools(actions: Mapping[str, QAction]) -> Tools:
    """``actions`` are the menus', by their text."""
    tools = styled(Tools("Main commands"), "main")
    tools.setContentsMargins(GAP_PX, 0, MARGIN_PX, GAP_PX // 2)

    def add(name: str, drawing: str, tip: str, kind: str = "flat") -> None:
        action = actions[name]
        action.setIcon(icon(drawing, "white") if kind == "main" else icon(drawing))
        action.setIconVisibleInMenu(False)
        key = action.shortcut().toString()
        action.setToolTip(tooltip(f"{tip} ({key})" if key else tip))
        tools.add_tool(action, kind=kind)

    add("Import a folder", "folder", "A visit's recordings. You can also drop the folder on the window")
    add("Import recordings", "import", "Single files")
    add("Clinical tests", "tests", "Timed walks, balance scales and the like")
    tools.add_stretch()
    add("Details", "details", "Show or hide the panel on the right")
    add("Report", "report", "See, sign and save the report", "main")
    return tools
