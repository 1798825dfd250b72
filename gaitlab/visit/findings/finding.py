"""One sentence about a visit, and where it can be checked."""

from dataclasses import dataclass
from enum import StrEnum

from gaitlab.messages import Message
from gaitlab.model import Result, Side


class Kind(StrEnum):
    OUTSIDE = "outside"  # clearly outside a reference that fits
    WITHIN = "within"  # references fit, and nothing is clearly outside them
    CHANGE = "change"  # since the last like visit
    CONDITION = "condition"  # between two conditions of this visit
    CAUTION = "caution"  # limits the reading
    OWN = "own"  # typed by the clinician
    DESCRIPTION = "description"  # of a test that has no norms


@dataclass(frozen=True)
class Finding:
    """``key`` is the measure that leads the sentence, in ``result``; ``curve`` is the curve that it describes.

    ``code`` says what was found, such as "equinus". ``message`` is the sentence as data, with any advice for the
    operator, and ``text`` is what a report prints. The clinician's ticks are stored under ``id``, which outlasts a
    change of wording or of a value. ``subject`` names the finding in a few words, and ``weight`` says how far out it
    is: 1 is the end of the band.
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
    code: str = ""
    message: Message | None = None

    @property
    def analysis(self) -> str:
        return self.result.provenance.analysis if self.result else ""
