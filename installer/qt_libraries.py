"""The Linux system libraries that Qt needs and its wheel does not carry."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

_VIDEO = ("lib/libQt6Multimedia.so.6", "plugins/multimedia/libffmpegmediaplugin.so")
_ALWAYS = ("lib/libQt6Widgets.so.6", "lib/libQt6PrintSupport.so.6", "plugins/platforms/libqoffscreen.so")
_ON_SCREEN = ("plugins/platforms/libqxcb.so",)

# Debian names a package after its library, as libxcb-cursor0 after libxcb-cursor.so.0. These are the exceptions.
_DEBIAN = {
    "libGLdispatch.so.0": "libglvnd0",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libbrotlidec.so.1": "libbrotli1",
    "libbrotlicommon.so.1": "libbrotli1",
    "libz.so.1": "zlib1g",
}


def provide(environment: Path, variables: dict[str, str], on_screen: bool) -> bool:
    """Name what is missing and how to install it. Where apt is, unpack private copies, which needs no rights.

    ``variables`` gains what a process needs to find those copies. Gives whether Qt can now load.
    """
    qt = next(environment.glob("lib*/python3*/site-packages/PySide6/Qt"))
    needed = [qt / name for name in (*_ALWAYS, *(_ON_SCREEN if on_screen else ()))]
    binaries = [*needed, *(qt / name for name in _VIDEO)]
    private = environment / "system-libraries"
    if not (lacking := missing(binaries, _pointed_at(private, variables))):
        return True
    print(advice(lacking), flush=True)
    if shutil.which("apt-get") and shutil.which("dpkg-deb"):
        print(f"Meanwhile, fetching private copies into {private}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            tried: set[str] = set()
            # A fetched library may need others in turn.
            while (wanted := set(map(debian_package, lacking)) - tried) and _fetch(wanted, Path(scratch), private):
                tried |= wanted
                lacking = missing(binaries, _pointed_at(private, variables))
    if lacking and not missing(needed, variables):
        print("Videos will not play until they are installed. All else works.", flush=True)
        return True
    print("Install them as shown above, then run this command again." if lacking else "Done.", flush=True)
    return not lacking


def missing(binaries: Iterable[Path], variables: dict[str, str]) -> list[str]:
    if not shutil.which("ldd"):
        return []
    command = ["ldd", *map(str, binaries)]
    listing = subprocess.run(command, capture_output=True, text=True, env={**variables, "LC_ALL": "C"}, check=False)
    return sorted(set(re.findall(r"^\s*(\S+) => not found", listing.stdout, re.MULTILINE)))


def debian_package(library: str) -> str:
    name, _, version = library.lower().partition(".so.")
    return _DEBIAN.get(library, f"{name}{'-' * name[-1].isdigit()}{version}")


def advice(lacking: list[str]) -> str:
    packages = " ".join(dict.fromkeys(map(debian_package, lacking)))
    provided = " ".join(f"'{library}()(64bit)'" for library in lacking)
    return (
        f"Qt needs system libraries that this computer lacks: {', '.join(lacking)}\n"
        f"  Debian or Ubuntu:   sudo apt install {packages}\n"
        f"  Fedora or Red Hat:  sudo dnf install {provided}"
    )


def _pointed_at(private: Path, variables: dict[str, str]) -> dict[str, str]:
    folders = [str(folder) for pattern in ("usr/lib/*-linux-*", "lib/*-linux-*") for folder in private.glob(pattern)]
    if folders:
        known = filter(None, variables.get("LD_LIBRARY_PATH", "").split(os.pathsep))
        variables["LD_LIBRARY_PATH"] = os.pathsep.join(dict.fromkeys([*known, *folders]))
    return variables


def _fetch(packages: set[str], scratch: Path, private: Path) -> bool:
    """With apt's lists in a scratch folder, so that the system's own are left alone."""
    lists = scratch / "lists"
    apt = ["apt-get", "-qq", "-o", f"Dir::State::Lists={lists}", "-o", f"Dir::Cache={scratch}"]

    def run(*command: str) -> bool:
        return subprocess.run(command, cwd=scratch, capture_output=True, check=False).returncode == 0

    if not lists.exists():
        (lists / "partial").mkdir(parents=True)
        run(*apt, "update")
    # Newer releases have renamed some packages, for their 64-bit time.
    fetched = all(run(*apt, "download", name) or run(*apt, "download", f"{name}t64") for name in sorted(packages))
    return fetched and all(run("dpkg-deb", "-x", str(deb), str(private)) for deb in scratch.glob("*.deb"))
