"""The share of healthy people, and of patients, with any `outside` finding: python -m scripts.check_findings DATA

It prints the table in docs/methods/findings.md. Every person goes through the report's own rules. Where a source gives
only figures or curves, they are put into a result, as an analysis would. The reference is built again without the
person, or without their lab, unless the line says otherwise.
"""

import argparse
import csv
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from statistics import fmean

import numpy as np

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, Array, BodyModel, Conditions, Device, Person, Result, Series, Side, Source, Task, Visit
from gaitlab.model.result import Provenance
from gaitlab.readers import read_trial
from gaitlab.reference.fit import candidates
from gaitlab.reference.model import Group, ReferenceSet
from gaitlab.reference.sets import available_sets
from gaitlab.reference.statistics import band_of
from gaitlab.toolkit import joints, scores
from gaitlab.visit.findings import Kind, visit_findings
from gaitlab.visit.volunteers import Volunteer, build_set
from scripts import build_reference
from scripts.norms import adults, children, groups, patterns, spreads, tables

Line = tuple[str, str, Sequence[bool | None]]
Values = Mapping[tuple[str, Side], float]

_LEFT_OUT, _OTHER_LAB, _PATIENTS = "Left out", "Lab left out", "Patients"
_ADULT, _OLDER_ADULT, _CHILD = Person(age_years=45.0), Person(age_years=65.0), Person(age_years=10.0)
_WALK = Source("", "", "", Device.MARKERS, Task.WALK, 5.0, body_model=BodyModel.CONVENTIONAL)
# One pattern for each person who walks overground. PlugInC3D is not among them: a stiff hip shows it to be a patient's.
_C3D_WALKS = (
    "visits/five-trials/trial[2-5]",
    "visits/one-adult/trial2",
    *(f"c3d/{name}" for name in ("561xxa01_anonym", "ADemo1_*", "BTS", "CB_Dynamic0003", "Gait", "HC002D06")),
    *(f"c3d/{name}" for name in ("PiG_Motion-*", "QCMAS.dynamic", "Qualisys", "type-4a", "encodings/pc_real")),
    "systems/xsens",
    "systems/codamotion-stops",
)


def flagged(results: Sequence[Result], person: Person, sets: Sequence[ReferenceSet]) -> bool | None:
    """None if no reference fits: such a person must not count as one who raised no alarm."""
    kinds = {finding.kind for finding in visit_findings(results, person, Visit(date.today()), sets=sets)}
    return Kind.OUTSIDE in kinds if kinds & {Kind.OUTSIDE, Kind.WITHIN} else None


def _result(analysis: str, values: Values, source: Source = _WALK) -> Result:
    plugin = installed().get(analysis)
    quantities = {quantity.key: quantity for quantity in plugin.quantities}
    measures = tuple(quantities[key].of(value, side) for (key, side), value in values.items() if key in quantities)
    parameters = {scores.CONTROLS_SETTING: scores.published_controls().name}
    made = Provenance(analysis, plugin.title, False, plugin.version, parameters=parameters, sources=(source,))
    return Result(measures, provenance=made)


def _set(*own: Group) -> list[ReferenceSet]:
    return [ReferenceSet("Rebuilt", "", "", "", "", 0, own)]


def _insole_walkers(data: Path) -> dict[str, Volunteer]:
    with (data / "gaitpdb" / "demographics.txt").open(newline="") as file:
        listed = {row["ID"]: row for row in csv.DictReader(file, delimiter="\t")}
    walkers = {}
    with zipfile.ZipFile(data / "gaitpdb" / "first-walks.zip") as walks, tempfile.TemporaryDirectory() as scratch:
        for name in sorted(walks.namelist()):
            stem = Path(name).stem
            if stem.endswith("_01") and stem != build_reference._NOT_THEIR_OWN:
                row = listed[stem.removesuffix("_01")]
                mass_kg, age, speed = (build_reference._number(row[key]) for key in ("Weight", "Age", "Speed_01"))
                raw = read_trial(walks.extract(name, scratch))
                walkers[stem] = build_reference._volunteer(raw, Person(mass_kg, age_years=age), speed, ["gait"])
    return walkers


def insole_lines(data: Path) -> Iterator[Line]:
    walkers = _insole_walkers(data)
    controls = {name: walker for name, walker in walkers.items() if name[2:4] == "Co"}

    def without(prefix: str) -> list[ReferenceSet]:
        return [build_set("Rebuilt", [one for name, one in controls.items() if not name.startswith(prefix)])]

    who = "Insoles: gaitpdb's controls"
    yield who, _LEFT_OUT, [flagged(one.results, one.person, without(name)) for name, one in controls.items()]
    for study in ("Ga", "Ju", "Si"):
        sets = without(study)
        own = [one for name, one in controls.items() if name.startswith(study)]
        yield f"{who}, study {study}", _OTHER_LAB, [flagged(one.results, one.person, sets) for one in own]
    patients = [one for name, one in walkers.items() if name not in controls]
    sets = list(available_sets())
    yield "Insoles: Parkinson's (gaitpdb)", _PATIENTS, [flagged(one.results, one.person, sets) for one in patients]


def balance_lines(data: Path) -> Iterator[Line]:
    """Each person's four conditions together, each the mean of three stands."""
    columns = {("mean_velocity", "cm/s"): "COPvelo", ("ellipse_area", "cm²"): "COParea"}
    stands: dict[str, list[tuple[Result, Group]]] = defaultdict(list)
    for (_, eyes, surface), people in build_reference.published_stands(data).items():
        conditions = Conditions(eyes=eyes, surface=surface)
        source = Source("", "", "", Device.FORCE_PLATE, Task.STANDING, 60.0, conditions)
        for name, own in people.items():
            values, bands = {}, []
            for (key, unit), column in columns.items():
                values[key, Side.BOTH] = fmean(float(row[column]) for row in own)
                others = [[float(row[column]) for row in rows] for other, rows in people.items() if other != name]
                bands.append(band_of(key, unit, False, others))
            group = Group("sway", source.device, (50, 70), conditions=conditions, bands=tuple(filter(None, bands)))
            stands[name].append((_result("sway", values, source), group))
    found = []
    for pairs in stands.values():
        results, own_groups = zip(*pairs, strict=True)
        found.append(flagged(results, _ADULT, _set(*own_groups)))
    yield "Standing, four conditions: Balance Data Set", _LEFT_OUT, found


def _angle_results(limbs: Array) -> list[Result]:
    percent = np.linspace(0, 100, scores.POINTS)
    measures = spreads.limb_measures(limbs[None], scores.published_controls()) | patterns.measures(limbs[None])
    values: dict[tuple[str, Side], float] = {}
    curves = []
    for leg, side in enumerate(FEET):
        values |= {(key, side): float(own[0, leg]) for key, own in measures.items()}
        for angle, curve in zip(scores.ANGLES, limbs[leg], strict=True):
            curves.append(Series(angle.key, angle.label, percent, curve, unit="°", side=side, comparable=True))
    return [replace(_result(joints.ANALYSIS, values), series=tuple(curves)), _result(scores.ANALYSIS, values)]


def angle_lines(norms: Path) -> Iterator[Line]:
    differences = tables.centre_differences(norms)
    gillette, fukuchi = tables.gillette_limbs(norms), tables.fukuchi_limbs(norms)
    two_models = adults.also_as_plug_in_gait(norms, fukuchi)
    for who, person, limbs, widened, ages, no_verdict in (
        ("Gillette children", _CHILD, gillette, gillette, children.AGES, ()),
        ("Fukuchi's adults", _ADULT, fukuchi, two_models, adults.AGES, adults.NO_VERDICT),
    ):
        in_any_lab = spreads.in_other_labs(widened, differences)
        of_scores = spreads.limb_measures(in_any_lab, scores.published_controls())
        of_patterns = patterns.measures(in_any_lab)
        bundled = candidates(_result(joints.ANALYSIS, {}), person, available_sets())
        curves = tuple(curve for fit in bundled if not fit.reason for curve in fit.group.curves)
        found = []
        for index, own in enumerate(limbs):
            others = _without(of_patterns, index)
            knee_range = spreads.percentiles("knee_flexion_range", "°", True, others["knee_flexion_range"])
            angles = groups.overground(
                joints.ANALYSIS, ages, bands=(*patterns.bands(others), knee_range), curves=curves
            )
            sets = _set(groups.score_group(_without(of_scores, index), ages, no_verdict), angles)
            found.append(flagged(_angle_results(own), person, sets))
        yield f"Joint angles: {who}", _LEFT_OUT, found
    patients = [flagged(_angle_results(own), _OLDER_ADULT, available_sets()) for own in tables.shida_limbs(norms)]
    yield "Joint angles: Shida's walks with Parkinson's", _PATIENTS, patients


def _without(people: tables.Columns, index: int) -> tables.Columns:
    return {key: np.delete(values, index, axis=0) for key, values in people.items()}


def children_lines(norms: Path) -> Iterator[Line]:
    centres = tables.children(norms)

    def judged(centre: tables.Columns, index: int, labs: Sequence[tables.Columns]) -> bool | None:
        bands = []
        for key in ("speed", "step_length"):
            bands += groups.gait_bands(key, *spreads.by_size(labs, key))
        values = {("step_length", side): float(centre["step_length"][index, leg]) for leg, side in enumerate(FEET)}
        values["speed", Side.BOTH] = float(centre["speed"][index].mean())
        child = replace(_CHILD, leg_length_m=float(centre["leg"][index].mean()))
        sets = _set(groups.overground("gait", children.AGES, bands=tuple(bands)))
        return flagged([_result("gait", values)], child, sets)

    left_out = []
    for name, centre in centres.items():
        others = [other for other in centres.values() if other is not centre]
        everyone = range(len(centre["leg"]))
        for index in everyone:
            left_out.append(judged(centre, index, [*others, _without(centre, index)]))
        yield (
            f"Speed and steps: Pinzone's children, {name}",
            _OTHER_LAB,
            [judged(centre, at, others) for at in everyone],
        )
    yield "Speed and steps: Pinzone's children", _LEFT_OUT, left_out


def adult_lines(norms: Path) -> Iterator[Line]:
    labs = tables.adult_speeds(norms)
    for name, lab in labs.items():
        others = {other: labs[other] for other in labs if other != name}
        by_age = []
        for ages in adults.AGE_GROUPS:
            bands = groups.gait_bands("speed", adults.speed_at(others, ages))
            by_age.append(groups.overground("gait", ages, bands=tuple(bands)))
        found = []
        for age, speed in zip(lab["age"], lab["speed"], strict=True):
            walk = _result("gait", {("speed", Side.BOTH): float(speed)})
            found.append(flagged([walk], Person(age_years=float(age)), _set(*by_age)))
        yield f"Speed: {name}'s adults", _OTHER_LAB, found
    found = []
    for row in tables.rows(norms / "schreiber2019_measured_by_gaitlab.csv", pace="preferred"):
        values = {(key, Side.BOTH): float(row[key]) for key in ("speed", "double_support_percent")}
        values |= {("step_length", side): float(row["step_length"]) for side in FEET}
        found.append(flagged([_result("gait", values)], Person(age_years=float(row["age"])), available_sets()))
    yield "Speed, steps and double support: Schreiber's adults", "Lab not in the speed band", found


def _c3d_flagged(data: Path, pattern: str) -> bool | None:
    trials = [load_trial(path) for path in sorted(data.glob(f"{pattern}.[cC]3[dD]"))]
    results = [run_analysis(installed().get(one), trials) for one in ("gait", joints.ANALYSIS, scores.ANALYSIS)]
    return flagged(results, Person(), available_sets())


def c3d_lines(data: Path) -> Iterator[Line]:
    yield "Whole C3D walks, no age given", "Labs in no band", [_c3d_flagged(data, one) for one in _C3D_WALKS]
    patients = [f"patients/{path.stem}" for path in sorted((data / "patients").glob("*.c3d"))]
    yield "Whole C3D walks, no age given", _PATIENTS, [_c3d_flagged(data, one) for one in patients]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    norms = data / "norms"
    print("| Who, and on what | How they were tested | Any `outside` finding |\n| --- | --- | --- |")
    lines = (balance_lines(data), angle_lines(norms), children_lines(norms), adult_lines(norms), c3d_lines(data))
    for own in (*lines, insole_lines(data)):
        for who, how, found in own:
            judged = [one for one in found if one is not None]
            print(f"| {who} | {how} | {sum(judged)} of {len(judged)} ({fmean(judged):.0%}) |", flush=True)


if __name__ == "__main__":
    main()
