"""The quality of a stride table, which has no signals and need not say exactly when each stride was."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.dsp.filters import runs
from gaitlab.events.bad_strides import verdicts
from gaitlab.events.edits import JUDGED
from gaitlab.events.sensor_faults import Finding, faulty_sensors
from gaitlab.events.strides import leave_out, spans_over
from gaitlab.events.turns import turning
from gaitlab.model import FEET, Side, Span, SpanKind, Stride, Trial

# A table with a row for each left stride repeats the last right stride until there is a new one. Chance gives two or
# three equal strides in a row, but not this many while the other foot's strides vary.
_LEAST_REPEATS = 6


def mark_table(trial: Trial) -> Trial:
    """The trial with the reason for each stride that is left out. A stride's own durations decide, not its time."""
    edits = trial.setup.edits
    faults = faulty_sensors(trial.strides, FEET, trial.duration_s)
    sound = [side for side in FEET if all(span.side is not side for span, _ in faults)]
    feet = {side: [stride for stride in trial.strides if stride.side is side] for side in FEET}
    reasons: dict[Stride, SpanKind] = {}
    reasons.update(dict.fromkeys(turning([stride for side in sound for stride in feet[side]]), SpanKind.TURN))
    for side in sound:
        kinds = verdicts(feet[side], [1] * len(feet[side]), [True] * len(feet[side]))
        reasons.update((stride, kind) for stride, kind in zip(feet[side], kinds, strict=True) if kind)
        for stride in _covered(feet[side], edits.kept):
            if reasons.get(stride) in JUDGED:
                del reasons[stride]
        reasons.update((stride, SpanKind.FREEZE) for stride in _covered(feet[side], edits.freezes))
        reasons.update((stride, SpanKind.EXCLUDED) for stride in _covered(feet[side], edits.excluded))
        if stale := _repeated(feet[side], feet[side.other]):
            reasons.update(dict.fromkeys(stale, SpanKind.FAULT))
            faults += _stale_findings(stale, side)
    marked = [replace(stride, left_out=reasons.get(stride)) for stride in trial.strides]
    spans = [span for span, _ in faults]
    strides = leave_out(marked, [*trial.spans, *spans])
    for kind in (SpanKind.BAD_CONTACT, SpanKind.PAUSE, SpanKind.TURN):
        spans += spans_over((stride for stride in strides if stride.left_out is kind), kind)
    warnings = [text for _, text in faults]
    if edits.added or edits.removed:
        warnings.append("A stride table has no signals, so edits of its events are not used. Exclude strides instead.")
    return replace(
        trial,
        spans=(*trial.spans, *edits.excluded, *edits.freezes, *spans),
        strides=strides,
        warnings=tuple(dict.fromkeys((*trial.warnings, *warnings))),
    )


def _covered(own: Sequence[Stride], spans: Sequence[Span]) -> list[Stride]:
    """The strides that overlap a span by half of the shorter of the two. A stride's own span takes no other."""
    found = []
    for span in spans:
        near = [item for item in own if span.side in (item.side, Side.BOTH)]
        found += [item for item in near if (item.start_s, item.end_s) == (span.start_s, span.end_s)] or [
            item
            for item in near
            if 2 * (min(item.end_s, span.end_s) - max(item.start_s, span.start_s))
            >= min(item.stride_s, span.end_s - span.start_s)
        ]
    return found


def _repeated(own: Sequence[Stride], others: Sequence[Stride]) -> list[Stride]:
    """The copies in each long run of identical strides, unless the other foot's strides are all alike too."""
    if len({stride.stride_s for stride in others}) < 2 or not own:
        return []
    values = np.array([(stride.stride_s, stride.stance_s or 0.0) for stride in own])
    copies = runs((np.diff(values, axis=0) == 0).all(axis=1))
    return [stride for start, stop in copies if stop - start >= _LEAST_REPEATS for stride in own[start + 1 : stop + 1]]


def _stale_findings(stale: Sequence[Stride], side: Side) -> list[Finding]:
    warning = (
        f"The table repeats one and the same {side} stride {len(stale)} times from {stale[0].start_s:.0f} s on, so "
        f"the {side} sensor gave no steps there. Those rows are left out for the {side} foot."
    )
    spans: list[Span] = []
    for stride in stale:
        if spans and stride.start_s < spans[-1].end_s + stride.stride_s / 2:
            spans[-1] = replace(spans[-1], end_s=stride.end_s)
        else:
            spans.append(Span(stride.start_s, stride.end_s, SpanKind.FAULT, side))
    return [(span, warning) for span in spans]
