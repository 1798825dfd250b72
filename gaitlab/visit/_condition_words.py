"""Conditions as they read in a sentence, after "with": "bare feet", or "shoes and AFO right"."""

from collections.abc import Sequence
from dataclasses import fields, replace

from gaitlab.messages import Message, Term
from gaitlab.model import Conditions
from gaitlab.reference.fit import BAREFOOT

_TYPED_CONDITIONS = ("footwear", "aid", "dual_task")
_CHOSEN_CONDITIONS = ("surface", "pace", "medication")


def conditions_after_with(stated: Conditions, others: Sequence[Conditions] = ()) -> Message:
    """Given ``others``, only what tells it from them. What is absent is said only where nothing else does."""
    names = [field.name for field in fields(Conditions)]
    differing = [name for name in names if any(name in stated.differences(other) for other in others)]
    present = [name for name in differing or names if getattr(stated, name) and getattr(stated.normal(), name)]
    parts = list(dict.fromkeys(_condition(stated, name) for name in present or differing))
    return Message("change.with_all", conditions=parts or Message("change.with_nothing_stated"))


def _condition(stated: Conditions, name: str) -> str:
    normal = getattr(stated.normal(), name)
    if not normal:
        is_unknown = name in ("footwear", "medication", "maximal_contraction")
        return Message("change.with_nothing_stated" if is_unknown else f"change.without_{name}")
    if name == "footwear" and normal in BAREFOOT:
        return Message("change.with_bare_feet")
    if name in _TYPED_CONDITIONS:
        return Message(f"change.with_{name}", value=" ".join(getattr(stated, name).split()))
    if name in _CHOSEN_CONDITIONS:
        return Message(f"change.with_{name}", value=Term(normal, "Condition"))
    return replace(Conditions(), **{name: normal}).describe()
