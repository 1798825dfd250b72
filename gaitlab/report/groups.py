"""A study of groups, or the validation run, as an Excel workbook."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from gaitlab.atomic import replacing
from gaitlab.cohort import plots
from gaitlab.cohort.progress import context_parts
from gaitlab.cohort.study import NOTES, Study, problem_table, settings_table
from gaitlab.cohort.tables import Cells, records
from gaitlab.cohort.validation import document
from gaitlab.cohort.validation.run import Validation
from gaitlab.contract import Context
from gaitlab.engine.figures import DRAWING
from gaitlab.model import Cell, Table
from gaitlab.model.rounding import decimals_for
from gaitlab.report.excel._in_memory import xlsx_bytes
from gaitlab.report.excel.sheet import HEADER, Entry, Look, Sheet, number_format, put
from gaitlab.report.model import ACCENT, RULE
from gaitlab.report.pictures import picture_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_PLOTS = 12
_WIDTH_IN = 10.0
_ACROSS = 3

# A heading, and what draws the picture under it.
Plot = tuple[str, Callable[[], "Figure"]]


def write_study(study: Study, path: Path, context: Context) -> None:
    """Raises WriteError."""
    about = [
        ("People", study.headline),
        *((table.title, NOTES[table.key]) for table in study.tables if table.key in NOTES),
    ]
    tables = (*study.tables, settings_table(study.dataset))
    write_tables(path, "Study of groups", about, tables, list(_study_plots(study)), context)


def write_validation(validation: Validation, path: Path, context: Context) -> None:
    """Raises WriteError."""
    tables = [validation.data, *(one.in_columns() for one in document.comparisons(validation))]
    tables += [problem_table(validation.problems)] if validation.problems else []
    curves = validation.curves
    pictures = [("", partial(plots.roc_figure, curves[at : at + 2], _WIDTH_IN)) for at in range(0, len(curves), 2)]
    write_tables(path, "Validation against the papers", document.explanations(validation), tables, pictures, context)


def write_tables(
    path: Path,
    title: str,
    about: Sequence[tuple[str, str]],
    tables: Sequence[Table],
    pictures: Sequence[Plot],
    context: Context,
) -> None:
    """A sheet that explains, a plain sheet for each table, and one of plots. Titles must be fit for Excel's tabs."""
    book = Workbook()
    book.remove(book.worksheets[0])
    if about:
        sheet = Sheet(_new_sheet(book, "About"), (30, 110))
        sheet.text(title, Look(14, bold=True, colour=ACCENT))
        for caption, text in about:
            sheet.add([Entry(caption, Look(bold=True, line=RULE)), Entry(text, Look(line=RULE))])
    for table, part in context_parts(tables, context.part(0, 0.4)):
        _table(_new_sheet(book, table.title), table, part)
    if pictures:
        sheet = Sheet(_new_sheet(book, "Plots"), (140,), page_height=480)
        for (heading, draw), _ in context_parts(pictures, context.part(0.4, 0.95)):
            with DRAWING:
                picture = picture_of(draw(), heading)
            if heading:
                sheet.text(heading, Look(11, bold=True, colour=ACCENT), keep=True)
            if picture is not None:
                sheet.picture(picture)
    book.properties.creator, book.properties.title = "GaitLab", title
    with replacing(path) as draft:
        draft.write_bytes(xlsx_bytes(book))
        context.check()


def _new_sheet(book: Workbook, title: str) -> Worksheet:
    worksheet: Worksheet = book.create_sheet(title)
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    worksheet.page_setup.orientation, worksheet.page_setup.fitToHeight = "landscape", 0
    return worksheet


def _table(worksheet: Worksheet, table: Table, context: Context) -> None:
    """Headings in the first row, as statistics programs expect them. Numbers are stored in full."""
    widest = 110 if len(table.columns) < 4 else 50
    widths = []
    for at, title in enumerate(table.columns):
        texts = [text for row in table.rows if isinstance(text := row[at], str)]
        widths.append(min(max(len(text) + 3 for text in ("<0.000001", *title.split(), *texts)), widest))
    Sheet(worksheet, widths).add([Entry(title, HEADER) for title in table.columns], least=26)
    for number, row in enumerate(table.rows, 2):
        context.check()
        for column, value in enumerate(row, 1):
            if value is not None and isinstance(cell := worksheet.cell(number, column), SheetCell):
                put(cell, value)
                if isinstance(value, float):
                    cell.number_format = number_format(decimals_for(value), value)
    worksheet.sheet_view.showGridLines = True
    worksheet.freeze_panes = "B2"
    worksheet.auto_filter.ref = worksheet.dimensions
    worksheet.print_title_rows = "1:1"


def _study_plots(study: Study) -> Iterator[Plot]:
    """Of each table the rows with the smallest p, and of the classifiers all."""
    orders = {"groups": "Rank-sum p", "conditions": "p", "correlations": "Spearman p", "reliability": ""}
    for key, p_column in orders.items():
        if (table := study.table(key)) is None:
            continue
        distinct: dict[tuple[Cell, ...], Cells] = {}
        usable = [row for row in records(table) if not row.get("Note")]
        for row in sorted(usable, key=lambda row: float(row.get(p_column) or 0)):
            distinct.setdefault((row["Measure"], row.get("Condition"), row.get("Score")), row)
        rows = list(distinct.values())[:MOST_PLOTS]
        heading = table.title
        if len(distinct) > len(rows):
            heading += f": the {len(rows)} with the smallest p" if p_column else f": the first {len(rows)}"
        for start in range(0, len(rows), _ACROSS):
            draw = partial(plots.rows_figure, study.dataset, key, rows[start : start + _ACROSS], _WIDTH_IN, _ACROSS)
            yield "" if start else heading, draw
    trained = [number for number, item in enumerate(study.answers) if item.outcome is not None]
    for number in trained:
        yield "Classifiers" if number == trained[0] else "", partial(plots.answer_figure, study, number, _WIDTH_IN)
