"""Steps through 1920 x 1080 videos, beside a bare QMediaPlayer that seeks to each frame: python -m benchmarks.video"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer, QUrl
from PySide6.QtMultimedia import QMediaPlayer, QVideoSink
from PySide6.QtWidgets import QApplication

from benchmarks.measure import Row, figure_row, print_rows, under
from gaitlab.gui.signals.video.clip import Clip
from gaitlab.gui.signals.video.exercise import picture_at

RATE_HZ = 50
MOST_STEP_MS = 50
_FRAMES = range(100, 160)
_BETWEEN_PRESSES_MS = 100
_CODECS = {"mjpeg.avi": "mjpeg", "mpeg4.avi": "mpeg4", "h264.mp4": "libx264"}


def pause() -> None:
    loop = QEventLoop()
    QTimer.singleShot(_BETWEEN_PRESSES_MS, loop.quit)
    loop.exec()


def our_steps_ms(path: Path) -> list[float]:
    clip = Clip(path, path.name)
    taken_ms = []
    for frame in _FRAMES:
        start = time.perf_counter()
        picture_at(clip, frame / RATE_HZ)
        taken_ms.append(1000 * (time.perf_counter() - start))
        pause()
    clip.close()
    return taken_ms[1:]  # the first is a seek


def bare_steps_ms(path: Path) -> list[float]:
    player, sink, loop = QMediaPlayer(), QVideoSink(), QEventLoop()
    player.setVideoSink(sink)
    sink.videoFrameChanged.connect(loop.quit)
    player.setSource(QUrl.fromLocalFile(path))
    player.pause()
    loop.exec()
    taken_ms = []
    for frame in _FRAMES:
        start = time.perf_counter()
        player.setPosition(round(1000 * (frame + 0.25) / RATE_HZ))
        loop.exec()
        sink.videoFrame().toImage()
        taken_ms.append(1000 * (time.perf_counter() - start))
    return taken_ms[1:]


def main() -> int:
    _application = QApplication([])
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as folder:
        for name, codec in _CODECS.items():
            path = Path(folder, name)
            source = ["-f", "lavfi", "-i", f"testsrc2=duration=4:size=1920x1080:rate={RATE_HZ}"]
            subprocess.run(["ffmpeg", "-v", "error", *source, "-c:v", codec, "-q:v", "4", "-g", "50", path], check=True)
            ours_ms, bare_ms = our_steps_ms(path), bare_steps_ms(path)
            rows.append(under(f"{name}: 19 steps in 20 take at most (ms)", np.percentile(ours_ms, 95), MOST_STEP_MS))
            rows.append(figure_row(f"{name}: against a seek to each frame", float(np.mean(ours_ms) / np.mean(bare_ms))))
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
