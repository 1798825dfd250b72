"""F1: the meaning of the selected measure, or else the manual. Both are on this computer."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QApplication, QDialog, QTextBrowser, QWidget

from gaitlab import paths
from gaitlab.gui.views.measure_table import MeasureTable, explanation
from gaitlab.gui.widgets import button, column, dialog_buttons, fit_screen, named, row, tell

_PICTURE_PX = 820
_ABOVE_HEADING_PX = 18


class _Pages(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openExternalLinks=True)
        self.sourceChanged.connect(self._mark_headings)

    def _mark_headings(self, source: QUrl) -> None:
        """Qt gives a Markdown heading neither an anchor nor room above it, so a link to it would open the top."""
        block = self.document().begin().next()  # the title needs neither
        while block.isValid():
            if (layout := block.blockFormat()).headingLevel():
                cursor = QTextCursor(block)
                layout.setTopMargin(_ABOVE_HEADING_PX)
                cursor.setBlockFormat(layout)
                cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
                letter = cursor.charFormat()
                letter.setAnchor(True)
                letter.setAnchorNames([re.sub(r"[^\w -]", "", block.text()).lower().replace(" ", "-")])
                cursor.setCharFormat(letter)
            block = block.next()
        self.scrollToAnchor(source.fragment())

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Screenshots are scaled to the page."""
        content = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or content is None:
            return content
        picture = QImage.fromData(content)
        width_px = min(picture.width(), round(_PICTURE_PX * self.devicePixelRatioF()))
        picture = picture.scaledToWidth(width_px, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(max(1.0, width_px / _PICTURE_PX))
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("GaitLab manual")
        self.pages = named(_Pages(), "Manual")
        self.pages.document().setDocumentMargin(16)
        self.pages.setSource(QUrl.fromLocalFile(paths.bundled("docs") / "README.md"))
        tools = row(
            button("Back", self.pages.backward), button("Contents", self.pages.home), None, dialog_buttons(self)
        )
        column(self.pages, tools, parent=self)
        self.resize(920, 660)
        fit_screen(self)


def show_help(window: QWidget) -> None:
    table = QApplication.focusWidget() or window.focusWidget()
    if isinstance(table, MeasureTable) and table.currentRow() >= 0:
        tell(window, explanation(table.measures[table.currentRow()]), problem=False)
        return
    manual = window.findChild(Manual) or Manual(window)
    manual.show()
    manual.raise_()
