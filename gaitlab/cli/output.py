"""What the commands print: tables and JSON on standard output, problems on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence

from gaitlab.messages import Message, Term
from gaitlab.model import GaitLabError, MappingNeeded

# The core's messages are also the window's, so they name its fields and no flag. These are the flags for them.
_FLAG_OF_FIELD = {
    "'Recorded with'": "--device",
    "'Body model'": "--body-model",
}
_FLAG_OF_TERM = {"Recorded with": "--device", "Body model": "--body-model", "Under load, sensors read": "--polarity"}
_FOR_A_TABLE = "On the command line, give the rate with --rate, or a profile saved in the window with --profile."


class UsageError(GaitLabError):
    """The command line is wrong."""


def complain(problem: object) -> None:
    hint = f" {_FOR_A_TABLE}" if isinstance(problem, MappingNeeded) else ""
    print(f"gaitlab: {problem}{hint}", file=sys.stderr)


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


def _flags(message: Message) -> list[str]:
    arguments = [argument for part in message.parts() for argument in part.arguments.values()]
    fields = [argument for argument in arguments if isinstance(argument, Term) and argument.kind == "Field"]
    return [_FLAG_OF_TERM[field] for field in dict.fromkeys(fields) if field in _FLAG_OF_TERM]


def _printable(cell: object) -> str:
    """A file's labels must not reach the terminal as control codes. A field of the window gets its flag."""
    text = "" if cell is None else str(cell)
    for field, flag in _FLAG_OF_FIELD.items():
        text = text.replace(field, f"{field} (here: {flag})")
    if isinstance(cell, Message) and (flags := _flags(cell)):
        text = f"{text} (here: {', '.join(flags)})"
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)
