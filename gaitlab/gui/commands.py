"""What the menus do. The menus enable a command only when what it needs is there."""

from contextlib import suppress

from gaitlab import INTENDED_USE, __version__
from gaitlab.gui import pickers
from gaitlab.gui.body.bar import map_markers
from gaitlab.gui.project_window import ProjectWindow
from gaitlab.gui.widgets import present, tell
from gaitlab.logs import log_file

_LISTS = "Lists (*.csv *.txt *.tsv *.xlsx);;All files (*)"


class Commands:
    def __init__(self, window: ProjectWindow) -> None:
        self._window = window

    def import_folder(self) -> None:
        if folder := pickers.open_folder(self._window, "Import a folder of recordings", "recordings"):
            self._window.take([folder])

    def report(self) -> None:
        from gaitlab.gui.dialogs.report import ReportDialog

        workspace = self._window.open_workspace
        if not workspace.commit():
            return
        visit_id = workspace.session.visit_id
        if visit_id is not None:
            dialog = ReportDialog(workspace.session, visit_id, self._window)
            dialog.finished.connect(workspace.panel.read_again)
            present(dialog)

    def clinical_tests(self) -> None:
        from gaitlab.gui.dialogs.clinical_tests import ClinicalTestsDialog

        workspace = self._window.open_workspace
        visit_id = workspace.session.visit_id
        if visit_id is not None and workspace.commit():
            dialog = ClinicalTestsDialog(workspace.session, visit_id, self._window)
            dialog.finished.connect(workspace.panel.read_again)
            present(dialog)

    def treatments(self) -> None:
        from gaitlab.gui.examination.treatments import TreatmentsDialog

        workspace = self._window.open_workspace
        if workspace.patient_id is not None and workspace.commit():
            present(TreatmentsDialog(workspace.session, workspace.patient_id, self._window))

    def name_channels(self) -> None:
        from gaitlab.gui.muscles.dialog import name_channels

        session = self._window.open_workspace.session
        if session.visit_id is not None:
            name_channels(session, session.visit_id, self._window)

    def map_markers(self) -> None:
        if self._window.open_workspace.commit():
            map_markers(self._window.open_workspace.session, self._window)

    def copy_as_c3d(self) -> None:
        from gaitlab.gui.dialogs.c3d_copy import C3dCopyDialog

        workspace = self._window.open_workspace
        if workspace.commit() and workspace.node is not None and workspace.node.trial_id is not None:
            present(C3dCopyDialog(workspace.session, workspace.node.trial_id, self._window))

    def undo(self) -> None:
        self._window.open_workspace.tabs.signals.editor.history.undo()

    def redo(self) -> None:
        self._window.open_workspace.tabs.signals.editor.history.redo()

    def find(self) -> None:
        self._window.open_workspace.tree.search.setFocus()
        self._window.open_workspace.tree.search.selectAll()

    def new_patient(self) -> None:
        self._window.open_workspace.add_visit(None)

    def new_visit(self) -> None:
        self._window.open_workspace.add_visit(self._window.open_workspace.patient_id)

    def caseload(self) -> None:
        from gaitlab.gui.dialogs.caseload import CaseloadDialog

        workspace = self._window.open_workspace
        if workspace.panel.commit():
            dialog = CaseloadDialog(workspace.session, self._window)
            present(dialog, lambda: workspace.show_visit(dialog.visit_id))

    def import_patients(self) -> None:
        from gaitlab.gui.dialogs.patient_list import PatientListDialog

        workspace = self._window.open_workspace
        if not workspace.panel.commit():
            return
        if path := pickers.open_file(self._window, "Choose the list of patients", "patient lists", _LISTS):
            present(PatientListDialog(workspace.session, path, self._window))

    def staff(self) -> None:
        from gaitlab.gui.dialogs.staff import StaffDialog

        present(StaffDialog(self._window.open_workspace.session.project, self._window))

    def hospital(self) -> None:
        from gaitlab.gui.dialogs.hospital import HospitalDialog

        present(HospitalDialog(self._window.open_workspace.session.project, self._window))

    def groups(self) -> None:
        def show(_: object) -> None:
            from gaitlab.gui.groups.dialog import GroupsDialog

            workspace = self._window.workspace
            dialog = GroupsDialog(self._window.jobs, workspace.session.project if workspace else None, self._window)
            dialog.finished.connect(self._refresh)
            present(dialog)

        # An empty job ends only after the warm-up, so the window stays alive while the libraries load.
        self._window.jobs.submit("Loading the analyses", lambda _: None, show)

    def reference_sets(self) -> None:
        from gaitlab.gui.dialogs.references import ReferencesDialog

        workspace = self._window.workspace
        dialog = ReferencesDialog(self._window.jobs, workspace.session.workbench if workspace else None, self._window)
        dialog.finished.connect(self._refresh)
        present(dialog)

    def plugins(self) -> None:
        from gaitlab.gui.dialogs.plugins import PluginsDialog

        dialog = PluginsDialog(self._window.jobs, self._window)
        dialog.finished.connect(self._refresh)
        present(dialog)

    def help(self) -> None:
        from gaitlab.gui.dialogs.manual import show_help

        show_help(self._window)

    def show_logs(self) -> None:
        with suppress(OSError):  # opening it then says that it cannot be shown
            log_file().parent.mkdir(parents=True, exist_ok=True)
        pickers.show_in_system(self._window, log_file().parent)

    def about(self) -> None:
        tell(self._window, f"GaitLab {__version__}\n\n{INTENDED_USE}", problem=False)

    def _refresh(self) -> None:
        if self._window.workspace is not None:
            self._window.workspace.session.refresh()
