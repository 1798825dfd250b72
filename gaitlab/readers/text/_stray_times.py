"""Time stamps that lie far from all the others, such as a logger's first row before its clock was set."""

from pathlib import Path

import numpy as np

from gaitlab.model import Array, ReadError

# These limits are our choice.
_MAX_STRAY_ROWS = 3  # at either end; more rows than this are a recording of their own
_MIN_JUMP_STEPS = 100  # a shorter jump is a run of lost rows
_MAX_STRETCH = 20  # the even time base may have this many times the file's rows ...
_ALWAYS_HELD_VALUES = 10_000_000  # ... or any number that takes no more than 80 MB


def without_strays(times_s: Array) -> slice:
    """The rows that remain once a few at either end are left out, if they lie further off than the rest lasts."""
    count = len(times_s)
    if count < 4 * _MAX_STRAY_ROWS:
        return slice(0, count)
    first_sure, last_sure = _MAX_STRAY_ROWS, count - 1 - _MAX_STRAY_ROWS
    span_s = times_s[last_sure] - times_s[first_sure]
    if span_s <= 0:
        return slice(0, count)
    reach_s = max(span_s, _MIN_JUMP_STEPS * span_s / (last_sure - first_sure))
    start, stop = 0, count
    while abs(times_s[start] - times_s[first_sure]) > reach_s:
        start += 1
    while abs(times_s[stop - 1] - times_s[last_sure]) > reach_s:
        stop -= 1
    return slice(start, stop)


def refuse_backward_times(path: Path, times_s: Array, steps_s: Array) -> None:
    backward = np.flatnonzero(steps_s < 0)
    if not len(backward):
        return
    at = int(backward[0])
    cause = f"its time runs backwards, from {times_s[at]:.10g} s to {times_s[at + 1]:.10g} s"
    for stray in (at, at + 1):
        inner = 0 < stray < len(times_s) - 1
        if len(backward) == 1 and inner and times_s[stray - 1] < times_s[stray + 1]:
            advice = f"Correct or delete the row with the stray time stamp {times_s[stray]:.10g} s."
            raise ReadError(path, cause, advice)
    raise ReadError(path, cause, "Sort the rows by time, or save each recording as a file of its own.")


def refuse_vast_gaps(path: Path, times_s: Array, samples: float, channels: int) -> None:
    """Refuse a time base that would be nearly all gap, before the memory for it is asked for."""
    if samples <= _MAX_STRETCH * len(times_s) or samples * channels <= _ALWAYS_HELD_VALUES:
        return
    at = int(np.diff(times_s).argmax())
    cause = f"its time jumps from {times_s[at]:.10g} s to {times_s[at + 1]:.10g} s, far longer than the rest lasts"
    raise ReadError(path, cause, "Correct the time stamps there, or save each recording as a file of its own.")
