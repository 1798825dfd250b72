"""Parts that several messages about events share."""

from collections.abc import Sequence

from gaitlab.messages import Message, Term

_MOST_LISTED = 3  # our choice


def first_few(items: Sequence[str]) -> list[str]:
    """The first items of a long list, and then how many more there are."""
    listed = list(items[:_MOST_LISTED])
    if len(items) > _MOST_LISTED:
        listed.append(Message("events.more", count=len(items) - _MOST_LISTED))
    return listed


def state_polarity() -> Message:
    """How the operator says that a sensor reads lower under load."""
    return Message("events.state_polarity", field=Term("Under load, sensors read", "Field"))
