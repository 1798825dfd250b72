"""A label inside a longer one."""

from gaitlab.messages import Message, Term
from gaitlab.model import Mark, Measure


def own_label(item: Measure | Mark) -> str:
    """The label as a message's argument. A plain one is the analysis's own: one with a name in it is a message."""
    return item.label if isinstance(item.label, Message) else Term(item.label)
