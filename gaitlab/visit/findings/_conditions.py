"""What differs between the conditions of a visit: an orthosis, an aid, a second task, the eyes closed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gaitlab.messages import Message
from gaitlab.model import Conditions, Result, codec
from gaitlab.visit._grounds import Grounds
from gaitlab.visit._rules import compared_keys, rules_of
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings._changes import NO_CHANGE, judged_names
from gaitlab.visit.findings._limits import Limits
from gaitlab.visit.findings._moved import (
    MOST_PATTERNS,
    Moved,
    PatternChange,
    large_without_verdict,
    listing,
    pattern_changes,
    without_patterns,
)
from gaitlab.visit.findings.finding import Finding, Kind

_MOST_CONDITIONS = 2  # that get sentences; the table of conditions has the others


@dataclass
class WalkCompared:
    """One condition of walking against the plainest, over all the analyses. ``result`` is any of its own."""

    plainest: Result
    result: Result
    moved: list[Moved] = field(default_factory=list)
    patterns: list[PatternChange] = field(default_factory=list)

    @property
    def conditions(self) -> Conditions:
        return self.result.provenance.sources[0].conditions.normal()

    @property
    def name(self) -> Message:
        return words.with_conditions(self.result, [self.plainest])

    def identity(self, what: str) -> str:
        return f"{what}:{words.digest(codec.dumps_stated(self.conditions))}"

    def beyond_error(self) -> list[Moved]:
        """Without what the patterns say. A leading measure comes first, and then what moved most clearly."""
        beyond = []
        for one in without_patterns(self.moved, self.patterns[:MOST_PATTERNS]):
            beyond += one.only(change for change in one.changes if change.detectable)
        return sorted(beyond, key=lambda one: (not _leads(one), -one.times_the_error))


def _leads(moved: Moved) -> bool:
    return any(quantity.key == moved.measure.key for quantity in rules_of(moved.result).lead[:1])


def walks_compared(grounds: Grounds) -> list[WalkCompared]:
    """The conditions that differ most come first."""
    found: dict[Conditions, WalkCompared] = {}
    for compared in grounds.compared:
        plainest = compared.results[0]
        for place, result in enumerate(compared.results[1:], 1):
            new = WalkCompared(plainest, result)
            walk = found.setdefault(new.conditions, new)
            cells = [row.cells[place] for row in compared.rows if row.measure.kind.describes_person]
            moved = [Moved(result, cell.row, cell.changes, cell.dual_task_cost) for cell in cells if cell.row]
            walk.moved += [one for one in moved if one.changes]
            if compared_keys(result):
                then, now = (Limits(one, grounds.person, grounds.sets) for one in (plainest, result))
                walk.patterns += pattern_changes(then, now, walk.moved)
    with_values = [walk for walk in found.values() if walk.moved]
    return sorted(with_values, key=lambda walk: (-len(walk.patterns), -len(walk.beyond_error())))


def walking_condition_findings(walks: Sequence[WalkCompared]) -> list[Finding]:
    found = []
    for walk in walks[:_MOST_CONDITIONS]:
        patterns = [_pattern_finding(walk, pattern) for pattern in walk.patterns[:MOST_PATTERNS]]
        is_second_task = "dual_task" in walk.conditions.differences(walk.plainest.provenance.sources[0].conditions)
        lead = _lead(walk) if is_second_task else []
        found += [*_second_task(walk, lead), *patterns, *_other_differences(walk, lead)]
    return found


def _pattern_finding(walk: WalkCompared, pattern: PatternChange) -> Finding:
    sign = pattern.sign
    message = Message("findings.with", conditions=walk.name, change=pattern.message)
    details = {"key": sign.quantity.key, "side": pattern.side, "result": pattern.moved.result, "curve": sign.curve}
    identity = walk.identity(f"{sign.code}:{pattern.how}:{pattern.side}")
    return words.finding(Kind.CONDITION, sign.code, identity, message, **details)


def _lead(walk: WalkCompared) -> list[Moved]:
    """What a second task is judged by, whether it moved or not."""
    lead = []
    for result in dict.fromkeys(one.result for one in walk.moved):
        own = {one.measure.key: one for one in walk.moved if one.result is result}
        lead += [own[quantity.key] for quantity in rules_of(result).lead if quantity.key in own]
    return lead


def _second_task(walk: WalkCompared, lead: Sequence[Moved]) -> list[Finding]:
    if not lead:
        return []
    first = lead[0]
    changes = [Message("findings.goes", what=one.subject, spans=one.spans) for one in lead]
    said = [Message("findings.second_task", conditions=walk.name, change=changes[0])]
    said += [Message("findings.sentence", text=change) for change in changes[1:]]
    if first.dual_task_cost is not None:
        said.append(Message("findings.cost", what=words.name(first.measure), percent=round(first.dual_task_cost)))
    judged = [one for one in lead if any(change.outcome for change in one.changes)]
    beyond = [words.name(one.measure) for one in judged if any(change.detectable for change in one.changes)]
    if beyond:
        said.append(Message("findings.beyond_error", measures=beyond))
    elif judged:
        said.append(Message("findings.within_error", measures=[words.name(one.measure) for one in judged]))
    return [_finding(walk, "second_task", "walk", words.sentences(*said), first)]


def _other_differences(walk: WalkCompared, lead: Sequence[Moved]) -> list[Finding]:
    in_lead = {one.measure.key for one in lead}
    beyond = [one for one in walk.beyond_error() if one.measure.key not in in_lead]
    large = [one for one in large_without_verdict(walk.moved) if one.measure.key not in in_lead]
    judged = [one for one in walk.moved if any(change.outcome for change in one.changes)]
    found = []
    if beyond:
        in_full, likewise = listing(beyond)
        message = words.sentences(Message("findings.with_differs", conditions=walk.name, changes=in_full), *likewise)
        found.append(_finding(walk, "differs", "further" if lead else "walk", message, beyond[0]))
    if large:
        in_full, likewise = listing(large)
        message = words.sentences(Message("findings.with_large", conditions=walk.name, changes=in_full), *likewise)
        found.append(_finding(walk, "large", "large", message, large[0]))
    if beyond or lead or walk.patterns:
        return found
    if judged:
        message = Message("findings.with_no_difference", conditions=walk.name, measures=judged_names(judged))
        return [*found, _finding(walk, NO_CHANGE, "walk", message, judged[0])]
    message = Message("findings.with_not_judged", conditions=walk.name, change=walk.moved[0].message)
    return found or [_finding(walk, "not_judged", "walk", message, walk.moved[0])]


def _finding(walk: WalkCompared, code: str, what: str, message: Message, leading: Moved) -> Finding:
    details = {"key": leading.measure.key, "side": leading.side, "result": leading.result}
    return words.finding(Kind.CONDITION, code, walk.identity(what), message, **details)


def ratio_finding(conditions: Sequence[Result]) -> list[Finding]:
    """Of a test other than walking. Everyone sways more with the eyes closed, so it gives ratios and no verdict."""
    for quantity in rules_of(conditions[0]).lead:
        with_value = [one for one in conditions if (one.value(quantity.key) or 0.0) > 0]
        alike = [one for one in with_value if _devices(one) == _devices(with_value[0])]
        measure = alike[0].measure(quantity.key) if len(alike) > 1 else None
        if measure is None or measure.value is None:
            continue
        plainest, value = words.with_conditions(alike[0], alike), words.amount(measure, measure.value)
        said = [Message("findings.plainest_value", what=words.name(measure), value=value, conditions=plainest)]
        for other in alike[1:]:
            other_value = other.value(quantity.key) or 0.0
            said.append(
                Message(
                    "findings.ratio",
                    conditions=words.with_conditions(other, alike[:1]),
                    value=words.amount(measure, other_value),
                    ratio=other_value / measure.value,
                )
            )
        analysis, message = alike[0].provenance.analysis, words.sentences(*said)
        return [words.finding(Kind.CONDITION, "ratio", analysis, message, key=quantity.key, result=alike[0])]
    return []


def _devices(result: Result) -> set[str]:
    return {source.device for source in result.provenance.sources}
