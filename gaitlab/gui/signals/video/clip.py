"""The frames of one video file, by time. Importing this module loads QtMultimedia, so it is imported on first use.

A seek in a compressed video is slow, so the frames around the one that is shown are decoded ahead and kept.
"""

import os
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, QUrl, Signal
from PySide6.QtGui import QImage, QTransform
from PySide6.QtMultimedia import QMediaMetaData, QMediaPlayer, QVideoFrame, QVideoSink

from gaitlab.messages import Message

# A graphics card's decoder has only a few frames to lend, and stalls while we keep them.
os.environ.setdefault("QT_FFMPEG_DECODING_HW_DEVICE_TYPES", ",")

# All our choice. A kept frame of 1920 x 1080 takes 3 MB.
_FRAMES_AHEAD = 12
_FRAMES_KEPT = 48
_RUN_UP_FRAMES = 4  # a seek starts this early: in an AVI with B-frames, one to just before a key frame lands late
_RUN_UP_FRAMES_BACKWARDS = 16  # the next steps back are then decoded already
_MOST_STRETCH = 1.9  # usual frames; a longer wait for the next frame means that one was lost
_DECODING_SPEEDS = (4.0, 1.0, 0.2)  # times the video's own. A busy PC drops frames, and then the next is tried
_REST_MS = 35  # longer than a tick of playing, in which the next frame may never be shown
_PATIENCE_MS = 10_000  # for the first frame
_SAME_TIME_S = 1e-4  # time stamps are rounded


@dataclass
class _Frame:
    start_s: float
    end_s: float
    video: QVideoFrame
    converted: QImage | None = None

    def picture(self) -> QImage:
        if self.converted is None:
            upright = QTransform().rotate(self.video.rotation().value)  # as a phone was held
            self.converted = self.video.toImage().transformed(upright)
        return self.converted


class Clip(QObject):
    """Time 0 is the first frame, whatever its time stamp: B-frames in an AVI delay every stamp by a frame or two.

    ``changed`` is emitted when ``picture`` or ``problem`` may have changed, and ``loaded`` once it is ``ready``.
    """

    changed = Signal()
    loaded = Signal()

    def __init__(self, path: Path, name: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.name = name
        self.problem = ""
        self.rate_hz = 0.0
        self.duration_s = 0.0
        self._wanted_s = 0.0
        self._first_stamp_s: float | None = None
        self._frames: dict[float, _Frame] = {}
        self._latest: _Frame | None = None
        self._since_seek = 0  # frames
        self._sought_s = 0.0
        self._at_end = False
        self._misses = 0  # of the wanted frame
        self._backwards = False
        self._resting = QTimer(self, singleShot=True, interval=_REST_MS)
        self._resting.timeout.connect(self._convert_next)
        self._player = QMediaPlayer(self)
        self._sink = QVideoSink(self)
        self._player.setVideoSink(self._sink)
        self._sink.videoFrameChanged.connect(self._take)
        self._player.mediaStatusChanged.connect(self._follow_status)
        self._player.errorOccurred.connect(self._give_up)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._give_up)
        self._patience.start()
        if not path.is_file():
            self.problem = Message("video.lost", name=name)
        elif not self._player.isAvailable():
            self.problem = Message("video.no_player", name=name)
        else:
            self._player.setSource(QUrl.fromLocalFile(path))

    @property
    def ready(self) -> bool:
        return self._first_stamp_s is not None and not self.problem

    def holds(self, time_s: float) -> bool:
        return -_SAME_TIME_S <= time_s < self.duration_s - _SAME_TIME_S

    def go_to(self, time_s: float) -> None:
        self._backwards = time_s < self._wanted_s
        self._wanted_s = time_s
        self._misses = 0
        if self.ready and self.holds(time_s):
            self._decode(self._backwards)
            self._resting.start()
        for frame in self._frames.values():
            if abs(frame.start_s - time_s) * self.rate_hz > 2:
                frame.converted = None  # a picture takes nearly three times the memory of its frame
        self.changed.emit()

    def picture(self) -> QImage | None:
        """The frame of the wanted time, and never a neighbour's. None until it has been decoded."""
        frame = self._frame_at(self._wanted_s)
        return None if frame is None else frame.picture()

    @property
    def skipped(self) -> bool:
        """Whether the video has no frame for the wanted time, as when the camera lost one."""
        return self._misses >= len(_DECODING_SPEEDS)

    def close(self) -> None:
        """Let go of the file: Windows cannot erase one that is open."""
        self._patience.stop()
        self._resting.stop()
        self._player.blockSignals(True)
        self._sink.blockSignals(True)
        self._player.setSource(QUrl())
        self._frames.clear()
        self.deleteLater()

    def _convert_next(self) -> None:
        """Converting a large frame takes most of a step's time, so it is done while the user looks at this one."""
        step_s = (-1 if self._backwards else 1) / self.rate_hz
        if (frame := self._frame_at(self._wanted_s + step_s)) is not None:
            frame.picture()

    def _frame_at(self, time_s: float) -> _Frame | None:
        time_s += _SAME_TIME_S
        begun = [frame for frame in self._frames.values() if frame.start_s <= time_s < frame.end_s]
        return max(begun, key=lambda frame: frame.start_s, default=None)

    def _lead_frames(self) -> float:
        """How far decoding is past the wanted time. The first frames after a seek may be left over from before it."""
        settled = self._latest is not None and self._since_seek >= _RUN_UP_FRAMES
        reached_s = self._latest.start_s if settled and self._latest else self._sought_s
        return (reached_s - self._wanted_s) * self.rate_hz

    def _decode(self, backwards: bool) -> None:
        """Play on if the wanted frame is about to come, and seek if it is not."""
        lead_frames = self._lead_frames()
        is_kept = self._frame_at(self._wanted_s) is not None
        if is_kept and (backwards or self._at_end or lead_frames > _FRAMES_AHEAD / 2):
            return
        is_coming = not self._at_end and -_FRAMES_KEPT < lead_frames <= 0
        if not is_kept and not is_coming:
            self._seek(_RUN_UP_FRAMES_BACKWARDS if backwards else _RUN_UP_FRAMES)
        self._play()

    def _play(self) -> None:
        self._player.setPlaybackRate(_DECODING_SPEEDS[self._misses])
        self._player.play()

    def _follow_decoding(self) -> None:
        """Rest once far enough ahead, or go back if the wanted frame was passed by."""
        passed = self._at_end or self._lead_frames() > 0
        is_wanted = self.holds(self._wanted_s) and not self.skipped
        if passed and is_wanted and self._frame_at(self._wanted_s) is None:
            self._misses += 1
            if not self.skipped:
                self._seek(_RUN_UP_FRAMES)
                self._play()
        elif self._lead_frames() >= _FRAMES_AHEAD and not self._at_end:
            self._player.pause()
        self.changed.emit()

    def _seek(self, run_up_frames: int) -> None:
        self._sought_s = max(self._wanted_s - run_up_frames / self.rate_hz, 0.0)
        self._latest = None
        self._since_seek = 0
        self._at_end = False
        self._player.pause()  # a player that has stopped at the end would start from the beginning
        self._player.setPosition(int(1000 * (self._sought_s + (self._first_stamp_s or 0.0))))

    def _take(self, video: QVideoFrame) -> None:
        if not video.isValid() or self.problem:
            return
        stamp_s = video.startTime() / 1e6
        is_first = self._first_stamp_s is None
        if self._first_stamp_s is None:
            self._first_stamp_s = stamp_s
            self.duration_s = self._player.duration() / 1000 - stamp_s
            self._patience.stop()
        start_s = stamp_s - self._first_stamp_s
        stated_s = (video.endTime() - video.startTime()) / 1e6
        length_s = min(stated_s, 1 / self.rate_hz) if stated_s > 0 else 1 / self.rate_hz
        self._keep(_Frame(start_s, start_s + length_s, QVideoFrame(video)))
        self._since_seek += 1
        if is_first:
            self.go_to(self._wanted_s)
            self.loaded.emit()
        else:
            self._follow_decoding()

    def _keep(self, frame: _Frame) -> None:
        frame = self._frames.setdefault(frame.start_s, frame)
        before = self._latest
        self._latest = frame
        if before is not None and 0 < (frame.start_s - before.start_s) * self.rate_hz < _MOST_STRETCH:
            before.end_s = frame.start_s  # a phone's rate varies
        if len(self._frames) > _FRAMES_KEPT:
            del self._frames[max(self._frames, key=lambda start_s: abs(start_s - self._wanted_s))]

    def _follow_status(self, status: QMediaPlayer.MediaStatus) -> None:
        if status is QMediaPlayer.MediaStatus.EndOfMedia:
            self._at_end = True
            self._follow_decoding()
        elif status is QMediaPlayer.MediaStatus.LoadedMedia and not self.rate_hz:
            self.rate_hz = float(self._player.metaData().value(QMediaMetaData.Key.VideoFrameRate) or 0.0)
            if self._player.hasVideo() and self.rate_hz > 0:
                self._player.pause()  # which shows the first frame
            else:
                self._give_up()

    def _give_up(self) -> None:
        self.problem = self.problem or Message("video.cannot_play", name=self.name)
        self._patience.stop()
        self.changed.emit()
