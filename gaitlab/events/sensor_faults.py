"""Telling a faulty sensor from an unusual gait."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.events._running import LEAST_WALKING_STANCE, SLOWEST_RUNNING_STRIDE_S, stance_share
from gaitlab.events._wording import first_few, state_polarity
from gaitlab.events.foot_load import in_newtons
from gaitlab.events.strides import between, times_of
from gaitlab.messages import Gravity, Message
from gaitlab.model import FEET, Array, Channel, Event, EventKind, Side, Span, SpanKind, Stride

# The limits here are our choice.
_LEAST_STRIDES = 5  # with fewer, one odd stride decides
_WALKING_STRIDE_S = (0.5, 5.0)
_ALIKE_STRIDES = (0.65, 1.55)  # one foot's stride time over the other's; missed steps give 2, extra ones 0.5
# Shares of the stride. Walking has no flight, so its stance is over a half; the limits leave room for the sensor.
_PLAINLY_WALKING_STANCE = 0.56
_TOO_SHORT_STANCE, _SOUND_STANCE, _LEAST_TWO_STANCES = 0.45, 0.52, 0.97
# Two clocks: over the first share of a swing is spent with the other foot up too, in over the second share of swings.
_FLIGHT_SHARE, _FLYING_SWINGS_SHARE = 0.25, 0.15
_LEAST_RATE_HZ = 45.0  # lets 50 Hz pass
# A peak that is flat for this long is clipped. That counts if it hits this share of the strides.
_CLIPPED_S, _CLIPPED_SAMPLES, _CLIPPED_STRIDES_SHARE = 0.04, 3, 0.2
_STILL_SHARE = 0.4  # of the sensor's range
Finding = tuple[Span, str]


def faulty_sensors(strides: Sequence[Stride], sides: Iterable[Side], duration_s: float) -> list[Finding]:
    """A span over the whole walk, with a warning, for each of these feet whose strides cannot be real.

    The strides of one foot are set against the other's, so neither slow walking nor running trips a test.
    """
    feet = {side: [stride for stride in strides if stride.side is side] for side in FEET}
    findings: list[Finding] = []
    for side in sides:
        if symptom := _symptom(feet[side], feet[side.other]):
            warning = Message(
                "events.faulty_sensor", gravity=Gravity.GRAVE, side=side, symptom=symptom, how=state_polarity()
            )
            findings.append((Span(0.0, duration_s, SpanKind.FAULT, side), warning))
    return findings


def dropouts(events: Sequence[Event], sensor: Channel, side: Side) -> list[Finding]:
    """The stretches in which this foot's signal lies still while the other foot lands several times.

    A foot that stays down while the other shuffles, as in freezing, still shows the weight shifting.
    """
    own, others = (times_of(events, EventKind.CONTACT, foot) for foot in (side, side.other))
    spans = []
    for start, end in zip([-np.inf, *own], [*own, np.inf], strict=True):
        missed = between(others, start, end)
        if len(missed) >= _LEAST_STRIDES and _lies_still(sensor, missed[1], missed[-2]):
            first, last = start if start > -np.inf else missed[0], end if end < np.inf else missed[-1]
            spans.append(Span(first, last, SpanKind.FAULT, side))
    when = [Message("events.stretch", start_s=span.start_s, end_s=span.end_s) for span in spans]
    warning = Message("events.dropout", side=side, when=first_few(when))
    return [(span, warning) for span in spans]


def misses_stance(strides: Sequence[Stride]) -> bool:
    """Whether the feet seem to be in the air for most of strides that are too slow to be running.

    A switch under the heel alone reads like this.
    """
    feet = [own for side in FEET if (own := [stride for stride in strides if stride.side is side])]
    slow = all(np.median([stride.stride_s for stride in own]) > SLOWEST_RUNNING_STRIDE_S for own in feet)
    return len(strides) >= _LEAST_STRIDES and slow and all(0 < stance_share(own) < LEAST_WALKING_STANCE for own in feet)


def out_of_step(strides: Sequence[Stride]) -> bool:
    """Whether the two feet's signals have different clocks.

    Feet that are each down for most of a stride are walking, so one cannot be in the air while the other is.
    """
    whole = [stride for stride in strides if stride.left_out is None and stride.stance_s is not None]
    feet = [[stride for stride in whole if stride.side is side] for side in FEET]
    if any(len(foot) < _LEAST_STRIDES or stance_share(foot) < _PLAINLY_WALKING_STANCE for foot in feet):
        return False
    swings = [np.array([(stride.off_s, stride.end_s) for stride in foot], dtype=np.float64) for foot in feet]
    # The time that the right foot has spent in the air so far, read off at the ends of each left swing.
    lengths = np.diff(swings[1])
    so_far = np.cumsum(np.column_stack([np.zeros_like(lengths), lengths]))
    together = np.diff(np.interp(swings[0], swings[1].ravel(), so_far)) / np.diff(swings[0])
    return bool(np.mean(together > _FLIGHT_SHARE) > _FLYING_SWINGS_SHARE)


def signal_warnings(channels: Mapping[Side, Channel], strides: Sequence[Stride]) -> list[str]:
    """What makes a figure doubtful without making it impossible."""
    warnings: list[str] = []
    for side, channel in channels.items():
        own = sum(stride.side is side for stride in strides)
        if own and channel.rate_hz < _LEAST_RATE_HZ:
            warnings.append(Message("events.low_rate", rate_hz=channel.rate_hz))
        if in_newtons(channel) and own >= _LEAST_STRIDES and _is_clipped(channel, own):
            warnings.append(Message("events.clipped", side=side, top_n=np.nanmax(channel.data)))
    feet = [[stride for stride in strides if stride.side is side] for side in FEET]
    if len(strides) >= _LEAST_STRIDES and all(0 < stance_share(foot) < LEAST_WALKING_STANCE for foot in feet):
        warnings.append(Message("events.no_double_support", how=state_polarity()))
    return warnings


def _is_clipped(force: Channel, stride_count: int) -> bool:
    tops = runs(force.data == np.nanmax(force.data))
    flat_tops = np.sum(tops[:, 1] - tops[:, 0] >= max(_CLIPPED_SAMPLES, _CLIPPED_S * force.rate_hz))
    return bool(flat_tops > max(2, _CLIPPED_STRIDES_SHARE * stride_count))


def _lies_still(sensor: Channel, start_s: float, end_s: float) -> bool:
    first, stop = (max(round((time_s - sensor.start_s) * sensor.rate_hz), 0) for time_s in (start_s, end_s))
    part = sensor.data[first:stop]
    if not np.isfinite(part).any():
        return False
    return _range_of(part) < _STILL_SHARE * _range_of(sensor.data)


def _range_of(values: Array) -> float:
    """Without the few highest and lowest samples, which may be spikes."""
    return float(np.ptp(np.nanpercentile(values, [2, 98])))


def _is_walking_pace(stride_s: float) -> bool:
    return _WALKING_STRIDE_S[0] < stride_s < _WALKING_STRIDE_S[1]


def _symptom(own: Sequence[Stride], others: Sequence[Stride]) -> Message | None:
    if len(others) < _LEAST_STRIDES:
        return None
    other_s, other_share = float(np.median([stride.stride_s for stride in others])), stance_share(others)
    if not _is_walking_pace(other_s):
        return None
    if len(own) < 2:
        return Message("events.symptom_no_steps")
    own_s, share = float(np.median([stride.stride_s for stride in own])), stance_share(own)
    # The feet take turns, so their stride times agree in any gait. The less regular foot is the wrong one.
    alike = _ALIKE_STRIDES[0] < own_s / other_s < _ALIKE_STRIDES[1]
    if not alike and (not _is_walking_pace(own_s) or _scatter(own) > _scatter(others)):
        return Message("events.symptom_other_stride", own_s=own_s, other_s=other_s)
    # In walking, however lame, one foot is always down, so the two stances add up to more than a stride.
    if 0 < share < _TOO_SHORT_STANCE and other_share > _SOUND_STANCE and share + other_share < _LEAST_TWO_STANCES:
        return Message("events.symptom_short_stance", percent=100 * share)
    return None


def _scatter(strides: Sequence[Stride]) -> float:
    low, middle, high = np.percentile([stride.stride_s for stride in strides], [10, 50, 90])
    return float((high - low) / middle)
