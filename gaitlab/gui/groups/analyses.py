"""Choosing a study's analyses and their settings."""

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.contract import Plugin
from gaitlab.engine.catalog import installed
from gaitlab.gui.forms.parameters import ParametersForm
from gaitlab.gui.groups.checklist import Checklist
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import Page, button, column, dialog_buttons, label, present, row, tell
from gaitlab.model import ParameterError, Scalar


class Analyses(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.settings: dict[str, dict[str, Scalar]] = {}
        self.list = Checklist("Analyses")
        options = []
        for plugin in installed().plugins:
            title = f"{plugin.title} (research)" if plugin.research else plugin.title
            options.append((plugin.id, title, plugin.summary))
        self.list.fill(options, ["gait"])
        self.list.setCurrentRow(0)
        self.settings_button = button(
            "&Settings…", self._edit, "Of the highlighted analysis, for everyone in the study."
        )
        column(label("Analyses", Type.STRONG), self.list, row(None, self.settings_button), parent=self)

    def plugins(self) -> list[Plugin]:
        """Raises ParameterError."""
        ticked = self.list.ticked()
        if not ticked:
            raise ParameterError("Tick at least one analysis.")
        return [installed().get(name) for name in ticked]

    def _edit(self) -> None:
        plugin = installed().get(self.list.current())
        dialog = _SettingsDialog(plugin, self.settings.get(plugin.id, {}), self)
        present(dialog, lambda: self.settings.update({plugin.id: dialog.form.value()}))


class _SettingsDialog(QDialog):
    def __init__(self, plugin: Plugin, values: dict[str, Scalar], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(plugin.title)
        self.form = ParametersForm(plugin, values, pooled=True)
        page = Page()
        page.show_items(label("These settings hold for everyone in the study."), self.form, None)
        column(page, dialog_buttons(self, "Use these settings"), parent=self)
        self.resize(420, 480)

    def accept(self) -> None:
        try:
            self.form.value()
        except ParameterError as error:
            tell(self, str(error))
        else:
            super().accept()
