"""Rebuild the screening models in resources/screening from the public databases.

    python -m scripts.build_screening --gaitndd PATH --gaitpdb PATH

Run it whenever an analysis that the models use gives other numbers.
"""

import argparse
import json
from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import numpy as np

from gaitlab import paths
from gaitlab.cli.progress import cancellable
from gaitlab.cohort import physionet
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import sample_for
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.export import steps_of
from gaitlab.cohort.learning.methods import METHODS
from gaitlab.cohort.physionet import AGE, CONTROL, GAITNDD, PD
from gaitlab.cohort.statistics.samples import present
from gaitlab.cohort.validation import own, peng, ren, su, wu
from gaitlab.cohort.validation.bench import Bench, against_controls, prepare
from gaitlab.contract import Context
from gaitlab.model import Source

# Whatever a model's own measures are, these say whether a walk is of the kind that it was trained on.
GATES = ("gait.cadence", "gait.stance_percent", "gait.stride_count")


def designs(bench: Bench) -> list[tuple[str, str, str, Sequence[str]]]:
    """Each model's family, classifier, group and measures. None is chosen by its AUC."""
    everything = own.features(bench.dataset)
    if bench.database is GAITNDD:
        return [
            *(("combined", "combined", group, everything) for group in ren.PATIENTS),
            ("wu", "wu-lssvm", PD, wu.FEATURES),
            *(("ren", "ren-logistic", group, ren.FEATURES) for group in ren.PATIENTS),
        ]
    return [
        ("combined", "combined", PD, everything),
        ("su", "su-mlp", PD, su.FEATURES),
        ("peng", "peng-logistic", PD, peng.FEATURES),
    ]


def build(bench: Bench, method_id: str, group: str, measures: Sequence[str], context: Context) -> dict[str, Any]:
    question = against_controls(group, measures)
    method = replace(METHODS[method_id], bags=bench.bags)
    (answer,) = bench.classify([(question, method)], context)
    outcome = answer.outcome
    if outcome is None:
        raise SystemExit(f"{method.title}, {group}: {answer.note}")
    sample = sample_for(bench.dataset, question)
    people = bench.dataset.where(lambda observation: observation.person in sample.people)
    tested = np.isfinite(outcome.scores).any(axis=0)
    held_out = np.nanmean(outcome.scores[:, tested], axis=0)
    labels = sample.labels[tested]
    names = list(dict.fromkeys([*GATES, *measures]))
    analyses = {name.partition(".")[0] for name in names}
    sources: list[Source] = []
    versions = {}
    for row in people.rows:
        for result in row.results:
            sources += result.provenance.sources
            if result.provenance.analysis in analyses:
                versions[result.provenance.analysis] = result.provenance.plugin_version
    durations_s = [source.duration_s for source in sources]
    return {
        "database": f"{bench.database.title} ({bench.database.credit})",
        "device": sources[0].device.value,
        "analyses": versions,
        "durations_s": [round(min(durations_s), 1), round(max(durations_s), 1)],
        "checksums": sorted({source.checksum[:12] for source in sources}),
        "controls": _described(people.of_groups(CONTROL), held_out[~labels]),
        "patients": _described(people.of_groups(group), held_out[labels]),
        "validation": method.scheme.title,
        "auc": _rounded(astuple(outcome.auc)),
        "sensitivity": _rounded(astuple(outcome.sensitivity)),
        "specificity": _rounded(astuple(outcome.specificity)),
        "ranges": {name: _rounded(np.nanpercentile(people.column(name), [0, 50, 100])) for name in names},
        "measures": list(measures),
        "probe": _probe(people.of_groups(CONTROL), measures),
        "steps": steps_of(method.train(sample.features, sample.labels, 0, context)),
    }


def _rounded(values: Iterable[Any]) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def _described(group: Dataset, scores: np.ndarray) -> dict[str, Any]:
    ages = present(group.score(AGE))
    if not ages.size:
        raise SystemExit("The database's description file is needed: a model says how old its people were.")
    return {
        "people": len(group.rows),
        "ages": [round(ages.mean()), round(ages.min()), round(ages.max())],
        "scores": np.sort(scores).round(3).tolist(),
    }


def _probe(group: Dataset, measures: Sequence[str]) -> dict[str, Any]:
    """One recording's training values, by which a test notices that an analysis has changed."""
    row = group.rows[0]
    values = {name: float(f"{row.values[name]:.6g}") for name in measures if name in row.values}
    return {"file": row.observation.recordings[0].title, "values": values}


def _json_text(model: dict[str, Any]) -> str:
    """One line a key, so that a rebuild shows in a diff what it changed."""
    lines = [f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in model.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for database in physionet.DATABASES:
        parser.add_argument(f"--{database.id}", type=Path, metavar="PATH")
    parser.add_argument("--out", type=Path, default=paths.resource("screening"))
    parser.add_argument("--reuse", action="store_true", help="reuse results; only if no analysis has changed since")
    arguments = parser.parse_args()
    given = {database: getattr(arguments, database.id) for database in physionet.DATABASES}
    sources = {database: path for database, path in given.items() if path}
    if not sources:
        parser.error("give --gaitndd, --gaitpdb or both")
    arguments.out.mkdir(parents=True, exist_ok=True)
    for database, path in sources.items():
        with cancellable(2) as context, physionet.opened(database, path, context) as cohort:
            bench = prepare(database, physionet.first_walks(cohort), context, Cache(reuse=arguments.reuse))
            for problem in bench.dataset.problems:
                print(f"{problem.subject}: {problem.text}")
            for family, method_id, group, measures in designs(bench):
                model = build(bench, method_id, group, measures, context)
                target = arguments.out / f"{database.id}_{family}_{group.lower()}.json"
                target.write_text(_json_text(model), encoding="utf-8", newline="\n")
                print(f"{target.name}: AUC {model['auc'][0]:.3f}")


if __name__ == "__main__":
    main()
