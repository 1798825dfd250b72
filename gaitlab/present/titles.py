"""What a result is called, and the trials behind it."""

from collections.abc import Sequence

from gaitlab.model import Result
from gaitlab.reference.protocol import conditions_of
from gaitlab.visit.results import conditions_text

_MOST_NAMES = 3


def result_title(result: Result) -> str:
    """The analysis and, where they are stated, the conditions."""
    conditions = "conditions side by side" if len(conditions_of(result)) > 1 else conditions_text(result)
    title = result.provenance.title or result.provenance.analysis
    if any(one.footwear or one.aid or one.dual_task for one in conditions_of(result)) and conditions:
        return f"{title} ({conditions})"  # these conditions have a colon of their own
    return f"{title}: {conditions}" if conditions else title


def trials_text(result: Result, visit: Sequence[Result] = ()) -> str:
    """The trials behind a result. Given all the ``visit``'s results, it also says if there are others like them."""
    names = [source.name for source in result.provenance.sources]
    if len(names) > _MOST_NAMES:
        text = f"{len(names)} trials together"
    elif len(names) > 1:
        text = f"{', '.join(names[:-1])} and {names[-1]} together"
    else:
        text = "".join(names)
    alike = _count_alike(result, visit)
    return f"{text} only, of {alike} trials" if alike > len(names) else text


def _count_alike(result: Result, visit: Sequence[Result]) -> int:
    conditions = conditions_of(result)
    trials = set()
    for other in visit:
        if other.provenance.analysis != result.provenance.analysis:
            continue
        for source in other.provenance.sources:
            if source.conditions.normal() in conditions:
                trials.add((source.name, source.checksum))
    return len(trials)
