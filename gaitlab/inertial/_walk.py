"""A walk as the sensors on both legs show it."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary, ref

from gaitlab.inertial._bouts import starts_and_stops, turns
from gaitlab.inertial._leg import Leg, examine
from gaitlab.inertial._sensors import leg_channels, sensor_of
from gaitlab.messages import Message
from gaitlab.model import FEET, Channel, Event, EventKind, Origin, Side, Span, Stride, Trial

# The task, the events and the lengths each ask for a leg, on a new copy of the trial that has the same channels.
_examined: WeakKeyDictionary[Channel, tuple[list[ref[Channel]], Leg]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class WornWalk:
    """What the inertial sensors on the legs give. Times are in seconds on the trial's clock.

    ``blind`` spans have lost samples or a sensor beyond its range. ``unsteady`` spans are the turns, starts and stops;
    the turns are complete only if it ``sees_turns``. ``channels`` has each leg's angular rate in deg/s, toes up
    positive. The ``warnings`` say what cannot be given, and why.
    """

    events: tuple[Event, ...]
    blind: tuple[Span, ...]
    unsteady: tuple[Span, ...]
    sees_turns: bool
    channels: tuple[Channel, ...]
    warnings: tuple[Message, ...]
    _legs: tuple[Leg, ...]
    _feet_comparable: bool

    def measured(self, strides: Sequence[Stride], own_events: bool) -> tuple[Stride, ...]:
        """The strides, each with the length of the one swing in it and the foot's pitch as that swing lands.

        The strides may come from edited events. ``own_events`` is False if they come from another instrument.
        """
        legs = {leg.side: leg for leg in self._legs}
        middles_s = {leg.side: [step.middle_s for step in leg.steps] for leg in self._legs}
        measured = []
        for stride in strides:
            if own_events and not self._feet_comparable:
                stride = replace(stride, step_s=None, loading_s=None, double_support_s=None)
            times_s = middles_s.get(stride.side, [])
            first = bisect(times_s, stride.start_s)
            if bisect(times_s, stride.end_s) == first + 1:
                step = legs[stride.side].steps[first]
                stride = replace(stride, length_m=step.length_m, contact_pitch_deg=step.pitch_deg)
            measured.append(stride)
        return tuple(measured)


def worn_walk(trial: Trial) -> WornWalk | None:
    """Find the steps in a trial's inertial sensors. None if it has no such sensor on a foot or a shank."""
    legs = tuple(leg for side in FEET if (leg := _leg(trial, side)))
    if not legs:
        return None
    events = []
    for leg in legs:
        for step in leg.steps:
            for kind, time_s in ((EventKind.OFF, step.off_s), (EventKind.CONTACT, step.contact_s)):
                if time_s is not None:
                    events.append(Event(kind, leg.side, time_s, Origin.INERTIAL))
    stepping = [leg for leg in legs if leg.steps]
    unsteady = turns(stepping)
    for leg in stepping:
        unsteady += starts_and_stops(leg, trial.duration_s)
    warnings = _said_once([warning for leg in legs for warning in leg.warnings])
    if len(legs) == 1:
        warnings.append(Message("inertial.one_sensor", side=legs[0].side))
    on_one_clock = not any(Message.of(warning).code == "worn.not_synchronised" for warning in trial.warnings)
    timed_alike = len({leg.site for leg in legs}) == 1 and all(leg.pitch_rate for leg in legs)
    return WornWalk(
        events=tuple(sorted(events, key=lambda event: event.time_s)),
        blind=tuple(span for leg in legs for span in leg.blind),
        unsteady=tuple(unsteady),
        sees_turns=any(leg.pitch_rate for leg in stepping),
        channels=tuple(leg.pitch_rate for leg in legs if leg.pitch_rate),
        warnings=tuple(warnings),
        _legs=legs,
        _feet_comparable=on_one_clock and timed_alike,
    )


def _leg(trial: Trial, side: Side) -> Leg | None:
    channels = leg_channels(trial, side)
    if not channels:
        return None
    references = [ref(channel) for channel in channels]
    known = _examined.get(channels[0])
    if known is None or known[0] != references:
        known = _examined[channels[0]] = (references, examine(sensor_of(channels, side)))
    return known[1]


def _said_once(warnings: Sequence[Message]) -> list[Message]:
    """What holds for both sensors becomes one sentence."""
    by_code: dict[str, list[Message]] = {}
    for warning in warnings:
        by_code.setdefault(warning.code, []).append(warning)
    said = []
    for code, alike in by_code.items():
        arguments = {**alike[0].arguments, "side": [one.arguments["side"] for one in alike], "count": len(alike)}
        said.append(Message(code, gravity=alike[0].gravity, **arguments))
    return said
