"""The accuracy figures of docs/methods/foot-sensors.md: python -m scripts.check_foot_sensors DATA

DATA is the folder of public recordings. Its worn/README.md says where each reference comes from.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from gaitlab.engine.loading import load_trial
from gaitlab.model import FEET, Array, EventKind, SpanKind, Stride, Trial

Reference = dict[str, Any]
_SAME_EVENT_S = 0.15  # our choice
_REFERENCE_KEYS = {EventKind.CONTACT: "contacts", EventKind.OFF: "foot_offs"}


def walks(data: Path, folder: str) -> Iterator[tuple[Trial, Reference]]:
    """Each recording of a set as a prepared trial, with its reference values."""
    for path in sorted(Path(data, "worn", folder).glob("*.csv")):
        yield load_trial(path), json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))


def errors_s(trial: Trial, reference: Reference, kind: EventKind, outside: Sequence[float] = (0, 0)) -> Array:
    """For each of the reference's events that is not within ``outside``, how much later the nearest found one is."""
    errors = []
    for side in FEET:
        found_s = np.array(trial.event_times(kind, side))
        for true_s in reference[_REFERENCE_KEYS[kind]][side]:
            if not outside[0] <= true_s <= outside[1]:
                errors.append(min(found_s - true_s, key=abs))
    return np.array(errors)


def speed_m_s(trial: Trial) -> float:
    return fmean([stride.length_m / stride.stride_s for stride in trial.used_strides() if stride.length_m])


def stride_length_m(trial: Trial) -> float:
    return fmean([stride.length_m for stride in trial.used_strides() if stride.length_m])


def cadence(trial: Trial) -> float:
    return 120 / fmean([stride.stride_s for stride in trial.used_strides()])


def length_errors_m(trial: Trial, reference: Reference) -> Array:
    errors = []
    for side, start_s, _, true_m in reference["strides"]:
        for stride in trial.strides:
            if stride.side == side and abs(stride.start_s - start_s) < _SAME_EVENT_S and stride.length_m:
                errors.append(stride.length_m - true_m)
    return np.array(errors)


def used_in_turn(trial: Trial, reference: Reference) -> list[Stride]:
    """The strides that are used although their swing overlaps the reference's turn."""
    start_s, end_s = reference["turn"]
    return [stride for stride in trial.used_strides() if start_s < stride.end_s and (stride.off_s or 0) < end_s]


def _spread(errors: Array) -> str:
    near = 1000 * errors[np.abs(errors) < _SAME_EVENT_S]
    return f"{len(near)} of {len(errors)} found, {near.mean():+.0f} ms (SD {near.std():.0f})"


def main(data: Path) -> None:
    for trial, reference in walks(data, "stroke"):
        counts = f"{len(trial.used_strides())} of {len(trial.strides)} strides used"
        print(f"{trial.name}: {speed_m_s(trial):.3f} m/s, belt {reference['speed_m_s']}; {counts}")
    for trial, reference in walks(data, "mocap"):
        contacts_s = errors_s(trial, reference, EventKind.CONTACT)
        lengths_m = length_errors_m(trial, reference)
        print(f"{trial.name}: contacts {_spread(contacts_s)}, {np.mean(np.abs(contacts_s) < 0.03):.0%} within 30 ms")
        print(f"  foot-offs {_spread(errors_s(trial, reference, EventKind.OFF))}")
        print(f"  {len(lengths_m)} strides' lengths {100 * lengths_m.mean():+.1f} cm (SD {100 * lengths_m.std():.1f})")
        print(f"  stride length {stride_length_m(trial):.3f} m, true {reference['stride_length_m']}")
        print(f"  speed {speed_m_s(trial):.3f} m/s, true {reference['speed_m_s']}")
        print(f"  cadence {cadence(trial):.1f}, true {reference['cadence_steps_min']}")
    for trial, reference in walks(data, "corridor"):
        turns = [f"{span.start_s:.1f}-{span.end_s:.1f}" for span in trial.spans if span.kind is SpanKind.TURN]
        contacts = _spread(errors_s(trial, reference, EventKind.CONTACT, reference["turn"]))
        print(f"{trial.name}: straight contacts {contacts}; {len(trial.used_strides())} of {len(trial.strides)} used")
        print(f"  turns {turns}, true {reference['turn']}; {len(used_in_turn(trial, reference))} strides used in it")
    for trial, reference in walks(data, "insole"):
        contacts, offs = (_spread(errors_s(trial, reference, kind)) for kind in _REFERENCE_KEYS)
        print(f"{trial.name}: contacts {contacts}; foot-offs {offs}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
