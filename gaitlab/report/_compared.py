"""The short report's pages that set the conditions of a walk, and the visits, side by side."""

from collections.abc import Sequence
from functools import partial

from gaitlab.model import Result, Series, Table
from gaitlab.plotting import with_unit
from gaitlab.present import wording
from gaitlab.present.bands import credit_notes
from gaitlab.present.text import capital, sentence
from gaitlab.report._reading import Reading, notes
from gaitlab.report.comparison import MOST_OVERLAID, MOST_PANELS, overlay_figure, trends_figure
from gaitlab.report.model import Block, Plot, Section
from gaitlab.toolkit import joints
from gaitlab.visit.conditions import ConditionCell, ConditionRow, ConditionsCompared
from gaitlab.visit.results import history
from gaitlab.visit.rows import MeasureRow

# What an orthosis, an aid or an operation is most often judged by. The full report overlays other curves too.
_KEY_JOINT_CURVES = (
    "pelvic_tilt",
    "hip_flexion",
    "knee_flexion",
    "ankle_dorsiflexion",
    "foot_progression",
    "ankle_plantarflexor_moment",
    "ankle_power",
)
_WITH_FORCES = "gait"
_FEWEST_EARLIER_FOR_A_TREND = 2  # with one, page one's table says it all


def conditions_section(reading: Reading, compared: Sequence[ConditionsCompared]) -> list[Section]:
    """The main measures and key curves of each condition, against the plainest one."""
    blocks: list[Block] = []
    for names in dict.fromkeys(one.names for one in compared):
        alike = [one for one in compared if one.names == names]
        blocks += _conditions_table(names, alike)
        by_condition = zip(*(one.results for one in alike), strict=True)
        overlaid = [(name, _key_curves(reading, own)) for name, own in zip(names, by_condition, strict=True)]
        first, *others = overlaid
        for start in range(0, len(others), MOST_OVERLAID):
            figure = partial(overlay_figure, [first, *others[start : start + MOST_OVERLAID]])
            blocks.append(Plot(figure, "The curves of each condition"))
    return [Section("Conditions compared", "Conditions", tuple(blocks))] if blocks else []


def visits_section(reading: Reading, main: Sequence[tuple[Result, Sequence[MeasureRow]]]) -> list[Section]:
    """The trend of page one's measures over all visits, and the key curves over those of the last ones."""
    assessment, day = reading.subject.assessment, reading.subject.day
    pasts = {result: history(result, assessment.earlier) for result, _ in main}
    trends = []
    for result, rows in main:
        if len(pasts[result]) >= _FEWEST_EARLIER_FOR_A_TREND:
            trends += [(result, row) for row in rows]
    blocks: list[Block] = []
    for start in range(0, len(trends), 2 * MOST_PANELS):
        chosen = trends[start : start + 2 * MOST_PANELS]
        figure = partial(trends_figure, chosen, assessment.visit, assessment.earlier, label=day)
        blocks.append(Plot(figure, "The main measures from visit to visit"))
    overlaid = [(f"This visit ({day(assessment.visit.day)})", _key_curves(reading, list(pasts)))]
    for past in sorted(assessment.earlier, key=lambda past: past.visit.day, reverse=True):
        like = [before for own in pasts.values() for visit, before in own if visit is past.visit]
        curves = _key_curves(reading, like)
        if curves:
            overlaid.append((day(past.visit.day), curves))
        if len(overlaid) > MOST_OVERLAID:
            break
    if overlaid[0][1] and len(overlaid) > 1:
        blocks.append(Plot(partial(overlay_figure, overlaid), "This and earlier visits' curves"))
    return [Section("Visits compared", "Visits", tuple(blocks))] if blocks else []


def _key_curves(reading: Reading, results: Sequence[Result]) -> list[Series]:
    """The key joint curves and the vertical force, with their bands."""
    of_joints: list[Series] = []
    forces: list[Series] = []
    for result in results:
        analysis = result.provenance.analysis
        if analysis == joints.ANALYSIS and not of_joints:
            of_joints = [curve for curve in reading.banded(result).series if curve.key in _KEY_JOINT_CURVES]
            of_joints.sort(key=lambda curve: _KEY_JOINT_CURVES.index(curve.key))
        elif analysis == _WITH_FORCES and not forces:
            forces = [curve for curve in reading.banded(result).series if curve.comparable]
    return of_joints + [curve for curve in forces if curve.key == forces[0].key]


def _conditions_table(names: Sequence[str], compared: Sequence[ConditionsCompared]) -> list[Block]:
    rows = [row for one in compared for row in one.rows if row.measure.kind.describes_person]
    if not rows:
        return []
    columns: dict[str, list[str | None]] = {}
    columns["Measure"] = [with_unit(row.measure.label, row.measure.unit) for row in rows]
    for index, name in enumerate(names):
        cells = [row.cells[index] for row in rows]
        values = [wording.judged_text(cell.row) if cell.row else None for cell in cells]
        if index == 0:
            columns[capital(name)] = values
            continue
        # Titles that start alike are printed under that start.
        columns[f"{capital(name)}: value"] = values
        columns[f"{capital(name)}: difference"] = [_difference(cell) for cell in cells]
        if any(cell.dual_task_cost is not None for cell in cells):
            columns[f"{capital(name)}: dual-task cost"] = [_cost(cell) for cell in cells]
    table = Table("conditions", "", tuple(columns), tuple(zip(*columns.values(), strict=True)))
    return [table, *notes(f"Differences are from the first condition ({names[0]}).", *_table_notes(rows))]


def _table_notes(rows: Sequence[ConditionRow]) -> list[str]:
    cells = [cell for row in rows for cell in row.cells]
    said = ["* Beyond measurement error. A measure without a test-retest figure is never marked."]
    if any(cell.dual_task_cost is not None for cell in cells):
        said.append("The dual-task cost is the difference as a share of the value without the second task.")
    references = [cell.row.reference for cell in cells if cell.row and cell.row.reference]
    if not references:
        return said
    # Page one credits the first condition's bands.
    firsts = [row.cells[0].row for row in rows]
    credited = {row.reference.credit for row in firsts if row and row.reference}
    others = [reference for reference in references if reference.credit not in credited]
    said += [wording.FLAGS, *credit_notes(others)] if others else [wording.FLAGS]
    return said + [sentence(reference.caution) for reference in references if reference.caution]


def _difference(cell: ConditionCell) -> str | None:
    if cell.row is None or not cell.changes:
        return None
    texts = {}
    for change in cell.changes:
        texts[change.side] = wording.difference_text(cell.row, change.difference) + ("*" if change.detectable else "")
    return wording.by_side(texts)


def _cost(cell: ConditionCell) -> str | None:
    return None if cell.dual_task_cost is None else f"{cell.dual_task_cost:+.0f}%".replace("-", "−")
