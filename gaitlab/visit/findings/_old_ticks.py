"""The ticks that release 1.1 stored, carried over to today's findings.

That release named a finding by its measure and side, and a caution by a digest of its sentences. So today's warnings
are worded as it worded them, and count as unticked where that gives the very same digest. A caution that said
anything else comes back: an old tick never hides a different one.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import Any

from gaitlab import paths
from gaitlab.messages import Message
from gaitlab.messages._message import _Field
from gaitlab.model import Result
from gaitlab.visit.findings._cautions import doubts_of, gist, of_trials
from gaitlab.visit.findings._words import digest
from gaitlab.visit.findings.finding import Finding, Kind

_OLD_CAUTION = re.compile(r"caution:([0-9a-f]{12})")
_MOST_SENTENCES = 12  # of one analysis; every choice of them is tried, since today's analysis may warn of more
_OLD_TOPICS = ("pace", "steadiness", "sway", "asymmetry")
_OLD_IDS = {"freezing": "outside:freezing", "few_strides": "caution:strides"}  # by today's code


def migrated(
    stored: Sequence[str], findings: Sequence[Finding], results: Sequence[Result], failures: Sequence[str]
) -> tuple[str, ...]:
    """The ``stored`` ids, with those of release 1.1 that are recognised replaced by today's."""
    new_ids: dict[str, list[str]] = {old: [] for old in stored}
    for finding in findings if stored else ():
        for old in new_ids.keys() & set(_old_ids(finding)):
            new_ids[old].append(finding.id)
    if any(_OLD_CAUTION.fullmatch(old) for old in stored):
        for text, ids in _old_cautions(findings, results, failures):
            new_ids.get(f"caution:{digest(text)}", []).extend(ids)
    return tuple(dict.fromkeys(one for old, new in new_ids.items() for one in new or [old]))


def _old_ids(finding: Finding) -> Iterator[str]:
    if finding.code in _OLD_IDS:
        yield _OLD_IDS[finding.code]
    elif finding.kind is Kind.OUTSIDE and finding.code != "also":
        yield from (f"outside:{topic}:{finding.key}:{finding.side}" for topic in _OLD_TOPICS)
        yield f"outside:angle:{finding.curve}:{finding.side}"
        yield f"outside:{finding.key}:{finding.side}"


def _old_cautions(
    findings: Sequence[Finding], results: Sequence[Result], failures: Sequence[str]
) -> Iterator[tuple[str, list[str]]]:
    """Each text that release 1.1 may have shown, and the ids of today's cautions that it said in full."""
    cautions = [finding for finding in findings if finding.kind is Kind.CAUTION and finding.message is not None]
    yield " ".join(dict.fromkeys(map(_old_wording, failures))), [one.id for one in cautions if one.code == "incomplete"]
    of_references = [one for one in cautions if one.code in ("no_reference", "age_not_given", "reference_differs")]
    for chosen in _choices(of_references):
        yield " ".join(_old_wording(one.message) for one in chosen), [one.id for one in chosen]
    for one in cautions:
        yield _old_wording(one.message), [one.id]
    for analysis in dict.fromkeys(result.provenance.analysis for result in results):
        yield from _of_analysis([one for one in results if one.provenance.analysis == analysis], cautions)


def _of_analysis(results: Sequence[Result], cautions: Sequence[Finding]) -> Iterator[tuple[str, list[str]]]:
    """Release 1.1 joined an analysis's warnings, those of one condition among several after its name."""
    warnings = {text: result for result in results[::-1] for text in result.warnings if text not in result.remarks}
    in_order = list(dict.fromkeys(text for result in results for text in result.warnings if text in warnings))
    shared = [text for text in in_order if all(text in result.warnings for result in results)]
    ids = {gist(doubt.message): f"caution:{doubt.identity}" for doubt in doubts_of(results)}
    current = {finding.id for finding in cautions}
    gists = {text: gist(of_trials(text)[1]) for text in in_order}
    worded = {text: _old_wording(text) for text in in_order}
    for chosen in _choices([*shared, *(text for text in in_order if text not in shared)]):
        in_part = {gists[text] for text in in_order if text not in chosen}
        said = [ids[gists[text]] for text in chosen if gists[text] not in in_part and ids[gists[text]] in current]
        named, last = [], None
        for text in chosen:
            is_first_of_condition = text not in shared and warnings[text] is not last
            last = None if text in shared else warnings[text]
            named.append(f"With {_old_conditions(warnings[text])}: " * is_first_of_condition + worded[text])
        yield " ".join(named), said
        yield " ".join(worded[text] for text in chosen), said


def _choices(items: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    if len(items) > _MOST_SENTENCES:
        yield tuple(items)
        return
    for count in range(1, len(items) + 1):
        yield from combinations(items, count)


def _old_conditions(result: Result) -> str:
    stated = _old_wording(result.provenance.sources[0].conditions.describe())
    stated = re.sub(r"(?i)footwear: barefoot", "bare feet", stated).replace("footwear: ", "")
    return re.sub(r": ([^,]+)", r" (\1)", stated) or "no conditions stated"


@cache
def _old_catalogue() -> Mapping[str, Any]:
    return tomllib.loads(paths.resource("messages", "release-1.1.toml").read_text(encoding="utf-8"))


def _old_wording(value: Any) -> Any:
    """A message's sentence in release 1.1. One that is not listed there is worded as it is today."""
    if isinstance(value, tuple):
        return tuple(map(_old_wording, value))
    if not isinstance(value, Message):
        return value
    subject, _, key = value.code.partition(".")
    arguments = {name: _old_wording(item) for name, item in value.arguments.items()}
    entries = _old_catalogue().get(subject, {})
    template = entries.get(f"{key}_one") if arguments.get("count") == 1 else None
    template = template or entries.get(key)
    try:
        if template is not None:
            return template.format_map({name: _Field(item, True) for name, item in arguments.items()})
    except (KeyError, ValueError):  # today's message has other fields
        pass
    return "".join(Message(value.code, **arguments))
