"""The video player, on a generated video whose frames show their numbers."""

from collections.abc import Iterator
from pathlib import Path

from gaitlab.selftest.check import Check, require
from gaitlab.synthetic._video import write_video

_RATE_HZ = 50
_FRAMES = [0, 73, 74, 20]


def checks() -> Iterator[Check]:
    yield Check("Video", _video)


def _video(folder: Path) -> str:
    from gaitlab.gui.exercise import start_qt
    from gaitlab.gui.signals.video.exercise import numbers_shown

    start_qt()
    shown = numbers_shown(write_video(folder / "walk.avi", 100, _RATE_HZ), [frame / _RATE_HZ for frame in _FRAMES])
    require(shown == _FRAMES, f"frames {shown} were shown for {_FRAMES}")
    return f"frames {shown} shown as asked"
