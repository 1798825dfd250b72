"""The installed analyses with their status, and a start on the lab's own."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtWidgets import QAbstractItemView, QDialog, QLineEdit, QPlainTextEdit, QWidget

from gaitlab import paths
from gaitlab.engine.catalog import Entry, installed
from gaitlab.engine.example import write_example
from gaitlab.gui import pickers
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.widgets import TextTable, button, column, dialog_buttons, label, named, row


class PluginsDialog(QDialog):
    def __init__(self, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Plugins")
        self._jobs = jobs
        self._entries: list[Entry] = []
        self.table = TextTable(("Id", "Version", "From", "Title", "Status"))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.details = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Details")
        self.details.setMaximumHeight(110)
        self.new_id = named(QLineEdit("my-analysis"), "Id of the new plugin")
        self.new_id.setMaximumWidth(160)
        tools = row(
            button("Reload", lambda: self._load(lambda: None), "Read the plugin folder again"),
            button("Check", self._check, "Run the contract checks on the selected plugin"),
            button("Open the plugin folder", self._open_folder),
            None,
            self.new_id,
            button("Write an example", self._write_example, "A working plugin with this id, to edit"),
        )
        caution = label(
            "A plugin is a program with all your rights on this computer. Add only those that you trust.", wrap=False
        )
        column(self.table, self.details, tools, row(caution, dialog_buttons(self)), parent=self)
        self.table.itemSelectionChanged.connect(self._describe)
        self.resize(860, 600)
        jobs.submit("Loading the plugins", lambda _: installed().entries, self._list, owner=self, quiet=True)

    def _load(self, first: Callable[[], object]) -> None:
        def work(_: object) -> tuple[Entry, ...]:
            first()
            return installed(reload=True).entries

        self._jobs.submit("Loading the plugins", work, self._list, self._say, owner=self)

    def _list(self, entries: tuple[Entry, ...]) -> None:
        self._entries = sorted(entries, key=lambda entry: (entry.plugin is not None, entry.origin == "built-in"))
        self.table.set_rows([entry.columns() for entry in self._entries])
        self.table.selectRow(0)
        self._describe()

    def _chosen(self) -> Entry | None:
        return self._entries[self.table.currentRow()] if self.table.selectedItems() else None

    def _describe(self) -> None:
        entry = self._chosen()
        if entry is not None:
            about = entry.error if entry.plugin is None else f"{entry.plugin.summary}\n{entry.plugin.citation}"
            self._say(about if entry.origin == "built-in" else f"{about}\n{entry.location}")

    def _say(self, text: object) -> None:
        self.details.setPlainText(str(text))

    def _check(self) -> None:
        entry = self._chosen()
        if entry is None or entry.plugin is None:
            return
        plugin = entry.plugin

        def work(_: object) -> str:
            from gaitlab.testing import contract_problems

            return "\n".join(contract_problems(plugin)) or f"{plugin.id} keeps the plugin contract."

        self._say("Checking…")
        self._jobs.submit(f"Checking {plugin.id}", work, self._say, self._say, owner=self)

    def _write_example(self) -> None:
        analysis = self.new_id.text().strip()
        self._load(lambda: write_example(analysis))

    def _open_folder(self) -> None:
        with suppress(OSError):  # opening it then says that it cannot be shown
            paths.user_folder("plugins").mkdir(parents=True, exist_ok=True)
        pickers.show_in_system(self, paths.user_folder("plugins"))
