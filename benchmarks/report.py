"""``gaitlab report`` to PDF against a bare script that reads the files and saves 18 panels, as whole processes."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import figure_row, print_rows, under

MOST_TIMES = 2.5
_BARE_SCRIPT = """
import sys
import ezc3d
from matplotlib.figure import Figure

output, *files = sys.argv[1:]
points = [ezc3d.c3d(file)["data"]["points"] for file in files]
figure = Figure(figsize=(9, 12))
for index, axes in enumerate(figure.subplots(6, 3).flat):
    for trial in points:
        axes.plot(trial[index % 3, index // 3])
    axes.set_title(f"Panel {index + 1}")
figure.savefig(output)
"""


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("visit", type=Path, help="a folder with the C3D files of one visit")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    files = sorted(arguments.visit.glob("*.c3d"))
    ours, bare = [], []
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "report.pdf")
        for _ in range(arguments.repeats):  # in turns, so that a busy spell of the machine slows both
            ours.append(seconds("-m", "gaitlab", "report", *files, "--age", "30", "-o", output))
            bare.append(seconds("-c", _BARE_SCRIPT, output, *files))
    rows = [
        figure_row("The report (s)", min(ours)),
        figure_row("The bare script (s)", min(bare)),
        under("The report against the bare script", min(ours) / min(bare), MOST_TIMES),
    ]
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
