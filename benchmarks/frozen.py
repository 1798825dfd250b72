"""The Linux build as a lab gets it: unpacked elsewhere, read-only, with an empty environment.

python -m benchmarks.frozen dist/GaitLab-*.tar.gz DATA_FOLDER

It needs a screen and xdotool. Run as root, it runs the program as the user "nobody", for whom read-only holds.
It exits with 1 if a figure is outside its limit.
"""

import json
import math
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmarks.measure import Row, figure_row, print_rows, under
from installer import identity
from installer.build import megabytes

_NOBODY = 65534
_TRIALS = (
    ("c3d/treadmill_events.c3d",),
    ("text/emg-no-header.csv", "--profile", "emg.json", "--analysis", "emg"),
    ("standing/other/motive-forceplate.csv",),
    ("gaitndd/park4.hea",),
    ("gaitpdb/GaPt07_01.txt", "--analysis", "causal"),
)
_EMG_PROFILE = {"time_column": 0, "time_unit": "s", "columns": [{}, {"role": "emg", "unit": "mV"}]}


class Lab:
    """A folder with the unpacked program, a home and copies of the recordings."""

    def __init__(self, folder: Path, archive: Path, data: Path) -> None:
        with tarfile.open(archive) as packed:
            packed.extractall(folder / "Programs é", filter="tar")
        self.program = folder / "Programs é" / identity.FOLDER
        self.home = folder / "home"
        self.home.mkdir()
        for name, *_ in _TRIALS:
            for path in (data / name).parent.glob(f"{Path(name).stem}.*"):
                shutil.copy(path, self.home)
        (self.home / "emg.json").write_text(json.dumps(_EMG_PROFILE))
        subprocess.run(["chmod", "-R", "a+rX,a-w", self.program], check=True)
        folder.chmod(0o755)
        self.home.chmod(0o777)
        self.user = _NOBODY if os.getuid() == 0 else os.getuid()

    def screen(self) -> dict[str, str]:
        """The variables that open the display. The program's user gets a private copy of its key."""
        variables = {"DISPLAY": os.environ["DISPLAY"]}
        if "XAUTHORITY" in os.environ:
            key = self.home / ".Xauthority"
            key.touch(0o600)
            key.write_bytes(Path(os.environ["XAUTHORITY"]).read_bytes())
            shutil.chown(key, self.user)
            variables["XAUTHORITY"] = str(key)
        return variables

    def start(self, name: str, *words: str, **variables: str) -> "subprocess.Popen[str]":
        """The user's home folder is all that the environment holds."""
        variables["HOME"] = str(self.home)
        command = [str(self.program / name), *words]
        return subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, cwd=self.home, env=variables, user=self.user
        )

    def run(self, *words: str) -> str:
        process = self.start(identity.CONSOLE, *words)
        output = process.communicate()[0]
        if process.returncode:
            sys.exit(f"gaitlab {' '.join(words)} failed:\n{output}")
        return output

    def kernels(self) -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in self.home.rglob("*.kernel")}


def values(output: str) -> list[Any]:
    found = []
    for result in json.loads(output)["results"]:
        found += [measure["value"] for measure in result["measures"]]
    return found


def same_as_the_source(lab: Lab, name: str, *options: str) -> Row:
    words = ["analyze", Path(name).name, *options, "--json"]
    source = subprocess.check_output([sys.executable, "-m", "gaitlab", *words], cwd=lab.home, text=True)
    ours = values(lab.run(*words))
    theirs = values(source)
    return Row(f"Measures of {Path(name).name} that equal the source's", len(ours), "all", any(ours) and ours == theirs)


def seconds_to_window(process: "subprocess.Popen[str]") -> float:
    start = time.perf_counter()
    search = ["xdotool", "search", "--onlyvisible", "--pid", str(process.pid)]
    while subprocess.run(search, capture_output=True).returncode:
        if process.poll() is not None:
            return math.inf
        time.sleep(0.01)
    taken_s = time.perf_counter() - start
    process.terminate()
    process.wait()
    return taken_s


def rows_of(lab: Lab) -> list[Row]:
    rows = [under("Unpacked (MB)", megabytes(lab.program), 450)]
    start = time.perf_counter()
    lab.run("selftest")
    check_s = time.perf_counter() - start
    rows.append(figure_row("The installation check passes, with its first compilation (s)", check_s))
    kernels = lab.kernels()
    rows += [same_as_the_source(lab, *trial) for trial in _TRIALS]
    compiled_once = len(kernels) == 1 and kernels == lab.kernels()
    rows.append(Row("Kernels compiled, over all these starts", len(kernels), "1", compiled_once))
    lab.run("plugins", "--new", "ours")
    own = values(lab.run("analyze", "park4.hea", "--analysis", "ours", "--json"))
    rows.append(Row("Measures from a plugin in the user's folder", len(own), "2", len(own) == 2 and all(own)))
    screen = lab.screen()
    frozen_s = min(seconds_to_window(lab.start(identity.WINDOW, **screen)) for _ in range(5))
    source_s = min(seconds_to_window(subprocess.Popen([sys.executable, "-m", "gaitlab"], text=True)) for _ in range(5))
    return [
        *rows,
        under("From the start to the window (s)", frozen_s, 5),
        figure_row("The same from source (s)", source_s),
    ]


def main(words: Sequence[str]) -> int:
    if len(words) != 2:
        sys.exit(__doc__)
    archive, data = map(Path, words)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GAITLAB_HOME"] = str(Path(folder, "source"))
        return print_rows(
            [figure_row("Archive (MB)", archive.stat().st_size / 1e6), *rows_of(Lab(Path(folder), archive, data))]
        )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
