"""Asking what a table's columns are, and keeping the answer as a lab profile."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from gaitlab.gui.jobs import Jobs
from gaitlab.gui.widgets import present
from gaitlab.model import GaitLabError, Profile


def ask_for_columns(
    jobs: Jobs, parent: QWidget, path: Path, start: Profile | None, why: str, mapped: Callable[[Profile, bool], object]
) -> None:
    """``mapped`` gets the user's profile, and whether it has been saved for next time."""
    from gaitlab import readers

    def keep(profile: Profile, remember: bool) -> None:
        def unsaved(error: GaitLabError) -> None:
            jobs.failed.emit(str(error))
            mapped(profile, False)

        def work(_: object) -> None:
            if remember:
                readers.save_profile(profile)

        jobs.submit("Saving the profile", work, lambda _: mapped(profile, remember), unsaved, owner=parent, quiet=True)

    def ask(preview: Any) -> None:
        from gaitlab.gui.mapping_dialog import MappingDialog

        dialog = MappingDialog(preview, why, parent)
        present(dialog, lambda: keep(dialog.profile(), dialog.remember()))

    jobs.submit("Reading the columns", lambda _: readers.preview_table(path, start), ask, owner=parent)
