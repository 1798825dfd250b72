"""What no finding could have been made on, so that silence about it is never read as good news."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaitlab.engine.catalog import installed
from gaitlab.messages import Message
from gaitlab.model import Side, Task
from gaitlab.visit._grounds import Grounds
from gaitlab.visit._rules import rules_of
from gaitlab.visit._sources import sources_of
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings._limits import Limits, NoVerdict
from gaitlab.visit.findings._moved import Moved, named, some

# Why not, in the order in which the line says them. Each ends a code of findings.toml.
_WHYS = ("no_reference", "one_stride", "unlike_speed", "not_measured", "shown_only", "change", "difference")
_NO_FIGURE = ("change.no_figure", "change.no_figure_fits", "change.no_group", "change.no_published_fits")


@dataclass(frozen=True)
class NotJudged:
    what: str
    why: str
    cause: str = ""  # of a change that has no verdict for another reason than the lack of an error figure

    @property
    def message(self) -> Message:
        if self.cause:
            return Message("findings.unjudged_change_for", what=[self.what], cause=self.cause)
        return Message(f"findings.unjudged_{self.why}", what=[self.what])


def not_judged(
    grounds: Grounds, checked: Sequence[Limits], changes: Sequence[Moved], differences: Sequence[Moved]
) -> list[NotJudged]:
    """``changes`` are since the last visit, and ``differences`` between conditions."""
    items = [*_aspects(checked), *_absent(grounds), *_shown_only(grounds)]
    items += [NotJudged(name, "change", _cause(one)) for one in changes for name in _without_verdict([one])]
    items += [NotJudged(name, "difference") for name in _without_verdict(differences)]
    return sorted(dict.fromkeys(items), key=lambda item: _WHYS.index(item.why))


def not_judged_line(items: Sequence[NotJudged]) -> list[Message]:
    """One line, with a short sentence for each cause. Empty if everything was judged."""
    names = {why: [item.what for item in items if item.why == why and not item.cause] for why in _WHYS}
    changes, differences = names.pop("change"), names.pop("difference")
    causes = [Message(f"findings.because_{why}", what=own) for why, own in names.items() if own]
    for cause in dict.fromkeys(item.cause for item in items if item.cause):
        what = some([item.what for item in items if item.cause == cause])
        causes.append(Message("findings.because_change_for", what=what, cause=cause))
    causes += _no_error_figure(changes, differences)
    if not causes:
        return []
    further = [Message("findings.sentence", text=cause) for cause in causes[1:]]
    return [words.sentences(Message("findings.not_judged", first=causes[0]), *further)]


def _cause(change: Moved) -> str:
    """Such as another device or body model. Empty if all that is lacking is an error figure."""
    reason = change.row.no_verdict
    return "" if Message.of(reason).code in _NO_FIGURE else reason


def _no_error_figure(changes: Sequence[str], differences: Sequence[str]) -> list[Message]:
    if changes and differences:
        both = Message(
            "findings.because_change_and_difference",
            changes=Message("findings.count_of_changes", count=len(changes)),
            differences=Message("findings.count_of_differences", count=len(differences)),
            what=list(dict.fromkeys([*named(changes), *named(differences)])),
        )
        return [both]
    if changes:
        return [Message("findings.because_change", what=some(changes))]
    return [Message("findings.because_difference", what=some(differences))] if differences else []


def _aspects(checked: Sequence[Limits]) -> list[NotJudged]:
    """Those that no sign judged, on either side or on one. An analysis that judged nothing is named as a whole."""
    judged = {(one.sign.aspect, side) for limits in checked for one in limits.verdicts for side in _sides(one.side)}
    judged |= {(one.sign.aspect, one.side.other) for own in checked for one in own.verdicts if one.sign.compares}
    items = []
    for limits in checked:
        lacking: dict[str, list[NoVerdict]] = {}
        for one in limits.no_verdicts:
            if one.sign.aspect and any((one.sign.aspect, side) not in judged for side in _sides(one.side)):
                lacking.setdefault(one.sign.aspect, []).append(one)
        subject = words.worded(f"subject_{rules_of(limits.result).subject}")
        if subject and lacking and not limits.verdicts:
            items.append(NotJudged(subject, _why([one for own in lacking.values() for one in own])))
            continue
        for own in lacking.values():
            side = words.side_of(one.side if one.sign.legs == "each" else Side.BOTH for one in own)
            items.append(NotJudged(words.of_side(words.aspect_name(own[0].sign), side), _why(own)))
    return items


def _sides(side: Side) -> tuple[Side, ...]:
    return (Side.LEFT, Side.RIGHT) if side is Side.BOTH else (side,)


def _why(lacking: Sequence[NoVerdict]) -> str:
    codes = {Message.of(one.reason).code for one in lacking if one.measure is not None}
    if not codes:
        return "not_measured"
    return next((why for why in ("one_stride", "unlike_speed") if f"findings.{why}" in codes), "no_reference")


def _absent(grounds: Grounds) -> list[NotJudged]:
    """What a referrer may take a report of this task to cover, and the recordings do not hold."""
    tasks = {source.task for source in sources_of(grounds.results)}
    judged = [*grounds.plainest_walks, *(result for own in grounds.other_tests for result in own)]
    answered = {result.provenance.analysis for result in judged}
    of_other_walks = {result.provenance.analysis for result in grounds.walks}
    items = []
    for plugin in installed().plugins:
        subject = words.worded(f"subject_{plugin.findings.subject}") if plugin.findings else None
        if subject and plugin.id not in answered and tasks.intersection(plugin.tasks):
            is_shown = plugin.id in of_other_walks and Task.WALK in plugin.tasks
            items.append(NotJudged(subject, "shown_only" if is_shown else "not_measured"))
    return items


def _shown_only(grounds: Grounds) -> list[NotJudged]:
    items = []
    for result in grounds.headlines:
        for quantity, aspect in rules_of(result).shown_only.items():
            if any(measure.key == quantity.key and measure.value for measure in result.measures):
                items.append(NotJudged(words.worded(f"aspect_{aspect}") or words.name(quantity), "shown_only"))
    return items


def _without_verdict(moved: Sequence[Moved]) -> list[str]:
    names: list[str] = []
    for one in moved:
        names += [own.subject for own in one.only(change for change in one.changes if change.outcome is None)]
    return names
