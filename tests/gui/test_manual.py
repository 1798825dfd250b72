from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QWidget

from gaitlab.gui.dialogs.manual import Manual


def test_a_link_to_a_heading_opens_the_page_there(qtbot):
    qtbot.addWidget(window := QWidget())
    manual = Manual(window)
    manual.show()
    pages = manual.pages

    def click(words):
        link = pages.document().find(words)
        link.setPosition(link.selectionStart() + 1)
        pages.setTextCursor(link)
        pages.ensureCursorVisible()
        qtbot.mouseClick(pages.viewport(), Qt.MouseButton.LeftButton, pos=pages.cursorRect().center())

    def on_screen():
        heights = range(0, pages.viewport().height(), 5)
        return {pages.cursorForPosition(QPoint(40, y)).block().text() for y in heights}

    click("how the bands are made")
    assert "How the reference bands are made" in on_screen()
    click("Reference values")
    click("Landmark sets")
    assert "Marker sets" in on_screen() and "The body model" not in on_screen()
    pages.home()
    click("Reports")
    click("anonymous report")  # a heading of the same page
    assert "An anonymous report" in on_screen() and "Reports" not in on_screen()
    pages.backward()
    pages.backward()
    assert "Write, sign and hand on a report" in on_screen()
