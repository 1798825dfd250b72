"""Which controls a walk is scored against, and what the reader must know of that choice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gaitlab.api import BodyModel, Gravity, Message, NotAvailable, Trial, parameter, scores, walkway

_PUBLISHED = "published"
_AGE_MARGIN_YEARS = 2.0  # our choice, as for a reference band


@dataclass(frozen=True)
class Parameters:
    controls: str = parameter(
        "",
        "Controls",
        "Left empty, the lab's own controls are used where they fit, and otherwise the published Gillette children. "
        "To choose, type 'published', or a name as Tools > Reference sets lists it.",
    )


def with_controls_named(trials: Sequence[Trial], parameters: Parameters) -> Parameters:
    return replace(parameters, controls=choose(trials, parameters.controls).name)


def choose(trials: Sequence[Trial], name: str) -> scores.Controls:
    """Raises NotAvailable: angles of one body model say nothing against controls of another."""
    model = trials[0].body_model
    if any(trial.body_model is not model for trial in trials):
        raise NotAvailable(Message("scores.mixed_models"))
    published = scores.published_controls()
    offered = [*scores.own_controls(), published]
    wanted = name.strip().casefold()
    if wanted:
        offered = [published] if wanted == _PUBLISHED else [one for one in offered if one.name.casefold() == wanted]
    if not offered:
        raise NotAvailable(Message("scores.no_such_controls", name=name))
    alike = [controls for controls in offered if controls.body_model is model]
    if not alike and model is BodyModel.LANDMARK:
        alike = [controls for controls in offered if controls.body_model is BodyModel.CONVENTIONAL]
    if not alike:
        raise NotAvailable(_no_controls_for(model))
    treadmill = walkway.of(trials[0]).treadmill
    age_years = trials[0].person.age_years

    def misfit(controls: scores.Controls) -> tuple[bool, ...]:
        fits_age = _fits_age(controls, age_years)
        # Where no controls fit the age, the published ones are what readers of a GDI expect.
        return not fits_age, not fits_age and controls is not published, controls.treadmill != treadmill

    return min(alike, key=misfit)


def cautions(trials: Sequence[Trial], controls: scores.Controls) -> list[Message]:
    found = []
    age_years = trials[0].person.age_years
    adult = age_years is not None and age_years >= scores.ADULT_FROM_YEARS
    if adult and controls is scores.published_controls():
        found.append(Message("scores.controls_are_children", controls=controls.describe()))
    elif age_years is None and controls.ages is not None:
        found.append(Message("scores.age_not_given", controls=controls.describe()))
    elif not _fits_age(controls, age_years):
        found.append(Message("scores.other_age", controls=controls.describe(), age_years=age_years))
    if trials[0].body_model is not controls.body_model:
        found.append(Message("scores.landmark_set"))
    if any(walkway.of(trial).treadmill != controls.treadmill for trial in trials):
        found.append(Message("scores.on_treadmill") if controls.treadmill else Message("scores.overground"))
    return [message.graded(Gravity.REMARK) for message in found]


def _fits_age(controls: scores.Controls, age_years: float | None) -> bool:
    if controls.ages is None:
        return True
    youngest, oldest = controls.ages
    return age_years is not None and youngest - _AGE_MARGIN_YEARS <= age_years <= oldest + _AGE_MARGIN_YEARS


def _no_controls_for(model: BodyModel) -> str:
    if model is BodyModel.UNKNOWN:
        return Message("scores.unknown_model")
    return Message("scores.other_model")
