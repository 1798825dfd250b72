"""The trials behind a visit's results, and what page one says of those that were used."""

from collections import Counter
from collections.abc import Sequence

from gaitlab.messages import Message, Term
from gaitlab.model import CLINICAL_TESTS, Conditions, Result, Source, Task
from gaitlab.reference._angle_models import model_lines
from gaitlab.visit._condition_words import conditions_after_with

MOST_EDITS = 3  # that page one lists; more are listed under Methods


def sources_of(results: Sequence[Result]) -> list[Source]:
    """Each trial once."""
    found = {}
    for result in results:
        if not is_typed(result):
            found.update({(source.name, source.checksum): source for source in result.provenance.sources})
    return list(found.values())


def is_typed(result: Result) -> bool:
    """Whether it holds the clinical tests, which come from no recording and no analysis."""
    return result.provenance.analysis == CLINICAL_TESTS


def strides_text(sources: Sequence[Source]) -> str:
    """Such as "186 used; 14 left out (turn: 12, bad contact: 2)". Empty if none of the trials is a walk."""
    if not any(source.task is Task.WALK for source in sources):
        return ""
    used = sum(source.strides_used for source in sources)
    left_out, reasons = _left_out(sources)
    if not left_out:
        return Message("page.all_used", used=used)
    return Message("page.some_left_out", used=used, left_out=left_out, reasons=reasons)


def _left_out(sources: Sequence[Source]) -> tuple[int, list[Message]]:
    """How many strides, and how many for each reason."""
    counts: Counter[str] = Counter()
    for source in sources:
        counts.update(source.strides_left_out)
    reasons = [Message("page.reason_count", reason=Term(why), count=count) for why, count in counts.most_common()]
    return counts.total(), reasons


def edit_lines(sources: Sequence[Source]) -> list[str]:
    """The assessor's edits, each after its trial's name where there are several trials."""
    if len(sources) == 1:
        return list(sources[0].edits)
    return [Message("common.of_trial", trial=source.name, message=line) for source in sources for line in source.edits]


def what_was_used(results: Sequence[Result], unused_trials: int, deleted_trials: int) -> list[Message]:
    """The strides and trials that were used and left out, and the assessor's edits."""
    sources = sources_of(results)
    facts = _strides(sources)
    facts += model_lines(results)
    if unused_trials:
        facts.append(Message("page.unused_trials", count=unused_trials))
    if deleted_trials:
        facts.append(Message("page.deleted_trials", count=deleted_trials))
    lines = [Message("page.sentences", sentences=facts)] if facts else []
    edits = edit_lines(sources)
    if len(edits) > MOST_EDITS:
        lines.append(Message("page.many_edits", count=len(edits)))
    elif edits:
        lines.append(Message("page.edits", edits=edits))
    return lines


def _strides(sources: Sequence[Source]) -> list[Message]:
    """A count for each condition, since their strides are never pooled."""
    by_condition: dict[Conditions, list[Source]] = {}
    for source in sources:
        if source.task is Task.WALK:
            by_condition.setdefault(source.conditions.normal(), []).append(source)
    if len(by_condition) < 2:
        return [Message("page.strides", strides=strides_text(own)) for own in by_condition.values()]
    used, not_used = [], []
    for own in by_condition.values():
        conditions = conditions_after_with(own[0].conditions, list(by_condition))
        used.append(Message("page.count_with", count=sum(one.strides_used for one in own), conditions=conditions))
        left_out, reasons = _left_out(own)
        if left_out:
            not_used.append(Message("page.left_out_with", conditions=conditions, count=left_out, reasons=reasons))
    return [Message("page.strides_used", counts=used), *(not_used or [Message("page.none_left_out")])]
