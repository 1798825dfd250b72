"""The public walks with clean plate hits, by lab and person, for fitting and scoring the events from markers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from gaitlab.events import repaired_markers
from gaitlab.events.plate_forces import foot_forces
from gaitlab.model import Event, Trial
from gaitlab.readers import read_trial

PATIENTS, HEALTHY, OTHERS, APART = "Patients", "Healthy people", "Other public walks", "Three late patients"
EDGE_S = 0.06  # our choice: the markers cannot show an event this near the end of a recording


@dataclass(frozen=True)
class Walker:
    """``files`` is a pattern, and the files of one folder are one visit. Where in doubt, labs count as one."""

    group: str
    lab: str
    files: str


def _own_labs(group: str, *files: str) -> list[Walker]:
    return [Walker(group, pattern, pattern) for pattern in files]


WALKERS = (
    *(Walker(PATIENTS, "Geneva", f"events/cerebral-palsy-{number}/**/*.c3d") for number in (1, 2, 3)),
    *_own_labs(PATIENTS, "events/juvenile-arthritis/*.c3d", "events/knee-replacement/*.c3d", "events/clinic-1/*.c3d"),
    Walker(PATIENTS, "C3D-parser", "events/clinic-2/*.c3d"),
    *(Walker(HEALTHY, "Basel", f"events/healthy-basel/person-{number:02}/*.c3d") for number in range(1, 15)),
    *(Walker(HEALTHY, "c3d.org sample 26", f"events/healthy-adult-{number}/*.c3d") for number in (1, 2)),
    Walker(HEALTHY, "BMClab", "events/healthy-treadmill/*.c3d"),
    Walker(OTHERS, "BMClab", "systems/slow-treadmill.c3d"),
    *(Walker(OTHERS, "Schreiber", f"model/ior-adults/{number:02}/walk.c3d") for number in range(1, 13)),
    Walker(OTHERS, "C3D-parser", "visits/five-trials/trial[2-5].c3d"),
    Walker(OTHERS, "C3D-parser", "visits/one-adult/trial2.c3d"),
    Walker(OTHERS, "Vicon", "model/pig-plain-1/walk.c3d"),
    Walker(OTHERS, "Vicon", "model/pig-plain-2/walk.c3d"),
    Walker(OTHERS, "Vicon", "c3d/PlugInC3D.c3d"),
    *_own_labs(
        OTHERS,
        "c3d/561xxa01_anonym.C3D",
        "c3d/ADemo1_rewrite_c3d_pc_integer.c3d",
        "c3d/BTS.c3d",
        "c3d/CB_Dynamic0003.c3d",
        "c3d/Gait.c3d",
        "c3d/HC002D06.c3d",
        "c3d/QCMAS.dynamic.c3d",
        "c3d/Qualisys.c3d",
        "c3d/treadmill_events.c3d",
        "c3d/type-4a.c3d",
        "model/opensim/walk.trc",
        "systems/codamotion-stops.c3d",
        "systems/split-belt.c3d",
    ),
    Walker(APART, "C3D-parser", "patients/asymmetric.c3d"),
    Walker(APART, "BMClab", "patients/parkinson-slow.c3d"),
    *_own_labs(APART, "patients/crouch.c3d"),
)


@dataclass(frozen=True, eq=False)
class Walk:
    """A recording without the lab's events. ``truth`` has the ends of its clean plate hits."""

    walker: Walker
    visit: Path
    trial: Trial
    truth: tuple[Event, ...]


def read_walks(data: Path, groups: tuple[str, ...] = (PATIENTS, HEALTHY, OTHERS, APART)) -> Iterator[Walk]:
    for walker in WALKERS:
        for path in sorted(data.glob(walker.files)) if walker.group in groups else ():
            trial = repaired_markers(replace(read_trial(path), events=()))
            truth = (event for event in foot_forces(trial).events if EDGE_S < event.time_s < trial.duration_s - EDGE_S)
            yield Walk(walker, path.parent, trial, tuple(truth))
