"""Contacts, foot-offs, turns and gaps from the foot markers."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.dsp.resampling import sample_at
from gaitlab.events._correction import corrected
from gaitlab.events._rule_events import events_by_rule
from gaitlab.events.edits import in_order
from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.model import Array, Event, EventKind, Origin, Role, Side, Span, SpanKind, Trial

# The limits here are our choice.
TURN_DEG = 22.0  # in one stride
_TURN_MARGIN_SHARE = 0.02  # of the stride, at each end, so that a turn does not touch the strides beside it
_FLAT_AFTER_S = 0.15  # from contact until the foot lies flat and shows where it points

# The plates, the visit and the checks each ask for a foot's events.
_found: WeakKeyDictionary[Foot, list[Event]] = WeakKeyDictionary()


def marker_events(trial: Trial) -> tuple[Event, ...]:
    """Empty without foot markers. Foot-offs need a marker on the forefoot."""
    return foot_events(find_feet(trial))


def foot_events(feet: Mapping[Side, Foot]) -> tuple[Event, ...]:
    """Each foot's events by the rules, with the fitted correction."""
    events = []
    for foot in feet.values():
        if foot not in _found:
            _found[foot] = corrected(foot, events_by_rule(foot))
        events += _found[foot]
    return in_order(events)


def marker_spans(trial: Trial, events: Iterable[Event]) -> tuple[Span, ...]:
    """The strides in which the person turns, and, for contacts found in the markers, gaps that could hide one."""
    contacts = in_order(event for event in events if event.kind is EventKind.CONTACT)
    spans = []
    for side, foot in find_feet(trial).items():
        own = [event for event in contacts if event.side is side]
        spans += _turns(trial, foot, np.array([event.time_s for event in own]))
        spans += _gaps(foot, own)
    return tuple(sorted(spans, key=lambda span: span.start_s))


def _turns(trial: Trial, foot: Foot, contacts_s: Array) -> list[Span]:
    spans = []
    for (start_s, end_s), turn_deg in zip(pairwise(contacts_s), _turns_deg(trial, foot, contacts_s), strict=True):
        if turn_deg > TURN_DEG:
            margin_s = _TURN_MARGIN_SHARE * (end_s - start_s)
            spans.append(Span(float(start_s + margin_s), float(end_s - margin_s), SpanKind.TURN, foot.side))
    return spans


def _gaps(foot: Foot, contacts: list[Event]) -> list[Span]:
    """Where the whole foot is hidden between two contacts. Those that the lab marked do not rest on the markers."""
    if not any(event.origin is Origin.MARKERS for event in contacts):
        return []
    hidden = np.isnan(foot.rear[:, 0]) & np.isnan(foot.front[:, 0])
    spans = []
    for start, stop in runs(hidden):
        start_s, end_s = float(foot.times_s[start]), float(foot.times_s[stop - 1])
        for before, after in pairwise(contacts):
            marked = before.origin is Origin.FILE and after.origin is Origin.FILE
            if before.time_s < start_s <= after.time_s and not marked:
                spans.append(Span(start_s, end_s, SpanKind.GAP, foot.side))
    return spans


def _turns_deg(trial: Trial, foot: Foot, contacts_s: Array) -> Array:
    """How far the pelvis and the foot turn between each contact and the next; the smaller, where both are seen.

    With neither, it is how far the foot's path bends from the stride before or to the stride after.
    """
    lines = []
    if foot.rear_site != foot.front_site:
        flat_s = np.minimum(contacts_s + _FLAT_AFTER_S, foot.times_s[-1])
        lines.append(foot.at(foot.front - foot.rear, flat_s))
    left = trial.find(Role.MARKER, Side.LEFT, "asis")
    right = trial.find(Role.MARKER, Side.RIGHT, "asis")
    if left and right:
        lines.append(sample_at(left[0].times_s, left[0].data - right[0].data, contacts_s))
    if lines:
        return np.fmin.reduce([_bends_deg(line) for line in lines])

    footprints = foot.at(foot.rear - foot.belt_travel, contacts_s)
    strides = np.diff(footprints, axis=0)
    bends = _bends_deg(strides)
    to_the_next = np.append(bends, np.nan)
    from_the_last = np.append(np.nan, bends)
    return np.fmax(to_the_next, from_the_last)[: len(strides)]


def _bends_deg(vectors: Array) -> Array:
    """The angle on the floor between each vector and the next, from 0 to 180."""
    headings_deg = np.degrees(np.arctan2(vectors[:, 1], vectors[:, 0]))
    return np.abs((np.diff(headings_deg) + 180) % 360 - 180)
