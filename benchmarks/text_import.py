"""Importing a large text file, against pandas.read_csv on the same file.

``python -m benchmarks.text_import --hour`` also loads an hour of 32 channels at 2,000 Hz: 2 GB of disk and of memory.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import best_seconds, print_table
from gaitlab.readers import read_trial
from gaitlab.synthetic.files import TITLE

RATE_HZ = 2000
CHANNELS = 32


def write_emg(path: Path, seconds: int, separator: str = ",", decimal: str = ".") -> Path:
    """One second of noise, over and over, on a clock that runs on."""
    noise = np.random.default_rng(0).normal(0, 0.2, (RATE_HZ, CHANNELS))
    rows = []
    for sample, values in enumerate(noise):
        time = f"{sample / RATE_HZ:.4f}".replace("0.", "@.")  # each second takes the place of the "@"
        cells = [f"{value:.5f}" for value in values]
        rows.append(separator.join([time, *cells]) + "\n")
    block = "".join(rows).replace(".", decimal)
    headings = separator.join(["Time (s)", *(f"EMG {number} (mV)" for number in range(1, CHANNELS + 1))])
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{TITLE}\n{headings}\n")
        for second in range(seconds):
            file.write(block.replace("@", str(second)))
    return path


def compare(path: Path, seconds: int, separator: str, decimal: str, repeats: int) -> tuple[object, ...]:
    def ours() -> None:
        trial = read_trial(path)
        if (len(trial.channels), trial.duration_s) != (CHANNELS, seconds):
            raise SystemExit(f"Read {len(trial.channels)} channels of {trial.duration_s} s")

    def by_path() -> None:
        """pandas 3.1 reads a path on several threads, and an open file on one, as earlier versions read both."""
        pd.read_csv(path, sep=separator, decimal=decimal, skiprows=1)

    def by_file() -> None:
        with path.open("rb") as file:
            pd.read_csv(file, sep=separator, decimal=decimal, skiprows=1)

    write_emg(path, seconds, separator, decimal)
    rounds = [(best_seconds(ours, 1), best_seconds(by_path, 1), best_seconds(by_file, 1)) for _ in range(repeats)]
    own_s, threaded_s, serial_s = np.min(rounds, axis=0).tolist()
    name = f"{seconds // 60} min, separator '{separator}', decimal '{decimal}'"
    return name, round(path.stat().st_size / 1e6), own_s, own_s / serial_s, own_s / threaded_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hour", action="store_true")
    cases = [(180, ",", ".", 7), (180, ";", ",", 7)]
    if parser.parse_args().hour:
        cases.append((3600, ",", ".", 1))
    with tempfile.TemporaryDirectory() as folder:
        rows = [compare(Path(folder, "emg.csv"), *case) for case in cases]
    print_table(("32 channels at 2,000 Hz", "MB", "GaitLab (s)", "Times pandas on one thread", "On all threads"), rows)


if __name__ == "__main__":
    main()
