"""The reference sets on this computer, and making the lab's own."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QPlainTextEdit, QWidget

from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.dialogs.own_curves import NormalFileDialog, OffsetsDialog
from gaitlab.gui.forms.form import Form
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.tree import patient_text
from gaitlab.gui.widgets import button, column, confirm, dialog_buttons, label, named, notice, present, row
from gaitlab.model import GaitLabError
from gaitlab.project.volunteers import volunteers_of
from gaitlab.project.workbench import Workbench
from gaitlab.reference import sets
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.offsets import Offset, offsets
from gaitlab.visit.volunteers import build_set

_SHEETS = "Sheets, normal files and reference sets (*.xlsx *.csv *.gcd *.json)"


class ReferencesDialog(QDialog):
    def __init__(self, jobs: Jobs, workbench: Workbench | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Reference sets")
        self._jobs, self._workbench = jobs, workbench
        self._sets: Sequence[ReferenceSet] = ()
        self.names = named(QListWidget(), "Reference sets")
        self.names.setMaximumWidth(300)
        self.details = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Details")
        self.problem = notice()
        self._remove = button("Remove…", self._ask_to_remove)
        build = button("Build from volunteers…", self._build, "From healthy people in the open project")
        self.compare = button("Against the bundled bands…", self._compare, "The lab's mean curves, to see its offsets")
        build.setEnabled(workbench is not None)
        tools = row(
            build,
            button("Import a sheet or normal file…", self._import, "An Excel or CSV sheet, or a .gcd normal file"),
            button("Save an empty sheet…", self._template, "To fill in with percentiles or test-retest figures"),
            self._remove,
            None,
            dialog_buttons(self),
        )
        intro = (
            "A band is shown only where the device, length, conditions and settings fit. The lab's own sets come first."
        )
        column(label(intro), row(self.names, self.details), row(None, self.compare), self.problem, tools, parent=self)
        self.names.currentRowChanged.connect(self._describe)
        self.resize(860, 460)
        self._change("Loading the reference sets", lambda _: None)

    def _change(self, title: str, action: Callable[[Context], object]) -> None:
        def work(context: Context) -> tuple[Sequence[ReferenceSet], Sequence[str]]:
            action(context)
            return sets.available_sets(), sets.broken_sets()

        self._say(f"{title}…")
        self._jobs.submit(title, work, lambda found: self._list(*found), self._say, owner=self)

    def _list(self, found: Sequence[ReferenceSet], broken: Sequence[str]) -> None:
        self._sets = found
        self.names.clear()
        self.names.addItems([one.name if one.bundled else f"{one.name} (this lab's)" for one in found])
        self.names.setCurrentRow(0)
        self._say("\n".join(broken))

    def _say(self, text: object) -> None:
        self.problem.setText(str(text))
        self.problem.setVisible(bool(str(text)))

    def _describe(self, place: int) -> None:
        chosen = self._sets[place] if place >= 0 else None
        self._remove.setEnabled(chosen is not None and not chosen.bundled)
        self.compare.setVisible(bool(self._offsets(chosen)))
        lines = [f"{caption}: {text}" for caption, text in chosen.describe()] if chosen else []
        if chosen is not None:
            lines.append(f"Analyses: {', '.join(dict.fromkeys(group.analysis for group in chosen.groups))}")
        self.details.setPlainText("\n\n".join(lines))

    def _offsets(self, reference: ReferenceSet | None) -> list[Offset]:
        return [] if reference is None or reference.bundled else offsets(reference, self._sets)

    def _compare(self) -> None:
        self._show_offsets(self._sets[self.names.currentRow()])

    def _show_offsets(self, reference: ReferenceSet) -> None:
        found = self._offsets(reference)
        if found:
            present(OffsetsDialog(self._jobs, reference.name, found, self))

    def _keep(self, reference: ReferenceSet) -> None:
        def save() -> None:
            self._change("Saving the reference set", lambda _: sets.save_set(reference))
            self._show_offsets(reference)

        if any(one.name.casefold() == reference.name.casefold() and not one.bundled for one in self._sets):
            confirm(self, f"The lab has a reference set called '{reference.name}'. Replace it?", "Replace", save)
        else:
            save()

    def _import(self) -> None:
        path = pickers.open_file(self, "Import a reference set", "references", _SHEETS)
        if path:
            then = self._ask_who if path.suffix.lower() == ".gcd" else self._keep
            self._jobs.submit("Reading the file", lambda _: sets.import_set(path), then, self._say, owner=self)

    def _ask_who(self, reference: ReferenceSet) -> None:
        dialog = NormalFileDialog(reference, self)
        present(dialog, lambda: self._keep(dialog.reference))

    def _template(self) -> None:
        if path := pickers.save_file(self, "Save an empty sheet", "references", "Reference set.xlsx", "Excel (*.xlsx)"):
            self._change("Saving the sheet", lambda _: sets.write_template(path))

    def _ask_to_remove(self) -> None:
        name = self._sets[self.names.currentRow()].name
        remove = partial(self._change, "Removing the reference set", lambda _: sets.remove_set(name))
        confirm(self, f"Remove the reference set '{name}' from this computer?", "Remove", remove)

    def _build(self) -> None:
        if self._workbench is not None:
            dialog = VolunteersDialog(self._jobs, self._workbench, self)
            present(dialog, lambda: self._keep(dialog.built) if dialog.built else None)


class VolunteersDialog(QDialog):
    """``built`` is the new set once the dialog is accepted."""

    def __init__(self, jobs: Jobs, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Build a reference set")
        self.built: ReferenceSet | None = None
        self._jobs, self._workbench = jobs, workbench
        form = Form(narrow=False)
        self.name = form.add_line("Name", "")
        self._about = {
            "people": form.add_line("People", "", hint="who they are, and how they were chosen"),
            "device": form.add_line("Device", "", hint="make and model"),
            "protocol": form.add_line("Protocol", "", hint="what they were asked to do"),
        }
        self._records = [record for record in workbench.project.patients() if not record.patient.synthetic]
        self.people = named(QListWidget(), "Volunteers")
        for record in self._records:
            QListWidgetItem(patient_text(record.patient), self.people).setCheckState(Qt.CheckState.Unchecked)
        self.problem = notice()
        self.problem.hide()
        intro = (
            "Tick the healthy volunteers. Each one's first visit gives the bands, and the controls for the gait "
            "scores. A second visit on another day, or else repeated trials, gives the minimal detectable change."
        )
        tools = row(button("Tick all", self._tick_all), None, dialog_buttons(self, "Build"))
        column(form, label(intro), self.people, self.problem, tools, parent=self)
        self.finished.connect(lambda: jobs.cancel(self))
        self.resize(560, 560)

    def _tick_all(self) -> None:
        for place in range(self.people.count()):
            self.people.item(place).setCheckState(Qt.CheckState.Checked)

    def accept(self) -> None:
        ticked = Qt.CheckState.Checked
        chosen = [one.id for place, one in enumerate(self._records) if self.people.item(place).checkState() is ticked]
        name, about = self.name.text(), {key: field.text().strip() for key, field in self._about.items()}

        def work(context: Context) -> ReferenceSet:
            return build_set(name, volunteers_of(self._workbench, chosen, context), **about)

        def done(built: ReferenceSet) -> None:
            self.built = built
            QDialog.accept(self)

        self._say("Analysing the volunteers' trials…")
        self._jobs.submit("Building the reference set", work, done, self._say, owner=self, key=self)

    def _say(self, text: str | GaitLabError) -> None:
        self.problem.setText(str(text))
        self.problem.show()
