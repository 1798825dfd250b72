"""The window without its menus: opening and closing projects, and taking dropped files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QMainWindow, QMessageBox, QStackedWidget

from gaitlab import paths
from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.dialogs.upgrade import ask_to_upgrade
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.jobs_bar import JobsBar
from gaitlab.gui.node import Node
from gaitlab.gui.preferences import note_project, recent_projects
from gaitlab.gui.session import Session
from gaitlab.gui.warm_up import warm_up
from gaitlab.gui.welcome import Choices, Welcome
from gaitlab.gui.widgets import confirm, literal, present, tell
from gaitlab.gui.workspace import Workspace
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project import NotNow, needs_upgrade
from gaitlab.project.database import DATABASE_NAME, ProjectError, is_project
from gaitlab.project.store import Project


class ProjectWindow(QMainWindow):
    """``changed`` fires when the project, the selection or the visit on show changes."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.jobs = Jobs(self, warm_up)
        self.jobs_bar = JobsBar(self.jobs)
        choices: Choices = {
            (
                "new",
                "New project…",
                "A folder for your patients, their recordings and their reports.",
            ): self.new_project,
            ("folder", "Open a project…", "On this computer or on a network drive."): self.choose_project,
            ("run", "Try the demo", "A generated patient with two visits. No recordings needed."): self.open_demo,
        }
        self.welcome = Welcome(choices, self.open_project)
        self._screens = QStackedWidget()
        self._screens.addWidget(self.welcome)
        self.setCentralWidget(self._screens)
        self.statusBar().addWidget(self.jobs_bar, 1)
        self.jobs.failed.connect(lambda text: tell(self, text))
        self.setWindowTitle("GaitLab")
        self.setAcceptDrops(True)

    @property
    def open_workspace(self) -> Workspace:
        """For the commands that the menus enable only while a project is open."""
        assert self.workspace is not None
        return self.workspace

    def new_project(self, then: Callable[[], object] | None = None) -> None:
        if folder := pickers.save_file(self, "Name the new project's folder", "projects", "GaitLab project"):
            self.open_project(folder, create=True, then=then)

    def choose_project(self, then: Callable[[], object] | None = None) -> None:
        if folder := pickers.open_folder(self, "Open a project's folder", "projects"):
            self.open_project(folder, then=then)

    def open_project(self, folder: Path, *, create: bool = False, then: Callable[[], object] | None = None) -> bool:
        """With ``create``, a folder that is new or empty becomes a project. The open one stays if this fails.

        False if it is not open yet, as when the user is asked first. ``then`` is called once it is.
        """
        folder = (folder.parent if folder.name == DATABASE_NAME else folder).absolute()
        then = then or (lambda: None)
        if self.workspace is not None and self.workspace.session.project.folder == folder:
            then()
            return True
        again = partial(self.open_project, folder, create=create, then=then)
        if self._asks_first(again):
            return False
        try:
            if create and not is_project(folder):
                project = _created(folder)
            elif needs_upgrade(folder):
                ask_to_upgrade(folder, self.jobs, partial(self._show_project, then=then), self)
                return False
            else:
                project = Project(folder)
        except NotNow as error:
            confirm(self, str(error), "Try again", lambda: QTimer.singleShot(0, self, again))
            return False
        except GaitLabError as error:
            tell(self, str(error))
            return False
        self._show_project(project, then)
        return True

    def _show_project(self, project: Project, then: Callable[[], object]) -> None:
        folder = project.folder
        self._close_project()
        self.workspace = workspace = Workspace(Session(project, self.jobs))
        workspace.changed.connect(self.changed)
        unsaved = workspace.session.sharing.unsaved
        unsaved.changed.connect(lambda: self.jobs_bar.show_idle_text(not unsaved.edits))
        workspace.import_wanted.connect(self.choose_recordings)
        self._screens.setCurrentIndex(self._screens.addWidget(workspace))
        name = f"{folder.name} (read-only)" if project.read_only else folder.name
        self.setWindowTitle(f"{name} – GaitLab")
        note_project(folder)
        patients = project.patients()
        if len(patients) == 1:
            visits = project.visits(patients[0].id)
            if visits:
                workspace.show_visit(visits[-1].id)
            else:
                workspace.tree.select(Node(patients[0].id))
        first_in_focus = workspace.tree.search if patients else workspace.import_button
        first_in_focus.setFocus()
        self.changed.emit()
        then()

    def open_demo(self, folder: Path | None = None) -> None:
        """Open a project, by default one in the user's folder, with the synthetic patient in it."""
        self.open_project(folder or paths.user_folder("Demo"), create=True, then=self._add_demo)

    def _add_demo(self) -> None:
        workspace = self.workspace
        assert workspace is not None

        def generate(context: Context) -> int:
            from gaitlab.demo import add_demo

            return add_demo(workspace.session.workbench, context)

        def show(visit_id: int) -> None:
            workspace.show_visit(visit_id)
            workspace.session.refresh()

        if not workspace.session.project.read_only:
            self.jobs.submit("Generating the demo patient", generate, show, owner=workspace)

    def close_project(self) -> None:
        if not self._asks_first(self.close_project):
            self._close_project()

    def _asks_first(self, again: Callable[[], object]) -> bool:
        """Ask if closing would lose something. If the user agrees, the project closes and ``again`` is called."""
        workspace = self.workspace
        if workspace is None:
            return False

        def stop() -> None:
            self._close_project()
            again()

        workspace.commit()
        if workspace.session.sharing.unsaved.edits:
            confirm(self, Message("project.unsaved_at_closing"), "Close and lose it", stop)
        elif workspace.imports.running:
            text = (
                "Recordings are still being imported. If you stop now, the project will list those that did not get in."
            )
            confirm(self, text, "Stop the import", stop)
        else:
            return False
        return True

    def _close_project(self) -> None:
        """Running jobs are cancelled. All that they had finished is in the project."""
        workspace = self.workspace
        if workspace is None:
            return
        workspace.commit()
        workspace.panel.forget()
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.workspace = None
        self.jobs.stop()
        self._screens.removeWidget(workspace)
        workspace.session.close()
        workspace.deleteLater()
        self.jobs_bar.show_idle_text(True)
        self.welcome.refresh()
        self.setWindowTitle("GaitLab")
        self.changed.emit()

    def choose_recordings(self) -> None:
        from gaitlab.readers.files import SUFFIXES

        patterns = " ".join(f"*{suffix}" for suffix in SUFFIXES)
        file_types = f"Recordings ({patterns});;All files (*)"
        self.take(pickers.open_files(self, "Import recordings", "recordings", file_types))

    def begin_with(self, given: Sequence[Path]) -> None:
        """What was dropped on the program's icon, or named on its command line. A new name becomes a project."""
        if len(given) == 1 and given[0].absolute() in recent_projects():
            self.open_project(given[0])  # if its drive is away, it must not be made anew
        elif len(given) == 1 and not _is_occupied(given[0]) and not _named_as_a_recording(given[0]):
            self.open_project(given[0], create=True)
        else:
            self.take(given)

    def take(self, dropped: Sequence[Path]) -> None:
        """Open a project, or import files and folders."""
        projects = [path for path in dropped if is_project(path) or path.name == DATABASE_NAME]
        recordings = [path for path in dropped if path not in projects]
        if projects:
            self.open_project(projects[0], then=partial(self.take, recordings))
        elif not recordings:
            return
        elif self.workspace is None:
            self._offer_projects(recordings)
        elif stopped := self.workspace.session.sharing.stopped:
            tell(self, stopped)
        elif why := self.workspace.session.project.read_only:
            tell(self, f"Nothing can be imported, because {why}.")
        else:
            self.workspace.import_paths(recordings)

    def _offer_projects(self, dropped: Sequence[Path]) -> None:
        """The last project is offered first."""

        then = partial(self.take, dropped)
        choices: dict[str, Callable[..., object]] = {}
        for last in recent_projects()[:1]:
            choices[literal(f"Into {last.name}")] = partial(self.open_project, last)
        choices |= {"Open a project…": self.choose_project, "New project…": self.new_project}
        question = "Which project do these recordings go into?"
        box = QMessageBox(QMessageBox.Icon.Question, "GaitLab", question, parent=self)
        for text, open_one in choices.items():
            # Queued, so that the question closes before the folder picker opens.
            added = box.addButton(text, QMessageBox.ButtonRole.AcceptRole)
            added.clicked.connect(lambda _=False, one=open_one: QTimer.singleShot(0, self, partial(one, then=then)))
            box.setDefaultButton(box.defaultButton() or added)
        box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole)
        present(box)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        dropped = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)  # never a move: the lab's own files stay where they are
        event.accept()
        self.take(dropped)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._asks_first(self.close):
            event.ignore()
            return
        self._close_project()
        self.jobs.stop()
        event.accept()


def _named_as_a_recording(path: Path) -> bool:
    """A mistyped file name must not become a project."""
    if not path.suffix:
        return False
    from gaitlab.readers.files import SUFFIXES

    return path.suffix.lower() in SUFFIXES


def _is_occupied(folder: Path) -> bool:
    """Whether it is a file, or holds more than the database files of a project that was never finished."""
    try:
        if not folder.is_dir():
            return folder.exists()
        return any(not path.name.startswith(DATABASE_NAME) for path in folder.iterdir())
    except OSError:
        return False  # creating it will say why not


def _created(folder: Path) -> Project:
    if _is_occupied(folder):
        raise ProjectError(folder, "this is not a GaitLab project, nor an empty folder for one", "Choose another name.")
    return Project.create(folder)
