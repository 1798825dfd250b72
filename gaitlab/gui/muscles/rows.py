"""One channel's row in the table of muscles: its signal in small, its muscle and its side."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from gaitlab.gui.forms.form import NOT_STATED, plain
from gaitlab.gui.widgets import choice, label, named
from gaitlab.messages import Message
from gaitlab.model import Array, Muscle, Side
from gaitlab.project._muscles import UNNAMED, VisitChannel
from gaitlab.readers.naming import muscle_of, side_of, words_of

_NO_MUSCLE = Muscle("", no_muscle=True)
_DASHES = ("-", "\N{EN DASH}")
_TRACE_PX = 150


def typed_muscle(text: str) -> Muscle:
    """Such as the left tibialis anterior for "l ta". A name that says more than a known one stays as it was typed."""
    words = text.split()
    if words and words[0] in _DASHES and len(words) == 1:
        return _NO_MUSCLE
    sides = [word for word in (*words[:1], *words[1:][-1:]) if side_of(word) and not muscle_of(word)]
    side = side_of(sides[0]) if len(sides) == 1 else None
    if side is not None:
        words.remove(sides[0])
    name = " ".join(words)
    known = muscle_of(name)
    parts = words_of(name)
    if side is None and side_of(name):  # as in "L_TA"
        parts = [part for part in parts if muscle_of(part) or not side_of(part)]
    if known and (len(parts) == 1 or all(_begins_a_word(part, known) for part in parts)):
        return Muscle(known, side or side_of(name))
    return Muscle(name, side)


def _begins_a_word(part: str, name: str) -> bool:
    return any(word.startswith(part) for word in name.split())


class _Trace(QWidget):
    """A whole signal, scaled to its own range, so that a gate's pulses can be told from a muscle's bursts."""

    def __init__(self, samples: Array) -> None:
        super().__init__()
        self.setFixedSize(_TRACE_PX, self.fontMetrics().height() + 4)
        known = samples[np.isfinite(samples)]
        parts = [part for part in np.array_split(known, _TRACE_PX) if len(part)]
        self._ranges = np.array([(part.min(), part.max()) for part in parts]).reshape(-1, 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not len(self._ranges):
            return
        shares = (self._ranges - self._ranges.min()) / (np.ptp(self._ranges) or 1.0)
        painter = QPainter(self)
        painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
        for x, (low, high) in enumerate((1 - shares) * (self.height() - 2)):
            painter.drawLine(QLineF(x, low + 1, x, high))


class _NameField(QLineEdit):
    step_wanted = Signal(int)  # rows down

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down):
            self.step_wanted.emit(1)
        elif event.key() == Qt.Key.Key_Up:
            self.step_wanted.emit(-1)
        else:
            super().keyPressEvent(event)


class ChannelRow(QObject):
    """``widgets`` are its cells, from left to right."""

    edited = Signal()

    def __init__(self, channel: VisitChannel, parent: QObject) -> None:
        super().__init__(parent)
        self.channel = channel
        self.name = named(_NameField(), f"Muscle of {channel.name}")
        self._side = named(choice([NOT_STATED, *plain("left", "right")]), f"Side of {channel.name}")
        self._no_muscle = named(QCheckBox(), f"{channel.name} is no muscle")
        self.widgets = (
            label(channel.name, wrap=False),
            _Trace(channel.sample.data),
            self.name,
            self._side,
            self._no_muscle,
        )
        namings = channel.namings
        self._first = namings[0] if len(namings) == 1 else UNNAMED if namings else channel.in_file
        self.show_muscle(self._first)
        if len(namings) > 1:
            self.name.setPlaceholderText(Message("muscles.differs"))
        elif channel.looks_like_emg:
            self.name.setPlaceholderText("looks like EMG")
        self.name.editingFinished.connect(self.take_text)
        self._side.currentIndexChanged.connect(self.edited)
        self._no_muscle.toggled.connect(self._follow_tick)

    @property
    def muscle(self) -> Muscle:
        """As the row reads."""
        if self._no_muscle.isChecked():
            return _NO_MUSCLE
        side = self._side.currentData()
        return Muscle(self.name.text().strip(), Side(side) if side else None)

    @property
    def is_changed(self) -> bool:
        return self.muscle != self._first

    @property
    def stated(self) -> Muscle | None:
        """What is to be stored. None if the row adds nothing to the file, or was emptied."""
        muscle, in_file = self.muscle, self.channel.in_file
        is_emptied = muscle in (UNNAMED, Muscle("", in_file.side))
        return None if is_emptied or muscle == in_file else muscle

    def show_muscle(self, muscle: Muscle) -> None:
        self.name.setText(muscle.name)
        self._side.setCurrentIndex(max(0, self._side.findData(muscle.side or "")))
        self._no_muscle.setChecked(muscle.no_muscle)
        self._side.setEnabled(not muscle.no_muscle)

    def take_text(self) -> None:
        """Spell out what was typed, and move a typed side into its own field. An emptied row is as in the file."""
        if self.name.isModified():
            typed = typed_muscle(self.name.text())
            with_side = replace(typed, side=typed.side or self.muscle.side)
            self.show_muscle(self.channel.in_file if typed == UNNAMED else with_side)
            self.edited.emit()

    def _follow_tick(self, is_ticked: bool) -> None:
        self._side.setEnabled(not is_ticked)
        if is_ticked:
            self.name.clear()
        self.edited.emit()
