"""Small widgets and dialogs that every view uses. All of them show a user's text as text, never as markup."""

import html
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from PySide6.QtCore import QMargins, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gaitlab.gui import icons
from gaitlab.gui.keyboard import in_tab_order, tab_stops
from gaitlab.gui.style import GAP_PX, MARGIN_PX, TITLE_BAR_PX, Type

_Widget = TypeVar("_Widget", bound=QWidget)
_LONGEST_WHOLE_TEXT = 30  # characters; a longer one may be cut off in a table, so it gets a tooltip


def label(text: str = "", rank: Type = Type.BODY, *, wrap: bool = True) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setFont(rank.font())
    return styled(widget, "note") if rank is Type.NOTE else widget


def styled(widget: _Widget, kind: str) -> _Widget:
    """Give it one of the looks that the style sheet names."""
    widget.setProperty("kind", kind)
    return widget


def rule() -> QFrame:
    line = styled(QFrame(), "rule")
    line.setFixedHeight(1)
    return line


def named(widget: _Widget, name: str) -> _Widget:
    """Give it the name that a screen reader says."""
    widget.setAccessibleName(name)
    return widget


def set_usable(widget: QWidget, usable: bool) -> None:
    """As ``setEnabled``, but the focus does not move on to something that the next key would change."""
    focused = widget.window().focusWidget()
    if not usable and focused is not None and widget.isAncestorOf(focused):
        focused.clearFocus()
    widget.setEnabled(usable)


def notice(text: str = "") -> QLabel:
    """An amber box for warnings, legible on a light and on a dark screen."""
    widget = styled(label(text), "notice")
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def tooltip(text: str) -> str:
    """Tooltips are always markup: this escapes the text and lets it wrap."""
    return "<p>" + html.escape(text).replace("\n", "<br>") + "</p>" if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, where "&" marks a shortcut."""
    return text.replace("&", "&&")


def button(text: str, clicked: Callable[[], object], tip: str = "", icon: str = "") -> QPushButton:
    widget = QPushButton(text)
    if icon:
        widget.setIcon(icons.icon(icon))
    widget.setAutoDefault(False)
    widget.setToolTip(tooltip(tip))
    widget.clicked.connect(lambda: clicked())
    return widget


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling down a form must not change a record

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 2 * MARGIN_PX)  # so that no choice is cut
        super().showPopup()


def choice(options: Iterable[tuple[str, str]], current: str = "") -> QComboBox:
    """A drop-down of (value, text) pairs; ``currentData()`` is the value."""
    widget = _Choice()
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(9)
    for value, text in options:
        widget.addItem(text, str(value))
    widget.setCurrentIndex(max(0, widget.findData(str(current))))
    return widget


def row(*items: QWidget | QLayout | None) -> QHBoxLayout:
    """Side by side; None is a stretch."""
    layout = QHBoxLayout()
    _fill(layout, items)
    return layout


def column(*items: QWidget | QLayout | None, parent: QWidget | None = None) -> QVBoxLayout:
    """One under the other; None is a stretch."""
    layout = QVBoxLayout() if parent is None else QVBoxLayout(parent)
    _fill(layout, items)
    return layout


def _fill(layout: QBoxLayout, items: Iterable[QWidget | QLayout | None]) -> None:
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


class Page(QScrollArea):
    """A column that scrolls down, and whose content is replaced as a whole."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_items(self, *items: QWidget | QLayout | None) -> None:
        content = QWidget()
        layout = column(*items, parent=content)
        layout.setContentsMargins(MARGIN_PX, GAP_PX, MARGIN_PX, GAP_PX)
        old = self.takeWidget()
        if old is not None:
            old.setParent(self)
            old.hide()
            old.deleteLater()  # later, because one of its own buttons may have asked for this
        stops = tab_stops(content)
        self.setWidget(content)
        # New widgets would come last in the window. Only one that takes the focus can lead them.
        policy = self.focusPolicy()
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        in_tab_order(self, *stops)
        self.setFocusPolicy(policy)


def never_lower(widget: QWidget, least_px: int) -> Page:
    """For plots that could not be read if they were squeezed. On a low screen they scroll instead."""
    widget.setMinimumHeight(least_px)
    page = Page()
    page.setWidget(widget)
    return page


class TextTable(QTableWidget):
    """A read-only table. Ctrl+C copies the selected rows, and Tab leaves it."""

    def __init__(self, columns: Sequence[str], rows: Sequence[Sequence[object]] = ()) -> None:
        super().__init__(0, len(columns))
        self.setHorizontalHeaderLabels(list(columns))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setHighlightSections(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.set_rows(rows)

    def set_rows(self, rows: Sequence[Sequence[object]]) -> None:
        self.setRowCount(len(rows))
        for down, cells in enumerate(rows):
            for across, cell in enumerate(cells):
                text = "–" if cell is None else str(cell)
                item = QTableWidgetItem(text)
                item.setToolTip(tooltip(text) if len(text) > _LONGEST_WHOLE_TEXT else "")
                self.setItem(down, across, item)
        self.horizontalHeader().setStretchLastSection(False)
        self.resizeColumnsToContents()
        self.horizontalHeader().setStretchLastSection(True)

    def sizeHintForColumn(self, column: int) -> int:
        return super().sizeHintForColumn(column) + 10

    def text(self, down: int, across: int) -> str:
        item = self.item(down, across)
        return "" if item is None else item.text()

    def fit_height(self, most_rows: int = 200) -> None:
        """As tall as its rows, for a table on a page that scrolls."""
        height = sum(self.rowHeight(down) for down in range(min(self.rowCount(), most_rows)))
        bar = self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(height + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth() + bar)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        chosen = sorted({index.row() for index in self.selectedIndexes()})
        QGuiApplication.clipboard().setText("\n".join(self._row_text(down) for down in chosen))

    def _row_text(self, down: int) -> str:
        return "\t".join(self.text(down, across) for across in range(self.columnCount()))


def dialog_buttons(dialog: QDialog, accept: str = "") -> QDialogButtonBox:
    """Cancel and a named accept button, or Close alone."""
    box = QDialogButtonBox(dialog)
    leave = box.addButton("Cancel" if accept else "Close", QDialogButtonBox.ButtonRole.RejectRole)
    leave.setAutoDefault(False)  # Enter in a field must never throw the form away
    if accept:
        box.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box


def present(dialog: QDialog, accepted: Callable[[], object] | None = None) -> None:
    """Show a modal dialog without a nested event loop, and delete it when it closes."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if accepted is not None:
        dialog.accepted.connect(accepted)
    fit_screen(dialog)
    dialog.open()


def fit_screen(dialog: QDialog) -> None:
    room = dialog.screen().availableSize().shrunkBy(QMargins(0, TITLE_BAR_PX, 0, 0))
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
        dialog.resize(dialog.size().boundedTo(room))


def _message(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "GaitLab", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def tell(parent: QWidget | None, text: str, *, problem: bool = True) -> None:
    present(_message(parent, QMessageBox.Icon.Warning if problem else QMessageBox.Icon.Information, text))


def confirm(parent: QWidget, text: str, action: str, confirmed: Callable[[], object]) -> None:
    """Ask first; Cancel is the default."""
    box = _message(parent, QMessageBox.Icon.Question, text)
    box.addButton(action, QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda: confirmed())
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    present(box)
