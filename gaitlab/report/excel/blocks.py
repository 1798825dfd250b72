"""Each kind of block as rows of a sheet."""

from dataclasses import replace

from gaitlab.model import Table
from gaitlab.present.text import is_number, table_columns
from gaitlab.report.excel.measures import Layout, write_measures
from gaitlab.report.excel.sheet import CELL, HEADER, NOTE, Entry, Look, Sheet, number_format
from gaitlab.report.model import (
    ACCENT,
    CAUTION,
    INK,
    MUTED,
    TINT,
    Block,
    Bullets,
    Fields,
    Heading,
    Measures,
    Paragraph,
    Picture,
    Plot,
    SignOff,
)
from gaitlab.report.pictures import picture_blocks

_PARAGRAPHS = {"body": Look(), "note": NOTE, "caution": Look(fill=CAUTION)}


def write_block(sheet: Sheet, block: Block, layout: Layout) -> None:
    match block:
        case Heading():
            heading(sheet, block, 11)
        case Paragraph():
            sheet.text(block.text, _PARAGRAPHS[block.style])
            sheet.advance(4)
        case Bullets():
            for item in block.items:
                sheet.text(f"• {item}", Look(10 if block.strong else 9))
                for line in block.under.get(item, ()):
                    sheet.text(line, NOTE)
            sheet.advance(4)
        case Plot():
            for drawn in picture_blocks(block.figure(), block.description):
                write_block(sheet, drawn, layout)
        case Fields():
            _fields(sheet, block)
        case Measures():
            write_measures(sheet, block, layout)
        case Table():
            _table(sheet, block)
        case Picture():
            sheet.advance(6, keep=True)
            sheet.picture(block)
        case SignOff():
            for caption, text in (("Signed by", block.name), ("Signature and date", block.day)):
                name = Entry(text, Look(bold=True, line=INK, vertical="bottom"), sheet.columns - 1)
                sheet.add([Entry(caption, Look(colour=MUTED, vertical="bottom")), name], least=26)


def heading(sheet: Sheet, block: Heading, size: float) -> None:
    sheet.advance(7, keep=True)
    aside = min(sheet.columns // 3, 4)
    title = Entry(block.text, Look(size, bold=True, colour=ACCENT, vertical="bottom"), sheet.columns - aside)
    sheet.add([title, Entry(block.aside, replace(NOTE, align="right", vertical="bottom"), aside)], keep=True)


def _fields(sheet: Sheet, block: Fields) -> None:
    caption, text = (Look(colour=MUTED, fill=TINT), Look(fill=TINT)) if block.across else (Look(colour=MUTED), Look())
    items = list(block.items)
    rest = sheet.columns - 1
    if block.across:
        sheet.add([Entry(items[0][0], caption), Entry(items[0][1], replace(text, bold=True, size=11), rest)])
        half = (len(items) - 2) // 2
        for left, right in zip(items[1 : 1 + half], items[1 + half :], strict=False):
            first = max((rest - 2) // 2, 1)
            spans = (1, first, 2, rest - 2 - first)
            sheet.add([Entry(*cell) for cell in zip((*left, *right), (caption, text) * 2, spans, strict=True)])
        items = items[1 + 2 * half :]
    for name, value in items:
        sheet.add([Entry(name, caption), Entry(value, text, rest)])
    if block.across:
        sheet.advance(6)


def _table(sheet: Sheet, table: Table) -> None:
    if table.title:
        heading(sheet, Heading(table.title), 11)
    count = len(table.columns)
    columns = table_columns(table)
    aligns = ["right" if any(is_number(cell) for cell, _ in cells) else "center" for cells in columns]
    aligns[0] = "left"
    spans = [1] * count
    if aligns[-1] == "center":
        spans[-1] += sheet.columns - count
    header = zip(table.columns, aligns, spans, strict=True)
    sheet.add([Entry(title, replace(HEADER, align=align), span) for title, align, span in header], keep=True)
    for row in zip(*columns, strict=True):
        sheet.add(
            [
                Entry(cell, replace(CELL, align=align, number_format=number_format(places, cell)), span)
                for (cell, places), align, span in zip(row, aligns, spans, strict=True)
            ]
        )
