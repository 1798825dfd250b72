"""Whether a walk is like those that a model was trained on. Each function gives the reason why not, or ""."""

from collections.abc import Mapping
from typing import Any

from gaitlab.api import Measure, Message, Term, Trial

# These three are our choice.
_LENGTH_MARGIN = 0.15  # as a share of the training walks' lengths, which counts and variabilities follow
# A value is out of range once it lies beyond the training people's by this share of the way from their median.
_RANGE_MARGIN = 0.1
_MOST_ODD_SHARE = 0.1  # among many measures, a few are out of range in any new walk
_GATES = ("gait.cadence", "gait.stance_percent", "gait.stride_count")  # each must be in range


def unlike_length(model: Mapping[str, Any], trial: Trial) -> str:
    shortest_s, longest_s = model["durations_s"]
    low_s = (1 - _LENGTH_MARGIN) * shortest_s
    high_s = (1 + _LENGTH_MARGIN) * longest_s
    if low_s <= trial.duration_s <= high_s:
        return ""
    return Message("screening.other_length", low_s=low_s, high_s=high_s, duration_s=trial.duration_s)


def unlike_measures(model: Mapping[str, Any], measures: Mapping[str, Measure]) -> str:
    """Cadence, stance and the number of strides must be in range, and nine in ten of the model's own measures."""
    own = model["measures"]
    faults = {name: _fault(name, measures.get(name), *limits) for name, limits in model["ranges"].items()}
    gates = [faults[name] for name in _GATES if faults[name]]
    odd = [faults[name] for name in own if faults[name]]
    if not gates and len(odd) <= _MOST_ODD_SHARE * len(own):
        return ""
    example = gates[0] if gates else odd[0]
    if not gates and len(odd) > 1:
        example = Message("screening.many_odd", odd=len(odd), total=len(own), example=example)
    return Message("screening.unlike", example=example)


def _fault(name: str, measure: Measure | None, low: float, median: float, high: float) -> str:
    if measure is None:
        return Message("screening.not_given", measure=Term(name))
    if measure.value is None:
        return Message("screening.not_available", label=measure.label, reason=measure.reason)
    least = low - _RANGE_MARGIN * (median - low)
    most = high + _RANGE_MARGIN * (high - median)
    if least <= measure.value <= most:
        return ""
    value = Term(f"{measure.text} {measure.unit}".strip())
    lowest, highest = Term(measure.format(low)), Term(measure.format(high))
    return Message("screening.out_of_range", label=measure.label, value=value, low=lowest, high=highest)
