"""The quality of a stride table, which has no signals and need not say exactly when each stride was."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.events.bad_strides import verdicts
from gaitlab.events.edits import JUDGED
from gaitlab.events.sensor_faults import Finding, faulty_sensors
from gaitlab.events.strides import leave_out, spans_over
from gaitlab.events.turns import turning
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import FEET, Edits, Side, Span, SpanKind, Stride, Trial

# A table with a row for each left stride repeats the last right stride until there is a new one. Our choice: this many
# equal strides in a row, while the other foot's vary, are not chance.
_LEAST_REPEATS = 6


def mark_table(trial: Trial) -> Trial:
    """The trial with the reason for each stride that is left out. A stride's own durations decide, not its time."""
    edits = trial.setup.edits
    faults = faulty_sensors(trial.strides, FEET, trial.duration_s)
    faulty_sides = {span.side for span, _ in faults}
    sound = [side for side in FEET if side not in faulty_sides]
    feet = {side: _of_foot(trial, side) for side in FEET}
    sound_strides = list(chain.from_iterable(feet[side] for side in sound))
    reasons = dict.fromkeys(turning(sound_strides), SpanKind.TURN)
    for side in sound:
        _judge_foot(feet[side], edits, reasons)
        stale = _repeated(feet[side], feet[side.other])
        if stale:
            reasons.update(dict.fromkeys(stale, SpanKind.FAULT))
            faults += _stale_findings(stale, side)

    marked = [replace(stride, left_out=reasons.get(stride)) for stride in trial.strides]
    spans = [span for span, _ in faults]
    strides = leave_out(marked, [*trial.spans, *spans])
    for kind in (SpanKind.BAD_CONTACT, SpanKind.PAUSE, SpanKind.TURN):
        spans += spans_over((stride for stride in strides if stride.left_out is kind), kind)
    warnings = [text for _, text in faults]
    if edits.added or edits.removed:
        warnings.append(Message("events.table_edits", gravity=Gravity.REMARK, audience=Audience.OPERATOR))
    return replace(
        trial,
        spans=(*trial.spans, *edits.excluded, *edits.freezes, *spans),
        strides=strides,
        warnings=tuple(dict.fromkeys((*trial.warnings, *warnings))),
    )


def _of_foot(trial: Trial, side: Side) -> list[Stride]:
    return [stride for stride in trial.strides if stride.side is side]


def _judge_foot(own: Sequence[Stride], edits: Edits, reasons: dict[Stride, SpanKind]) -> None:
    """Add why each of one foot's strides is left out. The user's word comes last, and so counts most."""
    kinds = verdicts(own, [1] * len(own), [True] * len(own))
    for stride, kind in zip(own, kinds, strict=True):
        if kind:
            reasons[stride] = kind
    for stride in _covered(own, edits.kept):
        if reasons.get(stride) in JUDGED:
            del reasons[stride]
    reasons.update(dict.fromkeys(_covered(own, edits.freezes), SpanKind.FREEZE))
    reasons.update(dict.fromkeys(_covered(own, edits.excluded), SpanKind.EXCLUDED))


def _covered(own: Sequence[Stride], spans: Sequence[Span]) -> list[Stride]:
    """The strides that overlap a span by half of the shorter of the two. A stride's own span takes no other."""
    found = []
    for span in spans:
        of_its_side = [stride for stride in own if span.side in (stride.side, Side.BOTH)]
        exact = [stride for stride in of_its_side if (stride.start_s, stride.end_s) == (span.start_s, span.end_s)]
        found += exact or [stride for stride in of_its_side if _overlaps_by_half(stride, span)]
    return found


def _overlaps_by_half(stride: Stride, span: Span) -> bool:
    overlap_s = min(stride.end_s, span.end_s) - max(stride.start_s, span.start_s)
    shorter_s = min(stride.stride_s, span.end_s - span.start_s)
    return overlap_s >= shorter_s / 2


def _repeated(own: Sequence[Stride], others: Sequence[Stride]) -> list[Stride]:
    """The copies in each long run of identical strides, unless the other foot's strides are all alike too."""
    if len({stride.stride_s for stride in others}) < 2 or not own:
        return []
    values = np.array([(stride.stride_s, stride.stance_s or 0.0) for stride in own])
    same_as_next = (np.diff(values, axis=0) == 0).all(axis=1)
    copies: list[Stride] = []
    for start, stop in runs(same_as_next):
        if stop - start >= _LEAST_REPEATS:
            copies += own[start + 1 : stop + 1]
    return copies


def _stale_findings(stale: Sequence[Stride], side: Side) -> list[Finding]:
    warning = Message("events.repeated_rows", side=side, count=len(stale), start_s=stale[0].start_s)
    spans: list[Span] = []
    for stride in stale:
        if spans and stride.start_s < spans[-1].end_s + stride.stride_s / 2:
            spans[-1] = replace(spans[-1], end_s=stride.end_s)
        else:
            spans.append(Span(stride.start_s, stride.end_s, SpanKind.FAULT, side))
    return [(span, warning) for span in spans]
