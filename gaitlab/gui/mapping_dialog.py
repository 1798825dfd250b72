"""The dialog in which the user says what a table's columns are."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialog,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from gaitlab.gui.mapping_rows import ColumnRow, Curve
from gaitlab.gui.numbers import parse_number
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import choice, column, dialog_buttons, label, notice, row, tooltip
from gaitlab.model import Profile
from gaitlab.model.units import si_factor
from gaitlab.readers import limits
from gaitlab.readers.profiles import profile_problem

if TYPE_CHECKING:
    from gaitlab.readers.text.preview import TablePreview

# Each heading with its width in pixels, for a font 16 pixels high.
_HEADINGS = {
    "Column": 130, "First values": 150, "Whole file": 130, "What it is": 205, "Side": 75, "Unit": 85, "Muscle": 130,
    "Plate": 55,
}  # fmt: skip


class MappingDialog(QDialog):
    """``message`` says why the user is asked. Import can be pressed only once nothing is left open."""

    def __init__(self, preview: "TablePreview", message: str = "", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("What are this file's columns?")
        self._preview = preview
        self._filling = False
        self.rows: list[ColumnRow] = []
        profiles = [(str(index), profile.name) for index, profile in enumerate(preview.profiles)]
        self.saved = choice([("", "–"), *profiles])
        self.saved.setMinimumContentsLength(22)
        self.saved.setEnabled(bool(preview.profiles))
        self.rate = QLineEdit()
        self.rate.setMaximumWidth(90)
        self.length = label(wrap=False)
        self.keep = QCheckBox("&Remember this for files like it, as")
        self.name = QLineEdit(preview.guess.name)
        self.name.setPlaceholderText("a name, such as the device's")
        self.name.setAccessibleName("Name of the profile")
        self.name.setMaxLength(80)
        self.problem = notice()
        buttons = dialog_buttons(self, "Import")
        self.import_button = next(each for each in buttons.buttons() if each.text() == "Import")
        self.table = self._table()

        why = message.strip().rstrip(".")
        if not why:
            why = preview.path.name
        elif not why.startswith(preview.path.name):
            why = f"{preview.path.name}: {why}"
        column(
            label(f"{why}.", Type.STRONG),
            row(label("Say what each column is.", wrap=False), None, *self._captioned("Start from", self.saved)),
            self.table,
            row(*self._captioned("Sampling rate (Hz)", self.rate), self.length, None),
            row(self.keep, self.name),
            self.problem,
            buttons,
            parent=self,
        )
        self.resize(1020, min(320 + 34 * len(self.rows), 660))
        self.saved.currentIndexChanged.connect(self._start_from_saved)
        self.name.textEdited.connect(lambda text: self.keep.setChecked(bool(text.strip())))
        for signal in (self.rate.textChanged, self.name.textChanged, self.keep.toggled):
            signal.connect(lambda: self._check())
        self._show(preview.guess)

    def profile(self) -> Profile:
        columns = tuple(each.mapping() for each in self.rows)
        time_column = next((index for index, each in enumerate(self.rows) if each.is_time), None)
        profile = Profile(self.name.text().strip(), columns, signature=self._preview.guess.signature)
        if time_column is None:
            typed_hz = parse_number(self.rate.text(), limits.MAX_RATE_HZ)
            # A rate that the file states is not kept, as the next file may state another.
            return replace(profile, rate_hz=None if typed_hz == self._preview.stated_rate_hz else typed_hz)
        return replace(profile, time_column=time_column, time_unit=columns[time_column].unit)

    def remember(self) -> bool:
        return self.keep.isChecked()

    def _table(self) -> QTableWidget:
        table = QTableWidget(len(self._preview.columns), len(_HEADINGS))
        table.setHorizontalHeaderLabels(list(_HEADINGS))
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 16)
        table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        table.setTabKeyNavigation(False)
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.setWordWrap(False)
        scale = self.fontMetrics().height() / 16
        for across, width in enumerate(_HEADINGS.values()):
            table.setColumnWidth(across, round(width * max(scale, 1)))
        for across in (0, 1):
            table.horizontalHeader().setSectionResizeMode(across, QHeaderView.ResizeMode.Stretch)
        for down, seen in enumerate(self._preview.columns):
            controls = ColumnRow(down + 1, seen.heading, self._check)
            first_values = "   ".join(cell[:24] for cell in seen.first_cells)
            for across, text in enumerate((controls.title, first_values)):
                item = QTableWidgetItem(text)
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                item.setToolTip(tooltip(text))
                table.setItem(down, across, item)
            for across, widget in enumerate((Curve(seen.curve), *controls.widgets), 2):
                table.setCellWidget(down, across, widget)
            self.rows.append(controls)
        return table

    @staticmethod
    def _captioned(text: str, widget: QWidget) -> tuple[QWidget, QWidget]:
        widget.setAccessibleName(text)
        return label(text, wrap=False), widget

    def _start_from_saved(self, index: int) -> None:
        self._show(self._preview.profiles[index - 1] if index else self._preview.guess)

    def _show(self, profile: Profile) -> None:
        self._filling = True
        for index, (controls, mapping) in enumerate(zip(self.rows, profile.columns, strict=True)):
            controls.show(mapping, profile.time_unit if index == profile.time_column else None)
        if rate_hz := profile.rate_hz or self._preview.stated_rate_hz:
            self.rate.setText(f"{rate_hz:.10g}")
        self._filling = False
        self._check()

    def _check(self) -> None:
        if self._filling:
            return
        profile = self.profile()
        rate_hz = self._rate_hz(profile)
        self.rate.setEnabled(profile.time_column is None)
        self.length.setText(f"{self._preview.rows:,} rows")
        if rate_hz and rate_hz > 0:
            timed = "" if profile.time_column is None else f" at {rate_hz:.4g} Hz, by the time column"
            self.length.setText(f"{self._preview.rows:,} rows{timed}: {self._preview.rows / rate_hz:,.1f} s")
        problem = self._problem(profile, rate_hz)
        self.problem.setText(f"{problem[:1].upper()}{problem[1:]}.")
        self.problem.setVisible(bool(problem))
        self.import_button.setEnabled(not problem)

    def _rate_hz(self, profile: Profile) -> float | None:
        if profile.time_column is None:
            return parse_number(self.rate.text(), limits.MAX_RATE_HZ)
        step_s = self._preview.columns[profile.time_column].step * (si_factor(profile.time_unit, "s") or 0)
        return 1 / step_s if step_s else None

    def _problem(self, profile: Profile, rate_hz: float | None) -> str:
        if sum(each.is_time for each in self.rows) > 1:
            return "only one column can be the time"
        if lacking := next((each for each in self.rows if each.lacks_unit), None):
            return f"choose the unit of '{lacking.title}'"
        titled = tuple(replace(each, name=its.title) for each, its in zip(profile.columns, self.rows, strict=True))
        if problem := profile_problem(replace(profile, columns=titled)):
            return problem
        if rate_hz is None:
            return "type the sampling rate, or mark a column that rises as the time"
        if not limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ:
            return f"in that unit the time column gives {rate_hz:.3g} Hz, which cannot be right"
        return "type a name to remember it by" if self.remember() and not profile.name else ""
