"""All that one leg's sensor shows: each step with its times, length and turn, and why anything is lacking."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.inertial._impacts import impacts
from gaitlab.inertial._path import Moves, Samples, follow
from gaitlab.inertial._sensors import Mask, Sensor
from gaitlab.inertial._swings import Swing, find_swings, lies_flat, movement_deg_s, pitch_axis
from gaitlab.messages import Gravity, Message
from gaitlab.model import Array, Channel, Role, Side, Span, SpanKind
from gaitlab.model.units import GRAVITY_M_S2
from gaitlab.readers._worn.headings import FOOT, PITCH

# Our choice, unless it says otherwise.
_LEAST_RATE_HZ = 40.0  # a push-off lasts a tenth of a second
_LEAST_DURATION_S = 1.0
_NO_GRAVITY_SHARE = 0.5
_GRAVITY_TOLERANCE = 0.1  # a share; a length is out by as much as the accelerometer's scale is
_MOST_DRIFT_M_S2 = 2.5  # in one move; fitted: the public recordings' worst has 2.3
_MOST_USUAL_DRIFT_M_S2 = 1.3  # their worst foot has a median of 0.8
_OTHER_SCALES = (0.8, 1.25)  # of the rotation, as if the rate were that much higher or lower
_BETTER_FIT = 0.8  # of the drift; on the public feet either scale makes it at least 1.6 times as large
_MOVES_TO_CHECK = 15
_LEAST_MOVES_TO_CHECK = 4
_HEEL_FIRST_DEG = 3.0  # of pitch at contact
_MOST_SATURATED_SHARE = 0.5  # of the steps; beyond it the times are kept and the lengths are given up


@dataclass(frozen=True)
class Step:
    """One swing of one foot. What the sensor does not show is None. ``turn_deg`` has no sign.

    ``pitch_deg`` is at the contact, toes up.
    """

    middle_s: float
    off_s: float | None
    contact_s: float | None
    turn_deg: float | None = None
    length_m: float | None = None
    pitch_deg: float | None = None


@dataclass(frozen=True, eq=False)
class Leg:
    """``pitch_rate`` is what the events were found in. ``blind`` is where samples are lost or cut off."""

    side: Side
    steps: tuple[Step, ...] = ()
    blind: tuple[Span, ...] = ()
    warnings: tuple[Message, ...] = ()
    pitch_rate: Channel | None = None
    site: str = FOOT


def examine(sensor: Sensor) -> Leg:
    side = sensor.side
    if sensor.rate_hz < _LEAST_RATE_HZ:
        slow = Message("inertial.slow_rate", side=side, rate_hz=sensor.rate_hz, least_hz=_LEAST_RATE_HZ)
        return Leg(side, warnings=(slow,))
    if len(sensor.lost) < sensor.samples(_LEAST_DURATION_S):
        return Leg(side, warnings=(Message("inertial.no_steps", side=side),))
    gaps = _spans(sensor, sensor.lost, SpanKind.GAP)
    if sensor.angular_rate_deg_s is not None:
        leg = _with_gyroscope(sensor, sensor.angular_rate_deg_s - sensor.offset_deg_s())
    else:
        landings = [] if sensor.acceleration_m_s2 is None else impacts(sensor, sensor.acceleration_m_s2)
        steps = tuple(Step(time_s, None, time_s) for time_s in map(sensor.time_s, landings))
        leg = Leg(side, steps, warnings=(Message("inertial.no_gyroscope", side=side),))
    return replace(leg, blind=(*gaps, *leg.blind))


def _with_gyroscope(sensor: Sensor, angular_rate_deg_s: Array) -> Leg:
    side = sensor.side
    on_foot = sensor.site == FOOT
    movement = movement_deg_s(sensor, angular_rate_deg_s)
    axis = pitch_axis(angular_rate_deg_s, movement, on_foot)
    rate_deg_s = angular_rate_deg_s @ axis
    leg = Leg(side, pitch_rate=_pitch_rate(sensor, rate_deg_s), site=sensor.site)
    swings = find_swings(sensor, rate_deg_s, movement)
    if not swings:
        return replace(leg, warnings=(Message("inertial.no_steps", side=side),))
    if on_foot and not lies_flat(rate_deg_s, swings):
        return replace(leg, warnings=(Message("inertial.not_on_foot", side=side),))

    whole = [swing for swing in swings if swing.flat_before is not None and swing.flat_after is not None]
    flats = np.array([(swing.flat_before, swing.flat_after) for swing in whole], dtype=np.intp).reshape(-1, 2)
    moves = follow(sensor, angular_rate_deg_s, axis, *flats.T) if whole else None
    saturated = sensor.gyroscope_saturated()
    no_path = None if on_foot else Message("inertial.on_shank", side=side)
    if moves is not None and on_foot:
        clipped = sensor.accelerometer_saturated()
        if _touched(clipped, flats).mean() > _MOST_SATURATED_SHARE:
            no_path = Message("inertial.accelerometer_saturated", side=side)
        else:
            saturated |= clipped
            sound = np.flatnonzero(~_touched(saturated | sensor.lost, flats))
            no_path = _why_no_path(sensor, angular_rate_deg_s, axis, flats, moves, sound) if len(sound) else None
    warnings = [] if no_path is None else [no_path]
    if saturated.any():
        warnings.append(Message("inertial.saturated", side=side))
    leg = replace(leg, blind=_spans(sensor, saturated, SpanKind.SATURATION), warnings=tuple(warnings))
    if no_path is not None and no_path.code in ("inertial.backwards", "inertial.wrong_rate"):
        return leg
    steps = _steps(sensor, swings, whole, moves, has_path=no_path is None)
    pitches_deg = [step.pitch_deg for step in steps if step.pitch_deg is not None]
    if pitches_deg and np.median(pitches_deg) < _HEEL_FIRST_DEG:
        # The toes then go on rising until the heel is down, so what was timed is not the first touch.
        steps = tuple(replace(step, pitch_deg=None) for step in steps)
        leg = replace(leg, warnings=(*leg.warnings, Message("inertial.no_heel_strike", side=side)))
    return replace(leg, steps=steps)


def _steps(
    sensor: Sensor, swings: Sequence[Swing], whole: Sequence[Swing], moves: Moves | None, has_path: bool
) -> tuple[Step, ...]:
    places = {swing: place for place, swing in enumerate(whole)}
    steps = []
    for swing in swings:
        # A shank's rotation does not show when the foot leaves the floor.
        off_s = None if swing.off is None or sensor.site != FOOT else sensor.time_s(swing.off)
        contact_s = None if swing.contact is None else sensor.time_s(swing.contact)
        step = Step(sensor.time_s(swing.middle), off_s, contact_s)
        place = places.get(swing)
        if moves is not None and place is not None:
            step = replace(step, turn_deg=float(moves.turn_deg[place]))
            if has_path and moves.drift_m_s2[place] < _MOST_DRIFT_M_S2:
                pitch_deg = np.nan if swing.contact is None else float(moves.pitch_deg[round(swing.contact)])
                known_deg = pitch_deg if np.isfinite(pitch_deg) else None
                step = replace(step, length_m=float(moves.length_m[place]), pitch_deg=known_deg)
        steps.append(step)
    return tuple(steps)


def _touched(marked: Mask, flats: Samples) -> Mask:
    """Whether each move holds a marked sample."""
    return np.array([marked[start:stop].any() for start, stop in flats])


def _why_no_path(
    sensor: Sensor, angular_rate_deg_s: Array, axis: Array, flats: Samples, moves: Moves, sound: Samples
) -> Message | None:
    """Gravity is the check: a flat foot must feel it, and the rotation must take it out of the ``sound`` moves."""
    side = sensor.side
    if sensor.acceleration_m_s2 is None:
        return Message("inertial.no_accelerometer", side=side)
    gravity_share = float(np.median(moves.gravity_m_s2[sound])) / GRAVITY_M_S2
    if gravity_share < _NO_GRAVITY_SHARE:
        return Message("inertial.no_gravity", side=side)
    if abs(gravity_share - 1) > _GRAVITY_TOLERANCE:
        return Message("inertial.wrong_gravity", side=side, share=gravity_share)

    # A foot that would come to rest better had it turned more, or less, was read at the wrong rate.
    first = max(0, (len(sound) - _MOVES_TO_CHECK) // 2)
    chosen = sound[first : first + _MOVES_TO_CHECK]
    stretch = slice(flats[chosen].min(), flats[chosen].max() + 1)
    part = replace(sensor, acceleration_m_s2=sensor.acceleration_m_s2[stretch])
    for scale in _OTHER_SCALES if len(chosen) >= _LEAST_MOVES_TO_CHECK else ():
        scaled = follow(part, scale * angular_rate_deg_s[stretch], axis, *(flats[chosen] - stretch.start).T)
        if np.median(scaled.drift_m_s2) < _BETTER_FIT * np.median(moves.drift_m_s2[chosen]):
            return Message("inertial.wrong_rate", gravity=Gravity.GRAVE, side=side, rate_hz=sensor.rate_hz)

    if not np.median(moves.drift_m_s2[sound]) < _MOST_USUAL_DRIFT_M_S2:
        return Message("inertial.drifts", side=side)
    if np.median(moves.forwards_m[sound]) < 0:
        return Message("inertial.backwards", side=side)
    return None


def _pitch_rate(sensor: Sensor, rate_deg_s: Array) -> Channel:
    name = f"{sensor.side.capitalize()} {sensor.site}: angular rate"
    values = np.where(sensor.lost, np.nan, rate_deg_s)
    channel = Channel(name, Role.ANGULAR_RATE, "deg/s", sensor.rate_hz, values, sensor.side)
    return replace(channel, site=PITCH, start_s=sensor.start_s)


def _spans(sensor: Sensor, marked: Mask, kind: SpanKind) -> tuple[Span, ...]:
    return tuple(Span(sensor.time_s(start), sensor.time_s(stop), kind, sensor.side) for start, stop in runs(marked))
