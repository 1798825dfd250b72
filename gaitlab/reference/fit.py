"""Whether a reference group's figures hold for a result, and if not, why."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from gaitlab.messages import Message, Term
from gaitlab.model import FEET, BodyModel, Conditions, Depends, Device, Measure, Person, Result, Side, Source, Task
from gaitlab.model._body_facts import ADULT_FROM_YEARS
from gaitlab.model.units import GRAVITY_M_S2
from gaitlab.reference.model import Group, ReferenceSet
from gaitlab.reference.protocol import conditions_of, device_label, length_s, setting_name, setting_text, strides_used

AGE_MARGIN_YEARS = 2.0  # our choice
AGE_MISSING = Message("reference.age_missing")

_YOUNG_MARGIN_SHARE = 0.2  # of the youngest age, our choice: a walk at two is not that of a child of four
_LEG_SHARE_OF_HEIGHT = 0.52  # fitted: the median of the 112 children of Pinzone et al. 2014
USUAL_RELATIVE_SPEED = 0.43  # cited: children at their own pace (Schwartz et al. 2008)
BAREFOOT = ("", "barefoot", "bare", "bare feet", "none", "no shoes")
_FREE_TO_DIFFER = ("footwear", "aid", "pace", "medication")  # each has a rule of its own, or does not matter


@dataclass(frozen=True)
class Candidate:
    """A group held against a result. It fits if there is no ``reason``; a lower ``rank`` is a closer fit.

    The group's bands are scaled to the patient's size. ``caution`` says in what a fitting group still differs.
    """

    set: ReferenceSet
    group: Group
    reason: str
    rank: tuple[float, ...]
    several_walks: bool = False
    caution: str = ""
    variabilities: frozenset[str] = frozenset()
    _unjudged: Mapping[str, str] = field(default_factory=dict, hash=False)

    def objection(self, key: str, sides: Collection[Side] = FEET) -> str:
        """Why the group's figures do not hold for the measure ``key`` on one of these ``sides``; empty if they do."""
        if key in self._unjudged:
            of_legs = Message.of(self._unjudged[key]).arguments.get("sides", FEET)
            if any(side is Side.BOTH or side in of_legs for side in sides):
                return self._unjudged[key]
        if not self.reason and self.several_walks and key in self.variabilities:
            return Message("reference.several_walks")
        return self.reason


def candidates(result: Result, person: Person, sets: Sequence[ReferenceSet]) -> list[Candidate]:
    """The groups for the result's analysis, best first: those that fit, the lab's own before the bundled ones."""
    if not result.provenance.sources:
        return []
    person = person.completed(*(source.person for source in result.provenance.sources))
    variabilities = frozenset(measure.key for measure in result.measures if _is_variability(measure))
    found = []
    for reference in sets:
        groups = [group for group in reference.groups if group.analysis == result.provenance.analysis]
        groups = [_for_inertial_sensors(group, result) for group in groups]
        by_age = len({group.ages for group in groups if group.label}) > 1
        for group in groups:
            # From what no entry can mend to what one can, so that the nearest group gives the most useful reason.
            reasons = (
                _device(group, result),
                _make(group, result),
                _body_model(group, result),
                _treadmill(group, result),
                _conditions(group, result),
                _length(group, result),
                _age(group, person.age_years, by_age or group.needs_age),
                _pace(group, result, person),
                _size(group, person),
                _method(group, result),
                _weighing(group, result, person),
            )
            cautions = _cautions(reference, group, result, person)
            distances = (_years_outside(group, person.age_years), _speed_outside_m_s(group, result))
            candidate = Candidate(
                set=reference,
                group=_scaled(group, person),
                reason=next(filter(None, reasons), ""),
                rank=(*map(bool, reasons), reference.bundled, *distances),
                several_walks=_several_walks(group, result),
                caution=Message("reference.cautions", cautions=cautions) if cautions else "",
                variabilities=variabilities,
                _unjudged=result.unjudged,
            )
            found.append(candidate)
    return sorted(found, key=lambda candidate: candidate.rank)


def _for_inertial_sensors(group: Group, result: Result) -> Group:
    """They are a device of their own, so of another device's group only the bands that it names hold for them."""
    if not group.inertial_keys or any(source.device is not Device.INERTIAL for source in result.provenance.sources):
        return group
    bands = tuple(band for band in group.bands if band.key in group.inertial_keys)
    return replace(group, bands=bands, curves=(), detectable=(), other_devices=(Device.INERTIAL,))


def _is_variability(measure: Measure) -> bool:
    return Depends.POOLING in measure.depends_on


def _device(group: Group, result: Result) -> str:
    for source in result.provenance.sources:
        if source.device is Device.UNKNOWN and group.device is not Device.UNKNOWN:
            return Message("reference.device_unknown", field=Term("Recorded with", "Field"))
        if source.device not in (group.device, *group.other_devices):
            return Message("reference.other_device", device=device_label(source.device))
        if source.running:
            return Message("reference.run")
        if group.task is not None and group.task is not source.task:
            return Message("reference.other_task", task=group.task)
    return ""


def _body_model(group: Group, result: Result) -> str:
    models = {source.body_model for source in result.provenance.sources}
    if group.body_model is None or models == {group.body_model}:
        return ""
    if _landmarks_against_adults(group, result):
        return ""
    if BodyModel.UNKNOWN in models:
        return Message("reference.model_unknown", field=Term("Body model", "Field"))
    return Message("reference.other_model")


def _landmarks_against_adults(group: Group, result: Result) -> bool:
    """Landmark sets have been checked against the conventional model's bands on adults only."""
    landmarks = {source.body_model for source in result.provenance.sources} == {BodyModel.LANDMARK}
    adults = group.ages is not None and group.ages[0] >= ADULT_FROM_YEARS
    return landmarks and adults and group.body_model is BodyModel.CONVENTIONAL


def _treadmill(group: Group, result: Result) -> str:
    if group.treadmill is None or all(source.treadmill == group.treadmill for source in result.provenance.sources):
        return ""
    return Message("reference.they_on_treadmill" if group.treadmill else "reference.they_overground")


def _make(group: Group, result: Result) -> str:
    if group.formats and any(source.format not in group.formats for source in result.provenance.sources):
        return Message("reference.other_make")
    return ""


def _within(group: Group, length: float | None) -> bool:
    return length is None or group.length_s[0] <= round(length) <= group.length_s[1]


def _several_walks(group: Group, result: Result) -> bool:
    """Whether pooled walks are too long together, although each is of the reference's length."""
    each = (source.task is Task.WALK and _within(group, source.duration_s) for source in result.provenance.sources)
    return all(each) and not _within(group, length_s(result))


def _length(group: Group, result: Result) -> str:
    shortest, longest = group.length_s
    length = length_s(result)
    if length is not None and not _within(group, length) and not _several_walks(group, result):
        return Message("reference.other_length", shortest_s=shortest, longest_s=longest, length_s=length)
    used = strides_used(result)
    if used < group.least_strides:
        return Message("reference.too_few_strides", least=group.least_strides, used=used)
    return ""


def _conditions(group: Group, result: Result) -> str:
    if len(conditions_of(result)) > 1:
        return Message("reference.mixed_conditions")
    theirs = group.conditions
    for source in result.provenance.sources:
        ours = source.conditions
        unsaid = (theirs.eyes and not ours.eyes) or (theirs.surface and not ours.surface)
        if source.task is Task.STANDING and unsaid:
            return Message("reference.senses_unstated")
        they_were_aided = bool(theirs.normal().aid)
        if bool(ours.normal().aid) != they_were_aided and not group.barefoot:
            return Message("reference.they_aided" if they_were_aided else "reference.they_unaided")
        if any(name not in _FREE_TO_DIFFER for name in ours.differences(theirs)):
            stated = ours.describe() if ours.normal() != Conditions().normal() else Message("reference.none_stated")
            return Message("reference.other_conditions", conditions=stated)
    return ""


def _years_outside(group: Group, age: float | None) -> float:
    if age is None or group.ages is None:
        return 0.0
    return max(group.ages[0] - age, age - group.ages[1], 0.0)


def _age(group: Group, age: float | None, needs_age: bool) -> str:
    if age is None:
        return Message("reference.age_missing") if needs_age else ""
    if group.ages is None:
        return ""
    youngest, oldest = group.ages
    margin_below = min(AGE_MARGIN_YEARS, _YOUNG_MARGIN_SHARE * youngest)
    if youngest - margin_below <= age <= oldest + AGE_MARGIN_YEARS:
        return ""
    return Message("reference.other_ages", youngest=youngest, oldest=oldest)


def _leg_length_m(person: Person) -> float | None:
    if person.leg_length_m:
        return person.leg_length_m
    return _LEG_SHARE_OF_HEIGHT * person.height_m if person.height_m else None


def _speed_m_s(sources: Sequence[Source]) -> float | None:
    speeds = [source.speed_m_s for source in sources if source.speed_m_s is not None]
    return fmean(speeds) if speeds else None


def _relative_speed(result: Result, person: Person) -> float | None:
    """Speed without dimension (Hof 1996), at which people of any size walk alike."""
    speed_m_s = _speed_m_s(result.provenance.sources)
    leg_m = _leg_length_m(person)
    if speed_m_s is None or leg_m is None:
        return None
    return speed_m_s / math.sqrt(GRAVITY_M_S2 * leg_m)


def _pace(group: Group, result: Result, person: Person) -> str:
    ours = result.provenance.sources[0].conditions.normal().pace
    relative_speed = _relative_speed(result, person)
    if group.speed_class is None:
        theirs = group.conditions.normal().pace
        if ours == theirs:
            return ""
        return Message("reference.other_pace", theirs=Term(theirs, "Condition"), ours=Term(ours, "Condition"))
    if relative_speed is None and ours != "usual":
        return Message("reference.speed_missing")
    slowest, fastest = group.speed_class
    if slowest <= (USUAL_RELATIVE_SPEED if relative_speed is None else relative_speed) < fastest:
        return ""
    return Message("reference.other_speed")


def _size(group: Group, person: Person) -> str:
    if _leg_length_m(person) is None and any(band.leg_power for band in group.bands):
        return Message("reference.size_missing")
    return ""


def _scaled(group: Group, person: Person) -> Group:
    leg_m = _leg_length_m(person)
    if leg_m is None or not any(band.leg_power for band in group.bands):
        return group
    return replace(group, bands=tuple(band.for_leg(leg_m) for band in group.bands))


def _speed_outside_m_s(group: Group, result: Result) -> float:
    speed_m_s = _speed_m_s(result.provenance.sources)
    if speed_m_s is None or group.speeds_m_s is None:
        return 0.0
    return max(group.speeds_m_s[0] - speed_m_s, speed_m_s - group.speeds_m_s[1], 0.0)


def _cautions(reference: ReferenceSet, group: Group, result: Result, person: Person) -> list[Message]:
    found = [Message("reference.community")] if reference.community else []
    conditions = result.provenance.sources[0].conditions.normal()
    if _landmarks_against_adults(group, result):
        found.append(Message("body.landmark_bands"))
    if group.ages and person.age_years is None:
        found.append(Message("reference.check_age"))
    if group.barefoot and (conditions.aid or conditions.footwear not in BAREFOOT):
        found.append(Message("reference.they_barefoot"))
    if group.speed_class and _relative_speed(result, person) is None:
        found.append(Message("reference.speed_assumed"))
    speed_m_s = _speed_m_s(result.provenance.sources)
    if group.speeds_m_s and speed_m_s is not None and not group.speeds_m_s[0] <= speed_m_s <= group.speeds_m_s[1]:
        found.append(Message("reference.slower" if speed_m_s < group.speeds_m_s[0] else "reference.faster"))
    return found


def _method(group: Group, result: Result) -> str:
    made = result.provenance
    if group.plugin_version and _major(group.plugin_version) != _major(made.plugin_version):
        return Message("reference.other_version", theirs=Term(group.plugin_version), ours=Term(made.plugin_version))
    for name, allowed in group.parameters.items():
        value = made.parameters.get(name)
        if value is not None and value not in allowed:
            return Message(
                "reference.other_setting",
                setting=Term(setting_name(made.analysis, name)),
                allowed=[setting_text(one) for one in allowed],
                value=setting_text(value),
            )
    return ""


def _major(version: str) -> str:
    """A small change to an analysis leaves its bands in use."""
    return version.partition(".")[0]


def _weighing(group: Group, result: Result, person: Person) -> str:
    """A mass that another file of the visit gives did not go into this result."""
    weighed = {(source.person or person).mass_kg is not None for source in result.provenance.sources}
    if group.weighed is None or weighed == {group.weighed}:
        return ""
    return Message("reference.they_weighed" if group.weighed else "reference.they_not_weighed")
