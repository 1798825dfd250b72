"""The licences of all that the frozen build carries, gathered from the packages themselves."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

FILE_NAME = "THIRD-PARTY-LICENCES.txt"
_PINS = Path(__file__).resolve().parent / "requirements.txt"
_INTRODUCTION = f"""GaitLab is built with the software below, each part under its own licence.

Qt and PySide6 are used unchanged under the GNU LGPL version 3. They are separate shared libraries in the program's
folder, which you may replace with your own builds. Their sources are at https://download.qt.io/official_releases/.
Videos are decoded by Qt's build of FFmpeg, under the GNU LGPL version 2.1 or later. Its libraries can be replaced in
the same way, and its source is at https://ffmpeg.org/releases/.
The reference sets and screening models name the public data that they were computed from.

The children's normal values and the basis of the Gait Deviation Index are published figures that state no licence.
They are given with credit to their authors:
  Schwartz MH, Rozumalski A, Trost JP. J Biomech 2008;41:1639-1650 (curves in five speed classes).
  Schwartz MH, Rozumalski A. Gait Posture 2008;28:351-357 (the 15 features and the controls' mean).
  Pinzone O, Schwartz MH, Thomason P, Baker R. Gait Posture 2014;40:286-290 (two centres' children).
The adults' values are summaries of Van Criekinge et al. 2023, Fukuchi et al. 2018 (CC BY 4.0), Horst et al. 2021 and
Moissenet et al. 2019, whose table also states no licence. No person's own data is included.

Python {sys.version.split()[0]}."""


def write(target: Path, binaries: Sequence[Path]) -> None:
    sections = [*packages(), *_python(), *_system_libraries(binaries), *_gnu_texts()]
    parts = (f"{'=' * 100}\n{title}\n{'=' * 100}\n{text.strip()}" for title, text in sections)
    target.write_text("\n\n".join([_INTRODUCTION, *parts]) + "\n", encoding="utf-8")


def packages() -> Iterator[tuple[str, str]]:
    """Each pinned package, and PyInstaller for its boot loader."""
    lines = [line for line in _PINS.read_text(encoding="utf-8").splitlines() if line and not line.startswith("#")]
    for wanted in map(Requirement, [*lines, "pyinstaller"]):
        if wanted.marker is not None and not wanted.marker.evaluate():
            continue
        package = metadata.distribution(wanted.name)
        about = package.metadata.json
        named = [about.get("license_expression"), about.get("license")]
        named += [line for line in about.get("classifier", ()) if line.startswith("License ::")]
        files = [file for file in package.files or () if re.search(r"(?i)licen[cs]e|copying|notice", str(file))]
        texts = [_text(Path(str(file.locate()))) for file in files if file.suffix not in (".py", ".pyc", ".pyi")]
        yield f"{about['name']} {package.version}", "\n\n".join(dict.fromkeys(map(str, filter(None, named + texts))))


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def _python() -> Iterator[tuple[str, str]]:
    places = (Path(sys.base_prefix, "LICENSE.txt"), Path(sysconfig.get_path("stdlib"), "LICENSE.txt"))
    yield "Python", next(filter(None, map(_text, places)), "Python Software Foundation License, version 2")


def _system_libraries(binaries: Sequence[Path]) -> Iterator[tuple[str, str]]:
    """The Linux libraries that PyInstaller takes from the building machine, with Debian's notices where it has them."""
    system = sorted({path.resolve() for path in binaries if path.parts[1:2] in (("usr",), ("lib",), ("lib64",))})
    system = [path for path in system if not path.is_relative_to(sys.prefix)]
    if not system:
        return
    yield "Libraries of the building system", ", ".join(path.name for path in system)
    if shutil.which("dpkg"):
        found = subprocess.run(["dpkg", "-S", *(f"*/{path.name}" for path in system)], capture_output=True, text=True)
        for name in sorted({line.partition(":")[0] for line in found.stdout.splitlines()}):
            yield name, _text(Path("/usr/share/doc", name, "copyright"))


def _gnu_texts() -> Iterator[tuple[str, str]]:
    """Qt's wheels name these licences and do not carry them."""
    for path in sorted(_PINS.with_name("gnu").iterdir()):
        yield f"GNU {path.stem}", _text(path)
