"""Gathering a visit's findings, in the order in which a referrer reads them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from gaitlab.messages import Gravity, Message
from gaitlab.model import Case, Person, Result, Visit
from gaitlab.reference.model import ReferenceSet
from gaitlab.visit._grounds import Grounds, of_page_one
from gaitlab.visit._rules import signs_of
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings._cautions import recording_cautions, reference_cautions
from gaitlab.visit.findings._changes import NO_CHANGE, change_findings, since_last_visit
from gaitlab.visit.findings._conditions import ratio_finding, walking_condition_findings, walks_compared
from gaitlab.visit.findings._described import described
from gaitlab.visit.findings._limits import Limits
from gaitlab.visit.findings._not_judged import NotJudged, not_judged
from gaitlab.visit.findings._old_ticks import migrated
from gaitlab.visit.findings._outside import findings_by_condition, nothing_outside, walking_findings
from gaitlab.visit.findings.finding import Finding, Kind
from gaitlab.visit.results import VisitResults

MOST_OUTSIDE = 8  # sentences on what is outside; one more names the rest
_MIXED_PEOPLE = "visit.mixed_people"
_REASSURING = ("within", NO_CHANGE)  # the codes of "nothing is outside" and of "no change"


@dataclass(frozen=True)
class Judged:
    """``findings`` has the unticked ones too, whose ids are in ``unticked``."""

    findings: tuple[Finding, ...]
    unticked: tuple[str, ...]
    not_judged: Sequence[NotJudged]
    advice: tuple[Message, ...]


def visit_findings(
    results: Sequence[Result],
    person: Person,
    visit: Visit,
    earlier: Sequence[VisitResults] = (),
    sets: Sequence[ReferenceSet] = (),
    case: Case | None = None,
    *,
    day_text: Callable[[date], str] = date.isoformat,
    doubts: Sequence[str] = (),
    unticked_too: bool = False,
) -> tuple[Finding, ...]:
    """The findings alone of ``gaitlab.visit.read_visit``, which explains the arguments.

    ``doubts`` are its failures and its grave warnings. Those that the clinician unticked are left out, unless
    ``unticked_too``.
    """
    grave = [text for text in doubts if Message.of(text).gravity is Gravity.GRAVE]
    failures = [text for text in doubts if text not in grave]
    judged = judge(Grounds(results, person, visit, earlier, sets, case), day_text, grave, failures)
    return tuple(finding for finding in judged.findings if finding.ticked or unticked_too)


def judge(
    grounds: Grounds, day_text: Callable[[date], str], warnings: Sequence[str], failures: Sequence[str]
) -> Judged:
    walks = _checked(grounds, grounds.plainest_walks)
    others = [_checked(grounds, conditions) for conditions in grounds.other_tests]
    checked = [*walks, *(limits for own in others for limits in own)]
    outside = [*walking_findings(walks), *(one for own in others for one in findings_by_condition(own))]
    moved, conditions = since_last_visit(grounds), walks_compared(grounds)
    compared = [*change_findings(grounds, moved, day_text), *walking_condition_findings(conditions)]
    own = described(grounds)
    said = [one.message for one in own if one.message is not None]
    cautions, advice = recording_cautions(grounds, warnings, failures, said)
    is_grave = [one.message is not None and one.message.gravity is Gravity.GRAVE for one in cautions]
    needs_no_reference = _of_kind(own, Kind.OUTSIDE)
    descriptions = _of_kind(own, Kind.DESCRIPTION)
    of_walk = [one for one in descriptions if one.result in grounds.walks]
    shown = [row for _, rows in of_page_one(grounds, grounds.main) for row in rows]
    against_reference = _fitted(outside) or ([] if needs_no_reference else nothing_outside(checked, shown))
    found = [
        *(one for one, grave in zip(cautions, is_grave, strict=True) if grave),
        *needs_no_reference,
        *(one for one in compared if one.curve),  # a pattern that has come, gone or lessened
        *_beside_the_joints(against_reference, of_walk),
        *(one for one in compared if not one.curve and one.kind is not Kind.CAUTION),
        *(one for one in descriptions if one.result not in grounds.walks),
        *(one for tests in grounds.other_tests for one in ratio_finding(tests)),
        *(Finding(Kind.OWN, f"own:{words.digest(text)}", text, code="own") for text in grounds.visit.own_findings),
        *_of_kind([*compared, *own], Kind.CAUTION),
        *(one for one, grave in zip(cautions, is_grave, strict=True) if not grave),
        *reference_cautions(checked),
    ]
    if any(one.code == _MIXED_PEOPLE for one in cautions):  # a stranger's sound walk can hide what the patient's shows
        found = [one for one in found if one.code not in _REASSURING]
    # Ticks are applied last, so that unticking one finding never brings in another that nobody has read.
    unticked = migrated(grounds.visit.unticked_findings, found, grounds.headlines, failures)
    found = [replace(one, ticked=one.id not in unticked) for one in found]
    differences = [one for walk in conditions for one in walk.moved]
    return Judged(tuple(found), unticked, not_judged(grounds, checked, moved, differences), tuple(advice))


def _checked(grounds: Grounds, results: Sequence[Result]) -> list[Limits]:
    return [Limits(result, grounds.person, grounds.sets) for result in results if signs_of(result)]


def _of_kind(findings: Sequence[Finding], kind: Kind) -> list[Finding]:
    return [finding for finding in findings if finding.kind is kind]


def _beside_the_joints(findings: Sequence[Finding], descriptions: Sequence[Finding]) -> list[Finding]:
    """How the foot lands is read with the joints' findings. Where there are none, it follows the others."""
    after = max((at + 1 for at, one in enumerate(findings) if one.curve), default=len(findings))
    return [*findings[:after], *descriptions, *findings[after:]]


def _fitted(outside: Sequence[Finding]) -> list[Finding]:
    """Each analysis gives up its last findings first. Those without room are still named, in one sentence."""
    if len(outside) <= MOST_OUTSIDE + 1:
        return list(outside)
    analyses = [finding.analysis for finding in outside]
    by_turn = sorted(range(len(outside)), key=lambda at: analyses[:at].count(analyses[at]))
    kept = [outside[at] for at in sorted(by_turn[:MOST_OUTSIDE])]
    rest = [outside[at] for at in sorted(by_turn[MOST_OUTSIDE:])]
    message = Message("findings.also_outside", subjects=[finding.subject for finding in rest])
    identity = f"also:{words.digest(' '.join(sorted(finding.id for finding in rest)))}"
    first = rest[0]
    return [*kept, words.finding(Kind.OUTSIDE, "also", identity, message, key=first.key, result=first.result)]
