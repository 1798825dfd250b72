"""Set up GaitLab in this folder's own environment, with nothing but Python, and then:

python installer/start.py             open the demo
python installer/start.py test        run the tests (more words go to pytest)
python installer/start.py lint        run ruff, mypy and import-linter
python installer/start.py run ARGS    run "gaitlab ARGS"
python installer/start.py build       build the program for lab PCs into dist/
python installer/start.py wine        test, build and install the Windows program under Wine (Linux, as root)
"""

from __future__ import annotations  # so that an old Python gets as far as the message about its version

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)

COMMANDS = {
    "demo": [["-m", "gaitlab", "--demo"]],
    "run": [["-m", "gaitlab"]],
    "test": [["-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]],
    "lint": [
        ["-m", "ruff", "check", "."],
        ["-m", "ruff", "format", "--check", "."],
        ["-m", "mypy"],
        ["-c", "from importlinter.cli import lint_imports_command as check; check()"],
    ],
    "build": [["-m", "installer.build"]],
    "wine": [["-m", "installer.wine"]],
}


def main(words: list[str]) -> int:
    command = words[0] if words else "demo"
    if command not in COMMANDS:
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    if sys.version_info < OLDEST_PYTHON or sys.maxsize < 2**32:
        sys.exit(f"GaitLab needs a 64-bit Python 3.11 or later, and this is {sys.version.split()[0]}.")
    for_users = command in ("demo", "run")
    set_up(["requirements.txt"] if for_users else ["requirements.txt", "requirements-dev.txt"])
    variables = dict(os.environ)
    if sys.platform == "linux" and command != "lint":
        sys.path.insert(0, str(ROOT))
        from installer.qt_libraries import provide

        on_screen = command not in ("test", "wine") and variables.get("QT_QPA_PLATFORM", "xcb") == "xcb"
        if not provide(ENVIRONMENT, variables, on_screen):
            return 1
    for step in COMMANDS[command]:
        folder = None if command == "run" else ROOT  # the user's paths are relative to where they are
        if status := subprocess.call([str(PYTHON), *step, *words[1:]], cwd=folder, env=variables):
            return status
    return 0


def set_up(lists: list[str]) -> None:
    """Create the environment and install the pinned packages, unless that is done already."""
    if not _succeeds([str(PYTHON), "-c", "import pip"], quiet=True):
        print(f"Creating {ENVIRONMENT}", flush=True)
        if not _succeeds([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
            sys.exit("The environment could not be created. On Debian or Ubuntu: sudo apt install python3-venv")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    for name in lists:
        source = ROOT / "installer" / name
        digest = hashlib.sha256(source.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
        stamp = ENVIRONMENT / f"{name}.installed"
        if stamp.is_file() and stamp.read_text() == digest:
            continue
        print(f"Installing the packages in {name}. This takes a few minutes, once.", flush=True)
        steps = [[*pip, "-r", str(source)]]
        if name == lists[0]:
            steps.append([*pip, "--no-deps", "--no-build-isolation", "-e", str(ROOT)])
        if not all(_succeeds(step) for step in steps):
            sys.exit("The packages could not be installed. This step needs the internet; run the command again.")
        stamp.write_text(digest)


def _succeeds(command: list[str], quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, capture_output=quiet, check=False).returncode == 0
    except OSError:
        return False


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(1)
