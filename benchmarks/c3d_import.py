"""Opening a C3D file against bare ezc3d, on generated treadmill walks. ``--hour`` adds the longest stated case."""

import argparse
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import ezc3d
import numpy as np

from benchmarks.measure import best_seconds, print_table
from gaitlab.readers import read_trial
from gaitlab.synthetic.c3d_file import write_c3d
from gaitlab.synthetic.overground import overground_pass


def walk_file(path: Path, duration_s: float) -> Path:
    """With as many points as a full-body model writes."""
    walk = overground_pass(duration_s=duration_s, treadmill=True)
    walk.points.update({f"Point{index}": walk.points["SACR"] + index for index in range(100)})
    return walk.write(path)


def hour_file(path: Path) -> Path:
    noise = np.random.default_rng(0).standard_normal(3600 * 2000)
    return write_c3d(path, 2000, {}, {f"EMG {index}": noise for index in range(32)}, {"ANALOG:UNITS": ["V"] * 32})


def peak_mb(path: Path) -> int:
    tracemalloc.start()
    read_trial(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return round(peak / 1e6)


def rows(path: Path, hour: bool) -> Iterator[tuple[object, ...]]:
    for name, duration_s in (("4 s walk", 4), ("5 min walk", 300)):
        walk_file(path, duration_s)
        ours = best_seconds(partial(read_trial, str(path)), 3)
        theirs = best_seconds(partial(ezc3d.c3d, str(path)), 3)
        yield name, round(path.stat().st_size / 1e6), ours, theirs, ours / theirs, peak_mb(path)
    if hour:
        ours = best_seconds(partial(read_trial, hour_file(path)), 1)
        yield "1 h, 32 channels at 2,000 Hz", round(path.stat().st_size / 1e6), ours, "not run", "", peak_mb(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hour", action="store_true", help="needs 1 GB of disk and 2 GB of memory")
    hour = parser.parse_args().hour
    with tempfile.TemporaryDirectory() as folder:
        columns = ("Recording", "File (MB)", "GaitLab (s)", "ezc3d (s)", "Ratio", "Peak memory (MB)")
        print_table(columns, rows(Path(folder, "synthetic.c3d"), hour))


if __name__ == "__main__":
    main()
