"""The main window."""

from gaitlab.gui.menus import Menus
from gaitlab.gui.project_window import ProjectWindow


class MainWindow(ProjectWindow):
    """The menus act on the window, so they are put on last and the window itself knows nothing of them."""

    def __init__(self) -> None:
        super().__init__()
        self.menus = Menus(self)
