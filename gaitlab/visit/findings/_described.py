"""The sentences that analyses make themselves, of what needs no reference: a freeze, a first step, few strides."""

from collections.abc import Sequence

from gaitlab.messages import Gravity, Message
from gaitlab.model import Measure, Result
from gaitlab.visit._grounds import Grounds
from gaitlab.visit._rules import rules_of
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings.finding import Finding, Kind


def described(grounds: Grounds) -> list[Finding]:
    walks: dict[str, list[Result]] = {}
    for walk in grounds.walks:
        walks.setdefault(walk.provenance.analysis, []).append(walk)
    return [one for conditions in (*walks.values(), *grounds.other_tests) for one in _of_analysis(conditions)]


def _of_analysis(conditions: Sequence[Result]) -> list[Finding]:
    """A description is of the plainest condition that has it. Anything else is said of each, on one line."""
    describe = rules_of(conditions[0]).describe
    by_code: dict[str, list[tuple[Result, Measure, Message]]] = {}
    for result in conditions:
        for measure, message in describe(result) if describe else ():
            by_code.setdefault(message.code, []).append((result, measure, message))
    found = []
    for code, own in by_code.items():
        first, measure, message = own[0]
        kind = _kind(measure, message)
        said = []
        for result, _, sentence in own[:1] if kind is Kind.DESCRIPTION else own:
            name = words.with_conditions(result, conditions)
            is_plain = len(conditions) == 1 or (kind is Kind.DESCRIPTION and result is conditions[0])
            said.append(sentence if is_plain else Message("findings.under", conditions=name, message=sentence))
        short_code = code.partition(".")[2]
        identity = f"{short_code}:{first.provenance.analysis}"
        details = {"key": measure.key, "side": measure.side, "result": first}
        found.append(words.finding(kind, short_code, identity, words.sentences(*said), **details))
    return found


def _kind(measure: Measure, message: Message) -> Kind:
    if message.gravity is not Gravity.REMARK:
        return Kind.CAUTION
    return Kind.OUTSIDE if measure.finding else Kind.DESCRIPTION
