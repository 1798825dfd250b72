"""What the foot markers, and the visit's other walks, say against a walk's strides."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median

from gaitlab.events._start_stop import starting_or_stopping
from gaitlab.events._stride_sizes import StrideSize, stride_sizes
from gaitlab.events._visit import WalkEvidence
from gaitlab.events._wrong_labels import mislabelled_spans
from gaitlab.events.foot_paths import find_feet
from gaitlab.events.strides import spans_over
from gaitlab.messages import Message
from gaitlab.model import FEET, Origin, Side, Span, SpanKind, Stride, Trial

# All of these are our choice. A missed contact doubles a stride in both time and length, and an extra one halves it.
_DOUBLED, _HALVED = 1.6, 0.6
_LEAST_STRIDES = 4  # in the visit, to say what is usual


def spans_by_markers(trial: Trial, strides: Sequence[Stride], fellows: Sequence[WalkEvidence]) -> list[Span]:
    """``strides`` are those that nothing else has left out, and ``fellows`` the visit's other walks of this kind."""
    feet = find_feet(trial)
    sizes = stride_sizes(feet, strides)
    of_fellows = [size for fellow in fellows for size in fellow.strides]
    miscounted = _miscounted(sizes, [*sizes.values(), *of_fellows])
    sound = {stride: size for stride, size in sizes.items() if stride not in miscounted}
    return [
        *mislabelled_spans(trial, feet),
        *spans_over(miscounted, SpanKind.BAD_CONTACT),
        *spans_over(starting_or_stopping(feet, sound, of_fellows), SpanKind.START_STOP),
    ]


def marker_warnings(walk: Trial) -> list[Message]:
    """For a walk with its strides: those that wrong labels cost, and the legs whose timing rests on markers alone."""
    warnings = []
    if count := sum(stride.left_out is SpanKind.LABELS for stride in walk.strides):
        warnings.append(Message("markers.mislabelled", count=count))
    alone = [side for side in FEET if walk.used_strides(side) and _rests_on_markers_alone(walk, side)]
    if len(alone) == len(FEET):
        warnings.append(Message("markers.both_legs_alone"))
    elif alone:
        warnings.append(Message("markers.one_leg_alone", side=alone[0]))
    return warnings


def _miscounted(sizes: Mapping[Stride, StrideSize], of_visit: Sequence[StrideSize]) -> list[Stride]:
    """Strides that are two of the visit's, or half of one, and that do not hold one step of each foot.

    A short pass has too few strides of its own to show that.
    """
    if len(of_visit) < _LEAST_STRIDES:
        return []
    usual_s = median(size.stride_s for size in of_visit)
    usual_m = median(size.length_m for size in of_visit)
    found = []
    for stride, size in sizes.items():
        doubled = size.stride_s > _DOUBLED * usual_s and size.length_m > _DOUBLED * usual_m
        halved = size.stride_s < _HALVED * usual_s and size.length_m < _HALVED * usual_m
        if doubled or (halved and stride.step_s is None):
            found.append(stride)
    return found


def _rests_on_markers_alone(walk: Trial, side: Side) -> bool:
    """Whether most of the leg's events are from the markers, with no plate hit of the visit to time them on."""
    alone = Counter(
        event.origin is Origin.MARKERS and not event.calibrated for event in walk.events if event.side is side
    )
    return alone[True] > alone[False]
