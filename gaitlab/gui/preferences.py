"""What the window remembers for this user, in ``settings.ini`` in the user's folder."""

import json
from pathlib import Path

from PySide6.QtCore import QSettings

from gaitlab import paths

_MOST_RECENT = 8


def _settings() -> QSettings:
    return QSettings(str(paths.user_folder("settings.ini")), QSettings.Format.IniFormat)


def recall(key: str, default: str = "") -> str:
    return str(_settings().value(key, default))


def remember(key: str, value: str) -> None:
    _settings().setValue(key, value)


def forget_folders() -> None:
    """Where the file dialogs were last. A folder of recordings or reports is often named after the patient."""
    _settings().remove("folders")


def recent_projects() -> list[Path]:
    """Newest first. Nothing is looked up on disk, because a network drive that is off would hold up the start."""
    try:
        return [Path(folder) for folder in json.loads(recall("recent", "[]"))]
    except (ValueError, TypeError):
        return []


def note_project(folder: Path) -> None:
    folders = dict.fromkeys([folder, *recent_projects()])
    remember("recent", json.dumps([str(one) for one in folders][:_MOST_RECENT]))
