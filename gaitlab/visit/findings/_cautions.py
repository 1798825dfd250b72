"""What limits the reading of a visit."""

from collections import Counter
from collections.abc import Sequence

from gaitlab.engine.people import MIXED_PEOPLE
from gaitlab.model import FEET, Result
from gaitlab.reference.protocol import conditions_of
from gaitlab.visit.findings._limits import Limits
from gaitlab.visit.findings._outside import GAIT
from gaitlab.visit.findings._words import digest, in_words, listed, sided
from gaitlab.visit.findings.finding import Finding, Kind
from gaitlab.visit.results import conditions_text

GRAVE = 1.0  # the weight of a caution that comes before all the findings
_FEWEST_STRIDES = 3  # of each leg; with fewer, one odd stride or one wrong event decides the mean
_STRIDES_KEY = "stride_count"
# No finding rests on these, so their warnings stay beside their own figures, unless the visit has nothing else.
_SECONDARY_ANALYSES = ("emg", "rhythm")


def recording_cautions(headlines: Sequence[Result], doubts: Sequence[str]) -> list[Finding]:
    """A finding for each analysis that warns of something. No warning is said twice."""
    clinical = [result for result in headlines if not result.provenance.research] or list(headlines)
    primary = [result for result in clinical if result.provenance.analysis not in _SECONDARY_ANALYSES] or clinical
    warnings = [text for result in clinical for text in result.warnings]
    mixed_people = [text for text in (*doubts, *warnings) if MIXED_PEOPLE in text][:1]
    found = [Finding(Kind.CAUTION, _identity(text), text, weight=GRAVE) for text in mixed_people]
    failed = " ".join(dict.fromkeys(text for text in doubts if MIXED_PEOPLE not in text))
    if failed:
        found.append(Finding(Kind.CAUTION, _identity(failed), f"This visit is incomplete. {failed}"))
    found += _few_strides(primary)
    said: set[str] = set()
    for analysis in dict.fromkeys(result.provenance.analysis for result in primary):
        own = [result for result in primary if result.provenance.analysis == analysis]
        text = _unsaid_doubts(own, said)
        if text:
            found.append(Finding(Kind.CAUTION, _identity(text), text, result=own[0]))
    return found


def _unsaid_doubts(results: Sequence[Result], said: set[str]) -> str:
    """Adds them to ``said``. Those of one condition among several follow its name."""
    shared = set.intersection(*(set(_doubts_of(result)) for result in results))
    for_all, for_one = [], []
    for result in results:
        doubts = [text for text in dict.fromkeys(_doubts_of(result)) if text not in said and MIXED_PEOPLE not in text]
        said.update(doubts)
        for_all += [text for text in doubts if text in shared]
        own = " ".join(text for text in doubts if text not in shared)
        others = [other for other in results if other is not result and len(conditions_of(other)) == 1]
        others_have_it = any((set(doubts) - shared).intersection(_doubts_of(other)) for other in others)
        if own:
            unnamed = others_have_it or len(conditions_of(result)) > 1
            name = in_words(conditions_text(result)) or "no conditions stated"
            for_one.append(own if unnamed else f"With {name}: {own}")
    return " ".join([*for_all, *for_one])


def _identity(text: str) -> str:
    """A warning has no key. One that now says something else comes back, although the old one was unticked."""
    return f"caution:{digest(text)}"


def _doubts_of(result: Result) -> list[str]:
    doubts = [text for text in result.warnings if text not in result.remarks]
    cause = result.unavailable.rstrip(".")
    if cause and not any(cause in text for text in doubts):
        doubts.insert(0, f"{result.provenance.title} is not available: {cause}.")
    return doubts


def _few_strides(results: Sequence[Result]) -> list[Finding]:
    walks = [result for result in results if result.provenance.analysis == GAIT and not result.unavailable]
    short = []
    for walk in walks:
        counts = {side: round(walk.value(_STRIDES_KEY, side) or 0) for side in FEET}
        if min(counts.values()) < _FEWEST_STRIDES:
            conditions = in_words(conditions_text(walk)) if len(walks) > 1 else ""
            text = sided({side: str(count) for side, count in counts.items()})
            short.append((walk, f"{text} with {conditions}" if conditions else text))
    if not short:
        return []
    counted = "; ".join(text for _, text in short)
    text = f"Few strides were usable ({counted}), so one odd stride can decide a figure."
    return [Finding(Kind.CAUTION, "caution:strides", text, _STRIDES_KEY, result=short[0][0])]


def reference_caution(checked: Sequence[Limits]) -> list[Finding]:
    """Says what was held against no reference, and in what the references that were used may not fit."""
    held = [one for limits in checked for one in limits.held]
    sentences = []
    unjudged = [limits for limits in checked if not limits.held]
    reasons = Counter(reason for limits in unjudged for reason in limits.reasons)
    if unjudged:
        titles = listed(dict.fromkeys(_title(limits.result, checked) for limits in unjudged))
        why = reasons.most_common(1)[0][0] if reasons else "no reference set has these measures"
        sentences.append(f"No reference fits {titles if held else 'these recordings'}: {why}.")
    if any(one.age_assumed for one in held):
        sentences.append("The age is not given, so only what is outside every reference that could fit is named.")
    differences = [one.references[0].caution for one in held if not one.age_assumed]
    sentences += [f"A note on the reference people: {text}." for text in dict.fromkeys(differences) if text][:1]
    if not sentences:
        return []
    text = " ".join(sentences)
    return [Finding(Kind.CAUTION, _identity(text), text, result=(unjudged or checked)[0].result)]


def _title(result: Result, checked: Sequence[Limits]) -> str:
    alike = [limits for limits in checked if limits.result.provenance.analysis == result.provenance.analysis]
    conditions = conditions_text(result) if len(alike) > 1 else ""
    title = f"the {result.provenance.title.lower()}"
    return f"{title} with {conditions}" if conditions else title
