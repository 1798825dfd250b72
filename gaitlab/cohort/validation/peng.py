"""Peng et al. 2021: causal decomposition, and the four methods that it is compared with, in gaitpdb."""

from dataclasses import replace
from itertools import chain, product

from gaitlab.cohort.classification import Answer
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.methods import of_paper
from gaitlab.cohort.physionet import CONTROL, HOEHN_YAHR, PD, UP_AND_GO
from gaitlab.cohort.progress import context_parts
from gaitlab.cohort.statistics.association import correlate
from gaitlab.cohort.statistics.differences import rank_sum_p
from gaitlab.cohort.statistics.samples import jarque_bera_p, mean, present
from gaitlab.cohort.statistics.subsampling import critical_value, subsampled_rank_sum_p, subsampled_spearman
from gaitlab.cohort.tables import Cells, make_table
from gaitlab.cohort.validation.bench import Bench, Findings, against_controls, auc_of, by_title, note_of, values
from gaitlab.contract import Context
from gaitlab.model import Table

_BANDS = ("high", "mid", "low")
_METHODS = {
    "causal_index": "Causal index",
    "symmetry_index": "Symmetry index",
    "cross_correlation": "Cross-correlation",
}
_LEVELS = ("d1", "d2", "d3", "d4", "d5", "d6", "a6")
_STATISTICS = ("max", "min", "mean", "variance", "energy")
_CLASSIFIERS = {
    "peng-logistic": "logistic",
    "peng-mlp": "MLP",
    "peng-tree": "tree",
    "peng-svm": "SVM",
    "peng-knn": "k-NN",
}
_RANK_SUM = "Rank-sum"
_FUSED_P = "Harmonic mean p"

# One measure's figures, by test and then by column.
_Tests = dict[str, dict[str, float | None]]


def _measure_sets() -> dict[str, tuple[str, ...]]:
    """The rows of the paper's figures, each with the ids of its measures."""
    sets: dict[str, tuple[str, ...]] = {}
    for number, band in enumerate(_BANDS, 1):
        sets[f"Causal decomposition, {band}"] = (f"causal.d{number}_mean",)
    for (key, label), band in product(_METHODS.items(), _BANDS):
        sets[f"{label}, {band}"] = (f"band-measures.{band}_{key}",)
    for band in _BANDS:
        features = product(_LEVELS, _STATISTICS)
        sets[f"Wavelet features, {band}"] = tuple(f"band-measures.{band}_{level}_{kind}" for level, kind in features)
    return sets


_SETS = _measure_sets()
FEATURES = ("causal.d1_mean",)


def findings(bench: Bench, context: Context) -> Findings:
    names = list(chain.from_iterable(_SETS.values()))
    tested = {name: _tested(bench.dataset, name) for name, _ in context_parts(names, context.part(0, 0.05))}
    areas, curves = _classifiers(bench, context.part(0.05, 1))
    tables = (
        _means(bench.dataset),
        _figure("peng-4", "Peng figure 4", _RANK_SUM, tested),
        _figure("peng-5", "Peng figure 5", HOEHN_YAHR, tested),
        _figure("peng-6", "Peng figure 6", UP_AND_GO, tested),
        areas,
        _each_measure(tested),
    )
    return Findings(tables, [curves])


def _means(dataset: Dataset) -> Table:
    rows = []
    for number, band in enumerate(_BANDS, 1):
        label = f"Causal decomposition, {band}"
        (name,) = _SETS[label]
        row: Cells = {"Measure": label}
        for group in (CONTROL, PD):
            row[f"{group} mean"] = mean(values(dataset, group, name))
        row["Jarque-Bera p"] = jarque_bera_p(present(dataset.column(name)))
        row["Share of power (%)"] = mean(present(dataset.column(f"causal.imf{number}_power_share")))
        rows.append(row)
    return make_table("peng-means", "Peng means", rows)


def _classifiers(bench: Bench, context: Context) -> tuple[Table, dict[str, Answer]]:
    """The AUCs of every set of measures, and the classifiers of the paper's main one."""
    methods = [replace(method, bags=bench.bags) for method in of_paper("peng")]
    rows: list[Cells] = []
    curves = {}
    for label, part in context_parts(list(_SETS), context):
        question = against_controls(PD, _SETS[label])
        answers = bench.classify([(question, method) for method in methods], part)
        areas = {_CLASSIFIERS[item.method.id]: auc_of(item) for item in answers}
        rows.append({"Measure": label, **areas, **note_of(*answers)})
        if _SETS[label] == FEATURES:
            curves = by_title(answers)
    return make_table("peng-7", "Peng figure 7", rows), curves


def _tested(dataset: Dataset, variable_id: str) -> _Tests:
    """The plain tests of one measure, each followed by the paper's. Scores are followed among the patients."""
    groups = values(dataset, CONTROL, variable_id), values(dataset, PD, variable_id)
    tests: _Tests = {_RANK_SUM: {"Plain p": rank_sum_p(*groups), _FUSED_P: subsampled_rank_sum_p(*groups)}}
    patients = dataset.of_groups(PD)
    for score in (HOEHN_YAHR, UP_AND_GO):
        columns = patients.column(variable_id), patients.score(score)
        plain = correlate(*columns, ranked=True)
        fused = subsampled_spearman(*columns)
        tests[score] = {
            "Plain rho": plain.r,
            "Plain p": plain.p,
            "Mean rho": fused.rho if fused else None,
            "2.5%": fused.low if fused else None,
            "97.5%": fused.high if fused else None,
            _FUSED_P: fused.p if fused else None,
        }
    return tests


def _figure(key: str, title: str, test: str, tested: dict[str, _Tests]) -> Table:
    """Of a band's 35 wavelet features, the one with the smallest fused p stands for all."""
    critical = critical_value()
    rows: list[Cells] = []
    for label, names in _SETS.items():
        found = {name: tested[name][test][_FUSED_P] for name in names}
        fused_p = {name: p for name, p in found.items() if p is not None}
        best = min(fused_p, key=lambda name: fused_p[name], default=names[0])
        significant = sum(p < critical for p in fused_p.values())
        row: Cells = {"Measure": label, **tested[best][test], "Significant": None, "Note": ""}
        if fused_p:
            row["Significant"] = "yes" if significant else "no"
        if len(fused_p) > 1:
            _, feature = best.split("_", 1)
            row["Note"] = f"{significant} of {len(fused_p)}; shown: {feature}"
        rows.append(row)
    return make_table(key, title, rows)


def _each_measure(tested: dict[str, _Tests]) -> Table:
    rows = []
    for name, tests in tested.items():
        row: Cells = {"Measure": name}
        for test, figures in tests.items():
            row |= {f"{test}: {column}": figure for column, figure in figures.items()}
        rows.append(row)
    return make_table("peng-each", "Peng each measure", rows)
