"""What goes into the frozen build."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

ROOT = Path(__file__).resolve().parents[1]
# PyInstaller's (place in the build, source, kind).
Entry = tuple[str, str, str]

EXCLUDED_MODULES = [
    *("tkinter", "pytest", "_pytest", "hypothesis", "mypy", "IPython", "setuptools", "pkg_resources", "pip"),
    *("c3d", "EntropyHub", "ezc3d", "hl7apy", "fhir", "psutil", "readline", "PySide6.QtTest", "PySide6.QtOpenGL"),
    *("pydantic", "pydantic_core", "yarl", "multidict", "propcache", "PySide6.QtMultimediaWidgets"),
    *("aiohttp", "requests", "urllib3", "certifi", "pygments", "rich", "markdown_it", "PIL._avif", "PIL._webp"),
]
# SciPy loads its parts by name when they are first used, which PyInstaller cannot see. A lab's plugin may use any.
_SCIPY = "cluster fft integrate interpolate io linalg ndimage optimize signal sparse spatial special stats"
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|offscreen|windows|cocoa|wayland)|imageformats/(lib)?q(jpeg|gif|ico)|printsupport/|styles/"
    r"|platforminputcontexts/.*(compose|ibus)|platformthemes/.*xdg|wayland-(shell-integration|decoration-client)/"
    r"|multimedia/(lib)?ffmpeg"
)


def data_files() -> list[tuple[str, str]]:
    """The plugins stay source files, so that they load as a lab's own do."""
    return collect_data_files("imblearn") + [
        (str(path), str(Path("gaitlab", "bundled", path.parent.relative_to(ROOT))))
        for folder in ("plugins", "resources", "docs")
        for path in sorted((ROOT / folder).rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    ]


def modules() -> list[str]:
    """The plugins are listed only so that what they import is found."""
    own = (path.relative_to(ROOT) for folder in ("gaitlab", "plugins") for path in (ROOT / folder).rglob("*.py"))
    names = [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in sorted(own)]
    return [*names, *(f"scipy.{part}" for part in _SCIPY.split()), *collect_submodules("scipy._lib", _no_tests)]


def _no_tests(name: str) -> bool:
    return not re.search(r"tests|torch|cupy|dask|jax", name)


def needed_binaries(binaries: Sequence[Entry]) -> list[Entry]:
    """Without Qt's plugins for other kinds of device, and the shared libraries that only those need."""
    kept = [entry for entry in binaries if not _is_spare_plugin(entry[0])]
    if sys.platform != "linux":
        return kept
    by_name = {Path(entry[0]).name: entry for entry in kept if entry[2] != "SYMLINK"}
    libraries = {name: place for name, (place, _, kind) in by_name.items() if kind != "EXTENSION"}  # not modules
    optional = {name for name, place in libraries.items() if place == name or "/Qt/lib/" in place}
    wanted = {name for name in by_name if name not in optional or name.startswith("libpython")}
    for name in list(wanted):
        wanted |= {Path(library).name for library, _ in get_imports(by_name[name][1])}
    return [entry for entry in kept if Path(entry[0]).name in wanted]


def _is_spare_plugin(place: str) -> bool:
    match = re.fullmatch(r"PySide6/(?:Qt/)?plugins/(.*)", Path(place).as_posix())
    return bool(match and not _QT_PLUGINS.match(match[1]))


def needed_data(datas: Sequence[Entry], binaries: Sequence[Entry]) -> list[Entry]:
    """Without Qt's translations, libraries' sample data, and links to libraries that are left out."""
    spare = re.compile(r"PySide6/(Qt/)?translations/|mpl-data/sample_data/|sklearn/datasets/(data|images|descr|tests)/")
    names = {Path(entry[0]).name for entry in binaries}
    return [
        (place, source, kind)
        for place, source, kind in datas
        if not spare.search(Path(place).as_posix()) and (kind != "SYMLINK" or Path(place).name in names)
    ]
