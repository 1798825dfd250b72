"""What the commands print: tables and JSON on standard output, problems on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence

from gaitlab.model import GaitLabError


class UsageError(GaitLabError):
    """The command line is wrong."""


def complain(problem: object) -> None:
    print(f"gaitlab: {problem}", file=sys.stderr)


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [list(columns)]
    for row in rows:
        lines.append([_printable(cell) for cell in row])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def print_remarks(heading: str, remarks: Iterable[str]) -> None:
    for remark in remarks:
        print(f"{heading}: {_printable(remark)}")


def _printable(cell: object) -> str:
    """A file's labels must not reach the terminal as control codes."""
    text = "" if cell is None else str(cell)
    return "".join(letter if letter.isprintable() else " " for letter in text)
