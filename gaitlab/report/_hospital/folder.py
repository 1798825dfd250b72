"""Dropping a file into the folder that the hospital watches, whole or not at all, under the lab's name for it."""

import itertools
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from gaitlab.atomic import is_draft, write_whole
from gaitlab.filenames import safe_stem
from gaitlab.messages import Message, Term
from gaitlab.model import GaitLabError, ParameterError, WriteError
from gaitlab.project._lab import Hospital

PLACEHOLDERS = ("record", "case", "date", "state", "number", "family", "given", "born")
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_FORBIDDEN = re.compile(r'[<>:"/\\|?*{}\x00-\x1f]')
_LONGEST_NAME_PART = 30  # characters of a family or given name, so that what follows in the template is not cut off
_ABANDONED_S = 600  # our choice: no PC takes this long to write a report


def check_settings(hospital: Hospital) -> None:
    """Raises ParameterError. The folder is not looked for: it may be out of reach from this PC or just now."""
    used = _PLACEHOLDER.findall(hospital.template)
    if unknown := [name for name in used if name not in PLACEHOLDERS]:
        known = [Term(f"{{{name}}}") for name in PLACEHOLDERS]
        raise ParameterError(Message("hospital.unknown_placeholder", name=f"{{{unknown[0]}}}", known=known))
    if sign := _FORBIDDEN.search(_PLACEHOLDER.sub("", hospital.template)):
        raise ParameterError(Message("hospital.forbidden_sign", sign=sign[0]))
    if "record" not in used and "case" not in used:
        raise ParameterError(Message("hospital.template_names_nobody"))
    if hospital.folder and not Path(hospital.folder).is_absolute():
        raise ParameterError(Message("hospital.folder_relative", folder=hospital.folder))
    for system in filter(None, (hospital.record_system, hospital.case_system)):
        if not re.fullmatch(r"[a-z][a-z0-9+.-]*:\S+", system):
            raise ParameterError(Message("hospital.not_a_uri", text=system))


def file_stem(template: str, values: Mapping[str, str]) -> str:
    """``values`` are by the names in PLACEHOLDERS. Raises GaitLabError if the template needs one that is empty."""

    def filled(placeholder: re.Match[str]) -> str:
        name = placeholder[1]
        value = _FORBIDDEN.sub("-", " ".join(values.get(name, "").split()))
        if not value:
            raise GaitLabError(Message("hospital.lacks", what=Message(f"hospital.part_{name}")))
        return value[:_LONGEST_NAME_PART] if name in ("family", "given") else value

    return safe_stem(_PLACEHOLDER.sub(filled, template), "report")


def drop(folder: Path, stem: str, ending: str, content: bytes) -> Path:
    """A file that waits there is never replaced: the new one gets "-2". No folder is made. Raises GaitLabError."""
    try:
        if not folder.is_dir():
            raise GaitLabError(Message("hospital.folder_gone", folder=str(folder)))
        _clear_abandoned(folder)
        names = (f"{stem}{f'-{count}' if count > 1 else ''}{ending}" for count in itertools.count(1))
        target = next(folder / name for name in names if _is_free(folder / name, content))
        write_whole(target, content)
    except (OSError, WriteError) as error:
        cause = error.cause if isinstance(error, WriteError) else error.strerror or str(error)
        raise GaitLabError(Message("hospital.not_written", folder=str(folder), cause=cause)) from error
    return target


def _is_free(path: Path, content: bytes) -> bool:
    """The very same file is there if a PC stopped between dropping it and noting that."""
    try:
        return path.read_bytes() == content
    except FileNotFoundError:
        return True
    except OSError:  # the hospital is reading it, or lets nobody else
        return not path.exists()


def _clear_abandoned(folder: Path) -> None:
    """What a PC had half written when it stopped."""
    with suppress(OSError):
        for draft in filter(is_draft, folder.glob(".*.part")):
            if time.time() - draft.stat().st_mtime > _ABANDONED_S:
                draft.unlink()
