"""Timing and table printing for the benchmarks."""

import threading
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import psutil


class Row(NamedTuple):
    """``limit`` says in words where the figure must lie for the benchmark to pass."""

    what: str
    figure: float
    limit: str = ""
    within: bool = True


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest wall time of several runs: the one least disturbed by the rest of the machine."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that the whole process holds meanwhile."""
    process = psutil.Process()
    done = threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.002):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    try:
        work()
    finally:
        done.set()
    return max(sizes) / 1e6


def figure_row(what: str, figure: float) -> Row:
    return Row(what, figure)


def at_least(what: str, figure: float, limit: float) -> Row:
    return Row(what, figure, f"{limit:g} or more", figure >= limit)


def under(what: str, figure: float, limit: float) -> Row:
    return Row(what, figure, f"under {limit:g}", figure < limit)


def print_rows(rows: Sequence[Row]) -> int:
    """Gives the exit status: 1 if a figure is outside its limit."""
    lines = [(row.what, row.figure, row.limit if row.within else f"{row.limit}: OUTSIDE") for row in rows]
    print_table(("Measure", "Figure", "Limit"), lines)
    return int(not all(row.within for row in rows))


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    for row in (columns, ["---"] * len(columns), *rows):
        texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row]
        print(f"| {' | '.join(texts)} |")
