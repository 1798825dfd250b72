"""The task and conditions of several trials at once. Only the field that is changed is set in each."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from gaitlab.gui.forms.form import NOT_STATED, plain
from gaitlab.gui.widgets import choice, label, named
from gaitlab.model import CONDITION_CHOICES, Task
from gaitlab.project.records import TrialRecord

TASK = "task"
_TYPED = {"dual_task": "Second task", "footwear": "Footwear", "aid": "Aid"}
_DIFFERENT = "(different)"
_FIELDS_IN_A_ROW = 5


class LabelsForm(QWidget):
    """``changed`` gives ``TASK`` or the name of a field of ``Conditions``, and its new value."""

    changed = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._choices: dict[str, QComboBox] = {}
        self._lines: dict[str, QLineEdit] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._add_choice(TASK, [("", "as recognised"), *((task.value, task.label) for task in Task)])
        for name, options in CONDITION_CHOICES.items():
            self._add_choice(name, [NOT_STATED, *plain(*options)])
        for name, caption in _TYPED.items():
            line = QLineEdit()
            line.editingFinished.connect(partial(self._typed, name))
            self._place(caption, line)
            self._lines[name] = line

    def show_trials(self, trials: Sequence[TrialRecord]) -> None:
        for name, box in self._choices.items():
            shared = _shared(name, trials)
            box.setCurrentIndex(-1 if shared is None else box.findData(shared))
        for name, line in self._lines.items():
            shared = _shared(name, trials)
            if not line.isModified():  # a result that arrives must not wipe what is being typed
                line.setText(shared or "")
                line.setPlaceholderText(_DIFFERENT if shared is None else "")

    def _add_choice(self, name: str, options: Iterable[tuple[str, str]]) -> None:
        box = choice(options)
        box.setPlaceholderText(_DIFFERENT)
        box.activated.connect(lambda _: self.changed.emit(name, box.currentData()))
        self._place(name.capitalize(), box)
        self._choices[name] = box

    def _place(self, caption: str, field: QWidget) -> None:
        down, across = divmod(len(self._choices) + len(self._lines), _FIELDS_IN_A_ROW)
        self._grid.addWidget(label(caption, wrap=False), 2 * down, across)
        self._grid.addWidget(named(field, caption), 2 * down + 1, across)
        self._grid.setColumnStretch(across, 1)

    def _typed(self, name: str) -> None:
        line = self._lines[name]
        if line.isModified():
            line.setModified(False)
            self.changed.emit(name, line.text().strip())


def _shared(name: str, trials: Sequence[TrialRecord]) -> str | None:
    """None if the trials differ in it."""
    if name == TASK:
        values = {str(trial.setup.task or "") for trial in trials}
    else:
        values = {getattr(trial.setup.conditions, name) for trial in trials}
    return None if len(values) > 1 else next(iter(values), "")
