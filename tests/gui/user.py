"""Someone at the real window. Only the system's file dialogs are stood in for."""

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QDialog,
    QFileDialog,
    QLabel,
    QMessageBox,
    QWidget,
)

from gaitlab.gui.app import application
from gaitlab.gui.figure_view import FigureView
from gaitlab.gui.fold import Fold
from gaitlab.gui.main_window import MainWindow
from gaitlab.gui.views.measure_table import MeasureTable

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, qtbot, monkeypatch, folder):
        self.bot, self.folder, self.clicks = qtbot, folder, 0
        self._picks = []
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (self._picks.pop(0), ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (self._picks.pop(0)[0], ""))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (self._picks.pop(0)[0], ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: self._picks.pop(0)[0])
        monkeypatch.setattr(Fold, "opened", set())
        application()
        self.start()

    def start(self):
        self.window = MainWindow()
        self.window.resize(1366, 700)
        self.window.show()
        self.window.activateWindow()
        self.bot.waitExposed(self.window)

    def quit(self):
        if not self.window.close():  # it asks first, and its jobs run until the question is answered
            question = self.front
            accept = QMessageBox.ButtonRole.AcceptRole
            next(one for one in question.buttons() if question.buttonRole(one) == accept).click()
        assert self.window.workspace is None
        self.window.deleteLater()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def project(self):
        return self.workspace.session.project

    @property
    def front(self):
        """The dialog on top, or else the window."""
        dialogs = [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]
        return dialogs[-1] if dialogs else self.window

    def will_pick(self, *paths):
        self._picks.append([str(path) for path in paths])

    def wait(self):
        """Until no job is running and none follows."""
        for _ in range(3):
            self.bot.wait(5)
            self.bot.waitUntil(lambda: not self.window.jobs.active, timeout=240_000)
        if not self.front.isActiveWindow():  # as a desktop does when a dialog closes
            self.front.activateWindow()
            self.bot.wait(5)

    def seen(self, kind):
        return [widget for widget in self.front.findChildren(kind) if widget.isVisible()]

    def unfold(self, is_wanted):
        """Open the fold that hides a wanted widget, unless one is in view."""
        for fold in self.seen(Fold):
            holds_it = any(map(is_wanted, fold.findChildren(QWidget)))
            if holds_it and not fold.is_open and not any(map(is_wanted, self.seen(QWidget))):
                self.click(fold.heading)

    def field(self, name):
        self.unfold(lambda one: one.accessibleName() == name)
        return next(one for one in self.seen(QWidget) if one.accessibleName() == name)

    def button(self, text):
        def is_wanted(one):
            return isinstance(one, QAbstractButton) and one.text().replace("&", "").rstrip("…") == text

        self.unfold(is_wanted)
        found = list(filter(is_wanted, self.seen(QAbstractButton)))
        assert found, f"no button '{text}' among {[one.text() for one in self.seen(QAbstractButton)]}"
        return found[-1]

    def click(self, target, at=None, wait=True):
        widget = self.button(target) if isinstance(target, str) else target
        assert widget.isEnabled()
        self.clicks += 1
        if at is None and isinstance(widget, QCheckBox):  # its middle may lie beyond its text, where a click is lost
            at = QPoint(8, widget.height() // 2)
        self.bot.mouseClick(widget, LEFT, pos=at or QPoint())
        if wait:
            self.wait()

    def menu(self, text, wait=True):
        action = self.window.menus.actions[text]
        menus = (entry.menu() for entry in self.window.menuBar().actions())
        self.choose_in(next(menu for menu in menus if action in menu.actions()), lambda: action, wait)

    def analyse(self, analysis, wait=True):
        menu = self.window.menus.analyses
        self.choose_in(menu, lambda: next(one for one in menu.actions() if one.data() == analysis), wait)

    def choose_in(self, menu, find, wait):
        bar = self.window.menuBar()
        self.click(bar, bar.actionGeometry(menu.menuAction()).center(), wait=False)
        assert find().isEnabled()
        self.click(menu, menu.actionGeometry(find()).center(), wait)

    def protocol(self, text):
        """The button's menu blocks until it closes, so the second click is made from a timer."""
        menu = self.workspace.tabs.trials.protocols

        def pick():
            action = next(one for one in menu.actions() if one.text().startswith(text))
            self.click(menu, menu.actionGeometry(action).center(), wait=False)

        QTimer.singleShot(0, pick)
        self.click("Label by protocol")

    def tab(self, name):
        """A tab, or a page of one, such as "Passes" or an analysis's id."""
        tabs = self.workspace.tabs
        name = {"Compare visits": "Compare"}.get(name, name)
        tab = tabs.tab_of(name) or name
        if name == tab or tabs.tab_of(tabs.page) != tab:
            self.click(tabs.bar, tabs.bar.tabRect(list(tabs.plan).index(tab)).center())
        if name in tabs.plan[tab] and tabs.page != name:
            self.click(tabs.pages, tabs.pages.tabRect(list(tabs.plan[tab]).index(name)).center())

    def in_tree(self, text):
        view = self.workspace.tree.view
        item = view.findItems(text, Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive)[0]
        view.scrollToItem(item)
        self.click(view.viewport(), view.visualItemRect(item).center())

    def tree_texts(self):
        items = self.workspace.tree.view.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)
        return [item.text(0) for item in items]

    def type(self, name, text):
        field = self.field(name)
        field.setFocus()
        field.selectAll()
        field.insertPlainText(text) if hasattr(field, "insertPlainText") else field.insert(text)
        self.bot.keyClick(field, Qt.Key.Key_Tab)
        self.wait()

    def choose(self, name, text):
        box = self.field(name)
        place = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert place >= 0
        self.clicks += 2
        box.setCurrentIndex(place)
        box.activated.emit(place)
        self.wait()

    def text(self):
        """All that can be read in front."""
        if isinstance(self.front, QMessageBox):
            return self.front.text()
        return "\n".join(label.text() for label in self.seen(QLabel))

    def value(self, key, column):
        table = next(one for one in self.seen(MeasureTable) if key in [row.key for row in one.measures])
        return table.value_text(key, column)

    def plots(self):
        self.bot.wait(150)
        self.wait()
        return [view.image for view in self.seen(FigureView) if not view.image.isNull()]

    def import_folder(self, folder):
        self.will_pick(folder)
        self.click("Import a folder")

    def new_project(self, name="project"):
        self.will_pick(self.folder / name)
        self.click("New project")

    def map_feet(self, *sides):
        """In the columns dialog, for a file without headings: time in s, then a force in N for each side."""
        time, *forces = self.front.rows
        self.choose(f"{time.title}: Unit", "s")
        for force, side in zip(forces, sides, strict=True):
            for name, text in (("What it is", "Force under one foot"), ("Unit", "N"), ("Side", side.capitalize())):
                self.choose(f"{force.title}: {name}", text)
        self.type("Name of the profile", "Insoles")
        self.click("Import")

    def bring_in(self, *paths, name=None, day=None, wait=True):
        """Import for a new patient, or for the selected one; with a day, into a new visit."""
        selected = self.workspace.patient_id
        self.will_pick(*paths)
        self.click("Import recordings")
        if "All are one visit" in [one.text() for one in self.seen(QAbstractButton)]:
            self.click("All are one visit")
        if name is not None:
            if self.field("Patient").currentIndex():
                self.choose("Patient", "New patient")
            self.type("Name", name)
        elif self.front.chosen_patient != selected:
            self.choose("Patient", self.project.patient(selected).name)
        if day is not None:
            if self.field("Visit").currentIndex():
                self.choose("Visit", "New visit")
            self.type("Date of the visit", day)
        self.click("Import", wait=wait)
