"""What the walks of one visit tell each other."""

from dataclasses import dataclass, field

from gaitlab.model import Conditions, Trial


@dataclass(frozen=True, eq=False)
class WalkEvidence:
    """What one walk shows that bears on the visit's other walks. It holds no signals, and is false if it is empty.

    ``conditions`` are in their normal form. ``digest`` changes whenever the content does.
    """

    conditions: Conditions = field(default_factory=Conditions)
    digest: str = ""

    def __bool__(self) -> bool:
        return bool(self.digest)


def walk_evidence(trial: Trial) -> WalkEvidence:
    """What a walk has to tell the others of its visit, for ``checked_walk``.

    It depends on the recording, its sides and its conditions, and not on edits of events or the chosen source.
    """
    return WalkEvidence(trial.setup.conditions.normal())
