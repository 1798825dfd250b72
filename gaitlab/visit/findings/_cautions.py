"""What limits the reading of a visit, and what is only the operator's business."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from gaitlab.messages import Audience, Gravity, Message, Term
from gaitlab.model import Result
from gaitlab.visit._grounds import Grounds
from gaitlab.visit._rules import makes_findings
from gaitlab.visit._sources import sources_of
from gaitlab.visit.findings import _words as words
from gaitlab.visit.findings._limits import Limits
from gaitlab.visit.findings.finding import Finding, Kind
from gaitlab.visit.reference import NO_SET

_MIXED_PEOPLE = "visit.mixed_people"  # each analysis may name other trials and signs, and once is enough
_PLAIN_TEXT = Message.of("").code
_MOST_NAMED = 3  # trials
_LAST_REASONS = ("reference.other_device", "findings.one_stride")


def of_trials(warning: str) -> tuple[tuple[str, ...], Message]:
    """The trials that a warning names before it, if any, and the warning itself."""
    message = Message.of(warning)
    arguments = message.arguments
    if set(arguments) == {"trial", "message"}:
        return (arguments["trial"],), of_trials(arguments["message"])[1]
    for inner in ("message", "warning"):
        if set(arguments) == {"trials", inner}:
            return tuple(arguments["trials"]), of_trials(arguments[inner])[1]
    return (), message


def gist(message: Message) -> str:
    """What a warning is about: its codes, and its terms such as a side. A number or a name is no part of it."""
    if message.code == _MIXED_PEOPLE:
        return message.code
    # A plain string is its own code.
    codes = [part.arguments["text"] if part.code == _PLAIN_TEXT else part.code for part in message.parts()]
    return " ".join([*codes, *(item for item in _arguments(message) if isinstance(item, Term))])


def _arguments(message: Message) -> Iterator[object]:
    for part in message.parts():
        for value in part.arguments.values():
            yield from value if isinstance(value, tuple) else (value,)


@dataclass
class Doubt:
    """One warning, and all the trials that have it or one like it. Those with the very same are ``named``.

    ``further`` has those like it that the same trials have too, such as on a second force plate.
    """

    message: Message
    result: Result | None
    named: dict[str, None] = field(default_factory=dict)
    trials: dict[str, str] = field(default_factory=dict)  # checksums by name
    further: list[Message] = field(default_factory=list)

    def sentence(self, understood: Collection[str]) -> Message:
        """It names its trials, unless they include all that the reader takes it to be of: the ``understood``."""
        said = words.sentences(self.message, *self.further)
        others = [name for name in self.trials if name not in self.named]
        if self.named and not self.named.keys() >= set(understood) and self.message.code != _MIXED_PEOPLE:
            said = Message("findings.of_trials", trials=_names(list(self.named)), message=said)
        if others and self.message.code != _MIXED_PEOPLE:
            said = words.sentences(said, Message("findings.likewise", others=_names(others)))
        return said.graded(self.message.gravity, self.message.audience)

    @property
    def identity(self) -> str:
        """The same warning on another trial comes back, although this one was unticked."""
        about = [gist(self.message), str(len(self.further)), *sorted(self.trials.values())]
        for message in () if self.message.code == _MIXED_PEOPLE else (self.message, *self.further):
            about += [text for text in _arguments(message) if type(text) is str]  # such as a marker's name
        return f"{self.message.code}:{words.digest(' '.join(about))}"


def _names(trials: Sequence[str]) -> list[str]:
    return list(trials) if len(trials) <= _MOST_NAMED else [Message("findings.trials", count=len(trials))]


def doubts_of(results: Sequence[Result], warnings: Sequence[str] = ()) -> list[Doubt]:
    """The ``warnings`` of the visit and those of its results, each once."""
    found: dict[str, Doubt] = {}
    for warning in map(Message.of, warnings):
        found.setdefault(_key(warning), Doubt(warning, None))
    for result in results:
        checksums = {source.name: source.checksum for source in result.provenance.sources}
        for text in result.warnings:
            names, message = of_trials(text)
            if text in result.remarks:
                message = message.graded(Gravity.REMARK)
            doubt = found.setdefault(gist(message), Doubt(message, result))
            for name in names or checksums:
                if message == doubt.message:
                    doubt.named[name] = None
                elif name in doubt.named and result is doubt.result and message not in doubt.further:
                    doubt.further.append(message)
                doubt.trials[name] = checksums.get(name, "")
    return list(found.values())


def _key(warning: Message) -> str:
    """A warning on the visit names its trials itself, so two of one code are two warnings."""
    return gist(warning) if warning.code == _MIXED_PEOPLE else f"{gist(warning)} {warning.arguments}"


def recording_cautions(
    grounds: Grounds, warnings: Sequence[str], failures: Sequence[str], said: Iterable[Message]
) -> tuple[list[Finding], list[Message]]:
    """The cautions for the reader, and the advice for the operator. What a finding has ``said`` is not repeated."""
    clinical = [result for result in grounds.headlines if not result.provenance.research] or list(grounds.headlines)
    # The warnings of an analysis that makes no finding stay beside its own figures.
    primary = [result for result in clinical if makes_findings(result)] or clinical
    grave_only = [_only_grave(result) for result in clinical if result not in primary]
    already = {part.code for message in said for part in message.parts()} - {_PLAIN_TEXT}
    understood = [source.name for source in sources_of(grounds.plainest_walks[:1] or primary)]
    found, advice = [], []
    if failures:
        failed = [Message.of(text) for text in dict.fromkeys(failures)]
        identity = f"incomplete:{words.digest(' '.join(map(gist, failed)))}"
        found.append(words.finding(Kind.CAUTION, "incomplete", identity, Message("findings.failed", failures=failed)))
    doubts = doubts_of([*primary, *grave_only], warnings)
    for doubt in doubts:
        message = doubt.sentence(understood)
        is_remark = message.gravity is Gravity.REMARK and doubt.result is not None
        if is_remark or doubt.message.code in already:
            continue
        if message.audience is Audience.OPERATOR:
            advice.append(message)
            continue
        result = doubt.result if doubt.result in primary else None
        found.append(words.finding(Kind.CAUTION, doubt.message.code, doubt.identity, message, result=result))
    return [*found, *_unavailable(primary, doubts)], advice


def _only_grave(result: Result) -> Result:
    return replace(result, warnings=tuple(one for one in result.warnings if Message.of(one).gravity is Gravity.GRAVE))


def _unavailable(results: Sequence[Result], doubts: Sequence[Doubt]) -> list[Finding]:
    """The analyses without an answer, by their reason, unless a warning has given it."""
    given = [part for doubt in doubts for part in doubt.message.parts()]
    by_reason: dict[Message, list[Result]] = {}
    for result in results:
        cause = result.unavailable
        reason = cause if isinstance(cause, Message) else Message.of(cause.rstrip("."))
        if cause and reason not in given:
            by_reason.setdefault(reason, []).append(result)
    found = []
    for reason, own in by_reason.items():
        titles = [Term(title) for title in dict.fromkeys(result.provenance.title for result in own)]
        message = Message("findings.not_available", titles=titles, count=len(titles), reason=reason)
        identity = f"not_available:{own[0].provenance.analysis}:{words.digest(gist(reason))}"
        found.append(words.finding(Kind.CAUTION, "not_available", identity, message, result=own[0]))
    return found


def reference_cautions(checked: Sequence[Limits]) -> list[Finding]:
    """What was held against no reference, and in what the references that were used may not fit."""
    verdicts = [(limits.result, verdict) for limits in checked for verdict in limits.verdicts]
    said: list[tuple[str, Message, Result]] = []
    unjudged = [limits for limits in checked if not limits.verdicts and any(one.measure for one in limits.no_verdicts)]
    if unjudged:
        # Of the recordings as a whole, the first analysis's reason is given: the joints' own would not fit the timing.
        reasons = Counter(
            one.reason
            for limits in (unjudged if verdicts else unjudged[:1])
            for one in limits.no_verdicts
            if one.measure
        )
        # The device, or a lack of strides, is the reason only if no measure has a nearer one, such as a treadmill.
        nearest_first = sorted(reasons, key=lambda one: (Message.of(one).code in _LAST_REASONS, -reasons[one]))
        reason = next((reason for reason in nearest_first if reason != NO_SET), None)
        titles = list(dict.fromkeys(_title(limits.result, checked, unjudged) for limits in unjudged))
        code = "findings.no_reference_for" if verdicts else "findings.no_reference"
        message = Message(code, titles=titles, reason=reason or Message("findings.no_set"))
        said.append(("no_reference", message, unjudged[0].result))
    assumed = [result for result, verdict in verdicts if verdict.age_assumed]
    if assumed:
        said.append(("age_not_given", Message("findings.age_not_given"), assumed[0]))
    notes: dict[Message, Result] = {}
    for result, verdict in verdicts:
        caution = Message.of(verdict.references[0].caution)
        for note in () if verdict.age_assumed else caution.arguments.get("cautions", ()):
            notes.setdefault(note, result)
    said += [("reference_differs", Message("findings.sentence", text=note), result) for note, result in notes.items()]
    found = []
    for code, message, result in said:
        identity = f"{code}:{words.digest(gist(message))}"
        found.append(words.finding(Kind.CAUTION, code, identity, message, result=result))
    return found


def _title(result: Result, checked: Sequence[Limits], unjudged: Sequence[Limits]) -> Message:
    """With its conditions, if a reference fits another of that analysis."""
    alike = [limits for limits in checked if limits.result.provenance.analysis == result.provenance.analysis]
    title = Term(result.provenance.title.lower())
    if all(limits in unjudged for limits in alike):
        return Message("findings.title", title=title)
    conditions = words.with_conditions(result, [limits.result for limits in alike])
    return Message("findings.title_with", title=title, conditions=conditions)
