"""``python installer/start.py wine [STEP ...]``: test, build and install the Windows program under Wine.

The steps are test, projects, build and install; with none named, all run. Words after ``--`` go to pytest.
It needs root, on Debian or Ubuntu, with debootstrap, nsis and micromamba.
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Callable
from pathlib import Path

from gaitlab import __version__
from installer import identity
from installer.wine import machine
from installer.wine.machine import DRIVE_C, PYTHON, ROOT

LAST_RELEASE = "6f68003"  # the installer must upgrade over it
SHARED = ROOT.parent / "shared"
_NEEDED_PROGRAMS = ("debootstrap", "makensis", "micromamba", "unshare")


def windows_python(*words: str, folder: str = "gaitlab", **variables: str) -> None:
    shared = SHARED if SHARED.is_dir() else None
    status = machine.run(["wine", PYTHON, *words], folder, shared, PYTHONPATH=f"C:\\{folder}", **variables)
    if status:
        sys.exit(f"Under Wine, 'python {' '.join(words)}' ended with {status}.")


def copy_checkout() -> None:
    """The files as they are now, committed or not."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.run(listing, cwd=ROOT, check=True, capture_output=True, text=True).stdout.split("\0")
    checkout = DRIVE_C / "gaitlab"
    shutil.rmtree(checkout, ignore_errors=True)
    for name in names:
        if (ROOT / name).is_file():
            (checkout / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, checkout / name)
    machine.give_to_user(checkout)


def test(*pytest_words: str) -> None:
    in_parallel = ("-n", str(min(os.cpu_count() or 1, 4)), "--dist", "loadfile")
    windows_python("-m", "pytest", "-q", *(pytest_words or in_parallel), WINEPATH=machine.PDF_TOOLS)


def projects() -> None:
    """A project made on either system opens on the other, and gives the same numbers there."""
    folder = DRIVE_C / "projects"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    on_linux = [sys.executable, "-m", "installer.wine.portable"]
    subprocess.run([*on_linux, "make", folder / "from Linux", SHARED / "data"], cwd=ROOT, check=True)
    machine.give_to_user(folder)
    windows_python("-m", "installer.wine.portable", "check", r"C:\projects\from Linux")
    windows_python("-m", "installer.wine.portable", "make", r"C:\projects\from Windows", r"C:\shared\data")
    subprocess.run([*on_linux, "check", folder / "from Windows"], cwd=ROOT, check=True)


def build() -> None:
    setup = _setup_program("gaitlab")
    for path in (DRIVE_C / "gaitlab" / "dist" / identity.FOLDER).rglob("*.dll"):
        if path.name.lower().startswith(machine.STAND_INS):
            sys.exit(f"{path.name} stands in for a part of Windows, and must not be in the build.")
    (ROOT / "dist").mkdir(exist_ok=True)
    shutil.copy(setup, ROOT / "dist")
    print(f"Built dist/{setup.name}: {setup.stat().st_size / 1e6:.0f} MB", flush=True)


def install() -> None:
    setup = shutil.copy(ROOT / "dist" / f"GaitLab-{__version__}-setup.exe", DRIVE_C / "gaitlab")
    setups = (Path(setup), released_setup())
    windows_python("-m", "installer.check_setup", *(f"C:/{path.relative_to(DRIVE_C)}" for path in setups))


def released_setup() -> Path:
    """The last release's installer, built once from its own source."""
    checkout = DRIVE_C / LAST_RELEASE
    for built in checkout.glob("dist/*-setup.exe"):
        return built
    source = subprocess.run(["git", "archive", LAST_RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(source)) as archive:
        archive.extractall(checkout, filter="data")
    machine.give_to_user(checkout)
    licences = Path("usr/share/common-licenses")  # release 1.0 downloads the GNU texts unless it finds them here
    shutil.copytree(machine.TREE / licences, DRIVE_C / licences, dirs_exist_ok=True)
    return _setup_program(LAST_RELEASE)


def _setup_program(folder: str) -> Path:
    """Freeze that checkout under Wine, and pack it with Linux's makensis."""
    print(f"Freezing {folder}. This takes some minutes.", flush=True)
    windows_python("-c", "from installer.build import freeze; freeze()", folder=folder)
    pack = "from installer import build, identity, packing; "
    pack += "packing.windows_installer(build.DIST / identity.FOLDER, 'makensis')"
    subprocess.run([sys.executable, "-c", pack], cwd=DRIVE_C / folder, check=True)
    return next((DRIVE_C / folder).glob("dist/*-setup.exe"))


def main(words: list[str]) -> None:
    names = words[: words.index("--")] if "--" in words else words
    pytest_words = words[len(names) + 1 :]
    steps: dict[str, Callable[[], None]] = {
        "test": lambda: test(*pytest_words),
        "projects": projects,
        "build": build,
        "install": install,
    }
    if not set(names) <= set(steps) or sys.platform != "linux" or os.geteuid() != 0:
        sys.exit(__doc__)
    missing = [program for program in _NEEDED_PROGRAMS if not shutil.which(program)]
    if missing:
        sys.exit(f"Install these first: {', '.join(missing)}.")
    machine.set_up()
    copy_checkout()
    for name in names or steps:
        print(f"== {name}", flush=True)
        steps[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
