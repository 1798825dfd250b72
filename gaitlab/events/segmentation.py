"""From a walk as it was read to its events, strides and left-out spans."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gaitlab.events._marker_checks import marker_warnings, spans_by_markers
from gaitlab.events._running import has_running_steps, is_run
from gaitlab.events._shear_forces import shear_channels
from gaitlab.events._visit import WalkEvidence, fellows_of, walk_evidence
from gaitlab.events._wording import state_polarity
from gaitlab.events._worn import with_worn_lengths
from gaitlab.events.bad_strides import order_spans, stride_spans
from gaitlab.events.edits import apply_edits, in_order, overruled
from gaitlab.events.event_source import detect
from gaitlab.events.marker_events import marker_spans
from gaitlab.events.sensor_faults import (
    Finding,
    dropouts,
    faulty_sensors,
    misses_stance,
    out_of_step,
    signal_warnings,
)
from gaitlab.events.sensor_polarity import inverted_sensors
from gaitlab.events.stride_tables import mark_table
from gaitlab.events.strides import build_strides, leave_out, overlapped, spans_over
from gaitlab.events.turns import turning
from gaitlab.messages import Gravity, Message
from gaitlab.model import Channel, Device, Event, EventKind, Role, Side, Span, SpanKind, Stride, Trial

# The limits here are our choice.
_MOST_BAD_SHARE = 0.4  # of the strides; with more bad contacts, "the usual stride" means nothing
_LEAST_STRIDES_TO_JUDGE = 10


def find_strides(trial: Trial, visit: Sequence[WalkEvidence] = ()) -> Trial:
    """The trial with its events, spans and strides, after the user's edits.

    ``visit`` is the evidence of the visit's walks.
    Each foot's force from the plates is added as a channel. The file's events of other kinds are kept.
    """
    fellows = fellows_of(walk_evidence(trial), visit) if visit else []
    trial = mark_table(trial) if trial.tabulated else _from_events(trial, fellows)
    if is_run(trial.used_strides()) or (not trial.strides and has_running_steps(trial.events)):
        trial = _as_a_run(trial, fellows)
    warnings = marker_warnings(trial)
    if out_of_step(trial.strides):
        alone = tuple(replace(item, step_s=None, loading_s=None, double_support_s=None) for item in trial.strides)
        trial = replace(trial, strides=alone)
        warnings.append(Message("events.out_of_step"))
    if wrong := sorted(span.start_s for span in trial.spans if span.kind is SpanKind.ORDER):
        warnings.append(Message("events.impossible_order", start_s=wrong[0], count=len(wrong)))
    return replace(trial, warnings=tuple(dict.fromkeys((*trial.warnings, *warnings))))


def _as_a_run(trial: Trial, fellows: Sequence[WalkEvidence]) -> Trial:
    """Trials under the same conditions are pooled, so a run among walks gives no strides."""
    if not any(fellow.strides and not fellow.running for fellow in fellows):
        return replace(trial, running=True, warnings=(Message("events.run", gravity=Gravity.GRAVE), *trial.warnings))
    whole = Span(0.0, trial.duration_s, SpanKind.RUN)
    return replace(
        trial,
        spans=(whole, *trial.spans),
        strides=leave_out(trial.strides, [whole]),
        warnings=(Message("events.run_among_walks"), *trial.warnings),
    )


def _from_events(trial: Trial, fellows: Sequence[WalkEvidence]) -> Trial:
    edits = trial.setup.edits
    found = detect(trial, fellows)
    events = apply_edits(found.events, edits)
    found, strides = with_worn_lengths(trial, found, build_strides(events))
    faults = _sensor_faults(trial, found.sensors, events, strides)
    warnings = [*found.warnings, *found.plates.warnings, *(text for _, text in faults)]
    blind = [*found.gaps, *(span for span, _ in faults)]
    if found.sensors and misses_stance(_outside(strides, blind)):
        warnings.append(Message("events.misses_stance", how=state_polarity()))
        events = apply_edits([event for event in found.events if event.kind is EventKind.CONTACT], edits)
        strides = build_strides(events)
    seen = _outside(strides, blind)
    doubtful = stride_spans(seen, events, edits, found.watched)
    if found.watched and _lacks_rhythm(seen, doubtful):
        warnings.append(Message("events.no_rhythm", gravity=Gravity.GRAVE))
        doubtful = [Span(0.0, trial.duration_s, SpanKind.BAD_CONTACT)]
    spans = [
        *trial.spans,
        *edits.excluded,
        *edits.freezes,
        *blind,
        *found.spans,
        *doubtful,
        *(span for span in order_spans(events, edits) if not _explained(span, blind)),
        *marker_spans(trial, events),
        *spans_by_markers(trial, _outside(seen, doubtful), _of_the_same_gait(seen, fellows)),
    ]
    if not found.sees_turns and _may_turn_unseen(trial):
        spans += spans_over(_outside(turning(seen), doubtful), SpanKind.TURN)
    spans = overruled(spans, edits.kept)
    return replace(
        trial,
        channels=(*trial.channels, *found.channels, *found.plates.channels, *shear_channels(trial, found.plates)),
        events=in_order([*events, *(event for event in trial.events if event.kind is EventKind.OTHER)]),
        spans=tuple(sorted(spans, key=lambda span: span.start_s)),
        strides=leave_out(strides, spans),
        warnings=(*trial.warnings, *warnings, *signal_warnings(found.sensors, seen)),
        notes=(*trial.notes, *found.notes, *found.plates.notes),
    )


def _of_the_same_gait(strides: Sequence[Stride], fellows: Sequence[WalkEvidence]) -> list[WalkEvidence]:
    running = is_run(strides)
    return [fellow for fellow in fellows if fellow.running == running]


def _lacks_rhythm(strides: Sequence[Stride], doubtful: Sequence[Span]) -> bool:
    bad_contacts = [span for span in doubtful if span.kind is SpanKind.BAD_CONTACT]
    bad_count = int(overlapped(strides, bad_contacts).sum())
    return len(strides) >= _LEAST_STRIDES_TO_JUDGE and bad_count > _MOST_BAD_SHARE * len(strides)


def _sensor_faults(
    trial: Trial, sensors: Mapping[Side, Channel], events: Sequence[Event], strides: Sequence[Stride]
) -> list[Finding]:
    faults = faulty_sensors(strides, sensors, trial.duration_s)
    if trial.setup.polarity is None:
        sound = {side: sensor for side, sensor in sensors.items() if all(span.side is not side for span, _ in faults)}
        faults += inverted_sensors(sound, trial.duration_s)
    return faults or [finding for side, sensor in sensors.items() for finding in dropouts(events, sensor, side)]


def _outside(strides: Sequence[Stride], spans: Sequence[Span]) -> list[Stride]:
    return [stride for stride, hit in zip(strides, overlapped(strides, spans), strict=True) if not hit]


def _explained(order: Span, blind: Sequence[Span]) -> bool:
    """Whether the event that is missing from an impossible order may simply lie where the sensor shows nothing."""
    return any(span.side is order.side and span.start_s < order.end_s and span.end_s > order.start_s for span in blind)


def _may_turn_unseen(trial: Trial) -> bool:
    """Foot markers show a turn directly, and a long walk on force plates is on a treadmill."""
    seen = any(channel.site in ("heel", "ankle", "foot", "toe") for channel in trial.find(Role.MARKER))
    return not seen and not trial.plates and trial.device is not Device.FORCE_PLATE
