"""A matplotlib figure on screen. It is drawn on the pool, so a busy plot never freezes the window."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QGuiApplication,
    QImage,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
    QTransform,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from gaitlab.gui.jobs import Jobs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Maker = Callable[[float], "Figure | None"]

_PIXELS_PER_INCH = 96
_FRAME_PX = 3
_SETTLE_MS = 120  # while the window is being resized the old picture is stretched; it is redrawn after this pause
_NARROWEST_IN = 8.0  # plugins lay their plots out for a page; a narrower view scales the picture instead


class FigureView(QWidget):
    """Shows ``make(width_in)`` at the widget's width, and takes the figure's height; none if there is no figure."""

    def __init__(self, jobs: Jobs, make: Maker | None = None, height: int = 200) -> None:
        """``height`` holds the picture's place until it is drawn."""
        super().__init__()
        self.image = QImage()
        self._jobs = jobs
        self._make = make
        self._drawn_width = 0
        self._frame: QRectF | None = None
        self._message = "Drawing…"
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self._render)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(height)
        self.setAccessibleName("Plots")
        copy = QAction("Copy picture", self)
        copy.triggered.connect(self._copy)
        self.addAction(copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def set_figure(self, make: Maker) -> None:
        self._make = make
        self._drawn_width = 0
        self.image = QImage()
        self.update()
        self._render()

    def frame(self, part: QRectF | None) -> None:
        """Draw a frame around a part of the picture, given in shares of its width and height."""
        self._frame = part
        self.update()

    @property
    def framed(self) -> QRectF:
        """In pixels; empty without a frame."""
        return QTransform.fromScale(self.width(), self.height()).mapRect(self._frame or QRectF())

    def showEvent(self, event: QShowEvent) -> None:
        self._settle.start(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._settle.start(0 if self.image.isNull() else _SETTLE_MS)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.image.isNull():
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._message)
            else:
                painter.setOpacity(1.0 if self.isEnabled() else 0.35)
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                height = self.width() * self.image.height() / self.image.width()
                painter.drawImage(QRectF(0, 0, self.width(), height), self.image)
                if self._frame is not None:
                    painter.setPen(QPen(self.palette().accent(), _FRAME_PX))
                    painter.drawRect(self.framed)

    def _render(self) -> None:
        make = self._make
        width = self.width()
        ratio = self.devicePixelRatioF()
        if make is None or not self.isVisible() or width == self._drawn_width:
            return
        self._drawn_width = width
        self._jobs.submit(
            "Drawing",
            lambda _: _draw(make, width, ratio),
            self._show,
            lambda error: self._say(str(error)),
            owner=self,
            key=("figure", id(self)),
            quiet=True,
        )

    def _show(self, image: QImage) -> None:
        self.image = image
        self.setFixedHeight(round(self.width() * image.height() / max(image.width(), 1)))
        self.update()

    def _say(self, message: str) -> None:
        self._message = message
        self.update()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setImage(self.image)


def _draw(make: Maker, width_px: int, ratio: float) -> QImage:
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    from gaitlab.engine.figures import DRAWING

    with DRAWING:
        figure = make(max(width_px / _PIXELS_PER_INCH, _NARROWEST_IN))
        if figure is None:
            return QImage()
        figure.set_dpi(max(width_px, 200) * ratio / figure.get_figwidth())
        pixels, (width, height) = FigureCanvasAgg(figure).print_to_buffer()
    return QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()
