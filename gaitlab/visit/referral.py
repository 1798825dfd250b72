"""Why a patient came. It seldom changes from one visit to the next."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.model import Visit


def carried_over(visit: Visit, others: Sequence[Visit]) -> Visit:
    """A new visit with the reason, referrer and goals of the last before it, as a proposal. Oldest ``others`` first."""
    earlier = [other for other in others if other.day <= visit.day]
    if not earlier:
        return visit
    last = earlier[-1]
    return replace(visit, reason=last.reason, referrer=last.referrer, goals=last.goals)
