"""``python installer/start.py build``: freeze the program into dist/, check it, and pack it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from installer import identity, licences, packing

ROOT = Path(__file__).resolve().parents[1]
WORK, DIST = ROOT / "build", ROOT / "dist"


def freeze() -> Path:
    options = ["--noconfirm", "--clean", "--log-level", "WARN", "--workpath", str(WORK), "--distpath", str(DIST)]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, str(ROOT / "installer/gaitlab.spec")], check=True)
    folder = DIST / identity.FOLDER
    for path in (WORK / "gaitlab" / licences.FILE_NAME, identity.ICON):
        shutil.copy(path, folder)
    if sys.platform == "linux":
        _slim(folder)
    return folder


def _slim(folder: Path) -> None:
    """Drop symbol tables, but for those of libraries that a wheel has relinked, which strip can break.

    Linux has no windowed kind of program, so one serves under both names.
    """
    libraries = [path for path in folder.rglob("*.so*") if not path.is_symlink() and not _is_relinked(path)]
    subprocess.run(["strip", "--strip-unneeded", *libraries], check=True)
    (folder / identity.WINDOW).unlink()
    (folder / identity.WINDOW).symlink_to(identity.CONSOLE)


def _is_relinked(library: Path) -> bool:
    is_of_ffmpeg = library.match("Qt/lib/libav*") or library.match("Qt/lib/libsw*")
    return is_of_ffmpeg or library.parent.suffix == ".libs"


def megabytes(folder: Path) -> float:
    return sum(path.lstat().st_size for path in folder.rglob("*")) / 1e6


def main() -> None:
    makensis = packing.find_makensis()
    if sys.platform == "win32" and makensis is None:
        sys.exit("The Windows installer is made with NSIS 3. Install it (winget install NSIS.NSIS) and run this again.")
    print("Freezing the program. This takes a few minutes.", flush=True)
    folder = freeze()
    check = [str(folder / identity.CONSOLE), "selftest", "-o", str(DIST / "selftest.txt")]
    if subprocess.call(check, env={**os.environ, "GAITLAB_HOME": str(WORK / "gaitlab" / "home")}):
        sys.exit("The build fails its own check, so it was not packed.")
    packed = packing.windows_installer(folder, makensis) if makensis and os.name == "nt" else packing.archive(folder)
    print(f"Built {packed}: {packed.stat().st_size / 1e6:.0f} MB, and {megabytes(folder):.0f} MB unpacked")


if __name__ == "__main__":
    main()
