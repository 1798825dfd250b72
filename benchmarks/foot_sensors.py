"""From file to findings: sensors on the feet against insoles, and an hour against six minutes, as whole processes."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import figure_row, print_rows, under
from benchmarks.report import seconds
from gaitlab.synthetic._foot_sensors import SensorWalk, foot_sensor_walk
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk

MOST_TIMES_INSOLES = 2.0
MOST_TIMES_SIX_MINUTES = 10.0
_STRIDE_S = 1.1
_STRIDES_A_LENGTH = 23  # of a 30 m corridor


def corridor_walk(minutes: int, path: Path) -> Path:
    strides = round(60 * minutes / _STRIDE_S)
    turns = tuple(range(_STRIDES_A_LENGTH, strides, _STRIDES_A_LENGTH))
    return write_csv(foot_sensor_walk(SensorWalk(strides, _STRIDE_S, stride_sd_s=0.02, turns=turns))[0], path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = (
            write_csv(insole_walk(360, stride_s=_STRIDE_S)[0], folder / "insoles.csv"),
            corridor_walk(6, folder / "six minutes.csv"),
            corridor_walk(60, folder / "an hour.csv"),
        )
        times_s: dict[Path, list[float]] = {file: [] for file in files}
        for _ in range(arguments.repeats):  # in turns, so that a busy spell of the machine slows them all
            for file in files:
                times_s[file].append(seconds("-m", "gaitlab", "report", file, "--age", "50", "-o", folder / "out.json"))
    insoles_s, six_minutes_s, hour_s = (min(times_s[file]) for file in files)
    rows = [
        figure_row("Six minutes on insoles (s)", insoles_s),
        figure_row("Six minutes of sensors on the feet (s)", six_minutes_s),
        figure_row("An hour of sensors on the feet (s)", hour_s),
        under("The sensors against the insoles", six_minutes_s / insoles_s, MOST_TIMES_INSOLES),
        under("An hour against six minutes", hour_s / six_minutes_s, MOST_TIMES_SIX_MINUTES),
    ]
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
