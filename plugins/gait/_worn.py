"""What inertial sensors on the legs add to a walk's measures, and what they cannot give."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gaitlab.api import FEET, Device, Measure, Message, Role, Side, SpanKind, Trial

from . import quantities as q
from .sides import averaged
from .timing import Strides, kept, why_none

_NEED_BOTH_FEET = (q.STEP_LENGTH.key, q.STEP_WIDTH.key)
_NEED_A_PATH = (q.SPEED.key, q.STRIDE_LENGTH.key)
_NEED_FOOT_OFFS = (q.STANCE_TIME.key, q.SWING_TIME.key, q.STANCE_PERCENT.key, q.SWING_PERCENT.key)
_NEED_SHARP_CONTACTS = (q.STRIDE_TIME_CV, q.STRIDE_TIME_CV_WITH_TURNS)


def contact_pitch(strides: Strides, faults: Mapping[Side, str]) -> list[Measure]:
    """No measure unless a stride has a pitch or a length: most devices cannot give one."""
    used = kept(strides)
    every = [stride for side in FEET for stride in used[side]]
    if all(stride.contact_pitch_deg is None and stride.length_m is None for stride in every):
        return []
    values = {side: [stride.contact_pitch_deg for stride in used[side]] for side in FEET}
    reasons = why_none(strides, faults, lambda side: Message("inertial.no_contact_pitch", side=side))
    return averaged(q.CONTACT_PITCH, values, reasons)


def turn_count(trials: Sequence[Trial]) -> list[Measure]:
    """Only a gyroscope counts turns: it sees the heading, where other sensors see a break in the rhythm."""
    if not all(trial.device is Device.INERTIAL and trial.find(Role.ANGULAR_RATE) for trial in trials):
        return []
    spans = [span for trial in trials for span in trial.spans]
    return [q.TURN_COUNT.of(sum(span.kind is SpanKind.TURN and span.side is Side.BOTH for span in spans))]


def as_sensors_allow(measures: Sequence[Measure], trials: Sequence[Trial]) -> list[Measure]:
    """The measures, less those that the sensors are too rough for, and with the sensors' own reasons."""
    has_lengths = any(stride.length_m for trial in trials for stride in trial.strides)
    worn = all(trial.device is Device.INERTIAL for trial in trials)
    if any(trial.find(Role.MARKER) for trial in trials) or not (worn or has_lengths):
        return list(measures)
    rough = {side for side in FEET if worn and any(not trial.find(Role.ANGULAR_RATE, side) for trial in trials)}
    too_rough = {quantity.key: quantity for quantity in _NEED_SHARP_CONTACTS}
    allowed = []
    for measure in measures:
        is_rough = measure.side in rough or (measure.side is Side.BOTH and rough)
        if measure.value is not None and measure.key in too_rough and is_rough:
            measure = too_rough[measure.key].missing(Message("inertial.needs_gyroscope"), measure.side)
        elif measure.value is None and (reason := _reason(measure)):
            measure = replace(measure, reason=reason)
        allowed.append(measure)
    return allowed


def _reason(measure: Measure) -> str:
    """In place of one that asks for markers, or for events that such a sensor cannot show."""
    if measure.key in _NEED_BOTH_FEET:
        return Message("inertial.sensors_apart")
    code = Message.of(measure.reason).code
    if measure.key in _NEED_A_PATH and code in ("gait.or_typed", "gait.markers_hidden"):
        return Message("inertial.needs_path")
    if measure.key in _NEED_FOOT_OFFS and code == "gait.no_foot_offs":
        return Message("inertial.needs_gyroscope")
    return ""
