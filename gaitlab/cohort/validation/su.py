"""Su et al. 2015: asymmetry in gaitpdb."""

from itertools import combinations

from gaitlab.cohort.classification import Answer
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.methods import METHODS
from gaitlab.cohort.physionet import CONTROL, PD
from gaitlab.cohort.statistics.differences import auc
from gaitlab.cohort.statistics.samples import mean
from gaitlab.cohort.tables import Cells, make_table
from gaitlab.cohort.validation.bench import (
    Bench,
    Findings,
    against_controls,
    auc_of,
    described,
    note_of,
    t_test_of,
    values,
)
from gaitlab.contract import Context

_DISCRETE = {
    "step_time": "Step time",
    "stance_time": "Stance time",
    "double_stance_time": "Double-stance time",
    "peak1": "First peak",
    "dip": "Dip",
    "peak2": "Second peak",
    "loading_rate": "Loading rate",
    "push_off_rate": "Push-off rate",
}
_WAVELETS = ("bior4.4", "sym4", "sym9", "coif1", "coif4", "db4", "db11", "db12", "db13", "db14", "db15", "db16")
_BANDS = ("A4", "D4", "D3", "D2", "D1")


def _id(band: str, wavelet: str) -> str:
    return f"asymmetry.alpha_{band.lower()}_{wavelet.replace('.', '_')}"


_SHAPES = {**{name: _id("D4", name) for name in ("sym9", "db14", "coif1")}, "whole curve": "asymmetry.alpha_profile"}
# The combination that the paper puts forward.
FEATURES = (_SHAPES["sym9"], _SHAPES["db14"])


def findings(bench: Bench, context: Context) -> Findings:
    dataset = bench.measure(bench.cohort, {"asymmetry": {"wavelets": ",".join(_WAVELETS)}}, context.part(0, 0.5))
    discrete = [_compared(dataset, label, f"asymmetry.{key}_asymmetry") for key, label in _DISCRETE.items()]
    wavelets = [_wavelet_row(dataset, wavelet) for wavelet in _WAVELETS]
    bands = [_bands_row(dataset, group) for group in (CONTROL, PD)]
    answers = _networks(bench, context.part(0.5, 1))
    networks = [_network_row(name, item) for name, item in answers.items()]
    tables = (
        make_table("su-1", "Su table 1", discrete),
        make_table("su-2", "Su table 2", wavelets),
        make_table("su-3", "Su table 3", [_compared(dataset, label, name) for label, name in _SHAPES.items()]),
        make_table("su-bands", "Su bands of db14", bands),
        make_table("su-mlp", "Su MLP", networks),
    )
    return Findings(tables, [{f"MLP (Su), {name}": answers[name] for name in ("coif1", "sym9 + db14")}])


def _wavelet_row(dataset: Dataset, wavelet: str) -> Cells:
    return {"Wavelet": wavelet, **{band: t_test_of(dataset, _id(band, wavelet)) for band in _BANDS}}


def _bands_row(dataset: Dataset, group: str) -> Cells:
    return {"Group": group, **{band: mean(values(dataset, group, _id(band, "db14"))) for band in _BANDS}}


def _networks(bench: Bench, context: Context) -> dict[str, Answer]:
    """One for each combination of the shapes, by its name."""
    jobs = {}
    for size in range(1, len(_SHAPES) + 1):
        for names in combinations(_SHAPES, size):
            question = against_controls(PD, [_SHAPES[name] for name in names])
            jobs[" + ".join(names)] = question, METHODS["su-mlp"]
    return dict(zip(jobs, bench.classify(list(jobs.values()), context), strict=True))


def _network_row(name: str, item: Answer) -> Cells:
    row: Cells = {"Measures": name}
    if item.outcome is not None:
        row["Accuracy"] = item.outcome.accuracy.value
        row["Sensitivity"] = item.outcome.sensitivity.value
        row["Specificity"] = item.outcome.specificity.value
        row["PPV"] = item.outcome.positive_predictive_value
    row["AUC"] = auc_of(item)
    return row | note_of(item)


def _compared(dataset: Dataset, label: str, variable_id: str) -> Cells:
    area = auc(values(dataset, CONTROL, variable_id), values(dataset, PD, variable_id))
    return {
        "Measure": label,
        **described(dataset, (CONTROL, PD), variable_id),
        "t-test p": t_test_of(dataset, variable_id),
        "AUC": area,
    }
