"""The window's look, all in one place: the sizes of type, the spacing, and the colours on a light and a dark screen."""

from dataclasses import asdict, dataclass
from enum import Enum

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from gaitlab import paths

GAP_PX = 6  # between things that belong together
MARGIN_PX = 12  # around a page, and above a heading
ICON_COLOUR = "#3B86C8"  # a middle blue, which shows on either screen


class Type(Enum):
    """A text's rank. The value is its size against the system's font, and whether it is bold."""

    BRAND = 2.4, True
    TITLE = 1.35, True  # whose visit this is
    HEADING = 1.15, True  # a part of a page
    STRONG = 1.0, True  # a group within a part
    BODY = 1.0, False
    NOTE = 0.92, False  # captions and footnotes, in grey

    def font(self) -> QFont:
        scale, bold = self.value
        font = QApplication.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        return font


@dataclass(frozen=True)
class Colours:
    paper: str  # pages, fields and tables
    frame: str  # what lies around the pages
    stripe: str
    line: str
    edge: str  # of what can be clicked or typed in
    ink: str
    grey: str
    faint: str  # what is disabled
    accent: str
    on_accent: str
    chosen: str
    hover: str
    amber: str
    amber_edge: str
    on_amber: str


LIGHT = Colours(
    paper="#FFFFFF", frame="#F3F5F7", stripe="#F7F9FA", line="#DDE2E7", edge="#BAC2CB",
    ink="#1C2530", grey="#5B6673", faint="#9AA3AD", accent="#1565A8", on_accent="#FFFFFF",
    chosen="#D9E9F7", hover="#E8EDF2", amber="#FFF6DF", amber_edge="#E0B44C", on_amber="#4A3500",
)  # fmt: skip
DARK = Colours(
    paper="#1D2126", frame="#272C33", stripe="#23282E", line="#394049", edge="#58616C",
    ink="#E6EAEE", grey="#A6B0BB", faint="#6C7580", accent="#74B6F0", on_accent="#10212F",
    chosen="#29476A", hover="#333A43", amber="#3B3218", amber_edge="#B38B2D", on_amber="#F6E3B0",
)  # fmt: skip

_SHEET = """
QLabel[kind="note"] {{ color: {grey}; }}
QLabel[kind="notice"] {{ background: {amber}; color: {on_amber}; border-left: 3px solid {amber_edge}; padding: 6px; }}
QLabel[kind="badge"] {{ background: {amber}; color: {on_amber}; border-radius: 4px; padding: 3px 8px; }}
QFrame[kind="rule"] {{ background: {line}; }}

QPushButton, QToolButton, QComboBox, QLineEdit, QPlainTextEdit {{
    background: {paper}; border: 1px solid {edge}; border-radius: 4px; }}
QPushButton {{ padding: 4px 12px; }}
QToolButton, QLineEdit {{ padding: 3px; }}
QComboBox {{ padding: 3px 2px 3px 6px; combobox-popup: 0; }}
QComboBox::drop-down {{ border: none; width: 18px; }}
QComboBox::down-arrow {{ image: url("{chevron}"); width: 10px; height: 10px; }}
QComboBox QLineEdit, QLineEdit QToolButton, QAbstractItemView QLineEdit {{ border: none; padding: 0; }}
QToolButton[kind="flat"], QCommandLinkButton {{ background: transparent; border: 1px solid transparent; }}
QToolButton[kind="flat"]::menu-indicator {{ image: none; }}
QToolBar QToolButton[kind="flat"] {{ padding: 4px 6px; }}
QPushButton:hover, QToolButton:hover, QToolButton[kind="flat"]:hover {{ background: {hover}; }}
QPushButton:pressed, QToolButton:pressed, QToolButton[kind="flat"]:checked {{ background: {chosen}; }}
QPushButton:focus, QToolButton:focus, QToolButton[kind="flat"]:focus, QComboBox:focus, QLineEdit:focus,
QPlainTextEdit:focus {{ border-color: {accent}; }}
QPushButton:default, QAbstractButton[kind="main"], QToolButton[kind="main"]:hover, QPushButton[kind="main"]:hover {{
    background: {accent}; border-color: {accent}; color: {on_accent}; }}
QToolButton[kind="main"] {{ padding: 4px 12px; }}
QPushButton:default:focus, QAbstractButton[kind="main"]:focus {{ border-color: {ink}; }}
QPushButton:disabled, QToolButton:disabled, QAbstractButton[kind="main"]:disabled {{
    background: transparent; border-color: {line}; color: {faint}; }}
QComboBox:disabled, QLineEdit:disabled, QPlainTextEdit:disabled {{ background: transparent; border-color: {line}; }}

QMenuBar, QStatusBar {{ background: {frame}; }}
QStatusBar {{ border-top: 1px solid {line}; }}
QStatusBar::item {{ border: none; }}
QToolBar {{ background: {frame}; border: none; border-bottom: 1px solid {line}; padding: 2px 6px; spacing: 4px; }}
QSplitter::handle {{ background: transparent; }}

QTabBar[kind="tabs"]::tab {{ border: none; border-bottom: 3px solid transparent; color: {grey}; padding: 6px 12px; }}
QTabBar[kind="tabs"]::tab:selected {{ border-bottom-color: {accent}; color: {accent}; }}
QTabBar[kind="pages"]::tab {{ border: none; border-radius: 4px; margin-right: 2px; padding: 4px 10px; }}
QTabBar[kind="tabs"]::tab:hover, QTabBar[kind="pages"]::tab:hover {{ background: {hover}; }}
QTabBar[kind="pages"]::tab:selected {{ background: {chosen}; }}

QTableView, QListView {{ border: 1px solid {line}; }}
QHeaderView::section {{
    background: {frame}; border: none; border-bottom: 1px solid {line}; color: {grey}; padding: 3px; }}
QTreeView[kind="project"] {{ background: transparent; border: none; }}

QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar::handle {{ background: {edge}; border-radius: 3px; margin: 3px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:hover {{ background: {grey}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: transparent; }}
"""


def dress(app: QApplication) -> None:
    """Follow the desktop's light or dark setting, now and whenever it changes."""
    if app.styleSheet():
        return
    app.setStyle("Fusion")  # the one style that takes its colours from the palette on every system

    def follow(scheme: Qt.ColorScheme) -> None:
        use_colours(app, DARK if scheme is Qt.ColorScheme.Dark else LIGHT)

    app.styleHints().colorSchemeChanged.connect(follow)
    follow(app.styleHints().colorScheme())


def use_colours(app: QApplication, colours: Colours) -> None:
    role = QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText)
    roles = {
        colours.paper: (role.Base, role.Button, role.ToolTipBase),
        colours.stripe: (role.AlternateBase,),
        colours.ink: (*texts, role.HighlightedText, role.ToolTipText),
        colours.grey: (role.PlaceholderText,),
        colours.chosen: (role.Highlight,),
        colours.accent: (role.Accent, role.Link, role.LinkVisited),
    }
    palette = QPalette(QColor(colours.frame), QColor(colours.frame))
    for colour, its_roles in roles.items():
        for one in its_roles:
            palette.setColor(one, QColor(colour))
    for one in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(colours.faint))
    app.setPalette(palette)
    chevron = paths.resource("icons", "chevron.png").as_posix()
    app.setStyleSheet(_SHEET.format(chevron=chevron, **asdict(colours)))
