"""Build the bundled reference sets from the public recordings: python -m scripts.build_reference DATA

DATA holds ``gaitpdb`` (with first-walks.zip), ``gaitndd`` and ``standing/bds/published-results.tsv``.
Run it after any change to the event detection or to a walking analysis; tests/reference says when.
"""

import argparse
import csv
import json
import math
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gaitlab import paths
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial, prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Conditions, Device, Person, Result, Scalar, Setup, Task, Trial
from gaitlab.readers import read_trial
from gaitlab.reference.model import Band, Detectable, Group, ReferenceSet
from gaitlab.reference.sets import write_set
from gaitlab.reference.statistics import band_of, detectable_change, rounded
from gaitlab.visit.volunteers import Volunteer, build_set

CLINICAL = ("gait", "rhythm")
RESEARCH = ("rhythm-emd", "asymmetry", "causal")
# The research analyses are too slow to redo in a test, so it checks them on these two controls alone.
WITNESSES = ("gaitpdb/GaCo01_01.txt", "gaitndd/control1.ts")
WITNESS_FILE = Path(__file__).resolve().parents[1] / "tests" / "reference" / "research_values.json"

_NOT_THEIR_OWN = "JuCo26_01"  # the database has the same bytes under the name of a patient, JuPt01
_FROM_CONTACTS = ("speed", "cadence", "stride_", "step_time", "step_length")
_SWAY = {"mean_velocity": "COPvelo", "ellipse_area": "COParea", "mean_frequency": "COPmfreq"}


@dataclass(frozen=True)
class Control:
    """``estimated`` has the gait result without the body mass, which the analysis then estimates."""

    volunteer: Volunteer
    estimated: Volunteer | None = None


def _number(text: str) -> float | None:
    try:
        return value if math.isfinite(value := float(text)) else None
    except ValueError:
        return None


def _volunteer(raw: Trial, person: Person, speed: float | None, analyses: Sequence[str]) -> Volunteer:
    """The databases give each person's walking speed, which goes in as a stopwatch reading would."""
    timed: dict[str, Scalar] = {"distance_m": 10 * speed, "walk_time_s": 10.0} if speed else {}
    trial = prepare_trial(raw, Setup(task=Task.WALK, person=person, settings=timed))
    results = [run_analysis(installed().get(analysis), [trial]) for analysis in analyses]
    return Volunteer(person, tuple(replace(result, series=()) for result in results))  # these sets hold no curves


def insole_controls(data: Path, analyses: Sequence[str]) -> list[Control]:
    with (data / "gaitpdb" / "demographics.txt").open(newline="") as file:
        listed = {row["ID"]: row for row in csv.DictReader(file, delimiter="\t")}
    controls = []
    with zipfile.ZipFile(data / "gaitpdb" / "first-walks.zip") as walks, tempfile.TemporaryDirectory() as scratch:
        for name in sorted(name for name in walks.namelist() if Path(name).match("??Co*_01.txt")):
            if Path(name).stem == _NOT_THEIR_OWN:
                continue
            row, raw = listed[Path(name).stem[:-3]], read_trial(walks.extract(name, scratch))
            person, speed = Person(_number(row["Weight"]), age_years=_number(row["Age"])), _number(row["Speed_01"])
            estimated = _volunteer(raw, replace(person, mass_kg=None), speed, ["gait"])
            controls.append(Control(_volunteer(raw, person, speed, analyses), estimated))
    return controls


def switch_controls(data: Path, analyses: Sequence[str]) -> dict[str, dict[str, Volunteer]]:
    """By suffix and then by name: all have a stride table, and most have their raw signals too."""
    found: dict[str, dict[str, Volunteer]] = {".ts": {}, ".hea": {}}
    for line in (data / "gaitndd" / "subject-description.txt").read_text().splitlines():
        if line.startswith("control"):
            name, _, age, _, _, _, speed, _ = line.split()
            for suffix, own in found.items():
                if (path := data / "gaitndd" / f"{name}{suffix}").exists():
                    own[name] = _volunteer(read_trial(path), Person(age_years=_number(age)), _number(speed), analyses)
    return found


def _any_make(band: Band) -> bool:
    """Times from one contact to the next hardly depend on the sensor. Foot-off and force do."""
    return band.key.startswith(_FROM_CONTACTS)


def _in_body_weights(band: Band) -> bool:
    return band.unit.startswith("BW")


def _part(volunteers: Iterable[Volunteer], keep: Callable[[Band], bool]) -> list[Group]:
    groups = build_set("part", list(volunteers)).groups
    return [replace(group, bands=bands) for group in groups if (bands := tuple(filter(keep, group.bands)))]


def insole_set(controls: Sequence[Control]) -> ReferenceSet:
    volunteers = [control.volunteer for control in controls]
    weighed = (volunteer for volunteer in volunteers if volunteer.person.mass_kg)
    estimated = (control.estimated for control in controls if control.estimated)
    whole = build_set(
        "Healthy older adults, insoles",
        volunteers,
        source="Gait in Parkinson's Disease database (Hausdorff, Yogev, Frenkel-Toledo et al., PhysioNet), analysed "
        "with GaitLab",
        people="The healthy controls of its three studies",
        device="Infotronic Ultraflex insoles, 8 force sensors a foot, 100 Hz",
        protocol="About 2 minutes on level ground at the usual pace, with turns",
    )
    groups = (
        *(replace(group, formats=()) for group in _part(volunteers, _any_make)),
        *_part(volunteers, lambda band: not _any_make(band) and not _in_body_weights(band)),
        *(replace(group, weighed=True) for group in _part(weighed, _in_body_weights)),
        *(replace(group, weighed=False) for group in _part(estimated, _in_body_weights)),
    )
    return replace(whole, groups=groups)


def switch_set(controls: Mapping[str, Mapping[str, Volunteer]]) -> ReferenceSet:
    best = list({**controls[".ts"], **controls[".hea"]}.values())
    whole = build_set(
        "Healthy adults, foot switches",
        best,
        source="Gait in Neurodegenerative Disease database (Hausdorff et al., PhysioNet), analysed with GaitLab",
        people="Its healthy controls, 14 women and 2 men",
        device="Force-sensitive switches in the shoes, 300 Hz",
        protocol="5 minutes up and down a 77 m hallway at the usual pace",
    )
    groups = [replace(group, formats=()) for group in _part(best, _any_make)]
    for own in controls.values():  # the authors' foot-offs and ours differ a little, so each has its own bands
        groups += _part(own.values(), lambda band: not _any_make(band))
    return replace(whole, groups=tuple(groups))


def published_stands(data: Path) -> dict[tuple[str, str, str], dict[str, list[dict[str, str]]]]:
    """Each person's trials, by age group, eyes and surface."""
    stands: dict[tuple[str, str, str], dict[str, list[dict[str, str]]]] = defaultdict(lambda: defaultdict(list))
    with (data / "standing" / "bds" / "published-results.tsv").open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            stands[row["AgeGroup"], row["Vision"].lower(), row["Surface"].lower()][row["Subject"]].append(row)
    return stands


def balance_set(data: Path) -> ReferenceSet:
    sway = installed().get("sway")
    units = {quantity.key: quantity.unit for quantity in sway.quantities}
    own_format = read_trial(min((data / "standing" / "bds").glob("BDS*.txt"))).format
    stands = published_stands(data)
    groups = []
    for (age_group, eyes, surface), people in sorted(stands.items()):
        ages = [int(float(own[0]["Age"])) for key in stands if key[0] == age_group for own in stands[key].values()]
        figures = {}
        for key, column in _SWAY.items():
            values = [[float(row[column]) for row in trials] for trials in people.values()]
            band, change = band_of(key, units[key], False, values), detectable_change(values, relative=True)
            assert band is not None and change is not None
            figures[key] = band, Detectable(key, units[key], False, len(values), change, same_day=True, relative=True)
        # These signals were low-passed at 10 Hz. Another plate's noise above that adds to the velocity, a good
        # deal less to the mean frequency, and next to nothing to the area.
        ways: tuple[tuple[Sequence[str], tuple[float, ...], tuple[str, ...]], ...] = (
            (list(_SWAY), (0.0, 10.0, 20.0), (own_format,)),
            (["mean_velocity"], (10.0,), ()),
            (["ellipse_area", "mean_frequency"], (10.0, 20.0), ()),
        )
        groups += [
            Group(
                sway.id,
                Device.FORCE_PLATE,
                (50, 70),
                label=f"{min(ages)}–{max(ages)} years",
                ages=(min(ages), max(ages)),
                conditions=Conditions(eyes=eyes, surface=surface),
                parameters={"lowpass_hz": filters},
                plugin_version=sway.version,
                formats=formats,
                task=Task.STANDING,
                bands=tuple(figures[key][0] for key in keys),
                detectable=tuple(figures[key][1] for key in keys),
            )
            for keys, filters, formats in ways
        ]
    return ReferenceSet(
        "Balance Data Set",
        "The published results of Santos DA, Duarte M. A public data set of human balance evaluations. PeerJ "
        "2016;4:e2648 (CC BY 4.0)",
        "Adults from the community, 18–85 years old. 106 report some illness, so this is not a healthy norm",
        "One force plate, 100 Hz, low-passed at 10 Hz",
        "Standing still for 60 s, eyes open or closed, on a firm surface or on foam; each three times on one day",
        len({person for people in stands.values() for person in people}),
        tuple(groups),
        community=True,
    )


def witness_values(data: Path) -> dict[str, float]:
    values = {}
    for name in WITNESSES:
        trial = load_trial(data / name)
        results: list[Result] = [run_analysis(installed().get(analysis), [trial]) for analysis in RESEARCH]
        for result in results:
            for measure in result.measures:
                if measure.value is not None:
                    values[f"{name} {result.provenance.analysis} {measure.key} {measure.side}"] = rounded(measure.value)
    return values


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    data = parser.parse_args().data
    folder = paths.resource("reference")
    folder.mkdir(exist_ok=True)
    sets = {
        "bds": balance_set(data),
        "gaitndd": switch_set(switch_controls(data, (*CLINICAL, "rhythm-emd"))),
        "gaitpdb": insole_set(insole_controls(data, (*CLINICAL, "asymmetry", "causal"))),
    }
    for name, reference in sets.items():
        write_set(reference, folder / f"{name}.json")
        print(f"{name}.json: {reference.size} people, {sum(len(group.bands) for group in reference.groups)} bands")
    WITNESS_FILE.write_text(json.dumps(witness_values(data), indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
