"""Set the events from markers against clean plate hits: ``python -m scripts.check_marker_events DATA_FOLDER``.

From markers alone, each lab is scored with the correction fitted on the other labs. With the visit's plate hits, each
walk is scored without its own plates.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitlab.events import walk_evidence
from gaitlab.events._correction import correction_s
from gaitlab.events.event_source import detect
from gaitlab.events.strides import times_of
from gaitlab.model import EventKind
from scripts.build_event_correction import Example, examples_of, fit
from scripts.event_walks import APART, HEALTHY, OTHERS, PATIENTS, Walk, read_walks

KINDS = (EventKind.CONTACT, EventKind.OFF)
Errors = dict[tuple[str, EventKind], list[float]]  # in s, by group and kind; positive where the markers are late


def by_rules(examples: Iterable[Example]) -> Errors:
    errors: Errors = defaultdict(list)
    for one in examples:
        errors[one.walker.group, one.kind].append(-one.error_s)
    return errors


def with_labs_left_out(examples: Sequence[Example]) -> Errors:
    errors: Errors = defaultdict(list)
    for lab in sorted({one.walker.lab for one in examples}):
        models = fit([one for one in examples if one.walker.lab != lab])
        for one in examples:
            if one.walker.lab == lab:
                errors[one.walker.group, one.kind].append(correction_s(one.features, models[one.case]) - one.error_s)
    return errors


def with_other_passes(walks: Sequence[Walk], fewest_hits: int, most_hits: float = np.inf) -> Errors:
    """For the legs that have so many clean hits in the visit's other passes."""
    errors: Errors = defaultdict(list)
    evidence = {walk: walk_evidence(walk.trial) for walk in walks}
    for walk in walks:
        same_visit = (other for other in walks if (other.walker, other.visit) == (walk.walker, walk.visit))
        visit = [evidence[other] for other in same_visit if other is not walk]
        found = detect(replace(walk.trial, plates=()), visit).events
        for true in walk.truth:
            assert true.side is not None
            hits = sum(len(other.patterns.get((true.kind, true.side), ())) for other in visit)
            if fewest_hits <= hits <= most_hits:
                apart_s = [time_s - true.time_s for time_s in times_of(found, true.kind, true.side)]
                errors[walk.walker.group, true.kind].append(min(apart_s, key=abs, default=np.inf))
    return errors


def share_within(errors_s: Sequence[float], tolerance_s: float) -> float:
    return float(np.mean(np.abs(errors_s) <= tolerance_s))


def _print(title: str, errors: Errors) -> None:
    print(title)
    for group in (PATIENTS, HEALTHY, OTHERS, APART):
        for kind in KINDS:
            if own := errors.get((group, kind)):
                shares = f"{share_within(own, 0.03):.1%} within 30 ms, {share_within(own, 0.02):.1%} within 20 ms"
                print(f"  {group}, {len(own)} {kind}s: {shares}, median {1000 * np.median(own):+.0f} ms")


def print_agreement(data: Path) -> None:
    walks = list(read_walks(data))
    examples = examples_of(walks)
    _print("The rules alone", by_rules(examples))
    _print("Markers alone, each lab left out of the fit", with_labs_left_out(examples))
    _print("With one hit of the leg in another pass", with_other_passes(walks, 1, 1))
    _print("With two or more hits of the leg in other passes", with_other_passes(walks, 2))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    print_agreement(parser.parse_args().data)
