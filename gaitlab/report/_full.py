"""The sections of the full report and the workbook: all the measures, plots and tables of each analysis."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from gaitlab.engine.catalog import installed
from gaitlab.model import Result, Table
from gaitlab.present.text import sentence
from gaitlab.present.titles import result_title, trials_text
from gaitlab.reference.protocol import conditions_of
from gaitlab.report.comparison import MOST_PANELS, curves_figure, trend_figure
from gaitlab.report.data import STRIDE_COLUMNS
from gaitlab.report.measures import is_typed, measures_block
from gaitlab.report.model import Block, Heading, Paragraph, Plot, Section
from gaitlab.report.reading import Reading
from gaitlab.visit.results import conditions_text, history
from gaitlab.visit.rows import MeasureRow

RESEARCH = "Research measures. They are not validated for clinical decisions, and they are not a diagnosis."
MOST_TABLE_ROWS = 40  # a longer table is not for reading, and becomes a plain sheet of the workbook
_LONGEST_TAB = 31  # letters, in Excel


def shown_results(reading: Reading, each_trial: bool) -> list[Result]:
    """The headline results, each analysis's followed by those of the trials that they do not rest on."""
    shown = []
    for analysis in dict.fromkeys(result.provenance.analysis for result in reading.results if not is_typed(result)):
        shown += [result for result in reading.headlines if result.provenance.analysis == analysis]
        shown += [other for other in reading.others(analysis, each_trial) if not other.unavailable]
    return shown


def full_sections(reading: Reading, shown: Sequence[Result]) -> tuple[dict[Result, Section], list[Table]]:
    """A section for each result, and the tables that are too long for one."""
    uses = Counter(result.provenance.analysis for result in shown)
    sections, listings = {}, []
    for result in shown:
        made = result.provenance
        tab = _tab(reading, result, alone=uses[made.analysis] == 1)
        aside = trials_text(result, reading.results)
        sections[result] = Section(result_title(result), tab, _blocks(reading, result), aside, made.research)
        for table in tables_of(reading, result):
            if is_long(table) and not set(table.columns) <= set(STRIDE_COLUMNS):
                listings.append(replace(table, title=f"{tab}, {table.title.lower()}"))
    return sections, listings


def tables_of(reading: Reading, result: Result) -> list[Table]:
    """Without those that the section on all the conditions has too, with more in them."""
    repeated: set[str] = set()
    for other in reading.headlines:
        if other.provenance.analysis == result.provenance.analysis and conditions_of(other) > conditions_of(result):
            repeated.update(table.key for table in other.tables)
    return [table for table in result.tables if table.rows and table.columns and table.key not in repeated]


def is_long(table: Table) -> bool:
    return len(table.rows) > MOST_TABLE_ROWS


def _tab(reading: Reading, result: Result, alone: bool) -> str:
    """A sheet's name that tells the sections of one analysis apart."""
    made = result.provenance
    name = f"Research - {made.analysis}" if made.research else made.analysis.capitalize()
    if alone:
        return name if made.research or not 0 < len(made.title) <= _LONGEST_TAB else made.title
    stated = "all conditions" if len(conditions_of(result)) > 1 else conditions_text(result)
    return f"{name} {stated if stated and result in reading.headlines else trials_text(result)}"


def _blocks(reading: Reading, result: Result) -> tuple[Block, ...]:
    made, rows = result.provenance, reading.own_rows(result)
    plugin = installed().find(made.analysis)
    blocks: list[Block] = [Paragraph(RESEARCH, "caution")] if made.research else []
    blocks.append(Paragraph(plugin.summary if plugin else "This analysis is no longer installed: it has no plots."))
    cautions = _cautions(reading, result, rows)
    if cautions:
        blocks.append(Paragraph("\n".join(cautions), "caution"))
    if result.unavailable:
        return tuple(blocks)
    if rows:
        blocks.append(measures_block([(None, rows)], reading.subject.day))
    blocks += reading.plugin_plots(result)
    tables = tables_of(reading, result)
    blocks += [table for table in tables if not is_long(table)]
    long = [f"{table.title} ({len(table.rows)} rows)" for table in tables if is_long(table)]
    if long:
        blocks.append(Paragraph(f"On a sheet of its own in the Excel report: {'; '.join(long)}.", "note"))
    if result in reading.headlines and not made.research:
        blocks += _visits_compared(reading, result, rows)
    return tuple(blocks)


def _cautions(reading: Reading, result: Result, rows: Sequence[MeasureRow]) -> list[str]:
    analysis = result.provenance.analysis
    cautions = [sentence(f"Not available: {result.unavailable}")] if result.unavailable else []
    if result is next(one for one in reading.headlines if one.provenance.analysis == analysis):
        without = [other for other in reading.others(analysis) if other.unavailable]
        cautions += [sentence(f"Not available for {trials_text(one)}: {one.unavailable}") for one in without]
    unlike_last_visit = rows[0].warnings if rows else ()
    return cautions + [f"Warning: {text}" for text in (*result.warnings, *unlike_last_visit)]


def _visits_compared(reading: Reading, result: Result, rows: Sequence[MeasureRow]) -> list[Block]:
    """With one earlier visit the table says it all, so only the main measures are drawn."""
    visit, earlier, day = reading.subject.assessment.visit, reading.subject.assessment.earlier, reading.subject.day
    several = len(history(result, earlier)) > 1
    compared = [row for row in rows if row.changes and (row.main or several)]
    if not compared:
        return []
    compared.sort(key=lambda row: not row.main)
    blocks: list[Block] = [Heading("Visits compared")]
    if len(conditions_of(result)) == 1:
        blocks.append(
            Plot(partial(curves_figure, result, visit, earlier, label=day), "This and earlier visits' curves")
        )
    for start in range(0, len(compared), MOST_PANELS):
        figure = partial(trend_figure, result, visit, earlier, compared[start : start + MOST_PANELS], label=day)
        treatments = reading.subject.assessment.patient.treatments
        blocks.append(Plot(partial(figure, treatments=treatments), "Each measure from visit to visit"))
    return blocks
