"""What differs between two results of one analysis, be they of two visits or of two conditions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gaitlab.contract import Sign
from gaitlab.messages import Message
from gaitlab.model import Depends, Measure, MeasureKind, Result, Side
from gaitlab.visit._rules import makes_findings, patterns_of
from gaitlab.visit._sources import is_typed
from gaitlab.visit.change import Change
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings._curves import ANGLE_ERROR_DEG
from gaitlab.visit.findings._limits import Limits, Verdict
from gaitlab.visit.rows import MeasureRow

MOST_PATTERNS = 3  # that get a sentence in one comparison; the measures of the others are still named
_MOST_IN_FULL = 2  # measures of one finding that are given with their values
_MOST_NAMED = 2
# Our choices of what is a large change, where there is no error figure.
_LARGE_DEG = 2 * ANGLE_ERROR_DEG
_LARGE_SHARE_OF_BAND = 0.5
_LARGE_SHARE_OF_VALUE = 1 / 3
_LARGE_SHARE_OF_SCORE = 0.2  # of a clinical test


@dataclass(frozen=True)
class Moved:
    """Some of the sides of one measure of ``result``, with their changes."""

    result: Result
    row: MeasureRow
    changes: tuple[Change, ...]
    dual_task_cost: float | None = None

    @property
    def measure(self) -> Measure:
        return self.row.first

    @property
    def side(self) -> Side:
        return words.side_of(change.side for change in self.changes)

    @property
    def subject(self) -> Message:
        return words.of_side(words.name(self.measure), self.side)

    @property
    def spans(self) -> list[Message]:
        """Such as "from 0.76 to 0.97 m/s"."""
        spans = {}
        for change in self.changes:
            before, now = words.number(self.measure, change.before), words.amount(self.measure, change.now)
            spans[change.side] = Message("findings.span", before=before, now=now)
        return words.sided(spans) if len(set(spans.values())) > 1 else list(spans.values())[:1]

    @property
    def message(self) -> Message:
        return Message("findings.moved", what=self.subject, spans=self.spans)

    @property
    def times_the_error(self) -> float:
        return max((abs(change.difference) / change.needed for change in self.changes if change.needed), default=0.0)

    def only(self, changes: Iterable[Change]) -> list["Moved"]:
        """With these of its changes; nothing if there are none."""
        kept = tuple(changes)
        return [replace(self, changes=kept)] if kept else []


def listing(moved: Sequence[Moved]) -> tuple[list[Message], list[Message]]:
    """The first measure for the opening sentence, and the sentences that follow: the next measure, then the others."""
    following = [Message("findings.same_holds", what=one.subject, spans=one.spans) for one in moved[1:_MOST_IN_FULL]]
    others = list(dict.fromkeys(one.subject for one in moved[_MOST_IN_FULL:]))
    if others:
        following.append(Message("findings.likewise", others=some(others)))
    return [moved[0].message], following


def named(names: Sequence[str]) -> list[str]:
    """The first few. A single one that would be left over is named too."""
    return list(names if len(names) <= _MOST_NAMED + 1 else names[:_MOST_NAMED])


def some(names: Sequence[str]) -> list[str]:
    """The first few, and how many more there are."""
    first = named(names)
    more = len(names) - len(first)
    return [*first, Message("findings.more", count=more)] if more else first


def large_without_verdict(moved: Sequence[Moved]) -> list[Moved]:
    found = []
    for one in moved:
        if makes_findings(one.result):
            found += one.only(change for change in one.changes if not change.outcome and _is_large(change, one))
    return found


def _is_large(change: Change, moved: Moved) -> bool:
    size, row, measure = abs(change.difference), moved.row, moved.measure
    if measure.unit == words.DEGREES:
        return size > _LARGE_DEG
    if row.reference is not None:
        return size > _LARGE_SHARE_OF_BAND * (row.reference.band.high - row.reference.band.low)
    # A difference or a variability doubles by chance.
    is_steady = measure.kind is MeasureKind.VALUE and Depends.POOLING not in measure.depends_on
    share = _LARGE_SHARE_OF_SCORE if is_typed(moved.result) else _LARGE_SHARE_OF_VALUE
    return is_steady and size > share * max(abs(change.before), abs(change.now))


@dataclass(frozen=True)
class PatternChange:
    """A pattern whose measure moved by more than its error. ``how`` ends a code of ``findings.toml``."""

    sign: Sign
    how: str
    moved: Moved
    side: Side
    turned_into: Sign | None = None

    @property
    def message(self) -> Message:
        moved = self.moved
        pattern = words.sign_name(self.sign, self.side)
        other = words.sign_name(self.turned_into or self.sign, self.side)
        values = Message("findings.goes", what=words.name(moved.measure), spans=moved.spans)
        if len(moved.changes) == 1:
            (change,) = moved.changes
            size = words.distance(moved.measure, change.before, change.before + change.difference)
            code = "findings.rises" if change.difference > 0 else "findings.falls"
            values = Message(code, what=words.name(moved.measure), size=size, spans=moved.spans)
        return Message(f"findings.pattern_{self.how}", pattern=pattern, other=other, values=values)


def pattern_changes(before: Limits, now: Limits, moved: Sequence[Moved]) -> list[PatternChange]:
    """In the patterns' order. A part of a pattern is left to that pattern, as it is in the findings."""
    by_key = {one.measure.key: one for one in moved if one.result is now.result}
    found: list[PatternChange] = []
    said: set[tuple[str, Side]] = set()
    for sign in patterns_of(now.result):
        for then, verdict in _pairs(sign, before, now):
            own, side = by_key.get(sign.quantity.key), verdict.side
            changes = [one for one in own.changes if one.detectable and side in (one.side, Side.BOTH)] if own else []
            if own is None or not changes or not (then.shows_sign or verdict.shows_sign):
                continue
            opposite = _opposite(verdict, now) if then.shows_sign else None
            if (sign.code, side) in said or (sign.part_of, side) in said or _opposite(then, before):
                continue
            said.add((sign.code, side))
            how = "turned" if opposite else _how(then, verdict)
            found.append(PatternChange(sign, how, replace(own, changes=(changes[0],)), side, opposite))
    return _both_sides_together(found)


def _pairs(sign: Sign, before: Limits, now: Limits) -> list[tuple[Verdict, Verdict]]:
    then = {verdict.side: verdict for verdict in before.verdicts if verdict.sign is sign}
    return [(then[one.side], one) for one in now.verdicts if one.sign is sign and one.side in then]


def _opposite(verdict: Verdict, limits: Limits) -> Sign | None:
    """The sign that this measure shows in the other direction."""
    for other in limits.verdicts:
        is_opposite = other.measure.key == verdict.measure.key and other.sign.way is not verdict.sign.way
        if is_opposite and other.side is verdict.side and other.shows_sign:
            return other.sign
    return None


def _how(then: Verdict, now: Verdict) -> str:
    """A pattern has gone only if the value is now within the band, and is new only if it was."""
    further = abs(now.value - now.references[0].band.median) > abs(then.value - now.references[0].band.median)
    if not now.is_outside_band:
        return "gone"
    if not then.is_outside_band:
        return "appeared"
    return "increased" if further else "lessened"


def _both_sides_together(changes: Sequence[PatternChange]) -> list[PatternChange]:
    together: dict[tuple[Sign, str], PatternChange] = {}
    for one in changes:
        other = together.get((one.sign, one.how))
        if other is not None:
            moved = replace(one.moved, changes=(*other.moved.changes, *one.moved.changes))
            together[one.sign, one.how] = replace(one, moved=moved, side=Side.BOTH)
        else:
            together[one.sign, one.how] = one
    return list(together.values())


def without_patterns(moved: Sequence[Moved], patterns: Sequence[PatternChange]) -> list[Moved]:
    """The changes that no pattern's sentence has given."""
    said = [change for pattern in patterns for change in pattern.moved.changes]
    rest = []
    for one in moved:
        rest += one.only(change for change in one.changes if not any(change is other for other in said))
    return rest
