"""A walk's measures through each stored model of its device."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gaitlab.api import (
    Cell,
    Context,
    Measure,
    NoParameters,
    NotAvailable,
    Person,
    Result,
    Series,
    Table,
    Trial,
    classifiers,
)

from .likeness import unlike_length, unlike_measures
from .models import DESIGNS, Design

CAUTION = (
    "For research. This is not a diagnosis. Each model knows only healthy controls and one patient group, so pain, "
    "injury, age or any other cause of an uneven gait can raise its score, and a low score rules nothing out."
)


def run(trials: Sequence[Trial], parameters: NoParameters, context: Context) -> Result:
    trial = trials[0]
    designs = [design for design in DESIGNS if design.device is trial.device]
    if not designs:
        device = trial.device.replace("_", " ")
        raise NotAvailable(
            f"the models were trained on insoles and foot switches, and this recording's device is: {device}"
        )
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
    return f"the model was trained with another version of the '{changed[0]}' analysis" if changed else ""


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
    return f"{value}% ({low} to {high})"


def _accuracy(scores: Mapping[Design, float]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for design, score in scores.items():
        model = design.stored
        area = "{:.2f} ({:.2f} to {:.2f})".format(*model["auc"])
        sensitivity = _percent(model["sensitivity"])
        specificity = _percent(model["specificity"])
        rows.append((design.title, round(score, 2), sensitivity, specificity, area))
    title = "How often each model was right on people it had not seen, with 95% intervals"
    return Table("accuracy", title, ("Model", "This walk", "Sensitivity", "Specificity", "AUC"), tuple(rows))


def _people(designs: Sequence[Design]) -> Table:
    groups: dict[str, Mapping[str, Any]] = {}
    for design in designs:
        groups.setdefault("Controls", design.stored["controls"])
        groups.setdefault(design.group_name, design.stored["patients"])
    rows = tuple(
        (name, group["people"], "{} ({} to {})".format(*group["ages"]), designs[0].stored["database"])
        for name, group in groups.items()
    )
    return Table("people", "Who the models were trained on", ("Group", "People", "Mean age (range)", "Database"), rows)


def _warnings(trial: Trial, designs: Sequence[Design]) -> list[str]:
    models = [design.stored for design in designs]
    ages = []
    for model in models:
        ages += model["controls"]["ages"] + model["patients"]["ages"]
    conditions = trial.setup.conditions
    age = trial.person.age_years
    warnings = []
    if any(trial.checksum[:12] in model["checksums"] for model in models):
        warnings.append("This recording is one of those that the models were trained on, so its scores are no test.")
    else:
        warnings.append(
            "The accuracy was measured with one lab's sensors. With another make or protocol it is not known."
        )
    if designs[0].database == "gaitndd":
        warnings.append("The controls of gaitndd are much younger than its patients, so age alone can raise a score.")
    if age is not None and not min(ages) <= age <= max(ages):
        warnings.append(f"The models' people were {min(ages)} to {max(ages)} years old, and this person is {age:.0f}.")
    if conditions.supported or conditions.added_load_kg or conditions.normal().dual_task:
        warnings.append(f"The models were trained on free walking, and this trial has: {conditions.describe()}.")
    return warnings
