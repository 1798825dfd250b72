"""The workbook's sheets for further analysis: one row a stride, a measure or a curve."""

from collections.abc import Mapping, Sequence

import numpy as np

from gaitlab.model import Array, Cell, Measure, Result, Series, SpanKind, Table, Trial
from gaitlab.report.subject import Subject
from gaitlab.visit.results import conditions_text
from gaitlab.visit.rows import MeasureRow

STRIDE_COLUMNS = (
    "Trial",
    "Side",
    "Start (s)",
    "Stride (s)",
    "Stance (s)",
    "Swing (s)",
    "Step (s)",
    "Double support (s)",
    "Stance (%)",
    "Status",
)
_CYCLE_PERCENT = range(101)
# What a reader needs comes first, because a print has room for no more.
_LONG_COLUMNS = (
    *("Analysis", "Trials", "Measure", "Side", "Value", "Unit"),
    *("Reference median", "Reference 5th", "Reference 95th", "Percentile", "Last visit", "Change", "MDC", "Verdict"),
    *("Not available because", "Reference set", "No reference because", "Key", "Conditions", "Stands for visit"),
    *("Research", "Synthetic", "Patient", "Record number", "Visit"),
)


def strides_table(trials: Sequence[Trial]) -> Table:
    """Every stride, used or not, except those of a faulty sensor, whose times mean nothing."""
    rows: list[tuple[Cell, ...]] = []
    for trial in trials:
        for one in trial.strides:
            if one.left_out is not SpanKind.FAULT:
                times = (one.start_s, one.stride_s, one.stance_s, one.swing_s, one.step_s, one.double_support_s)
                stance = None if one.stance_s is None or one.stride_s <= 0 else 100 * one.stance_s / one.stride_s
                status = f"left out: {one.left_out.label}" if one.left_out else "used"
                rows.append((trial.name, one.side.value, *times, stance, status))
    return Table("strides", "Strides", STRIDE_COLUMNS, tuple(rows))


def curves_table(results: Sequence[Result]) -> Table:
    """A row for each curve over the gait cycle, its SD and each line of its band. Give results that carry bands."""
    rows: list[tuple[Cell, ...]] = []
    for result in results:
        made = result.provenance
        trials = ", ".join(source.name for source in made.sources)
        for curve in filter(_is_over_the_cycle, result.series):
            for name, values in _lines(curve).items():
                head = (made.analysis, curve.label, curve.side.value, curve.unit, name)
                points = np.interp(_CYCLE_PERCENT, curve.x, values)
                numbers = [float(point) if np.isfinite(point) else None for point in points]
                rows.append((*head, *numbers, curve.key, trials, conditions_text(result)))
    percents = [f"{percent}%" for percent in _CYCLE_PERCENT]
    columns = ("Analysis", "Curve", "Side", "Unit", "Line", *percents, "Key", "Trials", "Conditions")
    return Table("curves", "Curves", columns, tuple(rows))


def _is_over_the_cycle(curve: Series) -> bool:
    return curve.comparable and len(curve.x) > 1 and (curve.x[0], curve.x[-1]) == (0, 100)


def _lines(curve: Series) -> dict[str, Array]:
    lines = {"Patient": curve.y}
    if curve.spread is not None:
        lines["Patient SD"] = curve.spread
    band = curve.normal
    if band is not None:
        whose = "Guide" if band.guide_only else "Reference"
        lines.update({f"{whose} mean": band.mean, f"{whose} 5th": band.low, f"{whose} 95th": band.high})
    return lines


def long_table(subject: Subject, rows: Mapping[Result, Sequence[MeasureRow]], headlines: Sequence[Result]) -> Table:
    patient, day = subject.assessment.patient, subject.assessment.visit.day
    who = (patient.name, patient.record_number, subject.day(day) if subject.anonymous else day.isoformat())
    lines = []
    for result, own in rows.items():
        made = result.provenance
        head = (made.analysis, ", ".join(source.name for source in made.sources))
        synthetic = patient.synthetic or any(source.synthetic for source in made.sources)
        tail = (conditions_text(result), result in headlines, made.research, synthetic, *who)
        for row in own:
            lines += [(*head, *_cells(row, measure), *tail) for measure in row.measures]
    return Table("measures", "All measures", _LONG_COLUMNS, tuple(lines))


def _cells(row: MeasureRow, measure: Measure) -> tuple[Cell, ...]:
    band: tuple[Cell, ...] = (None,) * 4
    reference = row.reference if measure.side in row.judged else None
    if reference:
        known = reference.band
        band = (known.median, known.low, known.high, known.percentile(row.judged[measure.side]))
    change = next((change for change in row.changes if change.side is measure.side), None)
    since = (change.before, change.difference, change.needed, change.verdict) if change else (None,) * 4
    notes = (measure.reason, reference.set.name if reference else None, row.no_reference)
    return measure.label, measure.side.value, measure.value, row.unit, *band, *since, *notes, row.key
