"""What stands where there is nothing yet: why, and what to do about it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from gaitlab.gui import icons
from gaitlab.gui.style import MARGIN_PX, Type
from gaitlab.gui.widgets import column, label, row

_PICTURE_PX = 48
_STROKE_PX = 0.8


class EmptyState(QWidget):
    def __init__(self, icon: str, title: str, advice: str, *buttons: QPushButton) -> None:
        super().__init__()
        self.title = label(title, Type.HEADING)
        self.advice = label(advice)
        scale = self.devicePixelRatioF()
        drawn = icons.picture(icon, round(_PICTURE_PX * scale), stroke_px=_STROKE_PX)
        drawn.setDevicePixelRatio(scale)
        picture = QLabel(pixmap=drawn)
        for text in (picture, self.title, self.advice):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(None, picture, self.title, self.advice, row(None, *buttons, None), None, parent=self)
        layout.setSpacing(MARGIN_PX)
        layout.setContentsMargins(*[4 * MARGIN_PX] * 4)
