"""The reading of a visit: all that page one says. The window and every format of the report only lay it out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from gaitlab.messages import Audience, Gravity, Message, Term
from gaitlab.model import Case, Person, Result, Visit
from gaitlab.reference.model import ReferenceSet
from gaitlab.visit import _tables
from gaitlab.visit._examined import examined_beside
from gaitlab.visit._grounds import Grounds, Rows, of_page_one
from gaitlab.visit._rules import rules_of
from gaitlab.visit._sources import is_typed, sources_of, what_was_used
from gaitlab.visit.conditions import ConditionsCompared
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.findings._cautions import doubts_of, gist
from gaitlab.visit.findings._choosing import judge
from gaitlab.visit.findings._not_judged import not_judged_line
from gaitlab.visit.findings._words import with_conditions
from gaitlab.visit.results import VisitResults
from gaitlab.visit.rows import MeasureRow

_MOST_REASONS = 2  # for which measures are not available; the tables' footnotes have the others


@dataclass(frozen=True)
class VisitReading:
    """What ``read_visit`` gives. Each of its sentences is a ``Message``.

    ``findings`` are in their order, with the cautions and with those that the clinician unticked. ``unticked`` has the
    ids to store for the ticks as they are. ``advice`` is for the operator, and stays in the window.

    ``tables`` are page one's rows, and ``tests`` those of the clinical tests. ``left_over`` has the results whose rows
    had no room, or not all. ``measures`` has the main rows of every condition, also those without a value.
    ``compared`` sets the conditions of the walks side by side.

    ``not_judged`` has an item for each thing on which no finding could have been made. ``notes`` follow the cautions,
    and cannot be unticked: the line of those items, why measures are missing, and what was left out or edited.
    ``examined`` has, by the id of a finding about a joint, the physical examination's values for that joint.
    """

    person: Person
    findings: tuple[Finding, ...]
    unticked: tuple[str, ...]
    advice: tuple[Message, ...]
    tables: tuple[Rows, ...]
    tests: tuple[Rows, ...]
    left_over: tuple[Result, ...]
    measures: tuple[Rows, ...]
    compared: tuple[ConditionsCompared, ...]
    not_judged: tuple[Message, ...]
    notes: tuple[Message, ...]
    examined: Mapping[str, tuple[Message, ...]] = field(default_factory=dict)

    @property
    def ticked(self) -> list[Finding]:
        """The findings and cautions of the report."""
        return [finding for finding in self.findings if finding.ticked]

    @property
    def grave(self) -> list[str]:
        """The cautions that stand above the findings, because the whole reading may be wrong."""
        return [one.text for one in self.ticked if _is_grave(one)]

    @property
    def answers(self) -> list[str]:
        """What stands under "Findings"."""
        return [one.text for one in self.ticked if one.kind is not Kind.CAUTION]

    @property
    def limits(self) -> list[str]:
        """What stands under "What limits the reading"."""
        cautions = [one.text for one in self.ticked if one.kind is Kind.CAUTION and not _is_grave(one)]
        return [*cautions, *(note.without_advice for note in self.notes)]

    def has_said(self, text: str) -> bool:
        """Whether a warning or a reason is part of a finding or a caution, ticked or not."""
        parts = (part for one in self.findings if one.message is not None for part in one.message.parts())
        return gist(Message.of(text)) in map(gist, parts)

    def left_to_say(self, results: Sequence[Result]) -> list[str]:
        """The warnings of these results that are for the reader, and that page one has not given."""
        doubts = [one for one in doubts_of(results) if one.message.audience is Audience.READER]
        names = [source.name for source in sources_of(results)]
        return [one.sentence(names).without_advice for one in doubts if not self.has_said(one.message)]

    @staticmethod
    def rests_on(result: Result) -> str:
        """How many strides and plate hits are behind a result's figures. Empty where its analysis does not say."""
        counted = rules_of(result).rests_on
        return counted(result) if counted else ""


def _is_grave(finding: Finding) -> bool:
    return finding.kind is Kind.CAUTION and finding.message is not None and finding.message.gravity is Gravity.GRAVE


def read_visit(
    results: Sequence[Result],
    person: Person,
    visit: Visit,
    earlier: Sequence[VisitResults] = (),
    sets: Sequence[ReferenceSet] = (),
    case: Case | None = None,
    *,
    day_text: Callable[[date], str] = date.isoformat,
    warnings: Sequence[str] = (),
    failures: Sequence[str] = (),
    unused_trials: int = 0,
    deleted_trials: int = 0,
    revision: str = "",
) -> VisitReading:
    """Judge a visit's ``results`` against the reference ``sets`` that fit the ``person``, and the ``earlier`` visits.

    ``visit`` has the clinician's ticks and own findings, and ``case`` decides whose measurement error holds.
    ``day_text`` names an earlier visit's day. The rest is what no result knows: ``warnings`` on the visit as a whole,
    ``failures`` of files and analyses, how many trials are ``unused_trials`` or ``deleted_trials``, and the notice of a
    ``revision`` of stored numbers.
    """
    grounds = Grounds(results, person, visit, earlier, sets, case)
    judged = judge(grounds, day_text, warnings, failures)
    measures = _tables.with_carriers(grounds, judged.findings)
    offered = of_page_one(grounds, measures)
    tables = _tables.fitting(offered, judged.findings)
    counts = {result: len(rows) for result, rows in tables}
    notes = [*not_judged_line(judged.not_judged), *_unavailable(offered), *_whose_findings(grounds)]
    notes += what_was_used(grounds.headlines, unused_trials, deleted_trials)
    if revision:
        notes.append(Message.of(revision))
    return VisitReading(
        person=person,
        findings=judged.findings,
        unticked=judged.unticked,
        advice=judged.advice,
        tables=tuple(tables),
        tests=tuple((result, grounds.rows(result)) for result in results if is_typed(result)),
        left_over=tuple(one for one, rows in offered if counts.get(one, 0) < len(_tables.of_the_patient(rows))),
        measures=tuple(measures),
        compared=tuple(grounds.compared),
        not_judged=tuple(item.message for item in judged.not_judged),
        notes=tuple(notes),
        examined=examined_beside(judged.findings, visit),
    )


def _unavailable(tables: Sequence[Rows]) -> list[Message]:
    """The main measures that have no row for want of a value: a line for each reason."""
    by_reason: dict[str, dict[str, MeasureRow]] = {}
    for _, rows in tables:
        for row in rows:
            if not row.values:
                by_reason.setdefault(row.measures[0].reason, {})[row.label] = row
    lines = []
    for reason, own in list(by_reason.items())[:_MOST_REASONS]:
        lines.append(Message("page.not_available", measures=[Term(label) for label in own], reason=reason))
    others = [Term(label) for own in list(by_reason.values())[_MOST_REASONS:] for label in own]
    return [*lines, Message("page.also_not_available", measures=others)] if others else lines


def _whose_findings(grounds: Grounds) -> list[Message]:
    if len(grounds.plainest_walks) == len(grounds.walks):
        return []
    return [Message("page.plainest_walk", conditions=with_conditions(grounds.walks[0], grounds.walks))]
