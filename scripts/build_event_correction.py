"""Fit the correction of the events from markers: ``python -m scripts.build_event_correction DATA_FOLDER``.

It is a ridge regression of the rules' error on the foot's movement, in which each person counts the same.
``scripts.check_marker_events`` scores it with each lab left out.
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.linear_model import Ridge

from gaitlab import paths
from gaitlab.events._correction import SAMPLED_AT_S, Linear, case_of, features_of
from gaitlab.events._rule_events import events_by_rule
from gaitlab.events.edits import SAME_EVENT_S
from gaitlab.events.foot_paths import find_feet
from gaitlab.model import Array, EventKind
from scripts.event_walks import APART, Walk, Walker, read_walks

RIDGE_PENALTY = 50.0  # fitted: on standardised features, between the best for contacts and the best for foot-offs
CREDIT = (
    "Fitted by GaitLab on the clean force plate hits of public walks. They were recorded by the Willy Taillard "
    "Laboratory of Kinesiology, Geneva; Montefiori et al. 2019; the fifth Grand Challenge to Predict In Vivo Knee "
    "Loads (Fregly et al.); Fukuchi et al. 2018; Schreiber and Moissenet 2019; van der Zee et al. 2022; and the labs "
    "behind the samples of c3d.org, BTKData, C3D-parser, biomechZoo, OpenSim, GaitEventsAlgorithms and "
    "GaitEvent_MultiCondition_algo."
)


@dataclass(frozen=True, eq=False)
class Example:
    """One plate event. ``error_s`` is how much later it is than the rules' nearest; infinite if they give none."""

    walker: Walker
    kind: EventKind
    case: str
    features: Array
    error_s: float


def examples_of(walks: Iterable[Walk]) -> list[Example]:
    examples = []
    for walk in walks:
        for side, foot in find_feet(walk.trial).items():
            by_rule = events_by_rule(foot)
            for true in (event for event in walk.truth if event.side is side):
                alike = [event for event in by_rule if event.kind is true.kind]
                found = min(alike, key=lambda event: abs(event.time_s - true.time_s), default=None)
                error_s = np.inf if found is None else true.time_s - found.time_s
                features = features_of(foot, [found or true])[0]
                examples.append(Example(walk.walker, true.kind, case_of(foot, found or true), features, error_s))
    return examples


def fit(examples: Sequence[Example]) -> dict[str, Linear]:
    """A model for each case. The three patients whose contacts no correction reaches are not fitted on."""
    usable = [one for one in examples if np.isfinite(one.features).all() and abs(one.error_s) < SAME_EVENT_S]
    usable = [one for one in usable if one.walker.group != APART]
    counts = Counter((one.walker, one.kind) for one in usable)
    models = {}
    for case in sorted({one.case for one in usable}):
        own = [one for one in usable if one.case == case]
        features = np.array([one.features for one in own])
        mean, sd = features.mean(axis=0), features.std(axis=0)
        shares = [1 / counts[one.walker, one.kind] for one in own]
        ridge = Ridge(RIDGE_PENALTY).fit((features - mean) / sd, [one.error_s for one in own], shares)
        weights = ridge.coef_ / sd
        models[case] = Linear(weights, float(ridge.intercept_ - weights @ mean), float(features.max(axis=1).min()))
    return models


def write(data: Path) -> None:
    examples = examples_of(read_walks(data))
    fitted_on = [one for one in examples if one.walker.group != APART]
    stored = {
        "credit": CREDIT,
        "people": len({one.walker for one in fitted_on}),
        "events": len(fitted_on),
        "features": "For each time: asinh(v / 0.2 m/s) of rear forward, rear up, front forward and front up.",
        "times_s": SAMPLED_AT_S.round(3).tolist(),
        "models": {
            case: {
                "intercept_s": round(model.intercept_s, 8),
                "least_peak": round(model.least_peak, 4),
                "weights": model.weights.round(8).tolist(),
            }
            for case, model in fit(examples).items()
        },
    }
    paths.resource("events", "correction.json").write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    write(parser.parse_args().data)
