"""GaitLab's combined model on each database, beside a model of age alone."""

from dataclasses import replace

import numpy as np

from gaitlab.cohort.classification import Answer, classify
from gaitlab.cohort.dataset import Dataset, Row
from gaitlab.cohort.learning.methods import METHODS, Method, holding_out
from gaitlab.cohort.physionet import AGE, GAITNDD, PD, study_of
from gaitlab.cohort.progress import context_parts
from gaitlab.cohort.tables import Cells, make_table
from gaitlab.cohort.validation.bench import Bench, Findings, against_controls, auc_of
from gaitlab.cohort.validation.ren import PATIENTS
from gaitlab.contract import Context
from gaitlab.model import Provenance, Quantity, Result, Side

# These follow the length of the recording or the weight of the body, and not the gait.
_NOT_OF_GAIT = frozenset({"rhythm.stride_turns", "rhythm.swing_turns", "rhythm.stance_turns", "gait.peak_force"})
_LEAST_SHARE = 0.9  # our choice: a measure that fewer of the people have would mostly be filled in
_AGE = Quantity("age", "Age", "years", "")


def features(dataset: Dataset) -> tuple[str, ...]:
    """Every measure of both sides that nine people in ten have. The groups play no part in the choice."""
    measured = replace(dataset, rows=tuple(row for row in dataset.rows if row.values))
    both = {item.id for item in dataset.variables if item.side is Side.BOTH}
    candidates = [name for name in dataset.usual_ids if name in both and name not in _NOT_OF_GAIT]
    return tuple(name for name in candidates if np.isfinite(measured.column(name)).mean() >= _LEAST_SHARE)


def findings(bench: Bench, context: Context) -> Findings:
    combined = METHODS["combined"]
    ids = features(bench.dataset)
    tests: list[tuple[str, str, Method]]
    if bench.database is GAITNDD:
        tests = [(f"{group} against controls", group, combined) for group in PATIENTS]
    else:
        studies = sorted({study_of(person) for person in bench.dataset.people})
        tests = [("All three studies" if len(studies) == 3 else "Everyone", PD, combined)]
        tests += [(f"{study} left out", PD, _leaving_out(combined, study)) for study in studies]
    rows = []
    curves = []
    for (label, group, method), part in context_parts(tests, context):
        (ours,) = bench.classify([(against_controls(group, ids), method)], part.part(0, 0.95))
        question = against_controls(group, [f"person.{_AGE.key}"])
        logistic = replace(METHODS["logistic"], scheme=method.scheme)
        (by_age,) = classify(_ages(bench.dataset), [(question, logistic)], part.part(0.95, 1), bench.cache)
        note = ours.note if ours.reason or method is combined else ""
        rows.append({"Test": label, **_cells(ours), "Age alone, AUC": auc_of(by_age), "Note": note})
        if method is combined:
            curves.append({"Combined model": ours, "Age alone": by_age})
    return Findings([make_table(f"combined-{bench.database.id}", f"Combined model, {bench.database.id}", rows)], curves)


def _leaving_out(method: Method, study: str) -> Method:
    return replace(method, scheme=holding_out(f"trained without {study}", lambda person: study_of(person) == study))


def _ages(dataset: Dataset) -> Dataset:
    """The same people, with their age as their only measure."""
    source = Provenance(analysis="person")
    rows = []
    for row in dataset.rows:
        if row.values:
            age = _AGE.of(row.observation.scores.get(AGE))
            rows.append(Row(row.observation, (Result((age,), provenance=source),)))
    return Dataset(tuple(rows), ())


def _cells(item: Answer) -> Cells:
    outcome = item.outcome
    if outcome is None:
        return {"AUC": None}
    area = outcome.auc
    return {
        "People tested": int(np.isfinite(outcome.scores).any(axis=0).sum()),
        "Measures": len(item.question.variable_ids),
        "AUC": area.value,
        "95% interval": f"{area.low:.2f} to {area.high:.2f}",
        "Sensitivity": outcome.sensitivity.value,
        "Specificity": outcome.specificity.value,
    }
