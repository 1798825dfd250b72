"""The menus and the toolbar. A dialog's module is imported when it is first asked for, to keep the start quick."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from gaitlab.contract import Plugin
from gaitlab.gui.commands import Commands
from gaitlab.gui.preferences import recent_projects
from gaitlab.gui.project_window import ProjectWindow
from gaitlab.gui.record_commands import RecordCommands
from gaitlab.gui.tab_plan import TABS
from gaitlab.gui.toolbar import main_tools
from gaitlab.gui.widgets import literal, tooltip
from gaitlab.gui.workspace import Workspace

Needs = Literal[
    "",
    "open",
    "project",
    "writing",
    "patient",
    "record",
    "movable",
    "visit",
    "c3d",
    "trials",
    "results",
    "undo",
    "redo",
]

_CONTEXT_MENU = (
    "New visit",
    "Import recordings",
    "Report",
    "Move to another patient",
    "Delete",
    "Erase the patient for good",
)


class Menus(QObject):
    """``actions`` are found by their text, without "&" and "…"."""

    def __init__(self, window: ProjectWindow) -> None:
        super().__init__(window)
        self.actions: dict[str, QAction] = {}
        self._window = window
        self._commands = Commands(window)
        self._records = RecordCommands(window)
        self._needs: dict[QAction, Needs] = {}
        self._file(window.menuBar().addMenu("&File"))
        self._edit(window.menuBar().addMenu("&Edit"))
        self._view(window.menuBar().addMenu("&View"))
        self.analyses = window.menuBar().addMenu("&Analyse")
        self._tools(window.menuBar().addMenu("&Tools"))
        self._help(window.menuBar().addMenu("&Help"))
        self._needs[self.analyses.menuAction()] = "trials"
        self.analyses.setToolTipsVisible(True)
        self.analyses.aboutToShow.connect(self._list_analyses)
        self.toolbar = main_tools(self.actions)
        window.addToolBar(self.toolbar)
        self._connected: Workspace | None = None
        window.changed.connect(self._enable)
        self._enable()

    def _file(self, menu: QMenu) -> None:
        window = self._window
        do = self._commands
        self._add(menu, "&New project…", window.new_project)
        self._add(menu, "&Open a project…", window.choose_project, key="Ctrl+O")
        recent = menu.addMenu("Recent pro&jects")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        self._add(menu, "Open the &demo", window.open_demo)
        self._add(menu, "&Close the project", window.close_project, "open")
        menu.addSeparator()
        self._add(menu, "&Import recordings…", window.choose_recordings, "writing", "Ctrl+I")
        self._add(menu, "Import a &patient list…", do.import_patients, "writing")
        self._add(menu, "Import a &folder…", do.import_folder, "writing", "Ctrl+Shift+I")
        self._add(menu, "Attach &video…", lambda: self._window.open_workspace.tabs.attach_video(), "visit")
        self._add(menu, "&Report…", do.report, "results", "Ctrl+P")
        self._add(menu, "Save &a copy as C3D…", do.copy_as_c3d, "c3d")
        menu.addSeparator()
        self._add(menu, "&Back up the project…", self._records.back_up, "project")
        self._add(menu, "Re&store a backup…", self._records.restore)
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, key="Ctrl+Q")

    def _edit(self, menu: QMenu) -> None:
        do = self._commands
        self._add(menu, "&Undo", do.undo, "undo", "Ctrl+Z")
        redo = self._add(menu, "&Redo", do.redo, "redo")
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addSeparator()
        self._add(menu, "&Find a patient", do.find, "project", "Ctrl+F")
        self._add(menu, "New &patient…", do.new_patient, "writing", "Ctrl+N")
        self._add(menu, "New &visit…", do.new_visit, "patient")
        self._add(menu, "&Clinical tests…", do.clinical_tests, "visit", "Ctrl+T")
        self._add(menu, "&Treatments…", do.treatments, "patient")
        self._add(menu, "Name the EMG c&hannels…", do.name_channels, "trials")
        self._add(menu, "Map mar&kers…", do.map_markers, "visit")
        menu.addSeparator()
        self._add(menu, "&Move to another patient…", self._records.move, "movable")
        self._add(menu, "Mer&ge two records…", self._records.merge, "patient")
        self._add(menu, "&Delete…", self._records.delete, "record")
        self._add(menu, "Deleted &items…", self._records.deleted_items, "writing")
        self._add(menu, "&Erase the patient for good…", self._records.erase, "patient")

    def _view(self, menu: QMenu) -> None:
        for number, tab in enumerate(TABS, start=1):
            self._add(menu, tab, partial(self._open_tab, tab), "project", f"Ctrl+{number}")
        menu.addSeparator()
        details = self._add(
            menu, "&Details", lambda: self._window.open_workspace.show_details(details.isChecked()), "open", "F4"
        )
        details.setCheckable(True)
        self._add(menu, "&Next pane", lambda: self._window.open_workspace.focus_next_pane(), "project", "F6")

    def _open_tab(self, tab: str) -> None:
        self._window.open_workspace.tabs.open_tab(tab)
        self._window.open_workspace.tabs.bar.setFocus()

    def _tools(self, menu: QMenu) -> None:
        do = self._commands
        self._add(menu, "Case&load…", do.caseload, "project", "Ctrl+L")
        self._add(menu, "&Groups…", do.groups)
        self._add(menu, "&Reference sets…", do.reference_sets)
        self._add(menu, "&Plugins…", do.plugins)
        self._add(menu, "&Staff…", do.staff, "writing")
        self._add(menu, "&Hospital settings…", do.hospital, "writing")
        self._add(menu, "&Audit trail…", self._records.audit_trail, "project")
        self._add(menu, "&Check project", self._records.check, "project")

    def _help(self, menu: QMenu) -> None:
        do = self._commands
        self._add(menu, "&Manual", do.help, key="F1")
        self._add(menu, "Show the &log folder", do.show_logs)
        self._add(menu, "&About GaitLab", do.about)

    def _add(self, menu: QMenu, text: str, run: Callable[[], object], needs: Needs = "", key: str = "") -> QAction:
        action = menu.addAction(text)
        self.actions[text.replace("&", "").rstrip("…")] = action
        action.setShortcut(QKeySequence(key))
        action.triggered.connect(lambda: run())  # without Qt's "checked" argument
        self._needs[action] = needs
        return action

    def _enable(self) -> None:
        workspace = self._window.workspace
        if workspace is not None and workspace is not self._connected:
            self._connect(workspace)
        met = _needs_met(workspace)
        for action, needs in self._needs.items():
            action.setEnabled(met.get(needs, False))
        self.toolbar.setVisible(workspace is not None)
        if workspace is not None:
            self.actions["Details"].setChecked(workspace.wants_details)
            for tab in TABS:
                if workspace.session.visit_id is None or tab not in workspace.tabs.plan:
                    self.actions[tab].setEnabled(False)

    def _connect(self, workspace: Workspace) -> None:
        self._connected = workspace
        history = workspace.tabs.signals.editor.history
        history.canUndoChanged.connect(self._enable)
        history.canRedoChanged.connect(self._enable)
        workspace.tree.view.addActions([self.actions[name] for name in _CONTEXT_MENU])

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for folder in recent_projects():
            menu.addAction(literal(str(folder)), partial(self._window.open_project, folder))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _list_analyses(self) -> None:
        self.analyses.clear()
        workspace = self._window.workspace
        if workspace is None or workspace.session.snapshot is None:
            return
        snapshot = workspace.session.snapshot
        tasks = {trial.details.task for trial in snapshot.trials}

        def add(plugin: Plugin) -> None:
            title = literal(plugin.title)
            if plugin.research and "research" not in title.lower():
                title += " (research)"
            action = self.analyses.addAction(title, partial(workspace.analyse, plugin))
            action.setToolTip(tooltip(plugin.summary))
            action.setData(plugin.id)
            action.setEnabled(not tasks.isdisjoint(plugin.tasks))

        for plugin in snapshot.plugins:
            if not plugin.research:
                add(plugin)
        self.analyses.addSeparator()
        for plugin in snapshot.plugins:
            if plugin.research:
                add(plugin)


def _needs_met(workspace: Workspace | None) -> dict[Needs, bool]:
    met: dict[Needs, bool] = {"": True}
    if workspace is None:
        return met
    session, node = workspace.session, workspace.node
    snapshot = session.snapshot
    met["open"] = True
    if session.sharing.stopped:
        return met
    met["project"] = True
    met["writing"] = not session.project.read_only
    if node is not None and snapshot is not None:
        met["c3d"] = any(trial.id == node.trial_id and trial.details.format == "C3D" for trial in snapshot.trials)
    if session.project.read_only or not session.read_only:  # not while someone else is changing the patient
        met["results"] = snapshot is not None and bool(
            snapshot.trials or snapshot.visit.scores or snapshot.visit.examination
        )
    if not session.read_only:
        history = workspace.tabs.signals.editor.history
        met |= {"undo": history.canUndo(), "redo": history.canRedo()}
        met["patient"] = node is not None
        met["record"] = node is not None and node.record is not None
        met["movable"] = node is not None and node.record is not None and node.visit_id is not None
        met["trials"] = snapshot is not None and bool(snapshot.trials)
        met["visit"] = snapshot is not None
    return met
