"""Ren et al. 2017: both feet of gaitndd's four groups."""

import math
from collections.abc import Sequence
from itertools import product
from statistics import fmean

from gaitlab.cohort.classification import Answer
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.methods import of_paper
from gaitlab.cohort.members import Observation
from gaitlab.cohort.physionet import AGE, ALS, CONTROL, HD, PD, SEVERITY
from gaitlab.cohort.progress import context_parts
from gaitlab.cohort.statistics.association import correlate
from gaitlab.cohort.statistics.differences import kruskal_wallis_p, rank_sum_p
from gaitlab.cohort.statistics.samples import ALPHA
from gaitlab.cohort.tables import Cells, make_table
from gaitlab.cohort.validation.bench import (
    Bench,
    Findings,
    against_controls,
    auc_of,
    by_title,
    described,
    note_of,
    values,
)
from gaitlab.contract import Context
from gaitlab.model import Table

PATIENTS = (PD, HD, ALS)
_SERIES = {
    "stride": "Stride",
    "swing": "Swing",
    "swing_percent": "Swing %",
    "stance": "Stance",
    "stance_percent": "Stance %",
}
_KINDS = {"w": "W", "energy_ratio": "energy ratio"}
_MEASURES = {
    f"rhythm-emd.{series}_{kind}": f"{_SERIES[series]}, {_KINDS[kind]}" for series, kind in product(_SERIES, _KINDS)
}
FEATURES = tuple(_MEASURES)
# The scores that the paper counts as an advanced stage.
_ADVANCED = {PD: (3, math.inf), HD: (-math.inf, 5), ALS: (9, math.inf)}
# The paper drops this many to match the ages. It does not say whom: taken here as the youngest and the oldest.
_DROPPED_CONTROLS = 6
_DROPPED_PATIENTS = 4


def findings(bench: Bench, context: Context) -> Findings:
    dataset = bench.dataset
    advanced = dataset.where(_is_advanced)
    everyone = (CONTROL, *PATIENTS)
    groups: list[Cells] = []
    tests: list[Cells] = []
    for name, label in _MEASURES.items():
        p = kruskal_wallis_p([values(dataset, group, name) for group in everyone])
        groups.append({"Measure": label, **described(dataset, everyone, name), "Kruskal-Wallis p": p})
        row: Cells = {"Measure": label}
        for group in PATIENTS:
            row[f"{group} and Control"] = _p(dataset, group, CONTROL, name)
        for first, second in ((HD, PD), (HD, ALS), (ALS, PD)):
            row[f"{first} and {second}, advanced"] = _p(advanced, first, second, name)
        tests.append(row)
    by_group = {}
    for group, part in context_parts(PATIENTS, context):
        question = against_controls(group, FEATURES)
        by_group[group] = bench.classify([(question, method) for method in of_paper("ren")], part)
    tables = (
        make_table("ren-1", "Ren table I", groups),
        make_table("ren-2", "Ren table II", tests),
        _classifiers(by_group),
        _severity(dataset),
        _subgroups(dataset),
    )
    return Findings(tables, [by_title(answers) for answers in by_group.values()])


def _is_advanced(observation: Observation) -> bool:
    if observation.group not in _ADVANCED:
        return False
    low, high = _ADVANCED[observation.group]
    return low <= observation.scores.get(SEVERITY[observation.group], math.nan) <= high


def _p(dataset: Dataset, first: str, second: str, variable_id: str) -> float | None:
    return rank_sum_p(values(dataset, first, variable_id), values(dataset, second, variable_id))


def _classifiers(by_group: dict[str, tuple[Answer, ...]]) -> Table:
    rows: list[Cells] = []
    for of_one_method in zip(*by_group.values(), strict=True):
        cells = {item.question.sought: auc_of(item) for item in of_one_method}
        rows.append({"Classifier": of_one_method[0].method.title, **cells, **note_of(*of_one_method)})
    average: Cells = {"Classifier": "Average"}
    best: Cells = {"Classifier": "Best"}
    for group, answers in by_group.items():
        areas = [area for area in map(auc_of, answers) if area is not None]
        average[group] = fmean(areas) if areas else None
        best[group] = max(areas, default=None)
    return make_table("ren-3", "Ren table III", [*rows, average, best])


def _severity(dataset: Dataset) -> Table:
    rows: list[Cells] = []
    for group in PATIENTS:
        part = dataset.of_groups(group)
        sizes = []
        for name, label in _MEASURES.items():
            r = correlate(part.column(name), part.score(SEVERITY[group])).r
            if r is not None:
                sizes.append((abs(r), label))
        size, strongest = max(sizes, default=(None, None))
        rows.append({"Group": group, "Score": SEVERITY[group], "Largest absolute r": size, "Of": strongest})
    return make_table("ren-severity", "Ren severity", rows)


def _by_age(dataset: Dataset, group: str) -> Sequence[str]:
    ages = {row.observation.person: row.observation.scores.get(AGE) for row in dataset.of_groups(group).rows}
    youngest_first = sorted((age, person) for person, age in ages.items() if age is not None)
    return [person for _, person in youngest_first]


def _subgroups(dataset: Dataset) -> Table:
    controls = _by_age(dataset, CONTROL)[_DROPPED_CONTROLS:]
    patients = _by_age(dataset, PD)[:-_DROPPED_PATIENTS]
    kept = {*controls, *patients, *_by_age(dataset, ALS)}
    matched = dataset.where(lambda observation: observation.person in kept)
    rows: list[Cells] = []
    for part, a, b, who in (
        (dataset, HD, PD, "all stages"),
        (dataset, HD, ALS, "all stages"),
        (matched, ALS, CONTROL, "matched for age"),
        (matched, PD, CONTROL, "matched for age"),
    ):
        p_values = [_p(part, a, b, name) for name in FEATURES]
        made = [p for p in p_values if p is not None]
        count = sum(p < ALPHA for p in made) if made else None
        rows.append({"Comparison": f"{a} and {b}, {who}", "Measures of 10 with p < 0.05": count})
    return make_table("ren-subgroups", "Ren subgroups", rows)
