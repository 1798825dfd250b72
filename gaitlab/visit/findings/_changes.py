"""What moved by more than measurement error since the last like visit, and what cannot be judged."""

from collections.abc import Callable, Sequence
from datetime import date

from gaitlab.messages import Message
from gaitlab.model import Result
from gaitlab.reference.protocol import conditions_of
from gaitlab.visit._grounds import Grounds
from gaitlab.visit._rules import compared_keys, rules_of
from gaitlab.visit._sources import is_typed
from gaitlab.visit.change import Outcome
from gaitlab.visit.findings import _words as words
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
from gaitlab.visit.results import history

NO_CHANGE = "none"  # the code of the finding that nothing moved, between visits or between conditions
_OUTCOMES = (Outcome.WORSE, Outcome.BETTER, Outcome.CHANGED)
_OTHER_MODEL = "body.other_model_before"


def since_last_visit(grounds: Grounds) -> list[Moved]:
    """Each main measure, and each measure of a pattern, that an earlier visit has too.

    A condition that the earlier visit lacked is left out where another condition has its like there.
    """
    moved = []
    for result, main in grounds.main:
        further = set(compared_keys(result)) - {row.key for row in main}
        for row in (
            *(row for row in main if not (row.main and row.first.supplementary)),
            *(row for row in grounds.rows(result) if row.key in further),
        ):
            if row.last_visit is not None and row.changes and row.first.kind.describes_person:
                moved.append(Moved(result, row, row.changes))
    with_like = {one.result.provenance.analysis for one in moved if not one.row.warnings}
    return [one for one in moved if not (one.result.provenance.analysis in with_like and _is_of_other_conditions(one))]


def _is_of_other_conditions(moved: Moved) -> bool:
    return any(Message.of(warning).code == "change.conditions_differ" for warning in moved.row.warnings)


def change_findings(grounds: Grounds, moved: Sequence[Moved], day_text: Callable[[date], str]) -> list[Finding]:
    """For each earlier visit that is compared with: the patterns, what is worse or better, or that nothing moved."""
    by_day: dict[date, list[Moved]] = {}
    for one in moved:
        assert one.row.last_visit is not None
        by_day.setdefault(one.row.last_visit.day, []).append(one)
    found = []
    for day in sorted(by_day, reverse=True):
        own, when = by_day[day], day_text(day)
        patterns = _patterns(grounds, own)[:MOST_PATTERNS]
        rest = without_patterns(own, patterns)
        beyond = [_pattern_finding(one, when, grounds) for one in patterns]
        beyond += _beyond_error([one for one in rest if not is_typed(one.result)], when, grounds)
        beyond += _beyond_error([one for one in rest if is_typed(one.result)], when, grounds)
        large = _large(own, when, grounds)
        found += [*beyond, *large] if beyond else [*large, *_no_change(own, when)]
        found += _recorded_differently(own, when)
    return found


def _patterns(grounds: Grounds, moved: Sequence[Moved]) -> list[PatternChange]:
    """Of each analysis, the first condition in which any pattern has changed."""
    found: dict[str, list[PatternChange]] = {}
    for result in grounds.walks:
        is_compared = any(one.result is result for one in moved)
        if is_compared and compared_keys(result) and not found.get(result.provenance.analysis):
            _, before = history(result, grounds.earlier)[-1]
            then, now = (Limits(one, grounds.person, grounds.sets) for one in (before, result))
            found[result.provenance.analysis] = pattern_changes(then, now, moved)
    return [one for own in found.values() for one in own]


def _pattern_finding(pattern: PatternChange, when: str, grounds: Grounds) -> Finding:
    sign, result = pattern.sign, pattern.moved.result
    message = _under(Message("findings.since", day=when, change=pattern.message), result, grounds)
    identity = f"{sign.code}:{pattern.how}:{pattern.side}"
    details = {"key": sign.quantity.key, "side": pattern.side, "result": result, "curve": sign.curve}
    return words.finding(Kind.CHANGE, sign.code, identity, message, **details)


def _under(message: Message, result: Result, grounds: Grounds) -> Message:
    """Names the result's conditions where the visit has several, but for the plainest walk's, which page one gives."""
    alike = [one for one in grounds.headlines if one.provenance.analysis == result.provenance.analysis]
    if len(alike) < 2 or result in grounds.plainest_walks or len(conditions_of(result)) > 1:
        return message
    return Message("findings.under", conditions=words.with_conditions(result, alike), message=message)


def _beyond_error(moved: Sequence[Moved], when: str, grounds: Grounds) -> list[Finding]:
    found: list[Finding] = []
    for outcome in _OUTCOMES:
        beyond = []
        for one in moved:
            # Cadence and the like follow from a measure that is better or worse, and would only repeat it.
            repeats = outcome is Outcome.CHANGED and found and one.measure.key not in compared_keys(one.result)
            if not repeats:
                beyond += one.only(change for change in one.changes if change.outcome is outcome)
        if not beyond:
            continue
        if outcome is Outcome.CHANGED:
            beyond.sort(key=lambda one: -one.times_the_error)
        first, code = beyond[0], outcome.name.lower()
        message = _listed(f"findings.since_{code}", when, beyond, grounds)
        identity = f"{code}:{first.measure.key}:{first.side}"
        details = {"key": first.measure.key, "side": first.side, "result": first.result}
        found.append(words.finding(Kind.CHANGE, code, identity, message, **details))
    return found


def _listed(code: str, when: str, moved: Sequence[Moved], grounds: Grounds) -> Message:
    """Each analysis speaks for one of its conditions. The others are named."""
    speaking: dict[str, Result] = {}
    for one in moved:
        speaking.setdefault(one.result.provenance.analysis, one.result)
    in_full, likewise = listing([one for one in moved if one.result in speaking.values()])
    said = [_under(Message(code, day=when, changes=in_full), moved[0].result, grounds), *likewise]
    others = dict.fromkeys(words.with_conditions(one.result) for one in moved if one.result not in speaking.values())
    if others:
        said.append(Message("findings.changes_with", conditions=list(others)))
    return words.sentences(*said)


def _large(moved: Sequence[Moved], when: str, grounds: Grounds) -> list[Finding]:
    large = sorted(large_without_verdict(moved), key=lambda one: not is_typed(one.result))
    if not large:
        return []
    first = large[0]
    message = _listed("findings.since_large", when, large, grounds)
    details = {"key": first.measure.key, "side": first.side, "result": first.result}
    return [words.finding(Kind.CHANGE, "large", f"large:{first.measure.key}:{first.side}", message, **details)]


def _no_change(moved: Sequence[Moved], when: str) -> list[Finding]:
    judged = _with_verdict(moved)
    if not judged:
        return []
    first = judged[0]
    message = Message("findings.no_change", day=when, measures=judged_names(judged))
    return [words.finding(Kind.CHANGE, NO_CHANGE, "none", message, key=first.measure.key, result=first.result)]


def judged_names(judged: Sequence[Moved]) -> list[str]:
    """The measures by name. Those of an analysis that follows patterns are many, and are counted."""
    by_analysis: dict[str, dict[str, Moved]] = {}
    for one in judged:
        by_analysis.setdefault(one.result.provenance.analysis, {})[one.measure.key] = one
    names: list[str] = []
    for own in by_analysis.values():
        result = next(iter(own.values())).result
        counted = words.worded(f"measures_of_{rules_of(result).subject}", count=len(own))
        named = [words.name(one.measure) for one in own.values()]
        names += [counted] if counted else named
    return names


def _with_verdict(moved: Sequence[Moved]) -> list[Moved]:
    return [one for one in moved if any(change.outcome for change in one.changes)]


def _recorded_differently(moved: Sequence[Moved], when: str) -> list[Finding]:
    """Why nothing at all is judged, or what is not because the visits were recorded differently."""
    unlike = [one for one in moved if one.row.warnings or Message.of(one.row.no_verdict).code == _OTHER_MODEL]
    if _with_verdict(moved) and not unlike:
        return []
    first = (unlike or moved)[0]
    code = "findings.some_change_not_judged" if _with_verdict(moved) else "findings.change_not_judged"
    opening = Message(code, day=when, reason=first.row.no_verdict)
    message = words.sentences(opening, *map(Message.of, first.row.warnings))
    details = {"key": first.measure.key, "result": first.result}
    return [words.finding(Kind.CAUTION, "change_not_judged", "change", message, **details)]
