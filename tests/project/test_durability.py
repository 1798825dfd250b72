"""What a power cut and Windows ask of the order in which files are handled."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from gaitlab import atomic
from gaitlab.project import removal
from gaitlab.project.backup import restore_backup, write_backup
from gaitlab.project.integrity import check_project, mend
from tests.project.test_damage import alter

OPEN_FILES = Path("/proc/self/fd")
SYNCHRONOUS_EXTRA = 3

pytestmark = pytest.mark.skipif(not OPEN_FILES.is_dir(), reason="needs Linux's list of open files")


def open_paths():
    paths = []
    for link in OPEN_FILES.iterdir():
        with suppress(OSError):  # the listing's own handle is gone
            paths.append(link.readlink())
    return paths


def test_each_rename_is_followed_by_a_sync_of_its_folder(project, add_walks, tmp_path, monkeypatch):
    unsynced, renamed = set(), []

    def rename(source, target, real=os.replace):
        real(source, target)
        renamed.append(target), unsynced.add(Path(target).parent)

    monkeypatch.setattr(os, "replace", rename), monkeypatch.setattr(os, "rename", rename)
    monkeypatch.setattr(os, "fsync", lambda number: unsynced.discard((OPEN_FILES / str(number)).readlink()))
    add_walks("A", 1)
    for step in (write_backup, lambda _, backup: restore_backup(backup, tmp_path / "restored")):
        assert not unsynced
        step(project, tmp_path / "backup.zip")
    assert not unsynced and len(renamed) >= 3
    assert project.database.rows("PRAGMA synchronous") == [(SYNCHRONOUS_EXTRA,)]


def test_no_folder_is_opened_on_windows(tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(sys, "platform", "win32"), monkeypatch.setattr(os, "open", lambda *a: opened.append(a))
    atomic.sync_folder(tmp_path)
    monkeypatch.undo()
    assert not opened


def test_nothing_open_or_read_only_is_replaced_or_deleted(project, add_walks, tmp_path, monkeypatch):
    refused_on_windows = []

    def watched(real):
        def call(*paths, dir_fd=None):
            base = Path() if dir_fd is None else (OPEN_FILES / str(dir_fd)).readlink()
            paths = [base / path for path in paths]
            is_open = any(opened.is_relative_to(path) for opened in open_paths() for path in paths)
            is_read_only = paths[-1].is_file() and not paths[-1].stat().st_mode & stat.S_IWUSR
            if is_open or is_read_only:
                refused_on_windows.append((real.__name__, paths))
            real(*paths)

        return call

    add_walks("A", 1, 2)
    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, watched(getattr(os, name)))
    stored = project.files.path(project.trial(1).file)
    alter(stored), stored.chmod(0o444)
    mend(project, tmp_path / "A 1.csv")
    write_backup(project, tmp_path / "backup.zip"), write_backup(project, tmp_path / "backup.zip")
    restore_backup(tmp_path / "backup.zip", tmp_path / "restored")
    removal.erase_patient(project, 1)
    assert not refused_on_windows and not check_project(project) and not list(project.folder.glob("files/*"))
