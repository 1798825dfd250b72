"""A worksheet that is filled from top to bottom. Text goes in as text, and rows get the height that it needs."""

import io
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from openpyxl.cell import Cell as SheetCell
from openpyxl.drawing.image import Image
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from gaitlab.model import Cell
from gaitlab.model.rounding import number_text
from gaitlab.present.text import clean, is_number
from gaitlab.report.model import ACCENT, INK, MUTED, RULE, TINT, Picture

FONT = "Arial"
POINTS_PER_CHARACTER = 5.25  # of a column's width, which Excel counts in digits of the workbook's default font
WIDEST_UPRIGHT = 150  # characters; a wider sheet prints on its side
_MOST_DECIMALS = 7  # two digits of a millionth; more would not fit a column
_SMALLEST_SHOWN = 0.000001
_INSET_MARGIN = 3.0  # points
_EMU_PER_POINT = 12_700  # the unit of a drawing's place
_MOST_LINES = 24  # Excel allows a row 409 points


@dataclass(frozen=True)
class Look:
    """``line`` is the colour of a rule under the cell."""

    size: float = 9
    bold: bool = False
    colour: str = INK
    fill: str = ""
    line: str = ""
    align: str = "left"
    vertical: str = "top"
    number_format: str = "General"


HEADER = Look(8, bold=True, fill=TINT, line=ACCENT, vertical="bottom")
CELL = Look(line=RULE, vertical="center")
NOTE = Look(8, colour=MUTED)


@dataclass(frozen=True)
class Entry:
    value: Cell
    look: Look = Look()
    span: int = 1


@cache
def _styles(look: Look) -> tuple[Font, Alignment, PatternFill, Border]:
    return (
        Font(name=FONT, size=look.size, bold=look.bold, color=look.colour),
        Alignment(horizontal=look.align, vertical=look.vertical, wrap_text=True),
        PatternFill("solid", fgColor=look.fill) if look.fill else PatternFill(),
        Border(bottom=Side("thin", color=look.line)) if look.line else Border(),
    )


def format_like(text: str) -> str:
    """The format in which Excel shows a number as ``number_text`` printed it, but never with an exponent."""
    digits, _, exponent = text.partition("e")
    decimals = len(digits.partition(".")[2]) - int(exponent or 0)
    return f"0.{'0' * min(decimals, _MOST_DECIMALS)}" if decimals > 0 else "0"


def number_format(decimals: int, value: Cell = None) -> str:
    number = value if isinstance(value, float) else 0.0
    if 0 < number < _SMALLEST_SHOWN:  # such as a p value, which must not read as zero
        return f'[<{_SMALLEST_SHOWN:f}]"<{_SMALLEST_SHOWN:f}";0.000000'
    return format_like(number_text(number, decimals))


def put(cell: SheetCell, value: Cell) -> None:
    """Text stays text even if it starts with "=", also after the user has edited the cell."""
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, str):
        if value:
            # Excel reads "_x000D_" as an escaped character, unless its first sign is escaped in turn.
            cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", clean(value))
            cell.data_type = "s"
            if cell.value[:1] in ("=", "+", "-", "@"):
                cell.quotePrefix = True
    elif is_number(value):
        cell.value = value


def text_width(text: str, size: float) -> float:
    """In points, on the generous side: Excel does not fit the height of merged cells by itself."""
    wide = sum(unicodedata.east_asian_width(sign) in "WF" or sign in "MW@%" for sign in text)
    capitals = sum(sign.isupper() or sign.isdigit() or not sign.isascii() for sign in text)
    return size * (0.47 * len(text) + 0.15 * capitals + 0.42 * wide)


def wrapped(text: str, width: float, size: float) -> list[str]:
    """The lines that the text is likely to take. Joined, they give the text again."""
    lines: list[str] = []
    longest = max(int(width / size), 1)
    for paragraph in text.splitlines(keepends=True) or [""]:
        lines.append("")
        used = 0.0
        for word in re.findall(r"[^ ]+ *| +", paragraph):
            fits = text_width(word.rstrip(), size) <= width
            for piece in [word] if fits else [word[at : at + longest] for at in range(0, len(word), longest)]:
                if lines[-1] and used + text_width(piece.rstrip(), size) > width:
                    lines.append("")
                    used = 0.0
                lines[-1] += piece
                used += text_width(piece, size)
    return lines


class Sheet:
    """``page_height`` is that of a printed page in the sheet's own points; pictures are not cut by a page break."""

    def __init__(self, worksheet: Worksheet, widths: Sequence[float], page_height: float = math.inf) -> None:
        self.worksheet, self.page_height = worksheet, page_height
        self.widths = [width * POINTS_PER_CHARACTER for width in widths]
        self.row = 1
        self._used = 0.0
        self._kept: list[float] = []
        for index, width in enumerate(widths, 1):
            worksheet.column_dimensions[get_column_letter(index)].width = width
        worksheet.sheet_view.showGridLines = False

    @property
    def columns(self) -> int:
        return len(self.widths)

    def add(self, entries: Sequence[Entry], least: float = 0.0, keep: bool = False) -> None:
        """One row; or several, if a text is too long for one. ``keep`` holds it on a page with the next."""
        starts = [sum(entry.span for entry in entries[:index]) for index in range(len(entries))]
        lines = [
            wrapped(clean(entry.value), sum(self.widths[start : start + entry.span]) - 5, entry.look.size)
            if isinstance(entry.value, str)
            else [""]
            for entry, start in zip(entries, starts, strict=True)
        ]
        for first in range(0, max(map(len, lines)), _MOST_LINES):
            height = least
            for entry, start, own in zip(entries, starts, lines, strict=True):
                part = own[first : first + _MOST_LINES]
                text = "".join(part).removesuffix("\n")
                self._cell(start + 1, text if first or isinstance(entry.value, str) else entry.value, entry)
                line_height = 1.5 if any(unicodedata.east_asian_width(sign) == "W" for sign in text) else 1.28
                height = max(height, len(part) * entry.look.size * line_height + 3)
            self.advance(height, keep)

    def text(self, text: str, look: Look, keep: bool = False) -> None:
        self.add([Entry(text, look, self.columns)], keep=keep)

    def picture(self, picture: Picture) -> None:
        width = min(sum(self.widths) - 6, (self.page_height - 60) * picture.width / picture.height)
        height = width * picture.height / picture.width
        self.place(picture, 1, height)
        rows = math.ceil(height / 300)
        for index in range(rows):
            self.advance((height + 6) / rows, keep=index < rows - 1)

    def place(self, picture: Picture, column: int, height: float) -> None:
        image = Image(io.BytesIO(picture.png))
        image.height = round(height / 0.75)
        image.width = round(image.height * picture.width / picture.height)
        self.worksheet.add_image(image, f"{get_column_letter(column)}{self.row}")

    def inset(self, picture: Picture, row: int, column: int) -> None:
        """A picture in the middle of a finished row's cell. It moves and shrinks with the cell."""
        width = self.widths[column - 1] - 2 * _INSET_MARGIN
        height = width * picture.height / picture.width
        above = max((self.worksheet.row_dimensions[row].height - height) / 2, 0)
        corners = []
        for across, down in ((_INSET_MARGIN, above), (_INSET_MARGIN + width, above + height)):
            corners.append(
                AnchorMarker(column - 1, round(across * _EMU_PER_POINT), row - 1, round(down * _EMU_PER_POINT))
            )
        image = Image(io.BytesIO(picture.png))
        image.anchor = TwoCellAnchor("twoCell", *corners)
        self.worksheet.add_image(image)

    def freeze(self) -> None:
        """The rows so far stay in view while the rest scrolls."""
        self.worksheet.freeze_panes = f"A{self.row}"

    def advance(self, height: float, keep: bool = False) -> None:
        """End the current row."""
        self.worksheet.row_dimensions[self.row].height = height
        self.row += 1
        self._kept.append(height)
        if not keep:
            if self._used and self._used + sum(self._kept) > self.page_height:
                self.worksheet.row_breaks.append(Break(id=self.row - len(self._kept) - 1))
                self._used = 0.0
            self._used += sum(self._kept)
            self._kept = []

    def _cell(self, column: int, value: Cell, entry: Entry) -> None:
        cell = self.worksheet.cell(self.row, column)
        assert isinstance(cell, SheetCell)
        cell.font, cell.alignment, cell.fill, cell.border = _styles(entry.look)
        cell.number_format = entry.look.number_format
        put(cell, value)
        if entry.span > 1:
            last = column + entry.span - 1
            self.worksheet.merge_cells(start_row=self.row, end_row=self.row, start_column=column, end_column=last)
