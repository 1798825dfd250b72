"""How many frames a C3D file has, at what rate, and where they lie on its clock. It states each more than once."""

import math
import os
from pathlib import Path

import numpy as np

from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import Array, ReadError
from gaitlab.readers import limits
from gaitlab.readers.c3d._header import BLOCK, EXPORT_AGAIN, Header, damaged
from gaitlab.readers.c3d.numbers import LARGEST_WORD, WORD_VALUES
from gaitlab.readers.c3d.parameters import Parameters

SAME_RATE_SHARE = 2e-3  # our choice: 59.94 Hz may be written as 60 Hz


def declared_frames(header: Header, parameters: Parameters) -> tuple[int, int]:
    """The first frame's number, and how many there are. The header's own fields stop at 65,535, or wrap round."""
    first, last = header.first_frame, header.last_frame

    def overflowed(end: int) -> bool:
        return end > LARGEST_WORD and last in (LARGEST_WORD, end % WORD_VALUES)

    actual = _actual_frames(parameters)
    if actual and overflowed(actual[-1]):
        return actual.start, len(actual)
    for key in ("POINT:LONG_FRAMES", "POINT:FRAMES"):
        count = parameters.count(key) or 0
        if overflowed(first + count - 1):
            return first, count
    if last >= first:
        return first, last - first + 1
    return first, parameters.count("POINT:FRAMES") or 0


def first_frame_on_clock(parameters: Parameters, in_header: int, frames: int, rate_hz: float) -> int:
    """Some programs number the header's frames from 1 again, and keep the true start in TRIAL:ACTUAL_START_FIELD.

    Others leave that field as it was before a crop. So it counts only if its length is the file's, and the start
    that puts more of the events inside the recording wins. With nothing to choose, the one that records a crop does.
    """
    actual = _actual_frames(parameters)
    if len(actual) != frames or actual.start == in_header:
        return in_header
    event_frames = np.round(event_times_s(parameters) * rate_hz) + 1

    def events_inside(first: int) -> int:
        return int(np.sum((event_frames >= first) & (event_frames <= first + frames)))

    return max(in_header, actual.start, key=lambda first: (events_inside(first), first))


def event_times_s(parameters: Parameters) -> Array:
    """The times of the EVENT group, on the file's clock."""
    times = parameters.numbers("EVENT:TIMES")
    count = parameters.count("EVENT:USED")
    if count is None:
        count = len(parameters.texts("EVENT:LABELS") or parameters.texts("EVENT:CONTEXTS"))
    # Each time is a pair, minutes and seconds, except from the few programs that write seconds alone.
    if len(times) == count:
        return times
    pairs = times[: len(times) // 2 * 2].reshape(-1, 2)[:count]
    return 60 * pairs[:, 0] + pairs[:, 1]


def frames_to_read(path: Path, declared: int, room: int, frame_bytes: int, open_ended: bool) -> tuple[int, list[str]]:
    """The frames, and warnings. ``room`` is in bytes; ``open_ended`` means that the header's count is at its limit."""
    held = room // frame_bytes
    if held == 0 or held < declared - 1:
        cause = f"the file is cut off: it declares {declared:,} frames but holds {held:,}"
        raise ReadError(path, cause, EXPORT_AGAIN)
    if held < declared:
        return held, [Message("c3d.last_frame_missing", gravity=Gravity.REMARK, audience=Audience.OPERATOR)]
    spare_bytes = room - declared * frame_bytes
    if declared and spare_bytes < max(frame_bytes, 2 * BLOCK):
        return declared, []
    written = _written_frames(path, room, frame_bytes)
    if declared and written <= declared:
        return declared, []
    spare_frames = held - declared
    padding_frames = BLOCK // frame_bytes
    count_wrapped = declared > 0 and spare_frames % WORD_VALUES <= padding_frames < spare_frames
    if open_ended or count_wrapped:
        return written, []
    if declared == 0:
        raise ReadError(path, "it declares no frames", EXPORT_AGAIN)
    return declared, [Message("c3d.frames_not_read", declared=declared, held=held)]


def frame_rate_hz(
    path: Path, in_header: float, parameters: Parameters, points: int, per_frame: int
) -> tuple[float, list[str]]:
    """The frame rate, which a file states up to three times, and warnings. ``per_frame`` is 0 with no analogs."""
    analog_hz = (parameters.number("ANALOG:RATE") or 0) / per_frame if per_frame else None
    point_hz = parameters.number("POINT:RATE")
    stated = (point_hz, in_header, analog_hz) if points else (analog_hz, point_hz, in_header)
    rates = [rate for rate in stated if rate and limits.MIN_RATE_HZ <= rate * max(per_frame, 1) <= limits.MAX_RATE_HZ]
    if not rates:
        raise damaged(path, "it gives no usable sampling rate")

    def votes(rate: float) -> int:
        return sum(math.isclose(rate, other, rel_tol=SAME_RATE_SHARE) for other in rates)

    winner = max(rates, key=votes)
    rate_hz = float(f"{winner:.7g}")  # the digits that a 32-bit float holds
    only_analog = not points and point_hz is None and rates[0] == analog_hz
    if votes(winner) == len(rates) or only_analog:
        return rate_hz, []
    different_hz = list(dict.fromkeys(rates))
    if votes(winner) == 1:
        listed = " and ".join(f"{rate:g}" for rate in different_hz)
        raise damaged(path, f"it gives different frame rates, {listed} Hz")
    return rate_hz, [Message("c3d.rates_differ", rates_hz=different_hz, used_hz=rate_hz)]


def _actual_frames(parameters: Parameters) -> range:
    """The frames that the TRIAL group gives, each end as a low and a high word; empty if it gives none."""
    ends = []
    for key in ("TRIAL:ACTUAL_START_FIELD", "TRIAL:ACTUAL_END_FIELD"):
        words = parameters.counts(key)
        if len(words) != 2 or not np.all((words >= 0) & (words <= LARGEST_WORD)):
            return range(0)
        ends.append(int(words[0]) + WORD_VALUES * int(words[1]))
    return range(ends[0], ends[1] + 1)


def _written_frames(path: Path, room: int, frame_bytes: int) -> int:
    """The frames that there is room for, without the zeros that fill up the last block."""
    with path.open("rb") as file:
        file.seek(-min(room, BLOCK), os.SEEK_END)
        tail = file.read()
    padding = len(tail) - len(tail.rstrip(b"\0"))
    begun = math.ceil((room - padding) / frame_bytes)
    return max(min(begun, room // frame_bytes), 1)
