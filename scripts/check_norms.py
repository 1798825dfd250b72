"""The share of healthy people outside each bundled band for 3D gait: python -m scripts.check_norms NORMS

It prints the table in docs/methods/reference-values.md. Each band is built again, by the same rule, without the person
(or the lab) who is then held against it. A value counts as outside below the 5th or above the 95th percentile, so 10%
is expected; for a score or a left-right difference, which is too large only, 5%.
"""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import scipy

from gaitlab.model import Array
from gaitlab.reference.model import SDS_TO_95TH, Band, CurveBand, ReferenceSet
from gaitlab.toolkit import joints, scores
from scripts.norms import adults, children, spreads, tables
from scripts.norms.tables import Columns

Labs = dict[str, Columns]
# The share of one person's values outside a band that is built from these labs.
Judge = Callable[[Labs, Columns], float]
Line = tuple[str, float | None, float | None, str]

_STRIDE_NAMES = ("stance", "double support", "left-right step time", "left-right stance time")
_NONE_OTHER = "no other lab"


def _outside(band: Band, values: Array) -> float:
    return float(np.mean((values < band.low) | (values > band.high)))


def _worse(band: Band, values: Array) -> float:
    return float(np.mean(values < band.low if band.key == scores.GDI.key else values > band.high))


def _people(lab: Columns) -> Iterator[tuple[Columns, Columns]]:
    """Each person, and the lab without them."""
    for index in range(len(next(iter(lab.values())))):
        person = {key: values[index] for key, values in lab.items()}
        yield person, {key: np.delete(values, index, axis=0) for key, values in lab.items()}


def _both_ways(name: str, labs: Labs, judge: Judge) -> Line:
    left_out, unseen = [], []
    for lab_name, lab in labs.items():
        other_labs = {other: labs[other] for other in labs if other != lab_name}
        for person, rest in _people(lab):
            left_out.append(judge({**other_labs, lab_name: rest}, person))
        unseen.append(np.mean([judge(other_labs, person) for person, _ in _people(lab)]))
    each = ", ".join(f"{lab_name} {100 * share:.0f}%" for lab_name, share in zip(labs, unseen, strict=True))
    return name, float(np.mean(left_out)), float(np.mean(unseen)), each


def _children_by_size(norms: Path) -> Iterator[Line]:
    for key in ("speed", "cadence", "step_length"):

        def judge(labs: Labs, child: Columns, key: str = key) -> float:
            spread, power = spreads.by_size(list(labs.values()), key)
            return _outside(spread.band(key, "", True), child[key] / child["leg"] ** power)

        yield _both_ways(f"Children: {key.replace('_', ' ')}", tables.children(norms), judge)


def _adult_speed(norms: Path) -> Line:
    def judge(labs: Labs, adult: Columns) -> float:
        ages = next(ages for ages in adults.AGE_GROUPS if adult["age"] <= ages[1])
        return _outside(adults.speed_at(labs, ages).band("speed", "", False), adult["speed"])

    return _both_ways("Adults: speed", tables.adult_speeds(norms), judge)


def _adult_steps(norms: Path) -> Iterator[Line]:
    speed = adults.speed_at(tables.adult_speeds(norms), adults.AGES)
    for key in ("step_length", "cadence"):

        def judge(labs: Labs, adult: Columns, key: str = key) -> float:
            return _outside(spreads.at_speeds(list(labs.values()), key, speed).band(key, "", True), adult[key])

        yield _both_ways(f"Adults: {key.replace('_', ' ')}", tables.adult_steps(norms), judge)
    people = tables.moissenet_strides(norms)
    for key, name in zip((*children.EVENTS, *adults.SYMMETRIES), _STRIDE_NAMES, strict=True):
        shares = []
        for index, person in enumerate(people):
            rest = people[:index] + people[index + 1 :]
            if key in adults.SYMMETRIES:
                shares.append(_worse(spreads.percentiles(key, "", False, [one[key] for one in rest]), person[key]))
            else:
                spread = adults.phase(rest, key, speed, children.phase(norms, key).mean)
                shares.append(_outside(spread.band(key, "", True), person[key]))
        yield f"Adults: {name}, single strides", float(np.mean(shares)), None, _NONE_OTHER


def _adult_ranges(norms: Path) -> Iterator[Line]:
    labs = adults.ranges_of_motion(norms)
    for key in labs["Fukuchi"]:

        def judge(labs: Labs, adult: Columns, key: str = key) -> float:
            return _outside(spreads.pooled(lab[key] for lab in labs.values()).band(key, "", True), adult[key])

        yield _both_ways(f"Adults: {key.partition('_')[0]} range", labs, judge)


def _limb_measures(norms: Path) -> Iterator[Line]:
    """The children's scores and ranges, and the adults' scores."""
    differences = tables.centre_differences(norms)
    gillette, fukuchi = tables.gillette_limbs(norms), tables.fukuchi_limbs(norms)
    no_verdict = [scores.GVS[joints.BY_KEY[key]].key for key in adults.NO_VERDICT]
    for who, limbs, widened in (
        ("Children", gillette, gillette),
        ("Adults", fukuchi, adults.also_as_plug_in_gait(norms, fukuchi)),
    ):
        own = spreads.limb_measures(limbs, scores.published_controls())
        for_bands = spreads.limb_measures(spreads.in_other_labs(widened, differences), scores.published_controls())
        kinds = {
            "GDI": ["gdi"],
            "GPS": ["gps"],
            "each GVS": [key for key in own if key.startswith("gvs_") and (who == "Children" or key not in no_verdict)],
            "each joint's range": [key for key in own if key.endswith("_range") and who == "Children"],
        }
        for name, keys in kinds.items():
            shares = [_left_out_share(key, own[key], for_bands[key]) for key in keys]
            if shares:
                yield f"{who}: {name}", float(np.mean(shares)), None, _NONE_OTHER


def _left_out_share(key: str, own: Array, for_bands: Array) -> float:
    outside = _outside if key.endswith("_range") else _worse
    bands = (spreads.percentiles(key, "", True, np.delete(for_bands, one, axis=0)) for one in range(len(own)))
    return float(np.mean([outside(band, values) for band, values in zip(bands, own, strict=True)]))


def _points_outside(limbs: Array, key: str, differences: Columns) -> float:
    """Of each person's curve against the others'."""
    curves = limbs[:, :, tables.ANGLE_KEYS.index(key)]
    shares = []
    for person, own in enumerate(curves):
        rest = np.delete(curves, person, axis=0).reshape(-1, scores.POINTS)
        reach = SDS_TO_95TH * spreads.widened(rest.std(axis=0, ddof=1), differences[key])
        shares.append(np.mean(np.abs(own - rest.mean(axis=0)) > reach))
    return float(np.mean(shares))


def _expected_outside(band: CurveBand, mean: Array, sd: Array) -> float:
    """Where a lab gives only a mean and an SD, its people are taken to be normally distributed."""
    normal = band.at(np.linspace(0, 100, len(mean)))
    people = scipy.stats.norm(mean, np.maximum(sd, np.finfo(float).eps))
    return float(np.mean(people.cdf(normal.low) + people.sf(normal.high)))


def _joint_curves(reference: ReferenceSet, label: str) -> dict[str, CurveBand]:
    group = next(one for one in reference.groups if one.analysis == joints.ANALYSIS and one.label == label)
    return {band.key: band for band in group.curves}


def _curves(norms: Path) -> Iterator[Line]:
    differences = tables.centre_differences(norms)
    bands = _joint_curves(children.curves_set(norms), "usual speed")
    centre = {key: _expected_outside(bands[key], *tables.pinzone_curve(norms, key, "2")) for key in differences}
    kinetics = [key for key in differences if key not in tables.ANGLE_KEYS]
    gillette = tables.gillette_limbs(norms)
    left_out = np.mean([_points_outside(gillette, key, differences) for key in tables.ANGLE_KEYS])
    in_centre = np.mean([centre[key] for key in tables.ANGLE_KEYS])
    widening = "Centre 2, which also gave the widening"
    yield "Children: angles, points of the cycle", float(left_out), float(in_centre), widening
    yield "Children: moments and powers, points", None, float(np.mean([centre[key] for key in kinetics])), widening
    fukuchi = tables.fukuchi_limbs(norms)
    sagittal = _joint_curves(adults.sagittal_set(norms), "18–59 years")
    shares = []
    for row, key in enumerate(tables.ANGLE_KEYS):
        if key in sagittal:
            normal = sagittal[key].at(np.linspace(0, 100, scores.POINTS))
            shares.append(np.mean((fukuchi[:, :, row] < normal.low) | (fukuchi[:, :, row] > normal.high)))
    yield "Adults: sagittal angles, points", None, float(np.mean(shares)), "Fukuchi"
    others = [key for key in tables.ANGLE_KEYS if key not in sagittal]
    left_out = np.mean([_points_outside(fukuchi, key, differences) for key in others])
    yield "Adults: other angles, points", float(left_out), None, _NONE_OTHER


def table(norms: Path) -> str:
    lines = [
        *_children_by_size(norms),
        _adult_speed(norms),
        *_adult_steps(norms),
        *_adult_ranges(norms),
        *_limb_measures(norms),
        *_curves(norms),
    ]
    rows = ["| Band | Left out of their own set | From another lab | That lab |", "| --- | --- | --- | --- |"]
    for name, left_out, unseen, labs in sorted(lines, key=lambda line: line[0].startswith("Adults")):
        rows.append(f"| {name} | {_percent(left_out)} | {_percent(unseen)} | {labs} |")
    return "\n".join(rows)


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{100 * share:.0f}%"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("norms", type=Path, metavar="NORMS")
    print(table(parser.parse_args().norms))


if __name__ == "__main__":
    main()
