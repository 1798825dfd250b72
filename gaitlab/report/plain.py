"""Page one as plain text, to paste into a record, and as JSON, for a script."""

import json
from collections.abc import Sequence
from typing import Any

from gaitlab.model import Result, Side
from gaitlab.plotting import with_unit
from gaitlab.present import wording
from gaitlab.present.averages import average_text
from gaitlab.present.text import clean, one_line
from gaitlab.reference._angle_models import model_lines
from gaitlab.report._reading_of import reading_of
from gaitlab.report.inputs import Assessment, ReportOptions
from gaitlab.report.measures import sources_of
from gaitlab.report.model import Block, Bullets, Fields, Heading, Measures, Paragraph, Report, SignOff
from gaitlab.report.subject import NOT_STATED
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.reference import ABOVE, BELOW
from gaitlab.visit.results import conditions_text
from gaitlab.visit.rows import MeasureRow

_FLAGS = {ABOVE: "above", BELOW: "below"}
_MARKS = {ABOVE: "high", BELOW: "low", "": ""}  # in words, since a record system may lose the signs
_ROWS_OF_FIRST_TABLE, _MOST_ROWS = 2, 4  # so that the whole text is about twenty lines
_NOT_OF_THE_RULES = (Kind.WITHIN, Kind.OWN)


def as_text(report: Report) -> str:
    """One finding a line, no blank lines and no columns: a record system's font may not line them up."""
    title = ", ".join(filter(None, (report.title, report.clinic)))
    lines = [one_line(line) for line in (report.banner, title) if line]
    blocks = report.sections[0].blocks
    for before, block in zip((None, *blocks), blocks, strict=False):
        own = _lines(block)
        if own and isinstance(before, Heading) and isinstance(block, Paragraph):
            lines[-1] += f": {own[0]}"
        elif own and isinstance(before, Heading) and isinstance(block, Measures):
            lines[-1] = " ".join(f"{part}." for part in (lines[-1], *own))
        elif isinstance(before, Fields) and isinstance(block, Fields):  # who it is, and why they came
            lines[-1] = "; ".join([lines[-1], *own])
        else:
            lines += own
    return clean("\n".join([*lines, report.footer, ""]))


def _lines(block: Block) -> list[str]:
    if isinstance(block, Heading):
        return [one_line(block.text)]
    if isinstance(block, Paragraph) and block.style != "note":  # a note points to the printed pages
        return [block.text]
    if isinstance(block, Bullets):
        return [f"- {one_line(' '.join((item, *block.under.get(item, ()))))}" for item in block.items]
    if isinstance(block, Fields):
        stated = [f"{caption}: {one_line(text)}" for caption, text in block.items if text != NOT_STATED]
        return ["; ".join(stated)] if block.across else stated
    if isinstance(block, Measures):
        return [_row_text(row) for row in _leading_rows(block)]
    if isinstance(block, SignOff) and block.name:
        return [f"Signed by {one_line(block.name)}, {block.day}"]
    return []


def _leading_rows(block: Measures) -> Sequence[MeasureRow]:
    """Of several analyses' rows, the first two and then the first of each other analysis. Of clinical tests, all."""
    if not block.headings:
        return block.rows
    firsts = {block.rows[place].key: place for place in sorted(block.headings, reverse=True)}
    places = sorted({*range(_ROWS_OF_FIRST_TABLE), *firsts.values()} & set(range(len(block.rows))))
    return [block.rows[place] for place in places[:_MOST_ROWS]]


def _row_text(row: MeasureRow) -> str:
    """Such as "Stance (%): L 61.6, R 73.1 high; usually 56.4 to 64.9"."""
    values = {
        side: f"{row.first.format(value)} {_MARKS[row.flag(side)]}".rstrip() for side, value in row.judged.items()
    }
    parts = [wording.by_side(values) or f"not available, {wording.missing_text(row)}"]
    if row.reference is not None:
        _, low, high = wording.band_texts(row, row.reference.band)
        parts.append(f"usually {low} to {high}")
    if row.average is not None:
        parts.append(average_text(row))
    if row.changes:
        parts.append(f"last visit {wording.last_visit_text(row)}")
    if wording.verdict_text(row):
        parts.append(wording.by_side({one.side: one.outcome for one in row.changes if one.outcome}))
    return f"{one_line(with_unit(row.label, row.unit))}: {'; '.join(parts)}"


def as_json(assessment: Assessment, options: ReportOptions) -> str:
    """The keys are listed in docs/commands.md."""
    reading, _ = reading_of(assessment, options)
    page = reading.page_one
    measures: list[dict[str, Any]] = []
    for result, rows in page.measures:
        by_leg = {row.key: row for row in reading.rows[result]}
        for row in rows:
            # Page one gives the speed one value. A script also gets each leg's.
            for measure in by_leg[row.key].measures:
                own = row if measure.side in row.judged else by_leg[row.key]
                measures.append(_plain_measure(result, own, measure.side))
    is_synthetic = any(source.synthetic for source in sources_of(reading.results))
    plain = {
        "findings": [_plain_finding(one) for one in page.ticked if one.kind not in _NOT_OF_THE_RULES],
        "nothing_outside": next((one.text for one in page.ticked if one.kind is Kind.WITHIN), None),
        "not_judged": list(page.not_judged),
        "own_findings": [one.text for one in page.ticked if one.kind is Kind.OWN],
        "measures": measures,
        "body_model": model_lines(reading.results, in_full=True),
        "synthetic": reading.subject.assessment.patient.synthetic or is_synthetic,
    }
    return json.dumps(plain, indent=2) + "\n"


def _plain_finding(finding: Finding) -> dict[str, str]:
    return {
        "kind": finding.kind.value,
        "code": finding.code,
        "key": finding.key,
        "side": finding.side.value,
        "text": finding.text,
        "analysis": finding.analysis,
    }


def _plain_measure(result: Result, row: MeasureRow, side: Side) -> dict[str, Any]:
    measure = row.measure(side) or row.first
    reference = None
    if row.reference is not None and side in row.judged:
        band = row.reference.band
        reference = {"low": band.low, "median": band.median, "high": band.high, "source": row.reference.credit}
    change = None
    for one in row.changes:
        if one.side is side:
            change = {"before": one.before, "error": one.needed, "outcome": one.outcome}
    return {
        "analysis": result.provenance.analysis,
        "conditions": conditions_text(result),
        "key": measure.key,
        "label": measure.label,
        "side": side.value,
        "value": measure.value,
        "unit": measure.unit,
        "reason": measure.reason,
        "reference": reference,
        "flag": _FLAGS.get(row.flag(side), ""),
        "change": change,
    }
