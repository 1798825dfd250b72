"""Install silently, check, upgrade and remove. For a Windows build machine or Wine, not for a lab PC.

python -m installer.check_setup SETUP.exe [OLDER-SETUP.exe]
"""

import os
import subprocess
import sys
from pathlib import Path

from gaitlab import __version__
from installer import identity


def expect(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def main(setup: Path, older_setup: Path | None = None) -> None:
    folder = Path(os.environ["LOCALAPPDATA"], "Programs", "GaitLab")
    shortcut = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/GaitLab/GaitLab.lnk")
    console = folder / f"{identity.CONSOLE}.exe"
    project = folder / "A project" / "project.sqlite"
    left_over = folder / identity.FILES / "left-over.dll"

    subprocess.run([older_setup or setup, "/S"], check=True)
    expect(shortcut.exists(), f"{(older_setup or setup).name} installs, with its shortcut")

    project.parent.mkdir(exist_ok=True)
    project.touch()
    left_over.touch()
    subprocess.run([setup, "/S"], check=True)
    expect(not left_over.exists(), "an upgrade leaves no old library")
    version = subprocess.run([console, "--version"], check=True, capture_output=True, text=True).stdout
    expect(__version__ in version, f"the upgraded program is version {__version__}")

    # The windowed program has no standard output, so this tries that case too.
    report = setup.parent / "selftest-installed.txt"
    status = subprocess.call([folder / f"{identity.WINDOW}.exe", "selftest", "-o", report])
    expect(status == 0, f"the installed program passes its self-test ({report.name})")

    # With _?= the uninstaller runs in place, so that it can be waited for. It must come last, and without quotes.
    subprocess.run(f'"{folder / "uninstall.exe"}" /S _?={folder}', check=True)
    expect(not console.exists() and not shortcut.exists(), "uninstalling removes the program and its shortcut")
    expect(project.exists(), "a project inside the program's folder outlives the upgrade and the removal")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
