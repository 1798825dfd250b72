"""Wu and Krishnan 2010: the right foot of gaitndd's controls and people with Parkinson's disease."""

from itertools import combinations, product

import numpy as np

from gaitlab.cohort.classification import Answer, sample_for
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.crossvalidation import BOUNDARY, score
from gaitlab.cohort.learning.methods import of_paper
from gaitlab.cohort.members import Cohort
from gaitlab.cohort.physionet import CONTROL, PD
from gaitlab.cohort.progress import context_parts
from gaitlab.cohort.statistics.association import correlate
from gaitlab.cohort.tables import Cells, make_table
from gaitlab.cohort.validation.bench import (
    Bench,
    Findings,
    against_controls,
    auc_of,
    by_title,
    described,
    note_of,
    t_test_of,
)
from gaitlab.contract import Context
from gaitlab.model import Table

_PHASES = ("stride", "swing", "stance")
_KINDS = {"mean": "mean (s)", "sigma": "sigma (s)", "turns": "turns count"}
_THRESHOLDS_S = [step / 100 for step in range(1, 11)]
_NAMED_PEOPLE = ("park9", "park14", "park15")


def _id(phase: str, kind: str) -> str:
    return f"rhythm.{phase}_{kind}.right"


FEATURES = (_id("stride", "sigma"), _id("stride", "turns"))


def findings(bench: Bench, context: Context) -> Findings:
    dataset = bench.dataset.of_groups(CONTROL, PD)
    groups = [_groups_row(dataset, phase, kind) for phase, kind in product(_PHASES, _KINDS)]
    pairs = [_pair_row(dataset, first, second) for first, second in combinations(_PHASES, 2)]
    counts = {row.observation.person: row.values.get(_id("stride", "turns")) for row in dataset.rows}
    people: list[Cells] = [{"Person": name, "Stride turns count": counts.get(name)} for name in _NAMED_PEOPLE]
    thresholds = _thresholds(bench, context.part(0, 0.9))
    answers = bench.classify([(against_controls(PD, FEATURES), one) for one in of_paper("wu")], context.part(0.9, 1))
    tables = (
        make_table("wu-2", "Wu table II", groups),
        make_table("wu-3", "Wu tables III and IV", pairs),
        thresholds,
        make_table("wu-people", "Wu single people", people),
        make_table("wu-classifiers", "Wu classifiers", [_classifier(dataset, item, context) for item in answers]),
    )
    return Findings(tables, [by_title(answers)])


def _groups_row(dataset: Dataset, phase: str, kind: str) -> Cells:
    name = _id(phase, kind)
    return {
        "Measure": f"{phase.capitalize()}, {_KINDS[kind]}",
        **described(dataset, (CONTROL, PD), name),
        "t-test p": t_test_of(dataset, name),
    }


def _pair_row(dataset: Dataset, first: str, second: str) -> Cells:
    row: Cells = {"Pair": f"{first.capitalize()} and {second}"}
    for kind, title in (("sigma", "Sigma"), ("turns", "Turns count")):
        row[title] = correlate(dataset.column(_id(first, kind)), dataset.column(_id(second, kind))).r
    return row


def _thresholds(bench: Bench, context: Context) -> Table:
    """The threshold of the turns count that parts the groups best. The classifiers do not use what it finds."""
    cohort = Cohort(tuple(item for item in bench.cohort.observations if item.group in (CONTROL, PD)))
    tried: dict[str, list[tuple[float, float]]] = {phase: [] for phase in _PHASES}
    for threshold_s, part in context_parts(_THRESHOLDS_S, context):
        dataset = bench.measure(cohort, {"rhythm": {f"{phase}_threshold_s": threshold_s for phase in _PHASES}}, part)
        for phase in _PHASES:
            p = t_test_of(dataset, _id(phase, "turns"))
            if p is not None:
                tried[phase].append((p, threshold_s))
    rows: list[Cells] = []
    for phase, found in tried.items():
        best_p, best_s = min(found, default=(None, None))
        rows.append({"Series": phase.capitalize(), "Best threshold (s)": best_s, "t-test p": best_p})
    return make_table("wu-thresholds", "Wu thresholds", rows)


def _classifier(dataset: Dataset, item: Answer, context: Context) -> Cells:
    row: Cells = {"Classifier": item.method.title}
    if item.outcome is not None:
        sample = sample_for(dataset, item.question)
        (left_out_scores,) = item.outcome.scores  # leave-one-out has one round
        right = int(np.sum((left_out_scores > BOUNDARY) == sample.labels))
        trained = item.method.train(sample.features, sample.labels, 0, context)
        own = float(np.mean((score(trained, sample.features) > BOUNDARY) == sample.labels))
        row |= {"Right": right, "Of": sample.labels.size, "Accuracy (%)": 100 * right / sample.labels.size}
        row |= {"AUC": auc_of(item), "Accuracy on its training people (%)": 100 * own}
    return row | note_of(item)
