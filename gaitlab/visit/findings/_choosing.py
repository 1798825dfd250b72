"""Gathering a visit's findings, and choosing the few that a referrer reads."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from gaitlab.model import Measure, MeasureKind, Person, Result, Task, Visit
from gaitlab.model.records import Case
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.protocol import conditions_of
from gaitlab.toolkit import joints, scores
from gaitlab.visit.conditions import plainest_first, walking_conditions
from gaitlab.visit.findings._angles import angle_findings
from gaitlab.visit.findings._cautions import GRAVE, recording_cautions, reference_caution
from gaitlab.visit.findings._changes import change_findings, standing_condition_finding, walking_condition_findings
from gaitlab.visit.findings._limits import Limits
from gaitlab.visit.findings._outside import GAIT, SWAY, freezing_finding, sway_finding, walking_findings
from gaitlab.visit.findings._words import digest, in_words, listed, name
from gaitlab.visit.findings.finding import Finding, Kind
from gaitlab.visit.results import VisitResults, conditions_text, headline_results
from gaitlab.visit.rows import summary_rows

MOST_FINDINGS = 6
_LEAST_OUTSIDE = 3  # sentences on what is outside, however many others there are
_MOST_CONDITIONS = 2  # the table of conditions has the others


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
    """The most important first, with the clinician's own, and without those that the clinician unticked.

    ``doubts`` are what no result knows: files and analyses that failed, and a warning of different people.
    """
    outside, checked = outside_findings(results, person, sets)
    changes = change_findings(summary_rows(results, person, earlier, sets, case), day_text)
    conditions = walking_condition_findings(walking_conditions(results, person, visit, sets, case))
    conditions = _by_weight(conditions)[:_MOST_CONDITIONS] + standing_condition_finding(results)
    cautions = [finding for finding in changes if finding.kind is Kind.CAUTION]
    changes = [finding for finding in changes if finding.kind is Kind.CHANGE]
    cautions += recording_cautions(headline_results(results), doubts) + reference_caution(checked)
    room = max(MOST_FINDINGS - len(changes) - len(conditions) - len(cautions), _LEAST_OUTSIDE)
    grave = [finding for finding in cautions if finding.weight >= GRAVE]
    own = [Finding(Kind.OWN, f"own:{digest(text)}", text) for text in visit.own_findings]
    found = [*grave, *(_fitted(outside, room) or _nothing_outside(checked)), *changes, *conditions, *own]
    found += [finding for finding in cautions if finding.weight < GRAVE]
    # Ticks are applied last, so that unticking one finding never brings in another that nobody has read.
    found = [replace(finding, ticked=finding.id not in visit.unticked_findings) for finding in found]
    return tuple(finding for finding in found if finding.ticked or unticked_too)


def outside_findings(
    results: Sequence[Result], person: Person, sets: Sequence[ReferenceSet]
) -> tuple[list[Finding], list[Limits]]:
    """All that is outside, and what was held against a reference.

    Of the walks, only those of the plainest condition are judged. The others are compared with them.
    """
    walks = plainest_first(results, Task.WALK)
    plainest = [walk for walk in walks if conditions_of(walk) == conditions_of(walks[0])]
    curves = next((walk for walk in plainest if walk.provenance.analysis == joints.ANALYSIS), None)
    found: list[Finding] = []
    checked: list[Limits] = []
    for walk in plainest:
        if walk.provenance.analysis == GAIT:
            checked.append(Limits(walk, person, sets))
            found += walking_findings(checked[-1])
        elif walk.provenance.analysis == scores.ANALYSIS:
            checked.append(Limits(walk, person, sets))
            found += angle_findings(checked[-1], curves, person, sets)
    if len(plainest) < len(walks) and conditions_text(walks[0]):
        under = in_words(conditions_text(walks[0]))
        found = [replace(one, text=f"{one.text[:-1]}, with {under}.") for one in found]
    stands = [one for one in plainest_first(results, Task.STANDING) if one.provenance.analysis == SWAY]
    standing = [Limits(stand, person, sets) for stand in stands]
    found += filter(None, [sway_finding(standing), freezing_finding(walks)])
    distinct: dict[str, Finding] = {}  # two devices may find the same
    for finding in _by_weight(found):
        distinct.setdefault(finding.id, finding)
    return list(distinct.values()), checked + standing


def _by_weight(findings: Sequence[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: -finding.weight)


def _fitted(outside: Sequence[Finding], room: int) -> list[Finding]:
    """Those without room are still named, in one sentence."""
    if len(outside) <= room + 1:
        return list(outside)
    rest = outside[room:]
    text = f"Also outside the reference: {'; '.join(finding.subject for finding in rest)}."
    identity = f"outside:also:{digest(' '.join(sorted(finding.id for finding in rest)))}"
    return [*outside[:room], replace(rest[0], id=identity, text=text)]


def _nothing_outside(checked: Sequence[Limits]) -> list[Finding]:
    """It names what was looked at, so that nobody reads it as "all is well"."""
    judged = [limits for limits in checked if limits.held]
    if not judged:
        return []
    looked_at: list[str] = []
    marked: list[str] = []
    for limits in judged:
        is_scores = limits.result.provenance.analysis == scores.ANALYSIS
        looked_at += ["the gait scores"] if is_scores else [_aspect(held.measure) for held in limits.held]
        marked += [name(held.measure) for held in limits.held if held.is_just_outside]
    text = f"Nothing is clearly outside the reference in {listed(dict.fromkeys(looked_at))}."
    if marked:
        text += f" Just outside, as is common in healthy people: {'; '.join(dict.fromkeys(marked))}."
    return [Finding(Kind.WITHIN, "within", text, judged[0].held[0].measure.key, result=judged[0].result)]


def _aspect(measure: Measure) -> str:
    return "symmetry" if measure.kind is MeasureKind.DIFFERENCE else name(measure)
