"""The EEMD kernel against PyEMD, and what the causal analysis does to the window.

python -m benchmarks.eemd

The signal is a public walk of 12,119 samples, or without ../shared/data a synthetic one. Exits with 1 if a figure is
outside its limit.
"""

import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import Row, at_least, best_seconds, figure_row, peak_megabytes, print_rows, under
from gaitlab.contract import Context
from gaitlab.dsp import emd, filters
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Array, Role, Scalar, Side, Trial
from gaitlab.readers import read_trial
from gaitlab.synthetic.walk import insole_walk

WALK = Path(__file__).resolve().parents[2] / "shared" / "data" / "gaitpdb" / "GaCo01_01.txt"


def walk(repeats: int = 1) -> Trial:
    trial = read_trial(WALK) if WALK.exists() else insole_walk(121.19)[0]
    channels = tuple(replace(channel, data=np.tile(channel.data, repeats)) for channel in trial.channels)
    return replace(trial, channels=channels, duration_s=repeats * trial.duration_s)


def signal(repeats: int = 1) -> Array:
    force = filters.lowpass(walk(repeats).find(Role.VERTICAL_FORCE, Side.LEFT)[0].data, 100, 25, order=4)
    return (force - force.mean()) / force.std()


def kernel_seconds(repeats: int = 1) -> float:
    values = signal(repeats)
    return best_seconds(lambda: emd.eemd(values, imfs=3), 10 // repeats)


def two_thread_gain() -> float:
    """The median of pairs of runs, because a shared machine's speed drifts from one second to the next."""
    values = signal()

    def seconds(workers: int) -> float:
        return best_seconds(lambda: emd.eemd(values, imfs=3, context=Context(workers=workers)), 1)

    return float(np.median([seconds(1) / seconds(2) for _ in range(60)]))


def pyemd_seconds() -> float:
    from PyEMD import EEMD, EMD

    values = signal()
    peer = EEMD(trials=100, noise_width=0.4 / np.ptp(values), ext_EMD=EMD(FIXE=10), parallel=False)
    return best_seconds(lambda: peer.eemd(values, max_imf=3), 1)


def causal_megabytes(workers: int) -> float:
    """From reading a walk ten times as long to the end of its causal analysis."""

    def analyse() -> None:
        result = run_analysis(installed().get("causal"), [prepare_trial(walk(10))], {}, Context(workers=workers))
        if result.unavailable:
            raise RuntimeError(result.unavailable)

    return peak_megabytes(analyse)


def in_window(engine: str, cancel_after_s: float | None) -> tuple[float, float]:
    """Run the analysis on the window's pool. Returns the longest stall, and the time from the start or Cancel on."""
    from PySide6.QtCore import Qt, QTimer

    from gaitlab.gui import app
    from gaitlab.gui.jobs import Jobs
    from gaitlab.gui.warm_up import warm_up

    application = app.application()
    warm_up()  # as the window does when it opens
    settings: dict[str, Scalar] = {"engine": engine, "ensemble_size": 100 if cancel_after_s is None else 1000}
    plugin = installed().get("causal")
    trial = prepare_trial(walk())
    jobs = Jobs()
    ticks = [time.perf_counter()]
    errors: list[Exception] = []
    since = ticks[0]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    job = jobs.submit(
        plugin.title,
        lambda context: run_analysis(plugin, [trial], settings, context),
        failed=errors.append,
        ended=application.quit,
    )

    def cancel() -> None:
        nonlocal since
        since = time.perf_counter()
        job.cancel()

    if cancel_after_s is not None:
        QTimer.singleShot(round(1000 * cancel_after_s), cancel)
    application.exec()
    ticks.append(time.perf_counter())
    if errors or job.cancelled.is_set() != (cancel_after_s is not None):
        raise RuntimeError(f"the analysis failed, or ended before it could be cancelled: {errors}")
    return max(after - before for before, after in pairwise(ticks)), ticks[-1] - since


def fresh(function: Callable[..., Any], *arguments: object, **environment: str) -> Any:
    """The function's result in a new process, which has loaded nothing yet."""
    before = dict(os.environ)
    os.environ.update(environment)
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return pool.submit(function, *arguments).result()
    finally:
        os.environ.clear()
        os.environ.update(before)


def window_rows() -> list[Row]:
    """The first two cases find an empty cache."""
    cases = (
        ("first compilation, cancelled", "fast", 1.5),
        ("first run, with compilation", "fast", None),
        ("second start, from the cache", "fast", None),
        ("kernel, cancelled", "fast", 2.0),
        ("engine=pyemd, cancelled", "pyemd", 5.0),
    )
    rows = []
    for name, engine, cancel_after_s in cases:
        stall_s, taken_s = fresh(in_window, engine, cancel_after_s)
        rows.append(under(f"Longest stall of the window, {name} (ms)", 1000 * stall_s, 100))
        if cancel_after_s is None:
            rows.append(figure_row(f"Causal analysis, {name} (s)", taken_s))
        else:
            rows.append(under(f"Cancel to stop, {name} (ms)", 1000 * taken_s, 500))
    return rows


def speed_rows() -> list[Row]:
    # In turns, so that a passing load on the machine does not fall on one of them alone.
    rounds = [(pyemd_seconds(), kernel_seconds(), kernel_seconds(10)) for _ in range(3)]
    peer_s, one_s, long_s = map(min, zip(*rounds, strict=True))
    rows = [
        figure_row("One EEMD, serial PyEMD (s)", peer_s),
        figure_row("One EEMD, kernel on one thread (s)", one_s),
        at_least("Kernel on one thread, times as fast as PyEMD", peer_s / one_s, 15),
        at_least("Two threads, times as fast as one", two_thread_gain(), 1.7),
        under("Ten times the length, times as long", long_s / one_s, 12),
        under("Peak memory, causal analysis of ten times the length, 2 threads (MB)", fresh(causal_megabytes, 2), 500),
        under("The same on 16 threads (MB)", fresh(causal_megabytes, 16), 500),
    ]
    plain_s = fresh(kernel_seconds, NUMBA_CPU_NAME="generic")
    return [*rows, at_least("Kernel with only the oldest vector instructions, times as fast", peer_s / plain_s, 15)]


def main() -> int:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(GAITLAB_HOME=home, NUMBA_CACHE_DIR=home, QT_QPA_PLATFORM="offscreen")
        windows = window_rows()
        rows = [*speed_rows(), *windows]
    print(f"100 members, 3 IMFs, 10 siftings, {'gaitpdb ' + WALK.stem if WALK.exists() else 'a synthetic walk'}\n")
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
