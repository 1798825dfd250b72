"""Page one as plain text, to paste into a record, and as JSON, for a script."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from gaitlab.engine.people import different_people_warning
from gaitlab.model import Result, Side
from gaitlab.plotting import with_unit
from gaitlab.present import wording
from gaitlab.present.averages import average_text
from gaitlab.present.text import clean, one_line
from gaitlab.reference.sets import available_sets
from gaitlab.report.anonymous import anonymised_with_sets
from gaitlab.report.build import chosen_results
from gaitlab.report.inputs import Assessment, ReportOptions
from gaitlab.report.model import Block, Bullets, Fields, Heading, Measures, Paragraph, Report, SignOff
from gaitlab.report.subject import Subject
from gaitlab.report.summary import findings_of
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.reference import ABOVE, BELOW
from gaitlab.visit.results import conditions_text
from gaitlab.visit.rows import MeasureRow, summary_rows

_FLAGS = {ABOVE: "above", BELOW: "below"}  # also in words, since a record system may lose the signs
_NOT_OF_THE_RULES = (Kind.WITHIN, Kind.OWN)


def as_text(report: Report) -> str:
    """One statement a line, and no columns: a record system's font may not line them up."""
    lines = [report.banner, report.title, report.clinic]
    lines = [one_line(line) for line in lines if line]
    for block in report.sections[0].blocks:
        lines += _lines(block)
    return clean("\n".join([*lines, "", report.footer, ""]))


def _lines(block: Block) -> list[str]:
    if isinstance(block, Heading):
        return ["", _heading_text(block)]
    if isinstance(block, Paragraph):
        return [block.text]
    if isinstance(block, Bullets):
        return [f"- {one_line(item)}" for item in block.items]
    if isinstance(block, Fields):
        return [f"{caption}: {one_line(text)}" for caption, text in block.items]
    if isinstance(block, Measures):
        return list(_measure_lines(block))
    if isinstance(block, SignOff) and block.name:
        return ["", f"Signed by {one_line(block.name)}, {block.day}"]
    return []


def _heading_text(heading: Heading) -> str:
    return one_line(f"{heading.text} ({heading.aside})" if heading.aside else heading.text)


def _measure_lines(block: Measures) -> Iterator[str]:
    for index, (row, mark) in enumerate(zip(block.rows, block.marks, strict=True)):
        if index in block.headings:
            yield _heading_text(block.headings[index])
        yield f"- {_row_text(row)}" + (f" [{mark}]" if mark else "")
    yield from block.footnotes


def _row_text(row: MeasureRow) -> str:
    """Such as "Stance (%): L 61.6, R 73.1 ▲ above; reference 60.6 (56.4–64.9)"."""
    values = {}
    for side, value in row.judged.items():
        flag = _FLAGS.get(row.flag(side))
        values[side] = f"{row.first.format(value)} {row.flag(side)} {flag}" if flag else row.first.format(value)
    parts = [wording.by_side(values) or f"not available, {wording.missing_text(row)}"]
    if row.reference is not None:
        parts.append(f"reference {wording.reference_text(row)}")
    if row.average is not None:
        parts.append(average_text(row))
    if row.changes:
        parts += [f"last visit {wording.last_visit_text(row)}", f"change {wording.change_text(row)}"]
    if wording.verdict_text(row):
        parts.append(wording.verdict_text(row))
    return f"{one_line(with_unit(row.label, row.unit))}: {'; '.join(parts)}"


def as_json(assessment: Assessment, options: ReportOptions) -> str:
    """The keys are listed in docs/findings.md."""
    assessment = replace(assessment, results=chosen_results(assessment.results, options))
    sets = available_sets() if options.sets is None else options.sets
    recordings = assessment.trials
    if options.anonymous:
        assessment, sets = anonymised_with_sets(assessment, sets)
    recordings = tuple(replace(own, name=named.name) for own, named in zip(recordings, assessment.trials, strict=True))
    subject = Subject(assessment, options.anonymous)
    findings = findings_of(subject, sets, different_people_warning(recordings))
    measures: list[dict[str, Any]] = []
    for result, rows in summary_rows(assessment.results, subject.person, assessment.earlier, sets, subject.case):
        for row in rows:
            measures += [_plain_measure(result, row, measure.side) for measure in row.measures]
    sources = [source for result in assessment.results for source in result.provenance.sources]
    plain = {
        "findings": [_plain_finding(one) for one in findings if one.kind not in _NOT_OF_THE_RULES],
        "nothing_outside": next((one.text for one in findings if one.kind is Kind.WITHIN), None),
        "own_findings": [one.text for one in findings if one.kind is Kind.OWN],
        "measures": measures,
        "synthetic": assessment.patient.synthetic or any(source.synthetic for source in sources),
    }
    return json.dumps(plain, indent=2) + "\n"


def _plain_finding(finding: Finding) -> dict[str, str]:
    return {
        "kind": finding.kind.value,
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
