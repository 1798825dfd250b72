"""Which of a visit's results stand for it, and which earlier result each is compared with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gaitlab.model import Origin, Result, Task, Visit
from gaitlab.reference.protocol import (
    conditions_of,
    device_label,
    length_s,
    method_settings,
    setting_name,
    setting_text,
    strides_used,
    usual,
)

LENGTH_RATIO = 1.34


@dataclass(frozen=True)
class VisitResults:
    visit: Visit
    results: tuple[Result, ...]


def conditions_text(result: Result) -> str:
    """Such as "eyes closed, foam surface"; empty when nothing is stated."""
    texts = dict.fromkeys(source.conditions.describe() for source in result.provenance.sources)
    if len(conditions_of(result)) > 1:
        return "; ".join(text or "nothing stated" for text in texts)
    return max(texts, key=len, default="")


def result_title(result: Result) -> str:
    """The analysis and, where they are stated, the conditions."""
    conditions = "conditions side by side" if len(conditions_of(result)) > 1 else conditions_text(result)
    title = result.provenance.title or result.provenance.analysis
    return f"{title}: {conditions}" if conditions else title


def trials_text(result: Result, visit: Sequence[Result] = ()) -> str:
    """The trials behind a result. Given all the ``visit``'s results, it also says if there are others like them."""
    names = [source.name for source in result.provenance.sources]
    text = "".join(names)
    if len(names) > 1:
        text = (
            f"{', '.join(names[:-1])} and {names[-1]} together" if len(names) <= 3 else f"{len(names)} trials together"
        )
    alike = {
        (source.name, source.checksum)
        for other in visit
        for source in other.provenance.sources
        if other.provenance.analysis == result.provenance.analysis and usual(source.conditions) in conditions_of(result)
    }
    return f"{text} only, of {len(alike)} trials" if len(alike) > len(names) else text


def headline_results(results: Sequence[Result]) -> tuple[Result, ...]:
    """One result for each analysis, condition and device: the one that rests on most trials, then on most strides.

    A result that spans several conditions follows those of the single conditions. Research analyses come last;
    otherwise the order is kept. A result with no answer is kept only if its analysis has no other.
    """
    chosen: list[Result] = []
    for analysis in dict.fromkeys(result.provenance.analysis for result in results):
        own = [result for result in results if result.provenance.analysis == analysis]
        answered = [result for result in own if not result.unavailable] or own[:1]
        best: dict[object, Result] = {}
        for result in answered:
            like = (conditions_of(result), _kinds(result))
            best[like] = max(best.get(like, result), result, key=_weight)
        chosen += sorted(best.values(), key=lambda result: (len(conditions_of(result)), len(_kinds(result))))
    return tuple(sorted(chosen, key=lambda result: result.provenance.research))


def _kinds(result: Result) -> frozenset[object]:
    return frozenset((source.task, source.device) for source in result.provenance.sources)


def _weight(result: Result) -> tuple[float, ...]:
    sources = result.provenance.sources
    return len(sources), strides_used(result), round(sum(s.duration_s for s in sources))


def history(result: Result, earlier: Sequence[VisitResults]) -> tuple[tuple[Visit, Result], ...]:
    """The result of each earlier visit that is most like this one, oldest first.

    Visits that have the same conditions are preferred. Only if there are none do others stand in, and never one
    with other eyes or another surface: that is another test.
    """
    found = []
    for past in sorted(earlier, key=lambda past: past.visit.day):
        like = [other for other in headline_results(past.results) if _same_test(result, other)]
        if like:
            best = min(like, key=lambda other: (_other_conditions(result, other), len(differences(result, other))))
            found.append((past.visit, best))
    return tuple([pair for pair in found if not _other_conditions(result, pair[1])] or found)


def _same_test(result: Result, other: Result) -> bool:
    def test(one: Result) -> set[object]:
        return {
            (source.task, (usual(source.conditions).eyes, usual(source.conditions).surface))
            if source.task is not Task.WALK
            else source.task
            for source in one.provenance.sources
        }

    same_analysis = other.provenance.analysis == result.provenance.analysis
    return same_analysis and not other.unavailable and bool(test(other)) and test(result) == test(other)


def _other_conditions(result: Result, other: Result) -> bool:
    """Footwear counts only where both visits state it."""
    ours, theirs = conditions_of(result), conditions_of(other)
    if all(any(conditions.footwear for conditions in one) for one in (ours, theirs)):
        return ours != theirs
    return {replace(one, footwear="") for one in ours} != {replace(one, footwear="") for one in theirs}


def differences(result: Result, before: Result) -> tuple[str, ...]:
    """Warnings on all that differs between two results besides the patient."""
    now, then = result.provenance, before.provenance
    found: list[tuple[str, ...]] = []
    if _other_conditions(result, before):
        found.append(("conditions differ", *(conditions_text(one) or "none stated" for one in (before, result))))
    devices = [" and ".join(sorted({device_label(source.device) for source in one.sources})) for one in (then, now)]
    if devices[0] != devices[1]:
        found.append(("device differs", *devices))
    formats = [{source.format for source in one.sources} for one in (then, now)]
    if devices[0] == devices[1] and formats[0].isdisjoint(formats[1]):
        found.append(("kind of file differs", *(" and ".join(sorted(own)) for own in formats)))
    origins = [{o for source in one.sources for o in source.event_origins} - {Origin.EDITED} for one in (then, now)]
    if not found and all(origins) and origins[0].isdisjoint(origins[1]):
        found.append(("source of the events differs", *(" and ".join(sorted(own)) for own in origins)))
    lengths = [length_s(one) or 0.0 for one in (before, result)]
    if max(lengths) > LENGTH_RATIO * min(lengths) and max(lengths) - min(lengths) > 5:
        found.append(("length of the recording differs", *(f"{length:.0f} s" for length in lengths)))
    for name, value in method_settings(result).items():
        if (old := then.parameters.get(name, value)) != value:
            found.append(
                (f"setting {setting_name(now.analysis, name)} differs", setting_text(old), setting_text(value))
            )
    if then.plugin_version != now.plugin_version:
        found.append(("version of the analysis differs", then.plugin_version, now.plugin_version))
    return tuple(f"The {what} from the visit compared with (then: {old}; now: {new})." for what, old, new in found)
