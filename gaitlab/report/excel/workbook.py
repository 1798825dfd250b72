"""The workbook: its sheets, how they print, and its properties."""

import io
import math
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import accumulate

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from gaitlab.contract import Context
from gaitlab.model import Cell, Table
from gaitlab.present.text import is_number, one_line, table_cells
from gaitlab.report.excel.blocks import heading, write_block
from gaitlab.report.excel.measures import Layout
from gaitlab.report.excel.sheet import FONT, HEADER, POINTS_PER_CHARACTER, Entry, Look, Sheet, put
from gaitlab.report.model import ACCENT, CAUTION, Heading, Report, Section

# Excel's number for each paper, and its width and height in points.
_PAPERS = {"A4": (9, 595.0, 842.0), "Letter": (1, 612.0, 792.0)}
_SIDE_IN, _END_IN = 0.5, 0.8
_WIDEST_UPRIGHT, _WIDEST_PRINT = 150, 215  # in characters
_NO_DATE = datetime(2000, 1, 1)


def workbook_bytes(report: Report, context: Context) -> bytes:
    book = _empty_book()
    *sections, methods = report.sections
    parts: list[Section | Table] = [*sections, *report.data, methods]
    for index, part in enumerate(parts):
        context.progress(index / len(parts), part.title)
        if isinstance(part, Table):
            worksheet = book.create_sheet(_tab(part.title, book.sheetnames))
            _data(worksheet, part, context)
        else:
            worksheet = book.create_sheet(_tab(part.tab, book.sheetnames))
            _section(worksheet, part, report, first=index == 0)
        _printing(worksheet, report, one_page=index == 0)
    book.properties.creator = one_line(report.author, 200) or "GaitLab"
    book.properties.title = report.title if report.anonymous else f"{report.title}: {report.subject}"
    if report.anonymous:
        book.properties.created = book.properties.modified = _NO_DATE
    content = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED)).save()
    return _undated(content) if report.anonymous else content.getvalue()


def _empty_book() -> Workbook:
    """Column widths count digits of the default font, so that must be one which measures alike on every computer."""
    book, font = Workbook(), Font(name=FONT, size=10)
    book.remove(book.worksheets[0])
    book._fonts = IndexedList([font])  # type: ignore[attr-defined]
    book._named_styles["Normal"].font = font  # type: ignore[attr-defined]
    return book


def _undated(content: io.BytesIO) -> bytes:
    """A zip file dates each of its parts, and the day of the export is usually the day of the visit."""
    undated = io.BytesIO()
    with zipfile.ZipFile(content) as old, zipfile.ZipFile(undated, "w") as new:
        for name in old.namelist():
            new.writestr(zipfile.ZipInfo(name), old.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()


def _tab(title: str, taken: Sequence[str]) -> str:
    """Excel allows 31 characters, none of ``[]:*?/\\``, and no two names that differ only in case."""
    stem = one_line(re.sub(r"[\[\]:*?/\\']", " ", title)) or "Analysis"
    used = {name.casefold() for name in (*taken, "History")}
    endings = (f" ({number})" if number > 1 else "" for number in range(1, len(used) + 2))
    names = (one_line(stem, 31 - len(ending)) + ending for ending in endings)
    return next(name for name in names if name.casefold() not in used)


def _section(worksheet: Worksheet, section: Section, report: Report, first: bool) -> None:
    layout = Layout(section.blocks)
    _, paper_width, paper_height = _PAPERS[report.paper]
    if not first and sum(layout.widths) > _WIDEST_UPRIGHT:
        worksheet.page_setup.orientation = "landscape"
        paper_width, paper_height = paper_height, paper_width
    scale = min((paper_width - 144 * _SIDE_IN) / (sum(layout.widths) * POINTS_PER_CHARACTER), 1.0)
    sheet = Sheet(worksheet, layout.widths, math.inf if first else 0.95 * (paper_height - 144 * _END_IN) / scale)
    if first:
        if report.logo:
            height = min(40, 160 * report.logo.height / report.logo.width)
            sheet.place(report.logo, 1, height)
            sheet.advance(height + 4)
        half = sheet.columns // 2
        title = Entry(report.title, Look(16, bold=True, colour=ACCENT, line=ACCENT, vertical="bottom"), half)
        clinic = Look(10, bold=True, line=ACCENT, align="right", vertical="bottom")
        sheet.add([title, Entry(report.clinic, clinic, sheet.columns - half)])
        sheet.advance(5)
    else:
        heading(sheet, Heading(section.marked_title, section.aside), 14)
    if report.banner:
        sheet.text(report.banner, Look(bold=True, fill=CAUTION, align="center"))
    for block in section.blocks:
        write_block(sheet, block, layout)
    if first:
        sheet.advance(8)
        sheet.text(report.footer, Look(8))
    if section.research:
        worksheet.sheet_properties.tabColor = "E69F00"
    worksheet.print_area = f"A1:{get_column_letter(sheet.columns)}{sheet.row - 1}"


def _data(worksheet: Worksheet, table: Table, context: Context) -> None:
    """A plain table from the first row on, as statistics programs expect it."""
    columns = table_cells(table)
    widths = [_width(title, cells) for title, cells in zip(table.columns, columns, strict=True)]
    numeric = [any(map(is_number, cells)) for cells in columns]
    sheet = Sheet(worksheet, widths)
    aligns = ("right" if number else "left" for number in numeric)
    titles = zip(table.columns, aligns, strict=True)
    # The header is taller than its text, which leaves its foot to the filter buttons.
    sheet.add([Entry(title, replace(HEADER, align=align, vertical="top")) for title, align in titles], least=38)
    formats = [
        "0.000" if title.endswith(("(s)", "(m)")) else "0.0" if title.endswith("(%)") else "" for title in table.columns
    ]
    indented = Alignment(horizontal="left", indent=1)
    for number, row in enumerate(zip(*columns, strict=True), 2):
        context.check()
        for index, value in enumerate(row):
            if value is not None and isinstance(cell := worksheet.cell(number, index + 1), SheetCell):
                put(cell, value)
                if formats[index]:
                    cell.number_format = formats[index]
                elif index and numeric[index - 1] and not numeric[index]:
                    cell.alignment = indented
    worksheet.sheet_view.showGridLines = True
    worksheet.freeze_panes = "A2"
    worksheet.auto_filter.ref = worksheet.dimensions
    worksheet.print_title_rows = "1:1"
    if sum(widths) > _WIDEST_UPRIGHT:
        worksheet.page_setup.orientation = "landscape"
        printed = max(sum(total <= _WIDEST_PRINT for total in accumulate(widths)), 1)
        worksheet.print_area = f"A1:{get_column_letter(printed)}{len(table.rows) + 1}"


def _width(title: str, cells: Sequence[Cell]) -> int:
    texts = (len(cell) + 3 for cell in set(cells) if isinstance(cell, str))
    return min(max(10, *(len(word) + 2 for word in title.split()), *texts, 0), 50)


def _printing(worksheet: Worksheet, report: Report, one_page: bool) -> None:
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    worksheet.page_setup.paperSize = _PAPERS[report.paper][0]
    worksheet.page_setup.fitToWidth, worksheet.page_setup.fitToHeight = 1, int(one_page)
    worksheet.page_margins = PageMargins(_SIDE_IN, _SIDE_IN, _END_IN, _END_IN, header=0.35, footer=0.35)
    worksheet.HeaderFooter.scaleWithDoc = False
    header, footer = worksheet.oddHeader, worksheet.oddFooter
    assert header is not None and footer is not None
    texts = [(footer.left, _literal(report.subject, 150)), (footer.right, "Page &P of &N")]
    if not one_page:
        texts += [(header.left, "&A"), (header.right, _literal(report.banner or report.clinic, 100))]
    for part, text in texts:
        if text:
            # The font follows the size, so that a text which starts with a digit is not read as part of the size.
            part.text = f'&8&"Arial,Regular"{text}'


def _literal(text: str, most: int) -> str:
    """In a header "&" starts a code, and the whole may have 255 characters. openpyxl also reads "&[" as a code."""
    while len(escaped := one_line(text, most).replace("&[", "& [").replace("&", "&&")) > 190:
        most -= 5
    return escaped
