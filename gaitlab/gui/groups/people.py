"""Choosing who is in a study: a project's patients, or a folder with a sheet."""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QTableWidgetItem, QWidget

from gaitlab.cohort import folder
from gaitlab.cohort.members import Cohort, Problem
from gaitlab.cohort.patients import Choice, choices_from, from_project
from gaitlab.cohort.sheet import read_sheet
from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.groups.checklist import check_state
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import TextTable, button, column, label, row, tell
from gaitlab.model import ParameterError, Table, Task
from gaitlab.project.store import Project

# Opens the cohort on the pool.
Source = Callable[[Context], AbstractContextManager[Cohort]]

_SHEETS = "Sheets (*.xlsx *.csv *.tsv *.txt)"
_NAME, _GROUP, _SCORES = 0, 2, 3


def _line(name: str, hint: str = "") -> QLineEdit:
    field = QLineEdit(placeholderText=hint)
    field.setAccessibleName(name)
    return field


class FolderPeople(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.folder = _line("Folder of recordings")
        self.sheet = _line("Sheet", "groups.xlsx or groups.csv in the folder")
        self.folder_button = button("Choose &folder…", self._pick_folder)
        self.sheet_button = button("Choose s&heet…", self._pick_sheet)
        example = TextTable(
            ("Person", "Group", "File", "Condition", "Session", "Timed Up and Go (s)"),
            (
                ("P01", "Control", "P01_walk.c3d", "", "1", "8.2"),
                ("P02", "Stroke", "P02/monday", "with stick", "1", "17.5"),
                ("P02", "Stroke", "P02/friday", "with stick", "2", ""),
            ),
        )
        example.fit_height()
        example.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        column(
            label("Folder of recordings", Type.STRONG),
            row(self.folder, self.folder_button),
            label("Sheet of groups and clinical scores", Type.STRONG),
            row(self.sheet, self.sheet_button),
            label(
                "The sheet has a row for each person, or for each of their conditions and sessions, as in this "
                "example. Every further column of numbers is a score. File can be left out if the files, or their "
                "folders, are named after the people. A download of PhysioNet's gaitndd or gaitpdb needs no sheet."
            ),
            example,
            None,
            parent=self,
        )

    def source(self, tasks: Collection[Task]) -> Source:
        """Raises ParameterError."""
        recordings, sheet = (field.text().strip().strip('"') for field in (self.folder, self.sheet))
        if not recordings:
            raise ParameterError("Choose the folder of recordings first.")
        return lambda context: folder.opened(Path(recordings), Path(sheet) if sheet else None, context)

    def _pick_folder(self) -> None:
        if path := pickers.open_folder(self, "Folder of recordings", "groups"):
            self.folder.setText(str(path))

    def _pick_sheet(self) -> None:
        if path := pickers.open_file(self, "Sheet of groups and scores", "groups", _SHEETS):
            self.sheet.setText(str(path))


class ProjectPeople(QWidget):
    def __init__(self, jobs: Jobs, project: Project) -> None:
        super().__init__()
        self._jobs = jobs
        self._project = project
        self._patients = project.patients()
        self._from_sheet: dict[int, Choice] = {}
        self._problems: Sequence[Problem] = ()
        lines = [(record.patient.name, record.patient.record_number, "", "") for record in self._patients]
        self.table = TextTable(("Patient", "Record number", "Group", "Scores"), lines)
        self.table.setAccessibleName("Patients")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        for down in range(len(lines)):
            self._cell(down, _NAME).setCheckState(Qt.CheckState.Unchecked)
        self.table.setColumnWidth(_NAME, min(self.table.columnWidth(_NAME) + 40, 300))
        self.table.setColumnWidth(_GROUP, 130)
        self.group = _line("Group", "Name of a group, such as Control")
        self.group.returnPressed.connect(self._assign)
        self.assign_button = button("&Put selected in this group", self._assign)
        self.load_button = button("&Load sheet…", self._load, "Groups and scores, by record number or name.")
        self.save_button = button(
            "Sa&ve as sheet…", self._save, "To use these groups again, or to add scores in Excel."
        )
        self.status = label("Ticked patients are in the study. Each visit is a session.")
        ticks = button("Tick &all", lambda: self._tick(True)), button("Tick &none", lambda: self._tick(False))
        column(
            self.table,
            row(self.group, self.assign_button),
            row(*ticks, None, self.load_button, self.save_button),
            self.status,
            parent=self,
        )

    def source(self, tasks: Collection[Task]) -> Source:
        """Raises ParameterError."""
        choices = self._choices()
        problems = self._problems
        if not choices:
            raise ParameterError("Tick the patients of the study first, or select some and put them in a group.")
        return lambda _: nullcontext(from_project(self._project, choices, tasks, problems))

    def _cell(self, down: int, across: int) -> QTableWidgetItem:
        item = self.table.item(down, across)
        assert item is not None
        return item

    def _choices(self) -> list[Choice]:
        choices = []
        for down, record in enumerate(self._patients):
            if self._cell(down, _NAME).checkState() is Qt.CheckState.Checked:
                scores = self._from_sheet[record.id].scores if record.id in self._from_sheet else {}
                choices.append(Choice(record.id, self.table.text(down, _GROUP), scores))
        return choices

    def _tick(self, ticked: bool) -> None:
        for down in range(len(self._patients)):
            self._cell(down, _NAME).setCheckState(check_state(ticked))

    def _assign(self) -> None:
        selected = {index.row() for index in self.table.selectedIndexes()}
        if not selected:
            tell(self, "Select patients in the list first. Hold Ctrl or Shift to select several.", problem=False)
        for down in selected:
            self._cell(down, _GROUP).setText(self.group.text().strip())
            self._cell(down, _NAME).setCheckState(Qt.CheckState.Checked)

    def _load(self) -> None:
        if path := pickers.open_file(self, "Sheet of groups and scores", "groups", _SHEETS):
            self._jobs.submit(
                "Reading the sheet",
                lambda _: choices_from(read_sheet(path), self._patients),
                lambda found: self._apply(*found),
                lambda error: tell(self, str(error)),
                owner=self,
            )

    def _apply(self, choices: Sequence[Choice], problems: Sequence[Problem]) -> None:
        self._from_sheet = {choice.patient_id: choice for choice in choices}
        self._problems = problems
        for down, record in enumerate(self._patients):
            choice = self._from_sheet.get(record.id, Choice(record.id))
            self._cell(down, _NAME).setCheckState(check_state(record.id in self._from_sheet))
            self._cell(down, _GROUP).setText(choice.group)
            scores = [f"{name} {value:g}" for name, value in choice.scores.items()]
            self._cell(down, _SCORES).setText("; ".join(scores))
        text = f"The sheet names {len(choices)} of these patients."
        if problems:
            first = problems[0]
            text += f" Problems: {len(problems)}, such as {first.subject}: {first.text}"
        self.status.setText(text)

    def _as_sheet(self) -> Table:
        """The ticked patients, or everyone if none is ticked."""
        choices = self._choices() or [Choice(record.id) for record in self._patients]
        patients = {record.id: record.patient for record in self._patients}
        score_names: dict[str, float] = {}
        for choice in choices:
            score_names.update(choice.scores)
        rows = []
        for choice in choices:
            patient = patients[choice.patient_id]
            scores = [choice.scores.get(name) for name in score_names]
            rows.append((patient.record_number, patient.name, choice.group, *scores))
        return Table("groups", "Groups", ("Record number", "Name", "Group", *score_names), tuple(rows))

    def _save(self) -> None:
        path = pickers.save_file(self, "Save as sheet", "groups", "groups.xlsx", "Excel workbook (*.xlsx)")
        if path is None:
            return
        table = self._as_sheet()

        def write(context: Context) -> None:
            from gaitlab.report.groups import write_tables

            write_tables(path, "Groups", (), [table], (), context)

        saved = f"Saved {path.name}. Add a column for each score, then load it."
        self._jobs.submit(
            "Saving the sheet",
            write,
            lambda _: self.status.setText(saved),
            lambda error: tell(self, str(error)),
            owner=self,
        )
