"""Names that earlier releases offered for holding a result against a reference."""

from gaitlab.messages import Message
from gaitlab.model import Conditions, Measure

DIRECTION_GUESSED = Message("reference.direction_guessed")


def usual(conditions: Conditions) -> Conditions:
    """The name that ``Conditions.normal`` had in release 1.0."""
    return conditions.normal()


def is_guessed(measure: Measure) -> bool:
    """What release 1.0 offered for ``Measure.direction_guessed``."""
    return measure.direction_guessed
