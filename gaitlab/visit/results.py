"""Which of a visit's results stand for it, and which earlier result each is compared with."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gaitlab.messages import Message, Term
from gaitlab.model import Origin, Result, Task, Visit, stated_conditions
from gaitlab.reference.protocol import (
    conditions_of,
    device_label,
    length_s,
    method_settings,
    setting_name,
    setting_text,
    strides_used,
)

# Variability and sway grow with the length of a recording. Our choice: lengths are alike unless they differ by more
# than a third, and also by more than the few seconds by which one pass of a walkway differs from the next.
LENGTH_RATIO = 1.34
_LENGTH_SLACK_S = 5.0
_LONG_WALK_S = 60.0  # our choice: shorter walks are passes, whose total time says only how many there were


@dataclass(frozen=True)
class VisitResults:
    visit: Visit
    results: tuple[Result, ...]


def conditions_text(result: Result) -> str:
    """Such as "eyes closed, foam surface"; empty when nothing is stated."""
    stated = stated_conditions(source.conditions for source in result.provenance.sources)
    texts = [conditions.describe() for conditions in stated.values()]
    if len(texts) > 1:
        stated_or_not = [text or Message("change.nothing_stated") for text in texts]
        return Message("change.several_conditions", conditions=stated_or_not)
    return texts[0] if texts else ""


def headline_results(results: Sequence[Result]) -> tuple[Result, ...]:
    """One result for each analysis, condition and device: the one that rests on most trials, then on most strides.

    A result that spans several conditions follows those of the single conditions. Research analyses come last,
    and balance conditions in their usual order; otherwise the order is kept. A result with no answer is kept only if
    its analysis has no other.
    """
    chosen: list[Result] = []
    for analysis in dict.fromkeys(result.provenance.analysis for result in results):
        own = [result for result in results if result.provenance.analysis == analysis]
        answered = [result for result in own if not result.unavailable] or own[:1]
        best: dict[object, Result] = {}
        for result in answered:
            like = (conditions_of(result), _tasks_and_devices(result))
            best[like] = max(best.get(like, result), result, key=_weight)
        chosen += sorted(best.values(), key=lambda result: (_breadth(result), _balance_order(result)))
    return tuple(sorted(chosen, key=lambda result: result.provenance.research))


def _tasks_and_devices(result: Result) -> frozenset[object]:
    return frozenset((source.task, source.device) for source in result.provenance.sources)


def _breadth(result: Result) -> tuple[int, int]:
    return len(conditions_of(result)), len(_tasks_and_devices(result))


def _balance_order(result: Result) -> tuple[bool | float | str, ...]:
    """Eyes open and then closed on a firm surface, and then on foam, in whatever order they were recorded."""
    standing = [source.conditions for source in result.provenance.sources if source.task is Task.STANDING]
    return min((conditions.plainest_first() for conditions in standing), default=())


def _weight(result: Result) -> tuple[float, ...]:
    sources = result.provenance.sources
    return len(sources), strides_used(result), round(sum(source.duration_s for source in sources))


def history(result: Result, earlier: Sequence[VisitResults]) -> tuple[tuple[Visit, Result], ...]:
    """The result of each earlier visit that is most like this one, oldest first.

    Visits that have the same conditions are preferred. Only if there are none does another stand in, such as a walk
    with the aid that the patient has since given up. Another test never does.
    """

    def unlikeness(other: Result) -> tuple[bool, int]:
        return _other_conditions(result, other), len(differences(result, other))

    found = []
    for past in sorted(earlier, key=lambda past: past.visit.day):
        same_test = [other for other in headline_results(past.results) if _same_test(result, other)]
        if same_test:
            found.append((past.visit, min(same_test, key=unlikeness)))
    alike = [(visit, other) for visit, other in found if not _other_conditions(result, other)]
    return tuple(alike or found)


def _same_test(result: Result, other: Result) -> bool:
    if other.provenance.analysis != result.provenance.analysis or other.unavailable:
        return False
    ours, theirs = _medication(result), _medication(other)
    if ours and theirs and ours != theirs:
        return False
    return bool(_tests(other)) and _tests(result) == _tests(other)


def _tests(result: Result) -> set[tuple[str, ...]]:
    """What the person was asked to do. A difference between two tests is no change in the person."""
    tests = set()
    for source in result.provenance.sources:
        normal = source.conditions.normal()
        senses = () if source.task is Task.WALK else (normal.eyes, normal.surface)
        tests.add((source.task, normal.dual_task, normal.pace, *senses))
    return tests


def _medication(result: Result) -> set[str]:
    return {conditions.medication for conditions in conditions_of(result) if conditions.medication}


def _other_conditions(result: Result, other: Result) -> bool:
    """Footwear counts only where both visits state it."""
    ours, theirs = conditions_of(result), conditions_of(other)
    if any(one.footwear for one in ours) and any(one.footwear for one in theirs):
        return ours != theirs
    return {replace(one, footwear="") for one in ours} != {replace(one, footwear="") for one in theirs}


def differences(result: Result, before: Result) -> tuple[str, ...]:
    """Warnings on all that differs between two results besides the patient."""
    warnings = [*_recording_differences(result, before), *_method_differences(result, before)]
    if before.provenance.recording_lost:
        warnings.append(Message("change.recording_lost"))
    return tuple(warnings)


def _recording_differences(result: Result, before: Result) -> list[Message]:
    now, then = result.provenance.sources, before.provenance.sources
    found = []
    if _other_conditions(result, before):
        stated_then, stated_now = (conditions_text(one) or Message("reference.none_stated") for one in (before, result))
        found.append(Message("change.conditions_differ", then=stated_then, now=stated_now))

    devices_then = sorted({source.device for source in then})
    devices_now = sorted({source.device for source in now})
    formats_then = {Term(source.format) for source in then}
    formats_now = {Term(source.format) for source in now}
    if devices_then != devices_now:
        labels_then, labels_now = list(map(device_label, devices_then)), list(map(device_label, devices_now))
        found.append(Message("change.device_differs", then=labels_then, now=labels_now))
    elif formats_then.isdisjoint(formats_now):
        found.append(Message("change.file_differs", then=sorted(formats_then), now=sorted(formats_now)))

    # Other events follow from another device or file, and then need no warning of their own.
    origins_then, origins_now = _event_origins(before), _event_origins(result)
    if not found and origins_then and origins_now and origins_then.isdisjoint(origins_now):
        found.append(Message("change.events_differ", then=sorted(origins_then), now=sorted(origins_now)))

    then_s, now_s = length_s(before) or 0.0, length_s(result) or 0.0
    shorter_s, longer_s = sorted((then_s, now_s))
    lengths_differ = longer_s > LENGTH_RATIO * shorter_s and longer_s - shorter_s > _LENGTH_SLACK_S
    if lengths_differ and not (_is_of_passes(before) and _is_of_passes(result)):
        found.append(Message("change.length_differs", then=then_s, now=now_s))
    return found


def _is_of_passes(result: Result) -> bool:
    return all(source.task is Task.WALK and source.duration_s < _LONG_WALK_S for source in result.provenance.sources)


def _method_differences(result: Result, before: Result) -> Iterator[Message]:
    now, then = result.provenance, before.provenance
    for name, value in method_settings(result).items():
        old = then.parameters.get(name, value)
        if old != value:
            setting = Term(setting_name(now.analysis, name))
            yield Message("change.setting_differs", setting=setting, then=setting_text(old), now=setting_text(value))
    if then.plugin_version != now.plugin_version:
        yield Message("change.version_differs", then=Term(then.plugin_version), now=Term(now.plugin_version))


def _event_origins(result: Result) -> set[Origin]:
    origins: set[Origin] = set()
    for source in result.provenance.sources:
        origins.update(source.event_origins)
    return origins - {Origin.EDITED}
