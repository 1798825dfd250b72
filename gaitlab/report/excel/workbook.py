"""The workbook: its sheets, how they print, and its properties."""

import io
import math
import re
import zipfile
from collections.abc import Sequence
from datetime import datetime

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from gaitlab.contract import Context
from gaitlab.model import Table
from gaitlab.present.text import one_line
from gaitlab.report.excel._data import write_data
from gaitlab.report.excel._in_memory import xlsx_bytes
from gaitlab.report.excel.blocks import heading, write_block
from gaitlab.report.excel.measures import Layout, write_header, write_rows
from gaitlab.report.excel.sheet import FONT, POINTS_PER_CHARACTER, WIDEST_UPRIGHT, Entry, Look, Sheet
from gaitlab.report.model import ACCENT, CAUTION, Heading, Measures, Report, Section

# Excel's number for each paper, and its width and height in points.
_PAPERS = {"A4": (9, 595.0, 842.0), "Letter": (1, 612.0, 792.0)}
_SIDE_IN, _END_IN = 0.5, 0.8
_POINTS_PER_INCH = 72
_FILLED_SHARE = 0.95  # of a page; printers differ a little in how they set rows
_RESEARCH_COLOUR = "E69F00"
_LONGEST_TAB = 31
_NO_DATE = datetime(2000, 1, 1)


def workbook_bytes(report: Report, context: Context) -> bytes:
    book = _empty_book()
    *sections, methods = report.sections
    parts: list[Section | Table] = [*sections, *report.data, methods]
    for index, part in enumerate(parts):
        context.progress(index / len(parts), part.title)
        if isinstance(part, Table):
            worksheet = book.create_sheet(_tab(part.title, book.sheetnames))
            write_data(worksheet, part, context)
        else:
            worksheet = book.create_sheet(_tab(part.tab, book.sheetnames))
            _section(worksheet, part, report, first=index == 0)
        _printing(worksheet, report, one_page=index == 0)
    book.properties.creator = one_line(report.author, 200) or "GaitLab"
    book.properties.title = report.title if report.anonymous else f"{report.title}: {report.subject}"
    if report.anonymous:
        book.properties.created = book.properties.modified = _NO_DATE
    content = xlsx_bytes(book)
    return _undated(io.BytesIO(content)) if report.anonymous else content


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
    name, number = one_line(stem, _LONGEST_TAB), 1
    while name.casefold() in used:
        number += 1
        ending = f" ({number})"
        name = one_line(stem, _LONGEST_TAB - len(ending)) + ending
    return name


def _section(worksheet: Worksheet, section: Section, report: Report, first: bool) -> None:
    layout = Layout(section.blocks)
    _, paper_width, paper_height = _PAPERS[report.paper]
    if not first and sum(layout.widths) > WIDEST_UPRIGHT:
        worksheet.page_setup.orientation = "landscape"
        paper_width, paper_height = paper_height, paper_width
    room_across = paper_width - 2 * _SIDE_IN * _POINTS_PER_INCH
    room_down = paper_height - 2 * _END_IN * _POINTS_PER_INCH
    scale = min(room_across / (sum(layout.widths) * POINTS_PER_CHARACTER), 1.0)
    sheet = Sheet(worksheet, layout.widths, math.inf if first else _FILLED_SHARE * room_down / scale)
    if first:
        _page_one(sheet, section, report, layout)
    else:
        _later_sheet(sheet, section, report, layout)
    if section.research:
        worksheet.sheet_properties.tabColor = _RESEARCH_COLOUR
    worksheet.print_area = f"A1:{get_column_letter(sheet.columns)}{sheet.row - 1}"


def _page_one(sheet: Sheet, section: Section, report: Report, layout: Layout) -> None:
    if report.logo:
        height = min(40, 160 * report.logo.height / report.logo.width)
        sheet.place(report.logo, 1, height)
        sheet.advance(height + 4)
    half = sheet.columns // 2
    title = Entry(report.title, Look(16, bold=True, colour=ACCENT, line=ACCENT, vertical="bottom"), half)
    clinic = Look(10, bold=True, line=ACCENT, align="right", vertical="bottom")
    sheet.add([title, Entry(report.clinic, clinic, sheet.columns - half)])
    sheet.advance(5)
    _banner(sheet, report)
    sheet.freeze()
    for block in section.blocks:
        write_block(sheet, block, layout)
    sheet.advance(8)
    sheet.text(report.footer, Look(8))


def _later_sheet(sheet: Sheet, section: Section, report: Report, layout: Layout) -> None:
    """The header of the measures comes before the warnings, which may be too long to keep in view with it."""
    heading(sheet, Heading(section.marked_title, section.aside), 14)
    _banner(sheet, report)
    measures = next((block for block in section.blocks if isinstance(block, Measures)), None)
    if measures is not None:
        write_header(sheet, measures, layout)
    sheet.freeze()
    for block in section.blocks:
        if measures is not None and block is measures:
            write_rows(sheet, measures, layout)
        else:
            write_block(sheet, block, layout)


def _banner(sheet: Sheet, report: Report) -> None:
    if report.banner:
        sheet.text(report.banner, Look(bold=True, fill=CAUTION, align="center"))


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
