"""The reference sets on this computer: the bundled ones, and the lab's own in the user's folder."""

import json
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from gaitlab import paths
from gaitlab.atomic import write_whole
from gaitlab.filenames import safe_stem
from gaitlab.model import GaitLabError, ReadError, WriteError, codec
from gaitlab.reference.gcd import read_gcd
from gaitlab.reference.model import FORMAT, ReferenceSet
from gaitlab.reference.sheets import read_sheet, write_template

__all__ = [
    "ReferenceSet",
    "available_sets",
    "broken_sets",
    "import_set",
    "remove_set",
    "save_set",
    "write_template",
]


@dataclass(frozen=True)
class _Stored:
    path: Path
    reference: ReferenceSet | None = None
    error: str = ""


def available_sets() -> tuple[ReferenceSet, ...]:
    """Every set that loads, the lab's first."""
    return tuple(stored.reference for stored in _stored() if stored.reference is not None)


def broken_sets() -> tuple[str, ...]:
    """A message for each file that does not load."""
    return tuple(stored.error for stored in _stored() if stored.error)


def import_set(path: str | Path) -> ReferenceSet:
    """A set from a sheet (.xlsx, .csv), a .gcd file or another computer's .json, not yet saved. Raises ReadError."""
    path = Path(path)
    readers = {".json": read_set, ".gcd": read_gcd}
    if path.suffix.lower() in readers:
        return readers[path.suffix.lower()](path)
    return read_sheet(path, known=[one for one in available_sets() if one.bundled])


def save_set(reference: ReferenceSet) -> Path:
    """Keep a set as the lab's own, in place of any of the lab's with that name. Raises GaitLabError."""
    same = _named(reference.name)
    if any(stored.reference and stored.reference.bundled for stored in same):
        raise GaitLabError(f"A bundled reference set is called '{reference.name}'. Choose another name.")
    folder = paths.user_folder("reference")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(folder, f"the folder cannot be made ({error.strerror})") from error
    stem = safe_stem(reference.name, "Reference set")
    path = same[0].path if same else _free_path(folder, stem)
    write_set(reference, path)
    return path


def _free_path(folder: Path, stem: str) -> Path:
    path = folder / f"{stem}.json"
    number = 1
    while path.exists():
        number += 1
        path = folder / f"{stem} ({number}).json"
    return path


def remove_set(name: str) -> None:
    """Delete one of the lab's sets. Raises GaitLabError."""
    own = [stored.path for stored in _named(name) if stored.reference and not stored.reference.bundled]
    if not own:
        raise GaitLabError(f"The lab has no reference set called '{name}'. A bundled set cannot be removed.")
    for path in own:
        try:
            path.unlink()
        except OSError as error:
            raise WriteError(path, f"it cannot be removed ({error.strerror})") from error


def write_set(reference: ReferenceSet, path: Path) -> None:
    plain = {"format": FORMAT, **codec.to_plain(reference)}
    del plain["bundled"]
    # One band a line keeps the file short and its changes readable.
    text = json.dumps(plain, ensure_ascii=False, separators=(",", ":"))
    text = text.replace('{"analysis":', '\n {"analysis":').replace('{"key":', '\n  {"key":')
    write_whole(path, f"{text}\n".encode())
    _load.cache_clear()


def read_set(path: Path) -> ReferenceSet:
    advice = "Import or build the set again, or delete the file."
    try:
        plain = json.loads(path.read_text(encoding="utf-8-sig"))
        if plain["format"] > FORMAT:
            raise ReadError(path, "this reference set is from a newer GaitLab", "Update GaitLab to use it.")
        return replace(codec.from_plain(plain, ReferenceSet), bundled=False)
    except OSError as error:
        raise ReadError(path, f"it cannot be opened ({error.strerror})") from error
    except (ValueError, LookupError, TypeError, ExceptionGroup, RecursionError) as error:
        raise ReadError(path, "it is damaged, or is not a GaitLab reference set", advice) from error


def _named(name: str) -> list[_Stored]:
    return [stored for stored in _stored() if stored.reference and stored.reference.name.casefold() == name.casefold()]


def _stored() -> list[_Stored]:
    found = []
    for folder, bundled in ((paths.user_folder("reference"), False), (paths.resource("reference"), True)):
        for path in sorted(folder.glob("*.json")):
            try:
                status = path.stat()
            except OSError as error:
                found.append(_Stored(path, error=f"{path.name}: it cannot be opened ({error.strerror})."))
            else:
                found.append(_load(path, bundled, (status.st_mtime_ns, status.st_size)))
    return found


@lru_cache(maxsize=64)
def _load(path: Path, bundled: bool, _version: tuple[int, int]) -> _Stored:
    try:
        return _Stored(path, replace(read_set(path), bundled=bundled))
    except ReadError as error:
        return _Stored(path, error=str(error))
