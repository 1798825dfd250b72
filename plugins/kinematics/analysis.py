"""Curves, measures and warnings from the strides of one pass, or of a visit's passes together."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Cell,
    Context,
    Measure,
    Message,
    NoParameters,
    NotAvailable,
    Result,
    Role,
    Series,
    Side,
    Table,
    Term,
    Trial,
    cycles,
    joint_strides,
    joints,
)

from . import quantities
from .cautions import cautions, remarks, unlike_passes

Found = Mapping[tuple[joints.Variable, Side], joint_strides.Cycles]

_SPREAD_COLUMNS = ("Measure", "Unit", "Left mean", "Left SD", "Left strides", "Right mean", "Right SD", "Right strides")


def run(trials: Sequence[Trial], parameters: NoParameters, context: Context) -> Result:
    found: dict[tuple[joints.Variable, Side], joint_strides.Cycles] = {}
    ends = []  # of each pass among the strides of each curve
    for number, trial in enumerate(trials):
        context.progress(number / len(trials), trial.name)
        for side in FEET:
            joint_strides.collect(trial, side, found)
        ends.append({curve: len(item.curves) for curve, item in found.items()})
    if not found:
        raise NotAvailable(Message("joints.no_sided_angles"))
    if not any(item.curves for item in found.values()):
        raise NotAvailable(_reason(max(found.values(), key=lambda item: item.left_out.total())))
    present = dict.fromkeys(variable for variable, _ in found)
    named = [variable for variable in joints.PLUG_IN_GAIT if variable in present]
    variables = named + [variable for variable in present if variable not in named]
    measures, spread = _measures(variables, found)
    counts = [_most_strides(found, side, angles=True) or 0 for side in FEET]
    of_model = joints.model_warnings(trials)
    return Result(
        measures=(*measures, *_counts(trials, found)),
        series=_curves(variables, found),
        tables=(spread, _source_table(variables, found), *_length_tables(trials)),
        warnings=(
            *of_model,
            *remarks(found, counts[0], counts[1], of_model),
            *cautions(found),
            *unlike_passes(found, ends),
        ),
        unjudged=_unjudged(variables, joints.unjudged(trials)),
    )


def _unjudged(variables: Sequence[joints.Variable], reasons: Mapping[str, str]) -> dict[str, str]:
    """A curve that gets no verdict takes its measures with it."""
    found: dict[str, str] = {}
    for variable in variables:
        if variable.key in reasons:
            keys = [variable.key, *(reading.quantity.key for reading in quantities.readings(variable))]
            found |= dict.fromkeys(keys, reasons[variable.key])
    return found


def _reason(item: joint_strides.Cycles | None) -> str:
    if item is not None and item.curves:
        return Message("joints.phase_unknown")
    return joint_strides.why_none(item)


def _measures(variables: Sequence[joints.Variable], found: Found) -> tuple[list[Measure], Table]:
    measures, rows = [], []
    for variable in variables:
        for reading in quantities.readings(variable):
            row: list[Cell] = [Term(reading.quantity.label), Term(reading.quantity.unit)]
            for side in FEET:
                item = found.get((variable, side))
                values = _of_each_stride(reading, item) if item else []
                mean = float(np.mean(values)) if values else None
                sd = float(np.std(values, ddof=1)) if len(values) > 1 else None
                measures.append(reading.quantity.of(mean, side, _reason(item)))
                row += [mean, sd, len(values)]
            rows.append(tuple(row))
    return measures, Table("spread", "From stride to stride", _SPREAD_COLUMNS, tuple(rows))


def _of_each_stride(reading: quantities.Reading, item: joint_strides.Cycles) -> list[float]:
    offs = map(joint_strides.foot_off_percent, item.strides)
    return [value for value in map(reading.of_stride, item.curves, offs) if value is not None]


def _curves(variables: Sequence[joints.Variable], found: Found) -> tuple[Series, ...]:
    series = []
    for variable in variables:
        for side in FEET:
            item = found.get((variable, side))
            if item is not None and item.curves:
                series.append(_mean_curve(variable, side, item))
    # A report's first page shows an analysis's first curve.
    return tuple(sorted(series, key=lambda curve: curve.key != "knee_flexion"))


def _mean_curve(variable: joints.Variable, side: Side, item: joint_strides.Cycles) -> Series:
    """A point that no stride has stays NaN, and so does the SD of a point that only one has."""
    curves = np.ma.masked_invalid(item.curves)
    mean = curves.mean(axis=0).filled(np.nan)
    spread = np.ma.filled(curves.std(axis=0, ddof=1), np.nan) if len(curves) > 1 else None
    percent = np.linspace(0.0, 100.0, len(mean))
    return Series(variable.key, variable.label, percent, mean, cycles.CYCLE_LABEL, variable.unit, side, spread, True)


def _most_strides(found: Found, side: Side, *, angles: bool) -> int | None:
    counts = [
        len(item.curves)
        for (variable, own_side), item in found.items()
        if own_side is side and (variable.role is Role.JOINT_ANGLE) == angles
    ]
    return max(counts, default=None)


def _counts(trials: Sequence[Trial], found: Found) -> Iterator[Measure]:
    no_foot_off = Message("joints.no_foot_off")
    for side in FEET:
        strides = chain.from_iterable(trial.used_strides(side) for trial in trials)
        offs = [off for off in map(joint_strides.foot_off_percent, strides) if off is not None]
        yield quantities.FOOT_OFF.of(float(np.mean(offs)) if offs else None, side, no_foot_off)
    for side in FEET:
        yield quantities.STRIDES.of(_most_strides(found, side, angles=True), side, Message("joints.no_angles"))
    for side in FEET:
        yield quantities.LOADED.of(_most_strides(found, side, angles=False), side, Message("joints.no_moments"))


def _source_table(variables: Sequence[joints.Variable], found: Found) -> Table:
    rows = []
    for variable in variables:
        outputs: list[str] = []
        left_out: Counter[str] = Counter()
        for side in FEET:
            item = found.get((variable, side), joint_strides.Cycles())
            outputs += sorted(item.outputs)
            left_out += item.left_out
        counted = [Message("joints.counted", count=count, reason=reason) for reason, count in left_out.most_common()]
        reasons = Message("joints.reasons", reasons=counted) if counted else Message("joints.none_left_out")
        positive = Term(variable.positive) if variable.positive else Message("joints.sign_unknown")
        rows.append((Term(variable.label), positive, Message("joints.outputs", outputs=outputs), reasons))
    columns = ("Curve", "Positive is", "Outputs in the file", "Strides left out")
    return Table("curves", "The curves", columns, tuple(rows))


def _length_tables(trials: Sequence[Trial]) -> Iterator[Table]:
    """For checking GaitLab's own model: a bone keeps its length, so what varies is the skin and the markers."""
    lengths_mm: dict[tuple[str, Side], list[Array]] = {}
    for segment in chain.from_iterable(trial.segments for trial in trials):
        each_mm = 1000 * np.linalg.norm(segment.proximal - segment.distal, axis=1)
        if segment.side is not None and np.isfinite(each_mm).any():
            lengths_mm.setdefault((segment.name, segment.side), []).append(each_mm[np.isfinite(each_mm)])
    rows = []
    for (name, side), parts in lengths_mm.items():
        known_mm = np.concatenate(parts)
        label = Message("body.sided", side=side, place=Term(name, "Body"))
        rows.append((label, round(float(known_mm.mean())), round(float(np.ptp(known_mm)))))
    if rows:
        yield Table("segments", "Segment lengths", ("Segment", "Mean (mm)", "Range (mm)"), tuple(rows))
