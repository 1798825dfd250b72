"""A visit's trials, a row each, with a tick for whether it is used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QAbstractItemView, QTableWidgetItem

from gaitlab.gui.widgets import TextTable, tooltip
from gaitlab.project.records import TrialRecord

_COLUMNS = ("Use", "Trial", "Task", "Conditions", "Strides", "Warnings")
_USE, _NAME, _CONDITIONS, _WARNINGS = 0, 1, 3, 5
_WIDEST_PX = {_NAME: 220, _CONDITIONS: 300}  # so that the warnings stay in view on a small screen


@dataclass(frozen=True)
class Contents:
    """What only reading a trial's recording tells."""

    strides: str = ""
    warnings: tuple[str, ...] = ()
    may_have_emg: bool = False


class TrialTable(TextTable):
    """``use_wanted`` gives trials and whether to use them; ``opened`` the id of one to look at."""

    use_wanted = Signal(list, bool)
    opened = Signal(int)

    def __init__(self) -> None:
        super().__init__(_COLUMNS)
        self.trials: Sequence[TrialRecord] = ()
        self.editable = True
        self.setAccessibleName("Trials")
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.itemChanged.connect(self._ticked)
        self.cellDoubleClicked.connect(self._double_clicked)

    @property
    def selected(self) -> list[TrialRecord]:
        rows = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self.trials[down] for down in rows]

    def show_trials(self, trials: Sequence[TrialRecord], contents: Mapping[int, Contents]) -> None:
        """The selection stays as long as the rows are the same trials."""
        if [trial.id for trial in trials] != [trial.id for trial in self.trials]:
            self.clearSelection()
        self.trials = trials
        with QSignalBlocker(self):
            self.set_rows([_cells(trial, contents.get(trial.id, Contents())) for trial in trials])
            for down, trial in enumerate(trials):
                self._dress(down, trial)
        self.resizeColumnToContents(_USE)
        for across, widest_px in _WIDEST_PX.items():
            self.setColumnWidth(across, min(self.columnWidth(across), widest_px))

    def sizeHintForColumn(self, column: int) -> int:
        """The warnings take the room that is left."""
        return 0 if column == _WARNINGS else super().sizeHintForColumn(column)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        chosen = self.selected
        if event.key() == Qt.Key.Key_Space and not event.modifiers() and chosen and self.editable:
            self.use_wanted.emit(chosen, not all(trial.setup.used for trial in chosen))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentRow() >= 0:
            self.opened.emit(self.trials[self.currentRow()].id)
        else:
            super().keyPressEvent(event)

    def _dress(self, down: int, trial: TrialRecord) -> None:
        tick = QTableWidgetItem()
        tick.setCheckState(Qt.CheckState.Checked if trial.setup.used else Qt.CheckState.Unchecked)
        tick.setToolTip(tooltip("A trial that is not used is in no result. The report counts it."))
        if not self.editable:
            tick.setFlags(tick.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
        self.setItem(down, _USE, tick)
        for across in range(self.columnCount()):
            item = self.item(down, across)
            if item is not None and not trial.setup.used:
                item.setForeground(self.palette().brush(QPalette.ColorRole.PlaceholderText))

    def _ticked(self, item: QTableWidgetItem) -> None:
        self.use_wanted.emit([self.trials[item.row()]], item.checkState() is Qt.CheckState.Checked)

    def _double_clicked(self, down: int, across: int) -> None:
        if across != _USE:
            self.opened.emit(self.trials[down].id)


def _cells(trial: TrialRecord, contents: Contents) -> tuple[str, ...]:
    details = trial.details
    warnings = " ".join(f"⚠ {warning}" for warning in contents.warnings)
    return "", details.name, details.task.label, trial.setup.conditions.describe(), contents.strides, warnings
