"""What the walks of one visit tell each other."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gaitlab.events._leg_patterns import patterns_at
from gaitlab.events._marked_events import Marking, file_events, marking_of
from gaitlab.events._running import is_run
from gaitlab.events._stride_sizes import StrideSize, stride_sizes
from gaitlab.events._wrong_labels import mislabelled_spans
from gaitlab.events.foot_paths import find_feet
from gaitlab.events.marker_events import foot_events
from gaitlab.events.plate_forces import foot_forces
from gaitlab.events.strides import build_strides, times_of
from gaitlab.model import Array, Conditions, EventKind, EventSource, Side, Trial

Patterns = Mapping[tuple[EventKind, Side], Array]


@dataclass(frozen=True, eq=False)
class WalkEvidence:
    """What one walk shows that bears on the visit's other walks. It holds no signals, and is false if it is empty.

    ``conditions`` are in their normal form. ``digest`` changes whenever the rest does. ``patterns`` are each leg's
    movement at its clean plate hits, ``strides`` those that the markers show, and ``marking`` how fully the file's
    own events cover them.
    """

    conditions: Conditions
    digest: str
    patterns: Patterns = field(default_factory=dict)
    strides: Sequence[StrideSize] = field(default_factory=tuple)
    marking: Marking = field(default_factory=Marking)
    running: bool = field(default_factory=bool)

    def __bool__(self) -> bool:
        return bool(self.digest)


def walk_evidence(trial: Trial) -> WalkEvidence:
    """What a walk has to tell the others of its visit, for ``checked_walk``. It is empty without foot markers.

    It depends on the recording, its sides, its conditions and its source of events, and not on edits of events. A walk
    whose events are to come from the markers lends no plate hits, since the user has set those aside.
    """
    conditions = trial.setup.conditions.normal()
    feet = find_feet(trial)
    if not feet:
        return WalkEvidence(conditions, "")
    from_markers = foot_events(feet)
    from_plates = () if trial.setup.event_source is EventSource.MARKERS else foot_forces(trial).events
    mislabelled = mislabelled_spans(trial, feet)
    from_plates = tuple(
        one for one in from_plates if not any(span.start_s <= one.time_s <= span.end_s for span in mislabelled)
    )
    patterns = {}
    for side, foot in feet.items():
        for kind in (EventKind.CONTACT, EventKind.OFF):
            if times_s := times_of(from_plates, kind, side):
                patterns[kind, side] = patterns_at(foot, times_s)
    strides = build_strides(from_markers)
    sizes = tuple(stride_sizes(feet, strides).values())
    marking = marking_of(file_events(trial), from_markers)
    digest = hashlib.sha256(repr((sizes, marking, list(patterns))).encode())
    for pattern in patterns.values():
        digest.update(pattern.tobytes())
    return WalkEvidence(conditions, digest.hexdigest(), patterns, sizes, marking, is_run(strides))


def fellows_of(own: WalkEvidence, visit: Sequence[WalkEvidence]) -> list[WalkEvidence]:
    """The other walks that were done like this one, each once. An orthosis changes how a foot lands."""
    alike = {other.digest: other for other in visit if own and other and other.conditions == own.conditions}
    return [other for digest, other in sorted(alike.items()) if digest != own.digest]
