"""A walk's measures through each stored model of its device."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gaitlab.api import (
    Cell,
    Context,
    Measure,
    Message,
    NoParameters,
    NotAvailable,
    Person,
    Result,
    Series,
    Table,
    Term,
    Trial,
    classifiers,
)

from .likeness import unlike_length, unlike_measures
from .models import DESIGNS, Design

CAUTION = Message("screening.caution")


def run(trials: Sequence[Trial], parameters: NoParameters, context: Context) -> Result:
    trial = trials[0]
    designs = [design for design in DESIGNS if design.device is trial.device]
    if not designs:
        raise NotAvailable(Message("screening.other_device", device=trial.device))
    reasons = {design: unlike_length(design.stored, trial) for design in designs}
    fitting = [design for design in designs if not reasons[design]]
    found, versions = _measured(trial, fitting, context)
    for design in fitting:
        reasons[design] = _outdated(design.stored, versions) or unlike_measures(design.stored, found)
    scores = {design: _score(design.stored, found) for design in designs if not reasons[design]}
    if not scores:
        raise NotAvailable(reasons[designs[0]])
    measures = tuple(design.quantity.of(scores.get(design), reason=reasons[design]) for design in designs)
    scored = list(scores)
    series = []
    for design in scored:
        series += _training_scores(design)
    tables = (_accuracy(scores), _people(scored))
    return Result(measures, tuple(series), tables, warnings=(CAUTION, *_warnings(trial, scored)))


def _measured(trial: Trial, designs: Sequence[Design], context: Context) -> tuple[dict[str, Measure], dict[str, str]]:
    """The measures by id, and each analysis's version.

    As in training, body weight is estimated from the walk and the whole recording is used.
    """
    plain = replace(trial, person=Person(), setup=replace(trial.setup, person=Person(), settings={}))
    analyses: dict[str, str] = {}
    for design in designs:
        analyses |= design.stored["analyses"]
    found: dict[str, Measure] = {}
    versions = {}
    for number, name in enumerate(analyses):
        part = context.part(number / len(analyses), (number + 1) / len(analyses))
        result = part.analyse(name, [plain])
        versions[name] = result.provenance.plugin_version
        found |= {classifiers.measure_id(name, item.key, item.side): item for item in result.measures}
    return found, versions


def _outdated(model: Mapping[str, Any], versions: Mapping[str, str]) -> str:
    changed = [name for name, version in model["analyses"].items() if versions[name] != version]
    return Message("screening.outdated", analysis=Term(changed[0])) if changed else ""


def _score(model: Mapping[str, Any], found: Mapping[str, Measure]) -> float:
    values = [found[name].value if name in found else None for name in model["measures"]]
    return float(classifiers.apply(model["steps"], np.array(values, dtype=float))[0])


def _training_scores(design: Design) -> list[Series]:
    """Each training person's score from models that had not seen them, in rising order."""
    series = []
    for who, label in (("controls", "Controls"), ("patients", design.group_name)):
        scores = np.array(design.stored[who]["scores"])
        shares = 100 * (np.arange(scores.size) + 0.5) / scores.size
        series.append(Series(f"{design.key}_{who}", f"{design.title}: {label}", scores, shares, "Score", "%"))
    return series


def _percent(estimate: Sequence[float]) -> str:
    value, low, high = (round(100 * share) for share in estimate)
    return Message("screening.percent", value=value, low=low, high=high)


def _accuracy(scores: Mapping[Design, float]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for design, score in scores.items():
        model = design.stored
        auc, low, high = model["auc"]
        area = Message("screening.auc", value=auc, low=low, high=high)
        sensitivity = _percent(model["sensitivity"])
        specificity = _percent(model["specificity"])
        rows.append((Term(design.title), round(score, 2), sensitivity, specificity, area))
    title = "How often each model was right on people it had not seen, with 95% intervals"
    return Table("accuracy", title, ("Model", "This walk", "Sensitivity", "Specificity", "AUC"), tuple(rows))


def _people(designs: Sequence[Design]) -> Table:
    groups: dict[str, Mapping[str, Any]] = {}
    for design in designs:
        groups.setdefault("Controls", design.stored["controls"])
        groups.setdefault(design.group_name, design.stored["patients"])
    rows = []
    for name, group in groups.items():
        mean, youngest, oldest = group["ages"]
        ages = Message("screening.ages", mean=mean, youngest=youngest, oldest=oldest)
        rows.append((Term(name), group["people"], ages, Term(designs[0].stored["database"])))
    columns = ("Group", "People", "Mean age (range)", "Database")
    return Table("people", "Who the models were trained on", columns, tuple(rows))


def _warnings(trial: Trial, designs: Sequence[Design]) -> list[str]:
    models = [design.stored for design in designs]
    ages = []
    for model in models:
        ages += model["controls"]["ages"] + model["patients"]["ages"]
    conditions = trial.setup.conditions
    age = trial.person.age_years
    warnings: list[str] = []
    if any(trial.checksum[:12] in model["checksums"] for model in models):
        warnings.append(Message("screening.in_training"))
    else:
        warnings.append(Message("screening.one_lab"))
    if designs[0].database == "gaitndd":
        warnings.append(Message("screening.young_controls"))
    if age is not None and not min(ages) <= age <= max(ages):
        warnings.append(Message("screening.other_age", youngest=min(ages), oldest=max(ages), age_years=age))
    if conditions.supported or conditions.added_load_kg or conditions.normal().dual_task:
        warnings.append(Message("screening.not_free_walking", conditions=conditions.describe()))
    return warnings
