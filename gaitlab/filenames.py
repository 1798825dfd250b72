"""File names made from users' text, and paths that are too long."""

import errno
import os
import re
import sys
import unicodedata
from pathlib import Path

_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_WINDOWS_LONGEST_PATH = 247  # letters of a folder, unless an administrator has allowed more; a file may have 12 more

TOO_LONG = ("its path is too long for this computer", "Use a folder nearer to the top of the drive, or shorter names.")


def safe_stem(text: str, fallback: str) -> str:
    """The text as a file name without its suffix, valid on Windows too. Accents and other scripts are kept."""
    kept = (" " if sign in '<>:"/\\|?*' or unicodedata.category(sign)[0] == "C" else sign for sign in text)
    stem = " ".join("".join(kept).split()).encode()[:150].decode(errors="ignore").strip(" .")
    return f"_{stem}" if _RESERVED.match(stem) else stem or fallback


def counting_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts trial2 before trial10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d{0,18})", name.casefold())]


def real_path(path: Path) -> Path:
    """The one spelling of a file's path. Some drives cannot follow links, and there it is only made absolute."""
    try:
        return path.resolve()
    except (OSError, RuntimeError):  # the second is a loop of links
        return Path(os.path.abspath(path))  # noqa: PTH100


def is_too_long(error: Exception) -> bool:
    """Whether a file could not be reached for the length of its path. Windows calls that "not found" or "invalid"."""
    if not isinstance(error, OSError):
        return False
    if error.errno == errno.ENAMETOOLONG:
        return True
    if sys.platform != "win32" or error.errno not in (errno.ENOENT, errno.EINVAL):
        return False
    names = filter(None, (error.filename, error.filename2))  # a rename has two
    paths = map(os.path.abspath, names)  # not resolve, which would touch the file
    return any(len(path) > _WINDOWS_LONGEST_PATH for path in paths)
