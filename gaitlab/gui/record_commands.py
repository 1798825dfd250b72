"""The menus' commands that look after the records: deleting, moving, merging, erasing, checking and backups."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from gaitlab.gui import pickers
from gaitlab.gui.node import Node
from gaitlab.gui.project_window import ProjectWindow
from gaitlab.gui.widgets import confirm, present, tell
from gaitlab.project import removal

if TYPE_CHECKING:
    from gaitlab.project.integrity import Damage

_BACKUPS = "GaitLab backups (*.zip)"


class RecordCommands:
    def __init__(self, window: ProjectWindow) -> None:
        self._window = window

    def delete(self) -> None:
        workspace = self._window.open_workspace
        node = workspace.node
        if node is None or node.record is None:
            return
        kind, record_id = node.record
        project = workspace.session.project

        def remove() -> None:
            removal.delete(project, kind, record_id)
            workspace.tabs.bar.setCurrentIndex(0)  # in the signal view, Ctrl+Z would undo an edit instead

        def bring_back() -> None:
            removal.restore(project, kind, record_id)
            if node.visit_id is not None:
                workspace.show_visit(node.visit_id)
            else:
                workspace.session.records_changed.emit()
                workspace.tree.select(node)

        question = f"Delete the {kind} '{removal.describe(project, kind, record_id)}'?"
        delete = partial(workspace.session.undoable, f"delete the {kind}", remove, bring_back)
        confirm(self._window, f"{question}\n\nCtrl+Z or Edit > Deleted items brings it back.", "Delete", delete)

    def deleted_items(self) -> None:
        from gaitlab.gui.dialogs.records import DeletedDialog

        present(DeletedDialog(self._window.open_workspace.session, self._window.open_workspace.erase, self._window))

    def erase(self) -> None:
        from gaitlab.gui.dialogs.records import EraseDialog

        workspace = self._window.open_workspace
        if workspace.node is not None:
            patient_id = workspace.node.patient_id
            dialog = EraseDialog(workspace.session.project, patient_id, self._window)
            present(dialog, partial(workspace.erase, "patient", patient_id))

    def move(self) -> None:
        from gaitlab.gui.dialogs.refiling import MoveDialog

        workspace = self._window.open_workspace
        node = workspace.node
        if node is not None and node.visit_id is not None and workspace.panel.commit():
            dialog = MoveDialog(workspace.session.project, node.visit_id, node.trial_id, self._window)
            present(dialog, lambda: self._show_refiled(dialog.new_place))

    def merge(self) -> None:
        from gaitlab.gui.dialogs.refiling import MergeDialog

        workspace = self._window.open_workspace
        if workspace.node is None or not workspace.panel.commit():
            return
        dialog = MergeDialog(workspace.session.project, workspace.node.patient_id, self._window)

        def merged() -> None:
            workspace.session.history.clear()  # it may speak of the record that is gone
            self._show_refiled(dialog.new_place)

        present(dialog, merged)

    def audit_trail(self) -> None:
        from gaitlab.gui.dialogs.records import AuditDialog

        present(AuditDialog(self._window.open_workspace.session, self._window.open_workspace.patient_id, self._window))

    def check(self) -> None:
        from gaitlab.project.integrity import NOTHING_DAMAGED, check_project

        def done(damaged: list["Damage"]) -> None:
            if damaged:
                self._show_damage("The check found damage.", damaged)
            else:
                tell(self._window, NOTHING_DAMAGED, problem=False)

        workspace = self._window.open_workspace
        work = partial(check_project, workspace.session.project)
        self._window.jobs.submit("Checking the project", work, done, owner=workspace)

    def back_up(self) -> None:
        from gaitlab.project.backup import back_up

        window = self._window
        project = self._window.open_workspace.session.project
        self._window.open_workspace.panel.commit()
        name = f"{project.folder.name} backup {date.today()}.zip"
        target = pickers.save_file(window, "Back up the project", "backups", name, _BACKUPS)
        if target is None:
            return

        def done(damaged: list["Damage"]) -> None:
            if damaged:
                self._show_damage(f"{target.name} is an incomplete backup. Keep your earlier backups.", damaged)
            else:
                tell(window, f"The backup is saved as {target}. It is not encrypted.", problem=False)

        window.jobs.submit("Backing up the project", partial(back_up, project, target), done)

    def restore(self) -> None:
        from gaitlab.project.backup import restore_backup

        window = self._window
        backup = pickers.open_file(window, "Choose the backup", "backups", _BACKUPS)
        if backup is None:
            return
        folder = pickers.save_file(window, "Name a new folder to restore into", "projects", backup.stem)
        if folder is None:
            return

        def done(damaged: list["Damage"]) -> None:
            heading = "The project is restored, but it was damaged when it was backed up."
            window.open_project(folder, then=partial(self._show_damage, heading, damaged) if damaged else None)

        window.jobs.submit("Restoring the backup", partial(restore_backup, backup, folder), done)

    def _show_refiled(self, node: Node) -> None:
        workspace = self._window.open_workspace
        workspace.panel.forget()
        workspace.session.change(lambda: None)  # the tree and the results follow what the dialog has stored
        workspace.tree.select(node)
        workspace.panel.read_again()

    def _show_damage(self, heading: str, damaged: list["Damage"]) -> None:
        from gaitlab.gui.dialogs.damage import DamageDialog

        present(DamageDialog(self._window.open_workspace.session, heading, damaged, self._window))
