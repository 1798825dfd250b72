"""A stand-in for a Windows PC: Wine in a Debian tree of its own, with Windows' Python and the pinned wheels."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TREE = Path(os.environ.get("GAITLAB_WINE_FOLDER") or ROOT / "build" / "wine")
USER_ID = 1000  # an ordinary user, as on a lab PC
_HOME = "/home/physio"
DRIVE_C = TREE / _HOME.lstrip("/") / ".wine" / "drive_c"
PYTHON = r"C:\Python\python.exe"
PDF_TOOLS = r"C:\Poppler\Library\bin"  # the tests read our PDFs back with these
STAND_INS = ("ucrtbase", "icu", "mscms")  # how the names of the libraries begin that Windows has and Wine lacks

_DEBIAN = "trixie"  # the first with Wine 10
# NSIS's stub is 32-bit, so Wine's 32-bit part must be there before the prefix is made.
_PACKAGES = "wine wine64 wine32:i386 xvfb xauth fonts-liberation fonts-dejavu-core binutils-mingw-w64-x86-64"
_ENVIRONMENT = {
    "HOME": _HOME,
    "USER": "physio",
    "PATH": "/usr/bin",
    "LANG": "C.UTF-8",
    "WINEDEBUG": "-all",
    "WINEPATH": r"C:\Python\Library\bin",  # where a build finds the libraries of this Python
    # Microsoft's C runtime, since Wine's lacks functions that numpy calls. No offer to install Mono or Gecko.
    "WINEDLLOVERRIDES": "ucrtbase,mscms=n,b;mscoree,mshtml=",
}
# Qt's window plugin does not load without these, and Wine's mscms.dll lacks one. Each stand-in answers "failed".
_COLOUR_FUNCTIONS = ("OpenColorProfileW", "CloseColorProfile", "GetColorProfileFromHandle", "WcsCreateIccProfile")


def set_up() -> None:
    """Make whatever part is not there yet. The stand-in libraries go into Wine's own folder, and never into a build."""
    for step in (_debian, _prefix, _python, _pdf_tools, _stand_in_libraries):
        done = TREE / f"{step.__name__}.done"
        if not done.exists():
            print(f"Setting up Wine: {step.__name__.strip('_').replace('_', ' ')}", flush=True)
            step()
            done.touch()
    _wheels()


def run(command: Sequence[str], folder: str = "", shared: Path | None = None, **variables: str) -> int:
    """A Linux command in the tree, as the user, on a virtual screen and without a network.

    ``folder`` is where it starts, under drive C. ``shared`` shows there as C:\\shared, read-only.
    """
    mounts = [f"mount -t proc proc {_quoted(TREE / 'proc')}", f"mount --rbind /dev {_quoted(TREE / 'dev')}"]
    if shared is not None:
        (DRIVE_C / "shared").mkdir(exist_ok=True)
        mounts.append(f"mount --bind -o ro {_quoted(shared)} {_quoted(DRIVE_C / 'shared')}")
    start = f"/{(DRIVE_C / folder).relative_to(TREE)}" if DRIVE_C.exists() else _HOME
    settings = [f"{name}={value}" for name, value in {**_ENVIRONMENT, **variables}.items()]
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24"]
    # Wine saves its registry when its server ends, and the server would be killed with the namespace.
    then_wait = ["sh", "-c", '"$@"; status=$?; wineserver --wait; exit $status', "sh"]
    user = ["chroot", f"--userspec={USER_ID}:{USER_ID}", str(TREE), "env", "-i", f"--chdir={start}", *settings]
    script = " && ".join([*mounts, shlex.join([*user, *screen, *then_wait, *command])])
    return subprocess.call(["unshare", "--mount", "--net", "--pid", "--kill-child", "sh", "-c", script])


def give_to_user(folder: Path) -> None:
    subprocess.run(["chown", "-R", f"{USER_ID}:{USER_ID}", folder], check=True)


def _quoted(path: Path) -> str:
    return shlex.quote(str(path))


def _debian() -> None:
    TREE.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run(["debootstrap", "--variant=minbase", _DEBIAN, TREE], check=True, stdout=subprocess.DEVNULL)
    steps = (
        "dpkg --add-architecture i386",
        "apt-get update -qq",
        f"DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends {_PACKAGES}",
        f"useradd --create-home --uid {USER_ID} physio",
    )
    subprocess.run(["chroot", TREE, "sh", "-c", " && ".join(steps)], check=True, stdout=subprocess.DEVNULL)


def _prefix() -> None:
    if run(["wineboot", "--init"]):
        sys.exit("Wine could not make its prefix.")


def _conda(folder: Path, *packages: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    options = ["--quiet", "--yes", "--always-copy", "--platform", "win-64", "--override-channels", "-c", "conda-forge"]
    subprocess.run(["micromamba", "create", *options, "--prefix", folder, *packages], check=True)


def _python() -> None:
    _conda(DRIVE_C / "Python", "python=3.11", "ucrt")
    shutil.rmtree(DRIVE_C / "Python" / "lib", ignore_errors=True)  # made for Linux, and it would hide "Lib"
    for pattern in ("ucrtbase.dll", "api-ms-win-*.dll"):  # Windows has these itself; here a build would take them
        for library in (DRIVE_C / "Python").rglob(pattern):
            library.unlink()


def _pdf_tools() -> None:
    _conda(DRIVE_C / "Poppler", "poppler")
    give_to_user(DRIVE_C / "Poppler")


def _wheels() -> None:
    lists = [f"--requirement={ROOT / 'installer' / name}" for name in ("requirements.txt", "requirements-dev.txt")]
    platform = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", "3.11", "--link-mode", "copy"]
    target = ["--target", str(DRIVE_C / "Python" / "Lib" / "site-packages")]
    subprocess.run([sys.executable, "-m", "uv", "pip", "install", "--quiet", *platform, *target, *lists], check=True)
    give_to_user(DRIVE_C / "Python")


def _stand_in_libraries() -> None:
    system = DRIVE_C / "windows" / "system32"
    _conda(TREE / "tmp" / "icu", "icu", "ucrt")
    libraries = TREE / "tmp" / "icu" / "Library" / "bin"
    for library in (libraries / "ucrtbase.dll", *libraries.glob("icu[ud][ct][0-9]*.dll"), *libraries.glob("msvcp*")):
        (system / library.name).unlink(missing_ok=True)
        shutil.copy(library, system)
    # Windows' own ICU names its functions without a version, and that is the one that Qt asks for.
    icu = next(libraries.glob("icuuc[0-9]*.dll"))
    suffix = "_" + icu.stem.removeprefix("icuuc")
    listing = ["chroot", str(TREE), "x86_64-w64-mingw32-objdump", "-p", f"/{icu.relative_to(TREE)}"]
    words = subprocess.run(listing, check=True, capture_output=True, text=True).stdout.split()
    names = sorted({word for word in words if word.lower().startswith("ucnv_") and word.endswith(suffix)})
    _link(system / "icuuc.dll", [f"{name.removesuffix(suffix)} = {icu.stem}.{name}" for name in names])
    _link(system / "mscms.dll", [f"{name} = failed" for name in _COLOUR_FUNCTIONS])
    for font in (TREE / "usr/share/fonts/truetype/liberation").glob("LiberationSans-*.ttf"):  # as wide as Arial
        shutil.copy(font, system.parent / "Fonts")
    give_to_user(system.parent)


def _link(library: Path, exports: Sequence[str]) -> None:
    """A DLL whose exports are forwarded to another's, or to its one function, which returns 0."""
    (TREE / "tmp" / "stand_in.s").write_text(".globl failed\nfailed: xor %eax, %eax\nret\n")
    (TREE / "tmp" / "stand_in.def").write_text("\n".join([f"LIBRARY {library.name}", "EXPORTS", *exports, ""]))
    library.unlink(missing_ok=True)
    assemble = "x86_64-w64-mingw32-as stand_in.s -o stand_in.o"
    link = f"x86_64-w64-mingw32-ld --shared --entry 0 stand_in.o stand_in.def -o /{library.relative_to(TREE)}"
    subprocess.run(["chroot", TREE, "sh", "-c", f"cd /tmp && {assemble} && {link}"], check=True)
