"""The bar that names the files of an import that was stopped, until they are imported or the user lets them go."""

from functools import partial

from PySide6.QtWidgets import QWidget

from gaitlab.gui.import_panel import ImportPanel, file_names
from gaitlab.gui.session import Session
from gaitlab.gui.style import MARGIN_PX
from gaitlab.gui.widgets import button, notice, row, tooltip
from gaitlab.project import removal
from gaitlab.project.intake import unfinished


class UnfinishedBar(QWidget):
    def __init__(self, session: Session, imports: ImportPanel) -> None:
        super().__init__()
        self._session = session
        self._imports = imports
        self._files: unfinished.Files = {}
        self._text = notice()
        resume = button("Import them", lambda: imports.start(self._files))
        layout = row(self._text, resume, button("Leave them out", self._let_go))
        layout.setStretch(0, 1)
        layout.setContentsMargins(MARGIN_PX, 0, MARGIN_PX, 0)
        self.setLayout(layout)
        self.hide()

    def refresh(self) -> None:
        project = self._session.project
        self._files = {} if self._imports.running or project.read_only else unfinished.listed(project)
        lines = ["An import was stopped. These files did not get in:"]
        whole_paths = []
        for visit_id, paths in self._files.items():
            lines.append(f"{removal.describe(project, 'visit', visit_id)}: {file_names(paths)}")
            whole_paths += [str(path) for path in paths]
        self._text.setText("\n".join(lines))
        self._text.setToolTip(tooltip("\n".join(whole_paths)))
        self.setVisible(bool(self._files))

    def _let_go(self) -> None:
        self._session.change(partial(unfinished.strike, self._session.project, self._files))
