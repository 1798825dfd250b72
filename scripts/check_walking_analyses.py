"""Set the walking analyses against their papers: ``python -m scripts.check_walking_analyses DATA_FOLDER``.

The folder holds ``gaitndd/`` and ``gaitpdb/``. Every person is analysed afresh with the default settings, which takes
a few minutes. The exit status is 1 if a figure lies outside its limit.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import scipy

from gaitlab.cohort import physionet
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.physionet import ALS, CONTROL, HD, PD
from gaitlab.cohort.runner import measure_cohort
from gaitlab.cohort.statistics.differences import auc
from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.model import Array, Side
from gaitlab.toolkit.classifiers import measure_id

# Group means from Ren et al. 2017 and Su et al. 2015.
REN = {
    "stride_w": {CONTROL: 9.2e-6, PD: 1.7e-4, HD: 5.5e-4, ALS: 9.7e-4},
    "stride_energy_ratio": {CONTROL: 0.91, PD: 3.89, HD: 5.49, ALS: 3.10},
}
REN_FACTOR = 2  # the means rest on a few very irregular walks, so only their order of size can agree
SU_PEAK1 = {CONTROL: 0.024, PD: 0.034}
SU_PEAK1_TOLERANCE = 0.004  # under half of the difference between the groups
LEAST_AUC = (
    ("asymmetry", "alpha_d4_sym9", 0.78),
    ("asymmetry", "alpha_d4_db14", 0.78),
    ("asymmetry", "alpha_d4_coif1", 0.78),
    ("causal", "d1_mean", 0.60),
)

# (what was found, whether it is within its limit, or None if it has none)
Finding = tuple[str, bool | None]
VERDICTS = {None: "", True: "ok", False: "OUTSIDE"}


def measured(database: physionet.Database, data: Path, *analyses: str) -> Dataset:
    context = Context(workers=os.cpu_count() or 1)
    with physionet.opened(database, data / database.id, context) as cohort, tempfile.TemporaryDirectory() as unused:
        plugins = [installed().get(analysis) for analysis in analyses]
        return measure_cohort(physionet.first_walks(cohort), plugins, context=context, cache=Cache(Path(unused)))


def values(people: Dataset, analysis: str, key: str, group: str) -> Array:
    column = people.of_groups(group).column(measure_id(analysis, key, Side.BOTH))
    return column[np.isfinite(column)]


def rhythm_findings(people: Dataset) -> Iterator[Finding]:
    for key, published in REN.items():
        found = {group: values(people, "rhythm-emd", key, group) for group in published}
        for group, own in found.items():
            limit = f"within a factor of {REN_FACTOR} of {published[group]:g}"
            text = f"{key}, {group} ({len(own)}): {own.mean():.3g}, {limit}"
            yield text, bool(1 / REN_FACTOR <= own.mean() / published[group] <= REN_FACTOR)
        yield f"{key}: controls lowest", min(found, key=lambda group: found[group].mean()) == CONTROL
    means = (f"{group} {values(people, 'rhythm-emd', 'stride_w_ranked', group).mean():.2f}" for group in people.groups)
    yield f"stride_w_ranked: {', '.join(means)}", None


def force_findings(people: Dataset) -> Iterator[Finding]:
    for group, published in SU_PEAK1.items():
        own = values(people, "asymmetry", "peak1_asymmetry", group)
        text = f"peak1_asymmetry, {group} ({len(own)}): {own.mean():.4f}, within {SU_PEAK1_TOLERANCE} of {published}"
        yield text, bool(abs(own.mean() - published) <= SU_PEAK1_TOLERANCE)
    for analysis, key, least in LEAST_AUC:
        text, area = _separation(people, analysis, key)
        yield f"{text}, {least} or more", area >= least
    for key in ("alpha_profile", "step_time_asymmetry", "stance_time_asymmetry", "double_stance_time_asymmetry"):
        yield _separation(people, "asymmetry", key)[0], None
    strength = people.column(measure_id("causal", "d1_mean", Side.BOTH))
    share = people.column(measure_id("causal", "imf1_power_share", Side.BOTH))
    yield f"d1_mean against imf1_power_share: Spearman {_spearman(strength, share):.3f}", None


def _separation(people: Dataset, analysis: str, key: str) -> tuple[str, float]:
    controls, patients = (values(people, analysis, key, group) for group in (CONTROL, PD))
    area = auc(controls, patients) or 0.0
    means = f"controls ({len(controls)}) {controls.mean():.3f}, patients ({len(patients)}) {patients.mean():.3f}"
    return f"{key}: {means}, AUC {area:.3f}", area


def _spearman(first: Array, second: Array) -> float:
    return float(scipy.stats.spearmanr(first, second, nan_policy="omit").statistic)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    tables = measured(physionet.GAITNDD, data, "rhythm-emd")
    walks = measured(physionet.GAITPDB, data, "asymmetry", "causal")
    findings = [*rhythm_findings(tables), *force_findings(walks)]
    for text, met in findings:
        print(f"{VERDICTS[met]:8}{text}")
    problems = (*tables.problems, *walks.problems)
    for problem in problems:
        print(f"{'FAILED' if problem.failure else 'note':8}{problem.subject}: {problem.text}")
    return int(any(met is False for _, met in findings) or any(problem.failure for problem in problems))


if __name__ == "__main__":
    sys.exit(main())
