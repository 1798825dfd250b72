"""Contacts and foot-offs from the load under one foot: an insole, a treadmill belt or a foot switch.

Stances are first told from swings by two thresholds that follow the signal's own levels. Each event is then put at
the foot of its edge, judged from the swing beside it, so that offset, drift and residual load do not move it.
A foot-off is found as a contact is, in reversed time.
"""

import numpy as np
from numpy.typing import NDArray

from gaitlab.dsp.filters import runs
from gaitlab.events.foot_load import (
    EDGE_SMOOTHING_S,
    FLICKER_S,
    LEAST_HEIGHT_IN_NOISE,
    despiked,
    in_newtons,
    levels,
    noise_of,
    smoothed,
)
from gaitlab.events.plate_hits import CONTACT_N
from gaitlab.model import Array, Channel, Event, EventKind, Origin, Side, Span, SpanKind
from gaitlab.model._body_facts import MIN_SWING_S

# The limits here are our choice, unless they are marked as fitted.

# Shares of the height of a stance. The gap between them keeps a deep mid-stance dip and a scuff from being steps.
_LOADED, _UNLOADED = 0.35, 0.15
_SHORTEST_STANCE_S = 0.1
_LONGEST_BRIDGE_S = 0.05
_EDGE_REACH_S = 0.4  # how far from a threshold an edge is looked for
_EDGE_OVERSHOOT_S = 0.04  # allows for the smoothing
_FEWEST_SAMPLES = 5
# Noise above this share of a stance would move an edge, so the edges are then smoothed a little too.
_NOISY_SHARE, _NOISY_SMOOTHING_S = 0.008, 0.02
# An unloading is also a flicker under this share of the usual swing, which is taken as at most the second figure.
_FLICKER_SHARE, _LONGEST_USUAL_SWING_S = 0.2, 0.5
_UNLOADED_FOR_S, _FLAT_FOR_S = 0.04, 0.2  # either makes a light stretch a swing
LEAST_HEIGHT_N = 60.0  # of a stance
# A load that changes by less than this many stance heights a second is resting or dragging, not landing.
_DRAG_SLOPE = 0.5
_DRAG_S = 0.06
# Fitted, on the authors' stride tables of the 44 gaitndd records.
# A switch has no unit. Its edge is traced back from this height until it is flatter than some slopes (heights/s,
# over a lag in s). A foot leaves more gently than it lands, and its toes may keep a shelf of load for a while.
_SWITCH_LEVEL = 0.3
_SWITCH_REACH_S = 0.29  # load before this is a scuff in mid-swing, not a bouncing heel
_SWITCH_EDGES = {
    EventKind.CONTACT: (np.array([1.5, 2.0, 2.0, 3.0]), 0.01, np.inf),
    EventKind.OFF: (np.array([0.75, 1.0, 1.25]), 0.02, 0.15),
}


def force_events(channel: Channel) -> tuple[Event, ...]:
    """The foot's events in time order; none if the signal shows no stepping. None is put in or beside a gap."""
    known = np.isfinite(channel.data)
    if known.sum() < _FEWEST_SAMPLES:
        return ()
    rate_hz, newtons = channel.rate_hz, in_newtons(channel)
    index = np.arange(len(known))
    values = channel.data if known.all() else np.interp(index, index[known], channel.data[known])
    noise = noise_of(values, smoothed(values, rate_hz, EDGE_SMOOTHING_S))
    values = despiked(values)
    smooth = smoothed(values, rate_hz, EDGE_SMOOTHING_S)
    low, height = levels(smooth, rate_hz)
    if not height.min() > (LEAST_HEIGHT_N if newtons else LEAST_HEIGHT_IN_NOISE * noise):
        return ()
    if noise > _NOISY_SHARE * height.mean():
        values = smoothed(values, rate_hz, _NOISY_SMOOTHING_S)
    unknown = np.zeros(len(known), dtype=bool)
    for start, stop in _long_gaps(channel):
        unknown[max(start - 1, 0) : stop + 1] = True

    load = (values - low) / height
    swings = _swings((smooth - low) / height, rate_hz, newtons).tolist()
    ends = np.array([_swing_ends(load, start, stop, rate_hz, height if newtons else None) for start, stop in swings])
    if not len(ends):
        return ()
    # A heel and a toe sensor may both be light for an instant in mid-stance.
    lengths = ends[:, 1] - ends[:, 0]
    usual = np.median(lengths[np.isfinite(lengths)]) if np.isfinite(lengths).any() else 0.0
    shortest = max(_FLICKER_SHARE * min(usual, _LONGEST_USUAL_SWING_S * rate_hz), FLICKER_S * rate_hz)
    events = []
    for (start, stop), (off, contact) in zip(swings, ends.tolist(), strict=True):
        if contact - off < shortest:
            continue
        for kind, edge, at in ((EventKind.OFF, start, off), (EventKind.CONTACT, stop, contact)):
            if np.isnan(at) or at < 0:
                continue
            first, last = sorted((edge, int(at)))
            if not unknown[first : last + 1].any():
                events.append(Event(kind, channel.side, float(channel.start_s + at / rate_hz), Origin.FORCE))
    return tuple(events)


def gap_spans(channel: Channel) -> list[Span]:
    """Where the signal is missing for so long that an event could be lost or misplaced."""
    times_s = channel.start_s + _long_gaps(channel) / channel.rate_hz
    return [Span(start, end, SpanKind.GAP, channel.side or Side.BOTH) for start, end in times_s.tolist()]


def _long_gaps(channel: Channel) -> NDArray[np.intp]:
    gaps = runs(~np.isfinite(channel.data))
    return gaps[gaps[:, 1] - gaps[:, 0] > max(1, _LONGEST_BRIDGE_S * channel.rate_hz)]


def _swings(load: Array, rate_hz: float, newtons: bool) -> NDArray[np.intp]:
    """The (start, stop) of each stretch under the upper threshold that also gets under the lower one.

    A switch that the shoe keeps squeezed does not get that low, so for a switch it is enough to lie flat.
    """
    light = load < _LOADED
    bumps = runs(~light)
    for start, stop in bumps[bumps[:, 1] - bumps[:, 0] < _SHORTEST_STANCE_S * rate_hz]:
        light[start:stop] = start > 0 and stop < len(load)
    found = runs(light)

    def lasts(state: NDArray[np.bool_], least_s: float) -> NDArray[np.bool_]:
        so_far = np.concatenate([[0], np.cumsum(state)])
        return so_far[found[:, 1]] - so_far[found[:, 0]] >= least_s * rate_hz

    resting = lasts(load < _UNLOADED, _UNLOADED_FOR_S)
    if not newtons:
        resting |= lasts(np.abs(np.gradient(load)) * rate_hz < _DRAG_SLOPE, _FLAT_FOR_S)
    return found[resting & (found[:, 1] - found[:, 0] >= MIN_SWING_S * rate_hz)]


def _swing_ends(load: Array, start: int, stop: int, rate_hz: float, height_n: Array | None) -> list[float]:
    """The foot-off and the contact, in samples; NaN for one that lies outside the recording."""
    reach = round(_EDGE_REACH_S * rate_hz)
    beyond = round(_EDGE_OVERSHOOT_S * rate_hz) + 2
    middle = (start + stop) // 2
    floor = np.sort(load[start:stop])[(stop - start) * 3 // 10]
    ends = []
    for kind, rest, edge, way in (
        (EventKind.OFF, min(middle, start + reach), start, -1),
        (EventKind.CONTACT, max(middle, stop - reach), stop, 1),
    ):
        rise = load[rest : edge + beyond] if way > 0 else load[max(edge - beyond, 0) : rest + 1][::-1]
        if not 0 < edge < len(load):
            ends.append(np.nan)
        elif height_n is not None:
            ends.append(rest + way * _force_edge(rise, CONTACT_N / height_n[rest], rate_hz))
        else:
            ends.append(rest + way * _switch_edge(rise, floor, kind, rate_hz))
    return ends


def _force_edge(rise: Array, edge: float, rate_hz: float) -> float:
    """Where, in samples from the swing, the load last rises through ``edge`` above its resting level."""
    resting = np.sort(rise[rise <= max(_UNLOADED, rise.min())])
    level = resting[len(resting) // 2] + edge
    lag = max(2, round(_DRAG_S * rate_hz))
    flat = np.abs(rise[lag:] - rise[:-lag]) < _DRAG_SLOPE * lag / rate_hz
    drag = np.flatnonzero(flat & (rise[:-lag] > level) & (rise[lag:] < _UNLOADED))
    if len(drag):
        level = rise[drag[-1] + lag] + edge
    last = int(np.flatnonzero(rise <= level)[-1])
    return last if last == len(rise) - 1 else last + (level - rise[last]) / (rise[last + 1] - rise[last])


def _switch_edge(rise: Array, floor: float, kind: EventKind, rate_hz: float) -> float:
    """Where, in samples from the swing, the first steep rise begins. A bouncing heel counts from its first touch."""
    slopes, lag_s, shelf = _SWITCH_EDGES[kind]
    lag = max(1, round(lag_s * rate_hz))
    first = max(
        int(np.argmax(rise <= max(_UNLOADED, floor, rise.min()))), len(rise) - round(_SWITCH_REACH_S * rate_hz) - 2
    )
    high = np.flatnonzero(rise[first:] > max(_SWITCH_LEVEL, floor + _UNLOADED))
    top = first + int(high[0]) if len(high) else len(rise) - 1
    if top < lag:
        return 0.0
    slope = (rise[lag : top + 1] - rise[: top + 1 - lag]) * (rate_hz / lag)
    # A very slow walker's whole edge may be flatter than the limits.
    flat = (slope <= np.minimum(slopes, 0.5 * slope.max())[:, None]) & (rise[lag : top + 1] < floor + shelf)
    return float(np.where(flat, np.arange(len(slope)), 0).max(axis=1).mean()) + lag
