"""Set the events from markers alone against the labs' own: ``python -m scripts.check_marker_events DATA_FOLDER``.

Each person is scored with the two fitted delays as the other people alone would set them. The reference is the lab's
events, or the clean plate hits at 20 N on the two-belt treadmills and where nobody marked any.
"""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gaitlab.events.foot_paths import Foot, find_feet
from gaitlab.events.plate_forces import foot_forces
from gaitlab.events.strides import times_of
from gaitlab.events.swings import BRAKING_S, OFF_LAG_S, swing_times
from gaitlab.model import FEET, Array, EventKind, Side
from gaitlab.readers import read_trial

TOLERANCE_S = 0.03
_MISSED_S = 0.1  # in the fit, no error counts for more than this
_DELAYS_S = np.arange(0.010, 0.046, 0.001)
KINDS = (EventKind.CONTACT, EventKind.OFF)

# One pattern for each person's files.
PATIENTS = (
    "patients/asymmetric.c3d",
    "patients/crouch.c3d",
    "patients/parkinson-short-steps.c3d",
    "patients/parkinson-slow.c3d",
)
ON_BELTS = ("systems/slow-treadmill.c3d", "systems/split-belt.c3d")
LABELLED = (
    "c3d/HC002D*.c3d",
    "c3d/PiG_Motion-FlatFoot-Full.c3d",
    "c3d/PlugInC3D.c3d",
    "c3d/QCMAS.dynamic.c3d",
    "c3d/Qualisys.c3d",
    "c3d/encodings/pc_real.c3d",
    "c3d/treadmill_events.c3d",
    "visits/five-trials/trial[2-5].c3d",
    "visits/one-adult/trial2.c3d",
)
ON_PLATES = (
    "c3d/561xxa01_anonym.C3D",
    "c3d/ADemo1_rewrite_c3d_pc_integer.c3d",
    "c3d/BTS.c3d",
    "c3d/CB_Dynamic0003.c3d",
    "c3d/Gait.c3d",
    "c3d/type-4a.c3d",
    "systems/codamotion-stops.c3d",
)
GROUPS = {"Patients": PATIENTS, "Others, labelled": LABELLED, "On two belts": ON_BELTS, "On plates": ON_PLATES}

Errors = Mapping[tuple[EventKind, Side], Array]


@dataclass(frozen=True)
class Leg:
    """One foot in one recording, and its reference times of each kind."""

    foot: Foot
    true_s: Mapping[EventKind, list[float]]


def read_legs(data: Path, person: str) -> list[Leg]:
    legs = []
    for path in sorted(data.glob(person)):
        trial = read_trial(path)
        if person in ON_BELTS or person in ON_PLATES:
            events = foot_forces(replace(trial, events=())).events
        else:
            events = tuple(event for event in trial.events if 0 <= event.time_s <= trial.duration_s)
        for side, foot in find_feet(trial).items():
            legs.append(Leg(foot, {kind: times_of(events, kind, side) for kind in KINDS}))
    return legs


def errors_s(legs: Iterable[Leg], braking_s: float = BRAKING_S, off_lag_s: float = OFF_LAG_S) -> Errors:
    """The nearest event from the markers less each reference event."""
    errors: dict[tuple[EventKind, Side], list[float]] = {}
    for leg in legs:
        offs_s, contacts_s = np.array(swing_times(leg.foot, braking_s, off_lag_s), dtype=np.float64).T
        for kind, found_s in ((EventKind.CONTACT, contacts_s), (EventKind.OFF, offs_s)):
            own = errors.setdefault((kind, leg.foot.side), [])
            for true_s in leg.true_s[kind]:
                nearest = np.nanargmin(np.abs(found_s - true_s))
                own.append(found_s[nearest] - true_s)
    return {key: np.array(values) for key, values in errors.items()}


def sizes_s(errors: Errors, kind: EventKind) -> Array:
    return np.abs(np.concatenate([errors[kind, side] for side in FEET]))


def stance_bias_s(errors: Errors, side: Side) -> float:
    """NaN for a leg without reference events of both kinds."""
    contacts, offs = errors[EventKind.CONTACT, side], errors[EventKind.OFF, side]
    return float(offs.mean() - contacts.mean()) if len(contacts) and len(offs) else np.nan


def _mean_errors_s(legs: Sequence[Leg]) -> Array:
    """For each delay, the mean size of the contacts' and of the foot-offs' errors. Each delay moves one kind only."""
    rows = []
    for delay_s in _DELAYS_S:
        errors = errors_s(legs, delay_s, delay_s)
        rows.append([np.minimum(sizes_s(errors, kind), _MISSED_S).mean() for kind in KINDS])
    return np.array(rows)


def _fitted_s(mean_errors_s: Iterable[Array]) -> Array:
    """The two delays with the least error, each person counting the same."""
    return _DELAYS_S[np.sum(list(mean_errors_s), axis=0).argmin(axis=0)]


def _shares(people: Sequence[Errors]) -> str:
    parts = []
    for kind in KINDS:
        sizes = np.concatenate([sizes_s(errors, kind) for errors in people])
        within = sizes <= TOLERANCE_S
        parts.append(
            f"{kind}s {within.sum()} of {len(within)} ({within.mean():.0%}, worst {1000 * sizes.max():.0f} ms)"
        )
    return ", ".join(parts)


def print_agreement(data: Path) -> None:
    people: dict[str, list[Leg]] = {}
    for group in GROUPS.values():
        people |= {person: read_legs(data, person) for person in group}
    mean_errors_s = {person: _mean_errors_s(legs) for person, legs in people.items()}
    braking_s, off_lag_s = _fitted_s(mean_errors_s.values())
    print(f"Markers alone, within {1000 * TOLERANCE_S:.0f} ms, each person left out of the fit")
    print(f"  fitted on everyone: BRAKING_S {braking_s:.3f}, OFF_LAG_S {off_lag_s:.3f}")

    scored = {}
    for name, group in GROUPS.items():
        for person in group:
            delays_s = _fitted_s(errors for other, errors in mean_errors_s.items() if other != person)
            scored[person] = errors_s(people[person], *delays_s)
            biases = ", ".join(f"{side} {1000 * stance_bias_s(scored[person], side):+.0f}" for side in FEET)
            print(f"    {person}: {_shares([scored[person]])}; stance {biases} ms")
        print(f"  {name}: {_shares([scored[person] for person in group])}")
    print(f"  Everyone: {_shares(list(scored.values()))}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    print_agreement(parser.parse_args().data)
