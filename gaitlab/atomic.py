"""Writing a file so that it is either whole or as it was."""

import errno
import os
import re
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gaitlab.filenames import TOO_LONG, is_too_long
from gaitlab.model import WriteError

_DRAFT_NAME = re.compile(r"\.[0-9a-f]{12}\.part")


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Give a draft path beside the target, which replaces the target once it is written. Raises WriteError."""
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        if target.is_dir():
            raise WriteError(target, "this is a folder", "Choose a file name.")
        if target.exists() and not os.access(target, os.W_OK):
            raise WriteError(target, "the file is read-only", "Choose another name.")
        draft.touch()
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(target)
        sync_folder(target.parent)
    except OSError as error:
        raise WriteError(target, *_explained(error, replacing=error.filename2 is not None)) from error
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    """Raises WriteError, and then nothing has changed."""
    with replacing(path) as draft:
        draft.write_bytes(content)


def is_draft(path: Path) -> bool:
    """Whether it is named as the drafts of ``replacing`` are."""
    return _DRAFT_NAME.fullmatch(path.name) is not None


def sync_folder(folder: Path) -> None:
    """Make a rename in this folder outlast a power cut. Windows cannot open a folder for that."""
    if sys.platform == "win32":
        return
    with suppress(OSError):  # some network file systems refuse it, and the rename stands all the same
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _explained(error: OSError, replacing: bool) -> tuple[str, str]:
    if is_too_long(error):
        return TOO_LONG
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full", "Free some space, or save to another drive."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist", "Choose another folder."
    if replacing and error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY):
        return (
            "the file is open in another program, such as Excel",
            "Close it there and try again, or use another name.",
        )
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "you may not write to this folder", "Choose another folder."
    return f"it cannot be written ({error.strerror or error})", "Choose another name or folder."
