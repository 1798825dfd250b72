"""Lab profiles: what a table's columns are, kept as JSON files in the user's folder."""

import hashlib
import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, fields
from itertools import groupby
from pathlib import Path
from typing import Any

from gaitlab import paths
from gaitlab.atomic import replacing
from gaitlab.model import FEET, ColumnMapping, Profile, ReadError, Role, Side, WriteError
from gaitlab.model.units import si_factor
from gaitlab.readers import limits
from gaitlab.readers.channels import FOOT_ROLES, PLATE_ROLES, POSITIONS, unit_fits
from gaitlab.readers.decoding import detect_encoding
from gaitlab.readers.files import reading

_COUNTS = ("counts_per_g", "counts_per_deg_s")
_LARGEST_BYTES = 1 << 22
_ADVICE = "Correct it, or make the profile again by importing a file in the window."


def profile_problem(profile: Profile) -> str:
    """Why a table cannot be read by this profile, as the start of a sentence; empty if it can."""
    if profile.time_column is not None:
        if not 0 <= profile.time_column < len(profile.columns):
            return f"the time column ({profile.time_column}, counted from 0) is not one of the columns"
        if profile.time_unit and not si_factor(profile.time_unit, "s"):
            return f"'{profile.time_unit}' is not a unit of time"
    if profile.rate_hz is not None and not limits.MIN_RATE_HZ <= profile.rate_hz <= limits.MAX_RATE_HZ:
        return f"the sampling rate must be from {limits.MIN_RATE_HZ:g} to {limits.MAX_RATE_HZ:,.0f} Hz"
    for counts in (profile.counts_per_g, profile.counts_per_deg_s):
        if counts is not None and not 0 < counts < math.inf:
            return "a sensor's counts for one g or one deg/s must be a number above 0"
    used = [column for column in profile.signals if column.role]
    if not used:
        return "no column is marked as a signal"
    for column in used:
        if problem := _column_problem(column):
            return problem
    return _doubled_output(used) or _plate_of_both_sides(used) or _incomplete_marker(profile.signals)


def _column_problem(column: ColumnMapping) -> str:
    if column.role in FOOT_ROLES and column.side not in FEET:
        return f"'{column.name}' does not say which foot it is from"
    if column.role in (*PLATE_ROLES, *POSITIONS) and not unit_fits(column.role or Role.OTHER, column.unit):
        if column.unit:
            return f"'{column.unit}' is not a known unit for what '{column.name}' measures"
        return f"'{column.name}' does not give its unit"
    return ""


def _doubled_output(columns: Sequence[ColumnMapping]) -> str:
    taken: dict[tuple[Role | None, str], str] = {}
    for column in columns:
        if column.role in PLATE_ROLES:
            what = f"the same output of plate {column.plate or 1}"
        elif column.role is Role.VERTICAL_FORCE:
            what = f"the force under the {column.side} foot"
        else:
            continue
        if (column.role, what) in taken:
            return f"'{taken[column.role, what]}' and '{column.name}' are both {what}"
        taken[column.role, what] = column.name
    return ""


def _plate_of_both_sides(columns: Sequence[ColumnMapping]) -> str:
    sides: dict[int, Side] = {}
    for column in columns:
        number = column.plate or 1
        if column.role in PLATE_ROLES and column.side and sides.setdefault(number, column.side) != column.side:
            return f"plate {number} has columns of both sides, so each side needs a plate number of its own"
    return ""


def _incomplete_marker(columns: Sequence[ColumnMapping]) -> str:
    for is_position, run in groupby(columns, key=lambda column: column.role in POSITIONS):
        if is_position and len(list(run)) % 3:
            return "a marker needs three columns side by side: x, y and z"
    return ""


def save_profile(profile: Profile) -> Path:
    """Keep a profile in the user's folder, in place of any of the same name. Raises WriteError."""
    folder = paths.user_folder("profiles")
    key = profile.name.strip().casefold()
    # The digest keeps apart names that differ only in what a file name cannot hold.
    digest = hashlib.sha256(key.encode()).hexdigest()[:6]
    readable = re.sub("[^a-z0-9]+", "-", key)[:40].strip("-")
    stem = f"{readable}-{digest}" if readable else digest
    same = [path for path, other in _stored(folder) if other.name.strip().casefold() == key]
    target = same[0] if same else folder / f"{stem}.json"
    problem = profile_problem(profile) if key else "it has no name"
    if problem:
        raise WriteError(target, f"the profile cannot be saved: {problem}")
    with suppress(OSError):  # writing the file then says what is wrong
        folder.mkdir(parents=True, exist_ok=True)
    # An earlier release refuses a profile with a field that it does not know.
    plain = {name: value for name, value in asdict(profile).items() if value is not None or name not in _COUNTS}
    with replacing(target) as draft:
        draft.write_text(json.dumps(plain, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    return target


def saved_profiles() -> list[Profile]:
    """The user's profiles and those that come with GaitLab, by name. A damaged file is passed over."""
    found = _stored(paths.resource("profiles")) + _stored(paths.user_folder("profiles"))
    by_name = {profile.name.strip().casefold(): profile for _, profile in found}
    return [by_name[name] for name in sorted(by_name)]


def load_profile(name_or_path: str | Path) -> Profile:
    """A profile's file, or a saved profile by its name in any letter case. Raises ReadError."""
    text = str(name_or_path)
    with suppress(OSError, ValueError):
        if Path(text).is_file():
            return _read(Path(text))
    profiles = saved_profiles()
    for profile in profiles:
        if profile.name.strip().casefold() == text.strip().casefold():
            return profile
    for path in paths.user_folder("profiles").glob("*.json"):
        if path.stem.casefold() == text.casefold():
            return _read(path)
    names = ", ".join(f"'{profile.name}'" for profile in profiles)
    raise ReadError(text, "there is no such profile or file", f"The saved profiles are: {names or 'none'}.")


def _stored(folder: Path) -> list[tuple[Path, Profile]]:
    found = []
    for path in sorted(folder.glob("*.json")):
        with suppress(ReadError):
            found.append((path, _read(path)))
    return found


def _read(path: Path) -> Profile:
    with reading(path), path.open("rb") as file:
        content = file.read(_LARGEST_BYTES)
    try:
        plain = _checked(json.loads(content.decode(detect_encoding(content)).lstrip("\ufeff")), Profile)
        if not isinstance(plain.get("columns"), list):
            raise ValueError("it needs a list of 'columns'")
        columns = tuple(_column(column, number) for number, column in enumerate(plain["columns"], 1))
        profile = Profile(**{"name": path.stem, **plain, "columns": columns})
    except json.JSONDecodeError as error:
        raise ReadError(path, f"it is not a profile: line {error.lineno} is not valid JSON", _ADVICE) from error
    except (ValueError, RecursionError) as error:
        raise ReadError(path, f"it is not a profile: {error}", _ADVICE) from error
    if problem := profile_problem(profile):
        raise ReadError(path, f"in this profile, {problem}", _ADVICE)
    return profile


def _column(plain: Any, number: int) -> ColumnMapping:
    values = {"name": f"Column {number}", "role": None, **_checked(plain, ColumnMapping)}
    for key, kind in (("role", Role), ("side", Side)):
        if values.get(key) is not None:
            word = values[key].strip().lower()
            if word not in {member.value for member in kind}:
                raise ValueError(f"the {key} of column {number} must be one of {', '.join(kind)}")
            values[key] = kind(word)
    return ColumnMapping(**values)


def _checked(plain: Any, kind: type) -> dict[str, Any]:
    """The fields that are not null, once each is known and of its type."""
    if not isinstance(plain, dict):
        raise ValueError("a profile and each of its columns must be a JSON object")
    known = [field.name for field in fields(kind)]
    types = {"columns": (list,), "time_column": (int,), "plate": (int,), "rate_hz": (int, float)}
    types |= dict.fromkeys(_COUNTS, (int, float))
    for key, value in plain.items():
        if key not in known:
            raise ValueError(f"'{key[:40]}' is not one of the fields {', '.join(known)}")
        if value is not None and type(value) not in types.get(key, (str,)):
            raise ValueError(f"'{key}' has a value of the wrong kind")
    return {key: value for key, value in plain.items() if value is not None}
