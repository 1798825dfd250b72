"""A patient's treatments: how one is said, and which lie between two visits."""

import calendar
from collections.abc import Iterable, Sequence
from datetime import date

from gaitlab.messages import Gravity, Message, Term
from gaitlab.model import Treatment

OTHER = "other"
KINDS = ("surgery", "botulinum_toxin", "orthosis", "casting", "medication", "therapy", OTHER)


def kind_term(kind: str) -> Term:
    return Term(kind, "Treatments")


def in_time_order(treatments: Iterable[Treatment]) -> tuple[Treatment, ...]:
    """Oldest first, and each once."""
    return tuple(sorted(dict.fromkeys(treatments), key=lambda treatment: treatment.day))


def last_day(treatment: Treatment) -> date:
    """The latest day that its date can mean."""
    day = treatment.day
    if treatment.known == "year":
        return date(day.year, 12, 31)
    if treatment.known == "month":
        return day.replace(day=calendar.monthrange(day.year, day.month)[1])
    return day


def treatment_text(treatment: Treatment) -> Message:
    """Such as "surgery (left calf lengthened) in March 2024"."""
    kind, when = kind_term(treatment.kind), _when(treatment)
    if treatment.detail:
        return Message("examination.treatment_in_detail", kind=kind, detail=treatment.detail, when=when)
    return Message("examination.treatment", kind=kind, when=when)


def treatments_within(treatments: Sequence[Treatment], first: date, last: date) -> list[Treatment]:
    """Those that may lie from the day ``first`` to the day ``last``, both included."""
    return [treatment for treatment in treatments if treatment.day <= last and last_day(treatment) >= first]


def treatments_between(treatments: Sequence[Treatment], earlier: date, later: date) -> Message | None:
    """The sentence for two visits that are compared. It says where a date leaves the order in doubt."""
    said = []
    for treatment in treatments_within(treatments, earlier, later):
        text = treatment_text(treatment)
        if treatment.known == "day" and treatment.day in (earlier, later):
            text = Message("examination.on_day_of_visit", treatment=text)
        elif treatment.day < earlier or last_day(treatment) > later:
            text = Message("examination.perhaps_between", treatment=text)
        said.append(text)
    if not said:
        return None
    return Message("examination.between", gravity=Gravity.REMARK, earlier=earlier, later=later, treatments=said)


def treatment_changes(old: Sequence[Treatment], new: Sequence[Treatment]) -> list[str]:
    """For the audit trail."""
    removed = [f"treatment removed: {treatment_text(one)}" for one in old if one not in new]
    return removed + [f"treatment added: {treatment_text(one)}" for one in new if one not in old]


def _when(treatment: Treatment) -> Message:
    day = treatment.day
    if treatment.known == "year":
        return Message("examination.year", year=day.year)
    if treatment.known == "month":
        return Message("examination.month", month=Term(str(day.month), "Month"), year=day.year)
    return Message("examination.day", day=day)
