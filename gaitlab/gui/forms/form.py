"""A form of labelled fields that says when one has been edited, and reads typed numbers and dates."""

from collections.abc import Iterable
from datetime import date

from PySide6.QtCore import QRect, Signal
from PySide6.QtGui import QFocusEvent, QPalette
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QLineEdit, QPlainTextEdit, QSizePolicy, QWidget

from gaitlab.gui.fold import Fold
from gaitlab.gui.numbers import parse_number
from gaitlab.gui.style import GAP_PX, Type
from gaitlab.gui.widgets import choice, label, literal, named, tooltip
from gaitlab.model import ParameterError
from gaitlab.project._days import EARLIEST_YEAR, possible_days

NOT_STATED = ("", "not stated")


class Notes(QPlainTextEdit):
    """Several lines of text, with QLineEdit's ``editingFinished``."""

    editingFinished = Signal()

    def __init__(self, text: str, lines: int) -> None:
        super().__init__(text)
        self.setTabChangesFocus(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.editingFinished.emit()

    def text(self) -> str:
        return self.toPlainText().strip()


class _Rows(QFormLayout):
    def setGeometry(self, rect: QRect) -> None:
        # Qt can keep the row heights of the form's preferred width, where a label wraps more, and then lays rows
        # over each other. Asking about another width makes it work them out anew.
        self.heightForWidth(rect.width() + 1)
        super().setGeometry(rect)


class Form(QWidget):
    """In a ``narrow`` form each label stands above its field."""

    edited = Signal()

    def __init__(self, narrow: bool = True) -> None:
        super().__init__()
        self._narrow = narrow
        self.rows = self._outer_rows = self._new_rows(self)
        palette = self.palette()  # details that cannot be changed must still be legible
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text, palette.color(QPalette.ColorRole.Text))
        self.setPalette(palette)

    def _new_rows(self, parent: QWidget) -> QFormLayout:
        rows = _Rows(parent)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        if self._narrow:
            rows.setVerticalSpacing(2)
        return rows

    def begin_fold(self, title: str, is_open: bool = False) -> Fold:
        """The fields that follow go under a heading that opens and closes."""
        content = QWidget()
        self.rows = self._new_rows(content)
        fold = Fold(title, content, is_open)
        self._outer_rows.addRow(fold)
        return fold

    def add(self, caption: str, field: QWidget, tip: str = "") -> None:
        field.setAccessibleName(caption)
        name = label(caption, Type.NOTE if self._narrow else Type.BODY, wrap=self._narrow)
        for widget in (name, field):
            widget.setToolTip(tooltip(tip))
        if self._narrow:
            if caption:
                name.setContentsMargins(0, 3, 0, 0)
                self.rows.addRow(name)
            self.rows.addRow(field)
        else:
            self.rows.addRow(name, field)

    def add_heading(self, text: str) -> None:
        heading = label(text, Type.STRONG)
        heading.setContentsMargins(0, GAP_PX if self.rows.rowCount() else 0, 0, 0)
        self.rows.addRow(heading)

    def set_caption_width(self, width: int) -> None:
        """Lines up the fields of several forms."""
        for caption in self.findChildren(QLabel):
            caption.setMinimumWidth(width)

    def add_line(self, caption: str, text: str, tip: str = "", hint: str = "") -> QLineEdit:
        field = QLineEdit(text, placeholderText=hint)
        field.setCursorPosition(0)
        field.editingFinished.connect(self.edited)
        self.add(caption, field, tip)
        return field

    def add_number(self, caption: str, value: float | None, tip: str = "") -> QLineEdit:
        return self.add_line(caption, "" if value is None else f"{value:.10g}", tip)

    def add_date(self, caption: str, day: date | None) -> QLineEdit:
        return self.add_line(caption, day.isoformat() if day else "", hint="YYYY-MM-DD")

    def add_notes(self, caption: str, text: str, lines: int, tip: str = "") -> Notes:
        field = Notes(text, lines)
        field.editingFinished.connect(self.edited)
        self.add(caption, field, tip)
        return field

    def add_choice(self, caption: str, options: Iterable[tuple[str, str]], current: str, tip: str = "") -> QComboBox:
        field = choice(options, current)
        field.currentIndexChanged.connect(self.edited)
        self.add(caption, field, tip)
        return field

    def add_check(self, caption: str, checked: bool, tip: str = "") -> QCheckBox:
        field = named(QCheckBox(literal(caption)), caption)
        field.setChecked(checked)
        field.setToolTip(tooltip(tip))
        field.setMinimumWidth(60)  # a long caption is cut rather than widening the panel
        field.toggled.connect(self.edited)
        self.rows.addRow(field)
        return field


def plain(*values: str) -> list[tuple[str, str]]:
    """Choices that read as they are stored."""
    return [(value, value) for value in values]


def number_in(field: QLineEdit, low: float, high: float) -> float | None:
    """None for an empty field. Raises ParameterError."""
    if not field.text().strip():
        return None
    value = parse_number(field.text(), high)
    if value is None or not low <= value <= high:
        raise ParameterError(f"{field.accessibleName()} must be a number from {low:g} to {high:g}.")
    return value


def date_in(field: QLineEdit, future_too: bool = False) -> date | None:
    """Year first, or day first with dots. With slashes only if the order cannot be mistaken. Raises ParameterError."""
    text = field.text().strip()
    if not text:
        return None
    days = possible_days(text)
    if len(days) != 1:
        raise ParameterError(f"{field.accessibleName()} must be a date as year-month-day, such as 1958-03-27.")
    day = days.pop()
    if (day > date.today() and not future_too) or day.year < EARLIEST_YEAR:
        raise ParameterError(f"{field.accessibleName()} must lie between {EARLIEST_YEAR} and today.")
    return day
