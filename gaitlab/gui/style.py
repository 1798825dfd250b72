"""The window's look, all in one place: the sizes of type, the spacing, and the colours on a light and a dark screen."""

from dataclasses import asdict, dataclass
from enum import Enum

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from gaitlab import paths

GAP_PX = 6  # between things that belong together
MARGIN_PX = 12  # around a page, and above a heading
TITLE_BAR_PX = 30  # which the system puts above a window
DISABLED_ICON_COLOUR = "#8A939E"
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
    main: str  # of the button that ends a job, under white
    chosen: str
    hover: str
    amber: str
    amber_edge: str
    on_amber: str


LIGHT = Colours(
    paper="#FFFFFF", frame="#F3F5F7", stripe="#F7F9FA", line="#DDE2E7", edge="#BAC2CB",
    ink="#1C2530", grey="#5B6673", faint="#9AA3AD", accent="#1565A8", main="#1565A8",
    chosen="#D9E9F7", hover="#E8EDF2", amber="#FFF6DF", amber_edge="#E0B44C", on_amber="#4A3500",
)  # fmt: skip
DARK = Colours(
    paper="#1D2126", frame="#272C33", stripe="#23282E", line="#394049", edge="#58616C",
    ink="#E6EAEE", grey="#A6B0BB", faint="#6C7580", accent="#74B6F0", main="#2A72B5",
    chosen="#243F5E", hover="#333A43", amber="#3B3218", amber_edge="#B38B2D", on_amber="#F6E3B0",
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
QLineEdit[kind="cell"], QLineEdit[kind="refused"] {{ padding: 0 2px; }}
QComboBox {{ padding: 3px 2px 3px 6px; combobox-popup: 0; }}
QComboBox::drop-down {{ border: none; width: 18px; }}
QComboBox::down-arrow {{ image: url("{icons}/chevron.png"); width: 10px; height: 10px; }}
QComboBox QLineEdit, QLineEdit QToolButton, QAbstractItemView QLineEdit {{ border: none; padding: 0; }}
QLineEdit[kind="refused"] {{ background: {amber}; color: {on_amber}; border: 2px solid {amber_edge}; }}
QToolButton[kind="flat"], QToolButton[kind="fold"], QCommandLinkButton {{
    background: transparent; border: 1px solid transparent; }}
QToolButton[kind="fold"] {{ padding: 2px 0; }}
QToolButton[kind="fold"]:focus {{ border-color: {accent}; }}
QToolButton[kind="flat"]::menu-indicator {{ image: none; }}
QToolBar[kind="main"] QToolButton {{ padding: 4px 8px; }}
QPushButton:hover, QToolButton:hover, QToolButton[kind="flat"]:hover {{ background: {hover}; }}
QPushButton:pressed, QToolButton:pressed, QToolButton[kind="flat"]:checked {{ background: {chosen}; }}
QPushButton:focus, QToolButton:focus, QToolButton[kind="flat"]:focus, QComboBox:focus, QLineEdit:focus,
QPlainTextEdit:focus {{ border-color: {accent}; }}
QPushButton:default, QPushButton[kind="main"]:enabled, QToolButton[kind="main"], QToolButton[kind="main"]:hover {{
    background: {main}; border-color: {main}; color: white; }}
QPushButton:default:focus, QPushButton[kind="main"]:focus, QToolButton[kind="main"]:focus {{ border-color: {ink}; }}
QPushButton:disabled, QToolButton:disabled, QToolButton[kind="main"]:disabled {{
    background: transparent; border-color: {line}; color: {faint}; }}
QToolButton[kind="flat"]:disabled, QToolButton[kind="fold"]:disabled {{ border-color: transparent; }}
QComboBox:disabled, QLineEdit:disabled, QPlainTextEdit:disabled {{ background: transparent; border-color: {line}; }}

QCheckBox::indicator, QAbstractItemView::indicator {{
    background: {paper}; border: 1px solid {grey}; border-radius: 3px; width: 12px; height: 12px; }}
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked {{
    background: {main}; border-color: {main}; image: url("{icons}/tick.png"); }}
QCheckBox::indicator:focus {{ border: 2px solid {ink}; width: 10px; height: 10px; }}
QCheckBox::indicator:disabled {{ border-color: {faint}; }}
QCheckBox::indicator:checked:disabled {{ background: {faint}; }}

QMenuBar, QStatusBar {{ background: {frame}; }}
QStatusBar {{ border-top: 1px solid {line}; }}
QStatusBar::item {{ border: none; }}
QToolBar {{ background: transparent; border: none; padding: 0; spacing: 2px; }}
QToolBar[kind="main"] {{ background: {frame}; border: none; border-bottom: 1px solid {line}; spacing: 4px; }}
QAbstractScrollArea::corner {{ background: transparent; border: none; }}
#qt_toolbar_ext_button {{ border: none; padding: 0; qproperty-icon: url("{icons}/chevron.png"); }}
QSplitter::handle {{ background: transparent; }}

QTabBar[kind="tabs"]::tab {{ border: none; border-bottom: 3px solid transparent; color: {grey}; padding: 6px 12px; }}
QTabBar[kind="tabs"]::tab:selected {{ border-bottom-color: {accent}; color: {accent}; }}
QTabBar[kind="pages"]::tab {{ border: none; border-radius: 4px; margin-right: 2px; padding: 4px 10px; }}
QTabBar[kind="tabs"]::tab:hover, QTabBar[kind="pages"]::tab:hover {{ background: {hover}; }}
QTabBar[kind="pages"]::tab:selected, QTabBar[kind="tabs"]::tab:selected:focus {{ background: {chosen}; }}

QTableView, QListView {{ border: 1px solid {line}; }}
QHeaderView::section {{
    background: {frame}; border: none; border-bottom: 1px solid {line}; color: {grey}; padding: 3px; }}
QAbstractItemView[kind="bare"] {{ background: transparent; border: none; }}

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
    app.setStyleSheet(_SHEET.format(icons=paths.resource("icons").as_posix(), **asdict(colours)))
