"""Set the body model against other programs' results: ``python -m scripts.check_body_model DATA_FOLDER``.

The model sees the placed markers and the tape measurements, and none of the other program's outputs or offsets.
"""

import argparse
import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np

from gaitlab.body import with_joints
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, AngleSource, Array, BodySetup, Role, Setup, Side, Task, Trial, Visit
from gaitlab.readers import read_trial
from gaitlab.reference.sets import available_sets
from gaitlab.toolkit import joints, scores
from gaitlab.visit import read_visit
from gaitlab.visit.findings import Kind

NINE = tuple(angle.key for angle in scores.ANGLES)
SAGITTAL = ("pelvic_tilt", "hip_flexion", "knee_flexion", "ankle_dorsiflexion")
MOMENTS = ("hip_extensor_moment", "knee_extensor_moment", "ankle_plantarflexor_moment")
ABDUCTOR_MOMENTS = ("hip_abductor_moment", "knee_abductor_moment")
POWERS = ("hip_power", "knee_power", "ankle_power")
_PLACED = re.compile(r"SACR|[LR](ASI|PSI|THI|KNE|TIB|ANK|HEE|TOE|KAX|KD1|KD2|MED|MKNE|MMAL)")


@dataclass(frozen=True)
class Subject:
    """One person of a Plug-in Gait lab, with the two settings that the lab's files do not store."""

    static: str
    walk: str
    marker_diameter_mm: float
    foot_flat: bool


SUBJECTS = {
    "child": Subject("model/pig-child/static.c3d", "model/pig-child/walk.c3d", 10, True),
    "plain 1": Subject("model/pig-plain-1/static.c3d", "model/pig-plain-1/walk.c3d", 16, True),
    "plain 2": Subject("model/pig-plain-2/static.c3d", "model/pig-plain-2/walk.c3d", 16, True),
    "not flat": Subject("model/pig-not-flat/static.c3d", "model/pig-not-flat/climb.c3d", 14, False),
    "device 1": Subject("model/pig-kad/static.c3d", "model/pig-kad/walk.c3d", 14, True),
    "device 2": Subject("visits/one-adult/trial1.c3d", "visits/one-adult/trial2.c3d", 14, True),
    "offsets changed": Subject("visits/five-trials/trial1.c3d", "visits/five-trials/trial3.c3d", 14, True),
    "lab's variant": Subject("model/pig-lab-variant/static.c3d", "model/pig-lab-variant/walk.c3d", 10, False),
}

read = cache(read_trial)


def modelled(walk: Trial, static: Trial | None, body: BodySetup | None = None) -> Trial:
    """A walk as it was read, with our joints."""
    body = replace(body or BodySetup(), angles=AngleSource.MODEL)
    standing = static and prepare_trial(static, Setup(Task.STATIC))
    person = walk.person.completed(static.person if static else None)
    prepared = prepare_trial(walk, Setup(Task.WALK, person, body=replace(body, angles=AngleSource.FILE)))
    return with_joints(replace(prepared, setup=replace(prepared.setup, body=body)), standing)


def placed_only(trial: Trial, measured: bool = True) -> Trial:
    """Without Vicon's outputs and virtual markers. Under a knee alignment device, the knee marker is one too."""
    names = {channel.name for channel in trial.channels if _PLACED.fullmatch(channel.name)}
    if "LKD1" in names:
        names -= {"LKNE", "RKNE"}
    channels = tuple(channel for channel in trial.channels if channel.name in names)
    measurements_mm = trial.measurements_mm if measured else {}
    return replace(trial, channels=channels, measurements_mm=measurements_mm, setup=Setup())


def against_vicon(data: Path, subject: Subject, measured: bool = True, static: bool = True) -> dict[str, float]:
    """Each curve's RMS difference in the worse leg. Moments and powers are compared in the clean plate hits."""
    walk = read(data / subject.walk)
    body = BodySetup(marker_diameter_mm=subject.marker_diameter_mm if measured else None, foot_flat=subject.foot_flat)
    standing = placed_only(read(data / subject.static), measured) if static else None
    ours = modelled(placed_only(walk, measured), standing, body)
    errors: dict[str, float] = {}
    for side in FEET:
        theirs = joints.signals(walk, side)
        for variable, channel in joints.signals(ours, side).items():
            if variable not in theirs:
                continue
            difference = channel.data - theirs[variable].data
            if variable.role is not Role.JOINT_ANGLE:
                difference = difference[_in_stance(ours, side, channel.times_s)]
            if np.isfinite(difference).any():
                errors[variable.key] = max(errors.get(variable.key, 0.0), _rms(difference))
    return errors


def against_opensim(data: Path) -> dict[str, float]:
    """The RMS difference of the hip's, knee's and ankle's flexion over both legs, and that left without its mean."""
    walk = read(data / "model/opensim/walk.trc")
    ours = modelled(walk, read(data / "model/opensim/static.trc"))
    errors = {}
    for joint in ("hip", "knee", "ankle"):
        differences = []
        for side in FEET:
            (theirs,), (own,) = walk.find(Role.JOINT_ANGLE, side, joint), ours.find(Role.JOINT_ANGLE, side, joint)
            differences.append(np.interp(theirs.times_s, own.times_s, own.data[:, 0]) - theirs.data)
        errors[joint] = _rms(np.array(differences))
        errors[f"{joint} shape"] = _rms(np.array([one - np.nanmean(one) for one in differences]))
    return errors


def healthy_adults(data: Path) -> list[Trial]:
    folders = sorted((data / "model/ior-adults").iterdir())
    return [modelled(read(folder / "walk.c3d"), read(folder / "static.c3d")) for folder in folders]


def deviation_indices(walks: list[Trial]) -> list[float]:
    """The GDI of each leg that has a whole stride."""
    results = [run_analysis(installed().get(scores.ANALYSIS), [walk]) for walk in walks]
    measures = [result.measure(scores.GDI.key, side) for result in results for side in FEET]
    return [measure.value for measure in measures if measure is not None and measure.value is not None]


def adults_with_a_joint_finding(data: Path) -> dict[int, list[str]]:
    """The findings on the joints or the gait scores, by each adult's number."""
    found = {}
    for number, walk in enumerate(healthy_adults(data), start=1):
        results = [run_analysis(installed().get(one), [walk]) for one in ("gait", joints.ANALYSIS, scores.ANALYSIS)]
        reading = read_visit(results, walk.person, Visit(date.today()), sets=available_sets())
        findings = [one for one in reading.findings if one.kind not in (Kind.CAUTION, Kind.WITHIN)]
        if texts := [one.text for one in findings if one.analysis != "gait"]:
            found[number] = texts
    return found


def _in_stance(walk: Trial, side: Side, times_s: Array) -> np.ndarray:
    loads = walk.find(Role.VERTICAL_FORCE, side)
    if not loads:
        return np.zeros(len(times_s), dtype=bool)
    return np.interp(times_s, loads[0].times_s, loads[0].data) > 0


def _rms(differences: Array) -> float:
    return float(np.sqrt(np.nanmean(differences**2)))


def _print_table(title: str, rows: dict[str, dict[str, float]], keys: tuple[str, ...], digits: int) -> None:
    print(f"\n{title}\n{'':16}", *keys)
    for name, errors in rows.items():
        print(f"{name:16}", *(f"{errors.get(key, np.nan):{len(key)}.{digits}f}" for key in keys))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    in_full = {name: against_vicon(data, subject) for name, subject in SUBJECTS.items()}
    _print_table("Against Vicon, RMS degrees in the worse leg", in_full, NINE, 2)
    unmeasured = {name: against_vicon(data, subject, measured=False) for name, subject in SUBJECTS.items()}
    _print_table("With no measurements", unmeasured, NINE, 2)
    alone = {name: against_vicon(data, subject, static=False) for name, subject in SUBJECTS.items()}
    _print_table("With no static", alone, NINE, 2)
    _print_table("In stance, N.m/kg and W/kg", in_full, (*MOMENTS, *ABDUCTOR_MOMENTS, *POWERS), 3)
    opensim = against_opensim(data)
    _print_table("Against OpenSim, RMS degrees", {"Gait2354": opensim}, tuple(opensim), 1)
    indices = deviation_indices(healthy_adults(data))
    print(f"\nHealthy adults: GDI {np.mean(indices):.1f} (SD {np.std(indices, ddof=1):.1f}) in {len(indices)} legs")
    for number, texts in adults_with_a_joint_finding(data).items():
        print(f"Adult {number}:", *texts)


if __name__ == "__main__":
    main()
