"""The menus' commands that concern the whole lab: its caseload, its staff and its hospital."""

from gaitlab.gui import pickers
from gaitlab.gui.project_window import ProjectWindow
from gaitlab.gui.widgets import present
from gaitlab.gui.workspace import Workspace

_LISTS = "Lists (*.csv *.txt *.tsv *.xlsx);;All files (*)"


class LabCommands:
    def __init__(self, window: ProjectWindow) -> None:
        self._window = window

    @property
    def _workspace(self) -> Workspace:
        assert self._window.workspace is not None
        return self._window.workspace

    def caseload(self) -> None:
        from gaitlab.gui.dialogs.caseload import CaseloadDialog

        workspace = self._workspace
        if workspace.panel.commit():
            dialog = CaseloadDialog(workspace.session, self._window)
            present(dialog, lambda: workspace.show_visit(dialog.visit_id))

    def import_patients(self) -> None:
        from gaitlab.gui.dialogs.patient_list import PatientListDialog

        workspace = self._workspace
        if not workspace.panel.commit():
            return
        if path := pickers.open_file(self._window, "Choose the list of patients", "patient lists", _LISTS):
            present(PatientListDialog(workspace.session, path, self._window))

    def staff(self) -> None:
        from gaitlab.gui.dialogs.staff import StaffDialog

        present(StaffDialog(self._workspace.session.project, self._window))

    def hospital(self) -> None:
        from gaitlab.gui.dialogs.hospital import HospitalDialog

        present(HospitalDialog(self._workspace.session.project, self._window))
