"""What an analysis declares so that page one can speak of it. The core names no analysis and no measure."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from gaitlab.messages import Message
from gaitlab.model import Measure, Quantity, Result, Worse


@dataclass(frozen=True)
class Sign:
    """What a clinician calls it when ``quantity`` is clearly beyond its band in the direction ``way``.

    ``code`` is the finding's code. ``signs.toml`` words it under that name, or under ``wording`` where two measures
    show one sign; without an entry the sentence is made from the quantity's label. ``aspect`` is what the sign judges,
    such as the knee, for the sentences on what was and was not judged.

    ``legs`` says which value is judged: that of both legs ``together``, that of ``each``, the ``mean`` of two that
    measure one bone, or half their difference where one is the other ``opposed``.

    The value must also lie beyond the band's end by more than ``margin``, and beyond ``limit``, both in the
    quantity's unit. A ``negated`` value is said with its sign turned, as out-toeing is. With ``like_speed`` only people
    who walked about as fast are a reference.

    On a side that has the sign ``part_of``, this one is said as a part of it. A sign with a ``curve`` is a pattern of
    that curve, and is followed between visits and conditions. A ``last_resort`` is said only where no pattern is.

    An asymmetry needs two strides of each leg, by the count ``counted_by``. It is either the difference of the legs'
    values of ``compares``, or the legs' own values must differ by more than ``least_gap``.
    """

    code: str
    quantity: Quantity
    way: Worse
    aspect: str = ""
    legs: Literal["together", "each", "mean", "opposed"] = "together"
    margin: float = 0.0
    limit: float | None = None
    negated: bool = False
    like_speed: bool = False
    part_of: str = ""
    curve: str = ""
    last_resort: bool = False
    counted_by: Quantity | None = None
    compares: Quantity | None = None
    least_gap: float = 0.0
    wording: str = ""


@dataclass(frozen=True, kw_only=True)
class FindingRules:
    """How page one speaks of an analysis. A quantity with ``finding`` that is judged on its own needs none of this.

    ``signs`` are in the order in which they are said. ``subject`` names them all, for a visit that lacks the
    analysis. ``shown_only`` names what is printed and never judged, wherever that quantity has a value.

    The quantities of ``one_value`` are shown for both legs together. Those of ``also_compared`` are compared between
    visits and conditions, beside the main ones and the patterns'. Those of ``lead`` open a comparison of conditions.

    ``describe(result)`` gives sentences that need no reference, each with the measure that it rests on. A remark
    describes; on a quantity with ``finding`` it is a finding and comes first. Any other message is a caution.
    ``rests_on(result)`` says how many strides, hits or trials are behind the figures.
    """

    signs: tuple[Sign, ...] = ()
    subject: str = ""
    shown_only: Mapping[Quantity, str] = field(default_factory=dict, hash=False)
    one_value: tuple[Quantity, ...] = ()
    also_compared: tuple[Quantity, ...] = ()
    lead: tuple[Quantity, ...] = ()
    describe: Callable[[Result], Iterable[tuple[Measure, Message]]] | None = None
    rests_on: Callable[[Result], str] | None = None
