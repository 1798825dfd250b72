"""The short report's pages between page one and the methods. They hold nothing that page one has said."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from gaitlab.engine.catalog import installed
from gaitlab.messages import Message
from gaitlab.model import FEET, Result, Series, Side, Table, Task
from gaitlab.plotting import with_unit
from gaitlab.present import wording
from gaitlab.present.bands import credit_notes
from gaitlab.present.text import capital
from gaitlab.reference.protocol import conditions_of
from gaitlab.report import curves
from gaitlab.report._full import is_long, tables_of
from gaitlab.report.measures import measures_block
from gaitlab.report.model import Block, Heading, Paragraph, Plot, Section
from gaitlab.report.overview import MOST_PANELS, overview_figure
from gaitlab.report.reading import Reading, notes
from gaitlab.toolkit import curve_grid, joints, scores
from gaitlab.visit.conditions import condition_names
from gaitlab.visit.findings import Kind
from gaitlab.visit.results import conditions_text
from gaitlab.visit.rows import MeasureRow

GAIT, EMG = "gait", "emg"
_MOST_CAUTIONS = 5  # above one analysis
_STANCE_KEY = "stance_percent"


class ShortPages:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._printed = {(result, row.key) for result, rows in reading.page_one.tables for row in rows}

    def sections(self, results: Sequence[Result]) -> list[Section]:
        """The usual pages of a 3D walk, and then each other analysis in its order. None is empty."""
        left = list(results)
        kinematics = _take(left, joints.ANALYSIS)
        gait = next((one for one in left if one.provenance.analysis == GAIT), None)
        sections = []
        if kinematics is not None:
            gait = next((one for one in left if one.provenance.analysis == GAIT and _overlap(one, kinematics)), gait)
            sections += [self._angles(kinematics, _take(left, scores.ANALYSIS)), self._loads(kinematics, gait)]
        for analysis in dict.fromkeys(result.provenance.analysis for result in left):
            own = [result for result in left if result.provenance.analysis == analysis]
            if analysis == EMG:
                sections.append(self._muscles(own, gait))
            elif len({conditions_of(result) for result in own}) > 1 and is_built_in(own[0]):
                sections.append(self._by_condition(own))
            else:
                sections += [self._analysis(one, plots=one is not gait or kinematics is None) for one in own]
        return [section for section in sections if section.blocks]

    def _angles(self, kinematics: Result, profile: Result | None) -> Section:
        blocks = self._grid(kinematics, curves.angles(kinematics), "Joint angles")
        if profile is not None:
            blocks.append(Heading("Gait scores: how far each angle lies from the controls'"))
            blocks += self._reading.plugin_plots(profile)
            references = [row.reference for row in self._reading.rows[profile] if row.reference]
            blocks += notes(*(credit_notes(references) if references else ()), *self._warnings_left([profile]))
        return self._section("Joint angles", kinematics, blocks)

    def _loads(self, kinematics: Result, gait: Result | None) -> Section:
        kinetics = curves.moments_and_powers(kinematics)
        forces = curves.over_the_cycle(gait) if gait else []
        parts = [replace(kinematics, series=tuple(kinetics))]
        if gait is not None:
            parts.append(replace(gait, series=tuple(forces)))
        title = "Ground forces"
        if kinetics:
            title = "Moments, powers and ground forces" if forces else "Moments and powers"
        if not kinetics and not forces:
            return self._section(title, kinematics, [])
        banded = [curve for part in parts for curve in self._reading.banded(part).series]
        legend = curve_grid.stride_counts(kinematics) if kinetics else {}
        plot = Plot(partial(curves.grid_figure, banded, curve_grid.foot_offs(kinematics), legend), title)
        return self._section(
            title, kinematics if kinetics or gait is None else gait, [plot, *notes(self._reading.bands_note(*parts))]
        )

    def _grid(self, kinematics: Result, chosen: Sequence[Series], description: str) -> list[Block]:
        if not chosen:
            return []
        part = replace(kinematics, series=tuple(chosen))
        legend = curve_grid.stride_counts(kinematics, with_moments=False)
        figure = partial(curves.grid_figure, self._reading.banded(part).series, curve_grid.foot_offs(part), legend)
        return [Plot(figure, description), *notes(self._reading.bands_note(part), *self._warnings_left([kinematics]))]

    def _muscles(self, results: Sequence[Result], gait: Result | None) -> Section:
        """One picture, of the walk if there is one. Each muscle's numbers are left to the full report."""
        result = next((one for one in results if curves.over_the_cycle(one)), results[0])
        cycles = curves.over_the_cycle(self._reading.banded(result))
        if cycles:
            figure = partial(curves.grid_figure, cycles, _stance(gait) if gait and _overlap(gait, result) else {}, {})
            blocks: list[Block] = [Plot(figure, "EMG over the gait cycle")]
        else:
            blocks = self._reading.plugin_plots(result)
        return self._section(result.provenance.title, result, [*self._cautions([result]), *blocks])

    def _analysis(self, result: Result, plots: bool) -> Section:
        """A lab's own analysis is printed whole, since only its author knows what matters in it."""
        rows = self._further_rows(result)
        blocks = self._cautions([result])
        if plots:
            blocks += self._reading.plugin_plots(result)
        if rows:
            blocks.append(replace(measures_block([(None, rows)], self._reading.subject.day), brief=True))
        if not is_built_in(result):
            blocks += [table for table in tables_of(self._reading, result) if not is_long(table)]
        title = result.provenance.title if plots else f"{result.provenance.title}: further measures"
        return self._section(title, result, blocks)

    def _by_condition(self, results: Sequence[Result]) -> Section:
        single = [result for result in results if len(conditions_of(result)) == 1]
        blocks = self._cautions(single)
        for start in range(0, len(single), MOST_PANELS):
            blocks.append(Plot(partial(overview_figure, single[start : start + MOST_PANELS]), "Each condition"))
        rows = [{row.key: row for row in self._further_rows(result)} for result in single]
        if any(rows):
            blocks.append(_side_by_side(condition_names(single), rows))
            references = [row.reference for own in rows for row in own.values() if row.reference]
            if references:
                blocks += notes(*credit_notes(references), wording.FLAGS)
        for spanning in (result for result in results if result not in single):
            if further := self._further_rows(spanning):
                blocks.append(replace(measures_block([(None, further)], self._reading.subject.day), brief=True))
        return Section(f"{results[0].provenance.title} by condition", "", tuple(blocks))

    def _further_rows(self, result: Result) -> list[MeasureRow]:
        """Of a test that the findings describe, such as a first step, only the main measures."""
        described = [one.result for one in self._reading.page_one.findings if one.kind is Kind.DESCRIPTION]
        is_described = result in described and result.provenance.sources[0].task is not Task.WALK
        rows = []
        for row in self._reading.own_rows(result):
            is_aside = row.first.supplementary or not (
                row.main or (row.first.kind.describes_person and not is_described)
            )
            if row.values and not is_aside and (result, row.key) not in self._printed:
                rows.append(row)
        return rows

    def _warnings_left(self, results: Sequence[Result]) -> list[str]:
        return self._reading.page_one.left_to_say(results)

    def _cautions(self, results: Sequence[Result]) -> list[Block]:
        warnings = self._warnings_left(results)
        if len(warnings) > _MOST_CAUTIONS:
            warnings[_MOST_CAUTIONS - 1 :] = [Message("page.more_warnings", count=len(warnings) - _MOST_CAUTIONS + 1)]
        return [Paragraph("\n".join(warnings), "caution")] if warnings else []

    def _section(self, title: str, result: Result, blocks: Sequence[Block]) -> Section:
        aside = "; ".join(filter(None, (conditions_text(result), self._reading.basis(result))))
        return Section(title or result.provenance.analysis, "", tuple(blocks), aside, result.provenance.research)


def _take(results: list[Result], analysis: str) -> Result | None:
    """Takes the analysis's first result off the list."""
    found = next((result for result in results if result.provenance.analysis == analysis), None)
    if found is not None:
        results.remove(found)
    return found


def _overlap(one: Result, other: Result) -> bool:
    checksums = {source.checksum for source in one.provenance.sources}
    return any(source.checksum in checksums for source in other.provenance.sources)


def is_built_in(result: Result) -> bool:
    analysis = result.provenance.analysis
    return any(entry.name == analysis and entry.origin == "built-in" for entry in installed().entries)


def _stance(gait: Result) -> dict[Side, float]:
    percents = {side: gait.value(_STANCE_KEY, side) for side in FEET}
    return {side: percent for side, percent in percents.items() if percent is not None}


def _side_by_side(names: Sequence[str], conditions: Sequence[dict[str, MeasureRow]]) -> Table:
    labels = {key: with_unit(row.label, row.unit) for rows in conditions for key, row in rows.items()}
    lines = []
    for key, label in labels.items():
        lines.append((label, *(wording.judged_text(rows[key]) if key in rows else None for rows in conditions)))
    return Table("conditions", "Further measures", ("Measure", *map(capital, names)), tuple(lines))
