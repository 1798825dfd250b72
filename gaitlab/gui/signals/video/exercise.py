"""Playing a generated video without a window, for the installation check and the benchmark."""

from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QImage

from gaitlab.gui.signals.video.clip import Clip
from gaitlab.model import GaitLabError
from gaitlab.synthetic._video import BARS

_PATIENCE_MS = 20_000


def picture_at(clip: Clip, time_s: float) -> QImage:
    """Waits until it is decoded. Raises GaitLabError if it cannot be."""
    loop = QEventLoop()
    patience = QTimer(singleShot=True, interval=_PATIENCE_MS)
    patience.timeout.connect(loop.quit)
    clip.changed.connect(loop.quit)
    patience.start()
    clip.go_to(time_s)
    while (picture := clip.picture()) is None:
        if clip.problem or clip.skipped or not patience.isActive():
            raise GaitLabError(clip.problem or f"{clip.name} gave no picture at {time_s:.3f} s.")
        loop.exec()
    return picture


def number_in(picture: QImage) -> int:
    middles_px = [int((bit + 0.5) * picture.width() / BARS) for bit in range(BARS)]
    is_white = [picture.pixelColor(x, picture.height() // 2).value() > 128 for x in middles_px]
    return sum(white << bit for bit, white in enumerate(is_white))


def numbers_shown(path: Path, times_s: list[float]) -> list[int]:
    """A QApplication must exist."""
    clip = Clip(path, path.name)
    try:
        return [number_in(picture_at(clip, time_s)) for time_s in times_s]
    finally:
        clip.close()
