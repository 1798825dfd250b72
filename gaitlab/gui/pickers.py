"""The system's file dialogs. Each purpose starts in the folder where it was last used."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from gaitlab.gui.preferences import recall, remember
from gaitlab.gui.widgets import tell


def open_files(parent: QWidget, title: str, purpose: str, kinds: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_start(purpose)), kinds)
    if names:
        _note_folder(purpose, Path(names[0]))
    return [Path(name) for name in names]


def open_file(parent: QWidget, title: str, purpose: str, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_start(purpose)), kinds)
    return _chosen(purpose, name)


def open_folder(parent: QWidget, title: str, purpose: str) -> Path | None:
    return _chosen(purpose, QFileDialog.getExistingDirectory(parent, title, str(_start(purpose))))


def save_file(parent: QWidget, title: str, purpose: str, name: str, kinds: str = "") -> Path | None:
    """With ``kinds``, the path ends as ``name`` does, whatever was typed."""
    typed, _ = QFileDialog.getSaveFileName(parent, title, str(_start(purpose) / name), kinds)
    path = _chosen(purpose, typed)
    suffix = Path(name).suffix if kinds else ""
    if path is None or path.name.lower().endswith(suffix):
        return path
    path = path.with_name(path.name + suffix)
    if path.exists():  # the dialog asked only about the name without its ending
        tell(parent, f"{path.name} exists already. Choose it in the list to replace it, or type another name.")
        return None
    return path


def show_in_system(parent: QWidget, path: Path) -> None:
    """Open a file or folder with the program that this computer has for it."""
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        tell(parent, f"This computer has no program to open {path}.")


def _start(purpose: str) -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(recall(f"folders/{purpose}", documents))


def _chosen(purpose: str, name: str) -> Path | None:
    if not name:
        return None
    _note_folder(purpose, Path(name))
    return Path(name)


def _note_folder(purpose: str, chosen: Path) -> None:
    remember(f"folders/{purpose}", str(chosen.parent))
