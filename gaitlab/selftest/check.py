"""One check, and how it compares a figure with the known one."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


class Wrong(Exception):
    """The program ran, and gave another answer than the known one."""


@dataclass(frozen=True)
class Check:
    """``run`` gets an empty folder. It gives a line for the log, or raises."""

    name: str
    run: Callable[[Path], str]


def near(what: str, found: float | None, known: float, within: float) -> str:
    shown = "not available" if found is None else f"{found:.4g}"
    text = f"{what} {shown} (known: {known:.4g} +/- {within:.2g})"
    require(found is not None and abs(found - known) <= within, text)
    return text


def require(met: object, otherwise: str) -> None:
    if not met:
        raise Wrong(otherwise)
