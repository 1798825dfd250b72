"""The public tables of healthy walking, as arrays under GaitLab's own keys."""

import csv
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np

from gaitlab.model import Array
from gaitlab.model._body_facts import ADULT_FROM_YEARS
from gaitlab.toolkit import scores

Row = dict[str, str]
Columns = dict[str, Array]

# GaitLab's key of each curve, and its kind and name in the table.
SCHWARTZ_CURVES = {
    "pelvic_tilt": ("angle", "Pelvic Ant/Posterior Tilt"),
    "pelvic_obliquity": ("angle", "Pelvic Up/Down Obliquity"),
    "pelvic_rotation": ("angle", "Pelvic Int/External Rotation"),
    "hip_flexion": ("angle", "Hip Flex/Extension"),
    "hip_adduction": ("angle", "Hip Ad/Abduction"),
    "hip_rotation": ("angle", "Hip Int/External Rotation"),
    "knee_flexion": ("angle", "Knee Flex/Extension"),
    "knee_varus": ("angle", "Knee Ad/Abduction"),
    "knee_rotation": ("angle", "Knee Int/External Rotation"),
    "ankle_dorsiflexion": ("angle", "Ankle Dorsi/Plantarflexion"),
    "foot_progression": ("angle", "Foot Int/External Progression"),
    "hip_extensor_moment": ("moment", "Hip Ext/Flexion"),
    "hip_abductor_moment": ("moment", "Hip Ab/Adduction"),
    "knee_extensor_moment": ("moment", "Knee Ext/Flexion"),
    "knee_abductor_moment": ("moment", "Knee Ab/Adduction (relabelled)"),
    "ankle_plantarflexor_moment": ("moment", "Ankle Dorsi/Plantarflexion"),
    "hip_power": ("power", "Hip"),
    "knee_power": ("power", "Knee"),
    "ankle_power": ("power", "Ankle"),
}
PINZONE_CURVES = {
    "pelvic_tilt": "Pelvis Ant/Pst",
    "pelvic_obliquity": "Pelvic Up/Dn",
    "pelvic_rotation": "Pelvic Int/Ext",
    "hip_flexion": "Hip Flx/Ext",
    "hip_adduction": "Hip Add/Abd",
    "hip_rotation": "Hip Int/Ext",
    "knee_flexion": "Knee Flx/Ext",
    "ankle_dorsiflexion": "Ankle Dor/Pla",
    "foot_progression": "Foot Int/Ext",
    "hip_extensor_moment": "Hip Extensor Moment",
    "hip_abductor_moment": "Hip Abductor Moment",
    "knee_extensor_moment": "Knee Extensor Moment",
    "knee_abductor_moment": "Knee Abductor Moment",
    "ankle_plantarflexor_moment": "Plantarflexor Moment",
    "hip_power": "Hip Power",
    "knee_power": "Knee Power",
    "ankle_power": "Ankle Power",
}
VAN_CRIEKINGE_CURVES = {
    "hip_flexion": ("angle", "hip"),
    "knee_flexion": ("angle", "knee"),
    "ankle_dorsiflexion": ("angle", "ankle"),
    "hip_extensor_moment": ("moment", "hip"),
    "knee_extensor_moment": ("moment", "knee"),
    "ankle_plantarflexor_moment": ("moment", "ankle"),
    "hip_power": ("power", "hip"),
    "knee_power": ("power", "knee"),
    "ankle_power": ("power", "ankle"),
}
ANGLE_KEYS = [angle.key for angle in scores.ANGLES]
USUAL_SPEEDS_M_S = (1.0, 1.6)  # our choice: Moissenet's table does not mark the usual pace
# Our choice: a few of Gutenberg's young walkers have single trials below this, among ones of 1.4.
_SLOWEST_TRUE_M_S = 0.8


def rows(path: Path, **wanted: str) -> list[Row]:
    return [row for row in _read(path) if wanted.items() <= row.items()]


@cache
def _read(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(table: list[Row], name: str) -> Array:
    return np.array([float(row[name]) for row in table])


def schwartz_curve(norms: Path, kind: str, variable: str, speed: str) -> tuple[Array, Array]:
    table = rows(norms / "schwartz2008" / "curves.csv", kind=kind, variable=variable, speed=speed)
    return column(table, "mean"), column(table, "sd")


def pinzone_curve(norms: Path, key: str, centre: str) -> tuple[Array, Array]:
    table = rows(norms / "pinzone2014" / "curves.csv", variable=PINZONE_CURVES[key], centre=centre)
    return column(table, "mean"), column(table, "sd")


def centre_differences(norms: Path) -> Columns:
    """How far the mean curves of two good labs lie apart, at 51 points."""
    return {key: pinzone_curve(norms, key, "2")[0] - pinzone_curve(norms, key, "1")[0] for key in PINZONE_CURVES}


def centre_push_offs(norms: Path) -> Array:
    """The peak of each of those labs' mean ankle power."""
    return np.array([pinzone_curve(norms, "ankle_power", centre)[0].max() for centre in "12"])


def van_criekinge_curve(norms: Path, key: str) -> tuple[Array, Array, Array]:
    """The mean and SD of those under 60, and the mean of the older, at 51 points."""
    kind, joint = VAN_CRIEKINGE_CURVES[key]
    table = rows(norms / "vancriekinge2023" / "subgroup_curves_from_notebook.csv", kind=kind, joint=joint)[::2]
    return column(table, "mean_younger_89"), column(table, "sd_younger_89"), column(table, "mean_older_49")


def gdi_columns(norms: Path, name: str) -> Columns:
    """Each column of a table in the GDI's layout, as (9, 51)."""
    table = rows(norms / "gdi_schwartz2008" / name)
    names = list(table[0])[2:]
    return {one: column(table, one).reshape(len(ANGLE_KEYS), scores.POINTS) for one in names}


def gillette_limbs(norms: Path) -> Array:
    """(83 children, 2 legs, 9, 51). A child's legs are neighbouring columns."""
    limbs = np.array(list(gdi_columns(norms, "controls.csv").values()))
    return limbs.reshape(-1, 2, *limbs.shape[1:])


def fukuchi_limbs(norms: Path) -> Array:
    """(42 adults, 2 legs, 9, 51)."""
    return _limbs(norms / "fukuchi2018_wbds")


def shida_limbs(norms: Path) -> Array:
    """(44 walks of people with Parkinson's, 2 legs, 9, 51). They are for testing only."""
    return _limbs(norms / "shida2023_parkinson")


def _limbs(folder: Path) -> Array:
    curves = {}
    for row in rows(folder / "angles_one_stride_per_side.csv"):
        curves[row["person"], row["side"], row["variable"]] = [float(row[f"p{at}"]) for at in range(0, 101, 2)]
    limbs = []
    for person in sorted({person for person, _, _ in curves}):
        for side in "LR":
            limbs.append([curves[person, side, key] for key in ANGLE_KEYS])
    return np.array(limbs).reshape(-1, 2, len(ANGLE_KEYS), scores.POINTS)


def children(norms: Path) -> dict[str, Columns]:
    """Each centre's children, each column as (children, 2 legs)."""
    names = {
        "speed": "speed_m_s",
        "cadence": "cadence_steps_min",
        "step_length": "step_length_m",
        "leg": "leg_length_m",
    }
    found = {}
    for centre in "12":
        table = rows(norms / "pinzone2014" / "children_spatiotemporal.csv", centre=centre)
        found[f"Centre {centre}"] = {key: column(table, name).reshape(-1, 2) for key, name in names.items()}
    return found


def van_criekinge_people(norms: Path) -> list[Row]:
    return rows(norms / "vancriekinge2023" / "people_138.csv")


def adult_speeds(norms: Path) -> dict[str, Columns]:
    """Each lab's adults: age, and usual overground speed."""
    people = van_criekinge_people(norms)
    both_legs = (column(people, "speed_left_m_s") + column(people, "speed_right_m_s")) / 2
    fukuchi = _fukuchi_treadmill(norms)
    return {
        "Van Criekinge": {"age": column(people, "age_y"), "speed": both_legs},
        "Fukuchi": {"age": column(fukuchi, "Age"), "speed": column(fukuchi, "SpeedComf")},
        "Gutenberg": _gutenberg_speeds(norms),
    }


def _fukuchi_treadmill(norms: Path) -> list[Row]:
    """At each person's own overground speed."""
    return rows(norms / "fukuchi2018_wbds" / "treadmill_speed_steplength_cadence.csv", SpeedCat="V5")


def _gutenberg_speeds(norms: Path) -> Columns:
    """Of each adult's first session."""
    trials: dict[str, list[float]] = defaultdict(list)
    for row in rows(norms / "gutenberg2021" / "trial_speeds.csv"):
        if float(row["WALKING_SPEED"]) >= _SLOWEST_TRUE_M_S:
            trials[row["SESSION_ID"]].append(float(row["WALKING_SPEED"]))
    first: dict[str, Row] = {}
    for row in rows(norms / "gutenberg2021" / "sessions.csv"):
        if trials[row["SESSION_ID"]] and float(row["AGE"] or 0) >= ADULT_FROM_YEARS:
            first.setdefault(row["SUBJECT_ID"], row)
    adults = list(first.values())
    return {"age": column(adults, "AGE"), "speed": np.array([np.mean(trials[row["SESSION_ID"]]) for row in adults])}


def moissenet_strides(norms: Path) -> list[Columns]:
    """Each person's strides at usual speeds. The other foot's stance follows from its contact and foot-off."""
    by_person: dict[str, list[Row]] = defaultdict(list)
    for row in rows(norms / "moissenet2019_knee" / "strides.csv"):
        if USUAL_SPEEDS_M_S[0] <= float(row["speed_m_s"]) <= USUAL_SPEEDS_M_S[1]:
            by_person[row["person"]].append(row)
    people = []
    for table in by_person.values():
        stance = column(table, "foot_off_pct")
        other_contact = column(table, "opposite_contact_pct")
        other_off = column(table, "opposite_off_pct")
        other_stance = 100 - other_contact + other_off
        people.append(
            {
                "speed": column(table, "speed_m_s"),
                "step_length": column(table, "step_length_m"),
                "cadence": column(table, "cadence_steps_min"),
                "stance_percent": stance,
                "double_support_percent": other_off + stance - other_contact,
                "step_time_symmetry": _difference_percent(other_contact, 100 - other_contact),
                "stance_time_symmetry": _difference_percent(stance, other_stance),
            }
        )
    return people


def _difference_percent(one: Array, other: Array) -> Array:
    return np.asarray(100 * np.abs(one - other) / ((one + other) / 2))


def adult_steps(norms: Path) -> dict[str, Columns]:
    """Each lab's adults: speed, step length and cadence at about their usual pace."""
    fukuchi = _fukuchi_treadmill(norms)
    names = {"speed": "Speed", "step_length": "StepLength", "cadence": "Cadence"}
    people = moissenet_strides(norms)
    moissenet = {}
    for key in names:
        moissenet[key] = np.array([person[key].mean() for person in people])
    return {"Fukuchi": {key: column(fukuchi, name) for key, name in names.items()}, "Moissenet": moissenet}
