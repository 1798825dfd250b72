"""Sifting with a fixed count, in numba. Extrema, mirrored ends and splines follow PyEMD's rules.

Nothing here allocates, raises or checks an index: the caller brings the arrays, sized by ``scratch``.
"""

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.sifting.envelopes import TABLE_SIZE, Times, curve_size, subtract_envelopes
from gaitlab.dsp.sifting.lanes import LANES, above, copy_plus, load, step
from gaitlab.model import Array

SIGNATURE = "void(f8[::1], f8[:, ::1], f8, intp, f8[:, ::1], f8[::1], i4[::1], f8[::1], f8[::1], f8[::1])"
MARGIN = 4  # slots before the first extremum and after the last, for the two mirrored knots of each envelope

_ALL_LANES = 255  # a bit for each lane
# For each byte, the positions of its set bits and how many there are.
_BITS = (np.arange(256)[:, None] >> np.arange(LANES)) & 1
_SET_BITS = np.argsort(-_BITS, axis=1, kind="stable").astype(np.int32).ravel()
_BIT_COUNT = _BITS.sum(axis=1).astype(np.uint8)


def scratch(samples: int) -> tuple[NDArray[np.generic], ...]:
    """The working arrays of ``add_imfs``: mode, times, values, table and curve."""
    knots = samples + 2 * MARGIN + LANES
    mode, values, table, curve = map(_on_a_cache_line, (samples, knots, TABLE_SIZE, curve_size(samples)))
    return mode, np.empty(knots, np.int32), values, table, curve


def _on_a_cache_line(size: int) -> Array:
    array = np.empty(size + LANES)
    to_next_line = (-array.ctypes.data // array.itemsize) % LANES
    return array[to_next_line : to_next_line + size]


@step
def _find_extrema(mode: Array, times: Times) -> int:
    """Write the turning points, maxima and minima in turn, from ``times[MARGIN]`` on, and return how many."""
    end, start, moving = MARGIN, 0, _ALL_LANES
    rose = int(mode[1] > mode[0])
    while start + LANES < len(mode):
        here, after = load(mode, start), load(mode, start + 1)
        rises = above(after, here)
        moving &= rises | above(here, after)
        turns = (rises ^ (rises << 1 | rose)) & _ALL_LANES
        copy_plus(times, end, _SET_BITS, turns * LANES, start)
        end += _BIT_COUNT[turns]
        rose = rises >> (LANES - 1)
        start += LANES
    if moving != _ALL_LANES or start == 0:  # a plateau somewhere, or no whole vector: begin again, a sample at a time
        end, start, rose = MARGIN, 0, -1
    level_from = start
    for index in range(start, len(mode) - 1):
        if mode[index + 1] != mode[index]:
            rises = int(mode[index + 1] > mode[index])
            if rose == 1 - rises:
                times[end] = np.rint(0.5 * (level_from + index))
                end += 1
            rose, level_from = rises, index + 1
    return end - MARGIN


@step
def _mirror(
    times: Times, values: Array, outer: int, inward: int, count: int, edge: int, edge_value: float
) -> tuple[int, int]:
    """Add mirrored knots beyond the extremum in slot ``outer`` (Rilling's rule, two knots an envelope).

    Knots of one envelope stay two slots apart. Returns the last slot of the envelope through ``outer``, and of the
    other one.
    """
    own, other = outer, outer + inward
    axis, first, last = edge, 0, 3
    outer_is_maximum = values[own] > values[other]
    edge_is_within = edge_value > values[other] if outer_is_maximum else edge_value < values[other]
    if edge_is_within:
        farthest = min(4, count - 1)
        if (2 * times[outer] - times[outer + (farthest - 1) * inward] - edge) * inward <= 0:
            axis, first, last = times[outer], 1, 4
    else:  # the edge lies beyond the next extremum, and is a knot itself
        other -= 2 * inward
        times[other], values[other], last = edge, edge_value, 2
    for rank in range(first, min(last, count - 1) + 1):
        if rank % 2:
            slot = other = other - 2 * inward
        else:
            slot = own = own - 2 * inward
        times[slot], values[slot] = 2 * axis - times[outer + rank * inward], values[outer + rank * inward]
    return own, other


@step
def _sift(mode: Array, times: Times, values: Array, table: Array, curve: Array) -> bool:
    """Subtract the mean of the envelopes. False if there are too few extrema: the mode is then a trend."""
    count = _find_extrema(mode, times)
    if count < 3:
        return False
    for slot in range(MARGIN, MARGIN + count):
        values[np.uintp(slot)] = 0.5 * mode[np.uint32(times[np.uintp(slot)])]
    end, forward = len(mode) - 1, np.intp(1)
    first, other_first = _mirror(times, values, np.intp(MARGIN), forward, count, np.intp(0), 0.5 * mode[0])
    last, other_last = _mirror(times, values, MARGIN + count - 1, -forward, count, end, 0.5 * mode[end])
    if count % 2 == 0:
        last, other_last = other_last, last
    subtract_envelopes(mode, times, values, (first, last), (other_first, other_last), table, curve)
    return True


def add_imfs(
    signal: Array,
    noises: Array,
    noise_sd: float,
    siftings: int,
    total: Array,
    mode: Array,
    times: Times,
    values: Array,
    table: Array,
    curve: Array,
) -> None:
    """For each row of ``noises``, add the IMFs of the noisy signal to the rows of ``total``. The row is used up."""
    for member in range(len(noises)):
        rest = noises[member]
        for index in range(len(mode)):
            mode[index] = rest[index] = rest[index] * noise_sd + signal[index]
        for imf in range(len(total)):
            done = 0
            while done < siftings and _sift(mode, times, values, table, curve):
                done += 1
            if done < siftings:
                break
            for index in range(len(mode)):
                total[imf, index] += mode[index]
                mode[index] = rest[index] = rest[index] - mode[index]
