"""The children's sets, and the published controls of the gait scores."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from gaitlab.model import Array, BodyModel
from gaitlab.reference.model import Band, CurveBand, Group, ReferenceSet
from gaitlab.toolkit import joints, scores
from scripts.norms import patterns, spreads, tables
from scripts.norms.groups import curve, gait_bands, overground, range_keys, score_group

AGES = (4.0, 17.0)
# Each speed class as the curves' table and as the table of measures call it, and in a report.
_CLASSES = {
    "very_slow": ("Very Slow", "very slow"),
    "slow": ("Slow", "slow"),
    "free": ("Free", "usual speed"),
    "fast": ("Fast", "fast"),
    "very_fast": ("Very Fast", "very fast"),
}
_FASTEST_WALK = 1.0  # speed / sqrt(g x leg length); beyond it a foot cannot stay on the ground
_FORCES = {"force": "Vertical", "force_fore_aft": "Anterior/Posterior"}
_MUSCLES = {
    "Anterior Tibialis": ("tibialis_anterior",),
    "Rectus Femoris": ("rectus_femoris",),
    "Medial Gastrocnemius": ("gastrocnemius_medialis", "gastrocnemius"),
    "Medial Hamstrings": ("medial_hamstrings", "semitendinosus", "semimembranosus", "hamstrings"),
    "Lateral Hamstrings": ("lateral_hamstrings", "biceps_femoris"),
}
EVENTS = {"stance_percent": "Ipsilateral Foot Off  [% cycle]", "double_support_percent": "Double Support  [% cycle]"}
NO_LICENCE = "Published figures that state no licence"


def controls_of(limbs: Array) -> scores.Controls:
    return scores.controls_from("Gillette children (Schwartz 2008)", limbs, BodyModel.CONVENTIONAL, False, AGES)


def phase(norms: Path, key: str) -> spreads.Spread:
    """Stance or double support at the usual speed, as Gillette times its events."""
    row = tables.rows(norms / "schwartz2008" / "cycle_events.csv", event=EVENTS[key], speed="free")[0]
    return spreads.Spread(float(row["mean_percent"]), float(row["sd_percent"]), _speed_classes(norms)["free"][1])


def _speed_classes(norms: Path) -> dict[str, tuple[tuple[float, float], int]]:
    """Each class's range of speed, from half way to its neighbours' means, and its number of children."""
    table = tables.rows(norms / "schwartz2008" / "discrete_by_speed.csv", measure="Dimensionless Speed")
    by_name = {row["speed"]: row for row in table}
    ordered = [by_name[name] for name, _ in _CLASSES.values()]
    borders = [round((slower + faster) / 2, 3) for slower, faster in pairwise(tables.column(ordered, "mean").tolist())]
    ranges = pairwise([0.0, *borders, _FASTEST_WALK])
    return {name: (speeds, int(row["n"])) for name, speeds, row in zip(_CLASSES, ranges, ordered, strict=True)}


def _curve_groups(norms: Path) -> list[Group]:
    differences = tables.centre_differences(norms)
    usual_bands = patterns.bands(patterns.measures(spreads.in_other_labs(tables.gillette_limbs(norms), differences)))
    groups = []
    for speed, (speed_class, people) in _speed_classes(norms).items():
        curves: dict[str, list[CurveBand]] = {joints.ANALYSIS: [], "gait": [], "emg": []}
        for key, (kind, variable) in tables.SCHWARTZ_CURVES.items():
            mean, sd = tables.schwartz_curve(norms, kind, variable, speed)
            # Knee varus and rotation mostly show where the markers were put, and the second centre lacks them.
            guide_only = key not in differences
            sd = spreads.widened(sd, differences.get(key, 0.0))
            curves[joints.ANALYSIS].append(curve(key, joints.BY_KEY[key].unit, people, mean, sd, guide_only))
        for key, variable in _FORCES.items():
            curves["gait"].append(curve(key, "BW", people, *tables.schwartz_curve(norms, "grf", variable, speed)))
        for variable, muscles in _MUSCLES.items():
            mean, sd = tables.schwartz_curve(norms, "emg", variable, speed)
            # The heights depend on each lab's filters, so only the timing can be compared.
            curves["emg"] += [curve(f"cycle_{one}", "% of peak", people, 100 * mean, 100 * sd, True) for one in muscles]
        for analysis, own in curves.items():
            group = overground(analysis, AGES, label=_CLASSES[speed][1], speed_class=speed_class, curves=tuple(own))
            if analysis == joints.ANALYSIS:
                group = replace(group, bands=_pattern_bands(norms, usual_bands, speed, people))
            groups.append(group)
    return groups


def _pattern_bands(norms: Path, usual_bands: tuple[Band, ...], speed: str, people: int) -> tuple[Band, ...]:
    """Single children's curves are published at the usual speed only."""
    usual, own = (
        {key: tables.schwartz_curve(norms, *tables.SCHWARTZ_CURVES[key], name)[0] for key in tables.ANGLE_KEYS}
        for name in ("free", speed)
    )
    mean, sd = tables.schwartz_curve(norms, *tables.SCHWARTZ_CURVES["ankle_power"], speed)
    peak = mean.argmax()
    push_off = patterns.push_off_band(mean[peak], sd[peak] / mean[peak], people, tables.centre_push_offs(norms))
    return (*(patterns.at_another_speed(band, usual, own, people) for band in usual_bands), push_off)


def curves_set(norms: Path) -> ReferenceSet:
    limbs = spreads.in_other_labs(tables.gillette_limbs(norms), tables.centre_differences(norms))
    measures = spreads.limb_measures(limbs, scores.published_controls())
    ranges = tuple(spreads.percentiles(key, "°", True, measures[key]) for key in range_keys(measures))
    phases: list[Band] = []
    adults = tables.moissenet_strides(norms)
    for key in EVENTS:
        # A pass gives a stride or two, and labs time a foot-off differently. Only an adults' table shows how much.
        stride_sd = np.sqrt(np.mean([person[key].var() for person in adults]))
        other_lab = np.mean([person[key].mean() for person in adults])
        own = phase(norms, key)
        own = replace(own, sd=float(spreads.widened(own.sd, stride_sd)))
        phases += gait_bands(key, spreads.between(own, float(other_lab)))
    return ReferenceSet(
        "Children (Schwartz 2008)",
        "Schwartz MH, Rozumalski A, Trost JP. J Biomech 2008;41:1639-1650, and the controls of Schwartz MH, Rozumalski "
        "A. Gait Posture 2008;28:351-357. Widened by the difference between the two centres of Pinzone O et al. Gait "
        f"Posture 2014;40:286-290. {NO_LICENCE}",
        "Typically developing children at Gillette Children's, 4–17 years old",
        "Markers with the conventional gait model, force plates and surface EMG",
        "Barefoot and overground, in five classes of speed for their size",
        len(limbs),
        (
            *_curve_groups(norms),
            score_group(measures, AGES),
            overground(joints.ANALYSIS, AGES, bands=ranges),
            overground("gait", AGES, bands=tuple(phases)),
        ),
    )


def size_set(norms: Path) -> ReferenceSet:
    centres = list(tables.children(norms).values())
    bands: list[Band] = []
    for key in ("speed", "cadence", "step_length"):
        bands += gait_bands(key, *spreads.by_size(centres, key))
    return ReferenceSet(
        "Children by size (Pinzone 2014)",
        f"Pinzone O, Schwartz MH, Thomason P, Baker R. Gait Posture 2014;40:286-290. {NO_LICENCE}",
        "Typically developing children of two centres, 4–18 years old. Bands are scaled to the patient's leg length",
        "Markers",
        "Barefoot and overground, at their own pace",
        bands[0].people,
        (overground("gait", AGES, bands=tuple(bands)),),
    )
