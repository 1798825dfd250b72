"""One sentence about a visit, and where it can be checked."""

from dataclasses import dataclass
from enum import StrEnum

from gaitlab.model import Result, Side


class Kind(StrEnum):
    OUTSIDE = "outside"  # clearly outside a reference that fits
    WITHIN = "within"  # references fit, and nothing is clearly outside them
    CHANGE = "change"  # since the last like visit
    CONDITION = "condition"  # between two conditions of this visit
    CAUTION = "caution"  # limits the reading
    OWN = "own"  # typed by the clinician


@dataclass(frozen=True)
class Finding:
    """``key`` is the measure that leads the sentence, in ``result``; ``curve`` is the curve that it describes.

    The clinician's ticks are stored under ``id``, which outlasts a change of wording or of a value. ``subject`` names
    the finding in a few words, and ``weight`` orders those of one kind.
    """

    kind: Kind
    id: str
    text: str
    key: str = ""
    side: Side = Side.BOTH
    result: Result | None = None
    curve: str = ""
    subject: str = ""
    weight: float = 0.0
    ticked: bool = True

    @property
    def analysis(self) -> str:
        return self.result.provenance.analysis if self.result else ""
