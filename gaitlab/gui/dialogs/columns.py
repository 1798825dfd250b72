"""Asking what a table's columns are or where its sensors were worn, and keeping the answer as a lab profile."""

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
    from gaitlab.readers._worn.question import SensorQuestion, sensor_question

    def keep(profile: Profile, remember: bool, save: Callable[[Profile], object]) -> None:
        def unsaved(error: GaitLabError) -> None:
            jobs.failed.emit(str(error))
            mapped(profile, False)

        def work(_: object) -> None:
            if remember:
                save(profile)

        jobs.submit("Saving the profile", work, lambda _: mapped(profile, remember), unsaved, owner=parent, quiet=True)

    def look(_: object) -> Any:
        return sensor_question(path, start) or readers.preview_table(path, start)

    def ask(seen: Any) -> None:
        from gaitlab.gui.dialogs.sensors import SensorsDialog
        from gaitlab.gui.mapping_dialog import MappingDialog

        of_sensors = isinstance(seen, SensorQuestion)
        dialog = SensorsDialog(seen, parent) if of_sensors else MappingDialog(seen, why, parent)
        save = seen.remember if of_sensors else readers.save_profile
        present(dialog, lambda: keep(dialog.profile(), dialog.remember(), save))

    jobs.submit("Reading the columns", look, ask, owner=parent)
