"""The short report's pages that set the conditions of a walk, and the visits, side by side."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from gaitlab.model import Result, Series
from gaitlab.present.conditions import conditions_note, conditions_table
from gaitlab.report.comparison import MOST_OVERLAID, MOST_PANELS, overlay_figure, trends_figure
from gaitlab.report.model import Block, Plot, Section
from gaitlab.report.reading import Reading, notes
from gaitlab.toolkit import joints
from gaitlab.visit.conditions import ConditionsCompared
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
_SAGITTAL = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion")
_WITH_FORCES = "gait"
_FEWEST_EARLIER_FOR_A_TREND = 2  # with one, page one's table says it all


def conditions_section(reading: Reading, compared: Sequence[ConditionsCompared]) -> list[Section]:
    """The main measures and key curves of each condition, against the plainest one."""
    blocks: list[Block] = []
    for names in dict.fromkeys(one.names for one in compared):
        alike = [one for one in compared if one.names == names]
        table = conditions_table(alike)
        if table.rows:
            blocks += [table, *notes(conditions_note(alike))]
        by_condition = zip(*(one.results for one in alike), strict=True)
        overlaid = [(name, _key_curves(reading, own)) for name, own in zip(names, by_condition, strict=True)]
        first, *others = overlaid
        for start in range(0, len(others), MOST_OVERLAID):
            figure = partial(overlay_figure, [first, *others[start : start + MOST_OVERLAID]])
            blocks.append(Plot(figure, "The curves of each condition"))
        blocks += _bands_note(reading, first[1], [one.results[0] for one in alike])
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
        blocks.append(
            Plot(partial(figure, treatments=assessment.patient.treatments), "The main measures from visit to visit")
        )
    if any(row.reference for _, row in trends):
        blocks += notes("The grey bands are those of page one.")
    today = _key_curves(reading, list(pasts))
    if reading.page_one.compared:  # the conditions' page has all these curves already, and says whose the bands are
        today = [curve for curve in today if curve.key in _SAGITTAL] or today
    overlaid = [(f"This visit ({day(assessment.visit.day)})", today)]
    for past in sorted(assessment.earlier, key=lambda past: past.visit.day, reverse=True):
        like = [before for own in pasts.values() for visit, before in own if visit is past.visit]
        curves = _key_curves(reading, like)
        if curves:
            overlaid.append((day(past.visit.day), curves))
        if len(overlaid) > MOST_OVERLAID:
            break
    if overlaid[0][1] and len(overlaid) > 1:
        blocks.append(Plot(partial(overlay_figure, overlaid), "This and earlier visits' curves"))
        if not reading.page_one.compared:
            blocks += _bands_note(reading, today, list(pasts))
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


def _bands_note(reading: Reading, curves: Sequence[Series], results: Sequence[Result]) -> list[Block]:
    """Whose the bands behind those curves are."""
    keys = {curve.key for curve in curves if curve.normal is not None}
    parts = [replace(one, series=tuple(curve for curve in one.series if curve.key in keys)) for one in results]
    return notes(reading.bands_note(*parts))
