"""Which saved profile a table's layout was made for."""

import math
import re
from dataclasses import replace

import numpy as np

from gaitlab.model import Array, MappingNeeded, Profile
from gaitlab.readers.profiles import saved_profiles
from gaitlab.readers.text.assemble import listed
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.sizes import peak
from gaitlab.readers.text.table import Table
from gaitlab.readers.text.timebase import usual_step

_HEADINGS = "headings: "
_BARE = re.compile(r"(\d+) columns without headings; step ([0-9.e+-]+); size ([0-9.e+-]+)")

# These limits are our choice.
_SIZE_FACTOR = 8.0  # signals that differ by more are of another unit or kind
_SAME_STEP_SHARE = 0.05  # allows for rounded times
_MIN_RISING_SHARE = 0.3  # of the rows; times that are printed coarsely repeat


def rising_column(columns: Array) -> int | None:
    """The first column, if it rises steadily, as time or a count of samples does."""
    steps = np.diff(columns[0, :10_000])
    steps = steps[np.isfinite(steps)]
    steady = len(steps) > 1 and (steps >= 0).all() and np.mean(steps > 0) > _MIN_RISING_SHARE
    return 0 if steady and len(columns) > 1 else None


def signature(table: Table, columns: Array) -> str:
    """The headings and their units; without any, the number of columns, the step of time and the signals' size."""
    if table.has_header:
        return _HEADINGS + " | ".join(_headings(table))
    step, size = _step_and_size(columns)
    return f"{table.width} columns without headings; step {step:.3g}; size {size:.2g}"


def recognised(table: Table) -> Profile | None:
    """The one saved profile that was made for this layout."""
    profiles = saved_profiles()
    if table.has_header:
        fitting = [profile for profile in profiles if sorted(_headings_of(profile)) == sorted(_headings(table))]
    else:
        fitting = _fitting_without_headings(table, profiles)
    if len(fitting) > 1:
        cause = f"several saved profiles fit it ({listed(profile.name for profile in fitting)})"
        raise MappingNeeded(table.source.path, cause, "Choose one of them.")
    return fitting[0] if fitting else None


def fitted(profile: Profile, table: Table) -> Profile:
    """The profile with its columns in the table's order. Raises MappingNeeded if it is for another layout."""
    path, advice = table.source.path, "Choose another profile, or say what its columns are."
    if len(profile.columns) != table.width:
        cause = f"it has {table.width} columns, and the profile '{profile.name}' is for {len(profile.columns)}"
        raise MappingNeeded(path, cause, advice)
    made_for, headings = _headings_of(profile), _headings(table)
    if not table.has_header or len(made_for) != table.width or made_for == headings:
        return profile
    order: list[int] = []
    for heading in headings:
        places = [index for index, other in enumerate(made_for) if other == heading and index not in order]
        if not places:
            raise MappingNeeded(path, f"the profile '{profile.name}' was not made for its column '{heading}'", advice)
        order.append(places[0])
    return replace(
        profile,
        columns=tuple(profile.columns[index] for index in order),
        time_column=order.index(profile.time_column) if profile.time_column in order else None,
        signature=_HEADINGS + " | ".join(headings),
    )


def _fitting_without_headings(table: Table, profiles: list[Profile]) -> list[Profile]:
    alike = []
    for profile in profiles:
        layout = _bare(profile)
        if layout and layout[0] == table.width:
            alike.append((profile, layout))
    if not alike:
        return []  # without reading the numbers
    step, size = _step_and_size(read_numbers(table).columns)
    fitting = []
    for profile, (_, own_step, own_size) in alike:
        same_step = math.isclose(step, own_step, rel_tol=_SAME_STEP_SHARE)
        if same_step and own_size / _SIZE_FACTOR <= size <= own_size * _SIZE_FACTOR:
            fitting.append(profile)
    return fitting


def _headings(table: Table) -> list[str]:
    pairs = zip(table.names, table.units, strict=True)
    return [(f"{name} ({unit})" if unit else name).casefold().replace("|", "/") for name, unit in pairs]


def _headings_of(profile: Profile) -> list[str]:
    return profile.signature.removeprefix(_HEADINGS).split(" | ") if profile.signature.startswith(_HEADINGS) else []


def _bare(profile: Profile) -> tuple[float, ...] | None:
    try:
        return tuple(map(float, match.groups())) if (match := _BARE.fullmatch(profile.signature)) else None
    except ValueError:
        return None


def _step_and_size(columns: Array) -> tuple[float, float]:
    timed = rising_column(columns) is not None
    signals = columns[1:] if timed else columns
    sampled = signals[:, :: columns.shape[1] // 50_000 + 1]
    step = usual_step(columns[0]) if timed else 0.0
    return step, max(map(peak, sampled))
