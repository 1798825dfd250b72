"""The adults' sets."""

from pathlib import Path

import numpy as np

from gaitlab.model import Array
from gaitlab.reference.model import Band, Group, ReferenceSet
from gaitlab.toolkit import joints, scores
from scripts.norms import children, patterns, spreads, tables
from scripts.norms.groups import curve, gait_bands, overground, range_keys, score_group

AGES = (18.0, 86.0)
AGE_GROUPS = ((18.0, 39.0), (40.0, 59.0), (60.0, 69.0), (70.0, 86.0))
SYMMETRIES = ("step_time_symmetry", "stance_time_symmetry")
# In these, the shape differs between Fukuchi's lab and those with Plug-in Gait.
NO_VERDICT = ("hip_rotation", "foot_progression")
_SPEEDS_M_S = (0.95, 1.55)  # nine in ten of Van Criekinge's and Fukuchi's people
_PUSH_OFF_SPEEDS_M_S = ((1.1, 1.3), (0.8, 0.95), (0.95, 1.1), (1.3, 1.8))  # all of them; the usual one first
_RANGE_COLUMNS = {
    "hip_flexion_range": "Hip_ROM",
    "knee_flexion_range": "Knee_ROM",
    "ankle_dorsiflexion_range": "Ankle_ROM",
}
_YOUNGER, _OLDER = 89, 49
_PROTOCOL = "Barefoot and overground, at their own pace"
_VAN_CRIEKINGE = "Van Criekinge T et al. Sci Data 2023;10:852"
_FUKUCHI = "Fukuchi CA, Fukuchi RK, Duarte M. PeerJ 2018;6:e4640"


def speed_at(labs: dict[str, tables.Columns], ages: tuple[float, float]) -> spreads.Spread:
    return spreads.pooled(lab["speed"][(lab["age"] >= ages[0]) & (lab["age"] <= ages[1])] for lab in labs.values())


def _label(ages: tuple[float, float]) -> str:
    return f"{ages[0]:.0f}–{ages[1]:.0f} years"


def speed_set(norms: Path) -> ReferenceSet:
    labs = tables.adult_speeds(norms)
    groups = [
        overground("gait", ages, label=_label(ages), bands=tuple(gait_bands("speed", speed_at(labs, ages))))
        for ages in AGE_GROUPS
    ]
    return ReferenceSet(
        "Adults' speed (Van Criekinge 2023, Fukuchi 2018, Horst 2021)",
        f"{_VAN_CRIEKINGE}; {_FUKUCHI}; Horst F et al. Sci Data 2021;8:232 (the Gutenberg Gait Database)",
        "Healthy adults of three labs, 18–86 years old",
        "Gait laboratories",
        _PROTOCOL,
        sum(len(lab["age"]) for lab in labs.values()),
        tuple(groups),
    )


def phase(people: list[tables.Columns], key: str, speed: spreads.Spread, other_lab: float) -> spreads.Spread:
    """From single strides, since a pass gives few. It also covers the mean of a lab that times foot-off earlier."""
    strides = {name: np.concatenate([person[name] for person in people]) for name in ("speed", key)}
    own = spreads.at_speeds([strides], key, speed)
    offset = other_lab - float(np.mean([person[key].mean() for person in people]))
    return spreads.between(spreads.Spread(own.mean, own.sd, len(people)), own.mean + offset)


def steps_set(norms: Path) -> ReferenceSet:
    speeds = tables.adult_speeds(norms)
    labs = list(tables.adult_steps(norms).values())
    people = tables.moissenet_strides(norms)
    groups = []
    for ages in AGE_GROUPS:
        speed = speed_at(speeds, ages)
        bands: list[Band] = []
        for key in ("step_length", "cadence"):
            bands += gait_bands(key, spreads.at_speeds(labs, key, speed))
        for key in children.EVENTS:
            bands += gait_bands(key, phase(people, key, speed, children.phase(norms, key).mean))
        for key in SYMMETRIES:
            bands.append(spreads.percentiles(key, "%", False, [person[key] for person in people]))
        groups.append(overground("gait", ages, label=f"at the speeds of {_label(ages)}", bands=tuple(bands)))
    return ReferenceSet(
        "Adults' steps (Moissenet 2019, Fukuchi 2018)",
        f"Moissenet F, Leboeuf F, Armand S. Sci Rep 2019;9:9510; {_FUKUCHI}",
        "Healthy adults of two labs, 19–72 years old. Each band is for the usual speeds of the patient's age group",
        "Markers",
        "Barefoot; overground at 1.0–1.6 m/s in one lab, and on a treadmill at their own overground speed in the other",
        sum(len(lab["speed"]) for lab in labs),
        tuple(groups),
    )


def sagittal_set(norms: Path) -> ReferenceSet:
    differences = tables.centre_differences(norms)
    younger, older = [], []
    for key in tables.VAN_CRIEKINGE_CURVES:
        younger_mean, sd, older_mean = tables.van_criekinge_curve(norms, key)
        sd = spreads.widened(sd, differences[key])  # the older group has no SD of its own
        younger.append(curve(key, joints.BY_KEY[key].unit, _YOUNGER, younger_mean, sd))
        older.append(curve(key, joints.BY_KEY[key].unit, _OLDER, older_mean, sd))
    people = tables.van_criekinge_people(norms)
    groups = []
    for ages, curves in (((18.0, 59.0), younger), ((60.0, 86.0), older)):
        groups.append(
            overground(joints.ANALYSIS, ages, label=_label(ages), curves=tuple(curves), speeds_m_s=_SPEEDS_M_S)
        )
    groups += _push_off_groups(norms)
    return ReferenceSet(
        "Adults (Van Criekinge 2023)",
        _VAN_CRIEKINGE,
        "Healthy adults, 21–86 years old",
        "Markers with Plug-in Gait, and force plates",
        _PROTOCOL,
        len(people),
        tuple(groups),
    )


def _push_off_groups(norms: Path) -> list[Group]:
    """Peak ankle power grows with a power of the speed."""
    people = tables.van_criekinge_people(norms)
    log_speed = np.log(tables.adult_speeds(norms)["Van Criekinge"]["speed"])
    log_power = np.log(tables.column(people, "Ankle_Peak_Power"))
    line = np.polynomial.Polynomial.fit(log_speed, log_power, 1)
    scatter = float(np.std(log_power - line(log_speed), ddof=2))
    groups = []
    for speeds in _PUSH_OFF_SPEEDS_M_S:
        median = float(np.exp(line(np.log(speeds).mean())))
        band = patterns.push_off_band(median, scatter, len(people), tables.centre_push_offs(norms))
        label = f"at {speeds[0]:g}–{speeds[1]:g} m/s"
        groups.append(overground(joints.ANALYSIS, AGES, label=label, bands=(band,), speeds_m_s=speeds))
    return groups


def also_as_plug_in_gait(norms: Path, limbs: Array) -> Array:
    """Fukuchi's limbs, and the same again with the sagittal mean and SD of Van Criekinge's Plug-in Gait adults."""
    moved = limbs.copy()
    for row, key in enumerate(tables.ANGLE_KEYS):
        if key in tables.VAN_CRIEKINGE_CURVES:
            mean, sd, _ = tables.van_criekinge_curve(norms, key)
            own = limbs[:, :, row]
            moved[:, :, row] = mean + sd * (own - own.mean(axis=(0, 1))) / own.std(axis=(0, 1), ddof=1)
    return np.concatenate([limbs, moved], axis=1)


def angles_set(norms: Path) -> ReferenceSet:
    differences = tables.centre_differences(norms)
    limbs = tables.fukuchi_limbs(norms)
    curves = []
    for row, key in enumerate(tables.ANGLE_KEYS):
        if key not in tables.VAN_CRIEKINGE_CURVES:
            angle = limbs[:, :, row].reshape(-1, scores.POINTS)
            sd = spreads.widened(angle.std(axis=0, ddof=1), differences[key])
            curves.append(curve(key, "°", len(limbs), angle.mean(axis=0), sd, guide_only=key in NO_VERDICT))
    in_any_lab = spreads.in_other_labs(also_as_plug_in_gait(norms, limbs), differences)
    measures = spreads.limb_measures(in_any_lab, scores.published_controls())
    bands = patterns.bands(patterns.measures(in_any_lab))
    return ReferenceSet(
        "Adults (Fukuchi 2018)",
        f"{_FUKUCHI}; angles as given by Minhas et al. J Appl Stat 2026, doi 10.1080/02664763.2025.2514150",
        "Healthy adults, 21–37 and 50–84 years old",
        "Markers, with a model that has the conventional one's signs",
        _PROTOCOL,
        len(limbs),
        (
            overground(joints.ANALYSIS, AGES, curves=tuple(curves), bands=bands, speeds_m_s=_SPEEDS_M_S),
            score_group(measures, AGES, NO_VERDICT, speeds_m_s=_SPEEDS_M_S),
        ),
    )


def ranges_of_motion(norms: Path) -> dict[str, tables.Columns]:
    """Each lab's adults."""
    measures = spreads.limb_measures(tables.fukuchi_limbs(norms), scores.published_controls())
    people = tables.van_criekinge_people(norms)
    return {
        "Van Criekinge": {key: tables.column(people, name) for key, name in _RANGE_COLUMNS.items()},
        "Fukuchi": {key: measures[key] for key in range_keys(measures)},
    }


def ranges_set(norms: Path) -> ReferenceSet:
    labs = ranges_of_motion(norms).values()
    bands = []
    for key in _RANGE_COLUMNS:
        bands.append(spreads.pooled(lab[key] for lab in labs).band(key, "°", True))
    return ReferenceSet(
        "Adults' joint ranges (Van Criekinge 2023, Fukuchi 2018)",
        f"{_VAN_CRIEKINGE}; {_FUKUCHI}",
        "Healthy adults of two labs, 21–86 years old",
        "Markers",
        _PROTOCOL,
        bands[0].people,
        (overground(joints.ANALYSIS, AGES, bands=tuple(bands), speeds_m_s=_SPEEDS_M_S),),
    )
