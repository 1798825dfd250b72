"""Units that the headings do not give, taken from the size of the numbers where only one fits, and always told."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.model import Array, ColumnMapping, Profile, Role
from gaitlab.model._body_facts import MIN_LOAD_FOR_COP_N
from gaitlab.model.units import parse_unit
from gaitlab.readers.channels import COPS, FORCES, MOMENTS, for_viewing, of_plate
from gaitlab.readers.labels import names_force
from gaitlab.readers.text.assemble import listed

# These limits are our choice.
BODY_LOAD_N = (350.0, 5000.0)  # below this, a child in newtons could be an adult in pounds or kilograms
_JOINT_PEAK_DEG = (2 * np.pi, 200.0)  # a smaller peak could be radians
_LONGEST_LEVER_M = 0.6  # from a plate's middle to its corner
_LONGEST_FREE_LEVER_M = 0.1  # a free moment over the load
_MILLIMETRE_MARGIN = 5  # a lever only a little too long for metres is not yet one in millimetres
_LARGEST_SWAY_M = 0.1  # as an SD; smaller numbers are read as metres
_FARTHEST_PLATE_M = 5.0  # from the lab's origin
_PER_METRE = {"m": 1, "cm": 100, "mm": 1000}
_SAMPLED_ROWS = 50_000
_WORDS = {"N": "newtons", "m": "metres", "cm": "centimetres", "mm": "millimetres", "deg": "degrees"}


def peak(values: Array) -> float:
    """The size that the signal reaches, but for a few spikes."""
    values = np.abs(values[np.isfinite(values)])
    return float(np.percentile(values, 99.5)) if len(values) else 0.0


def with_units(profile: Profile, values: Array) -> tuple[Profile, list[str]]:
    """The profile with the units that the numbers show, and a warning for each."""
    columns = list(profile.columns)
    values = values[:, :: values.shape[1] // _SAMPLED_ROWS + 1]
    warnings: list[str] = []

    def lacking(wanted: Callable[[ColumnMapping], bool]) -> list[int]:
        return [index for index, column in enumerate(columns) if not column.unit and wanted(column)]

    def take(indices: list[int], unit: str) -> None:
        if indices and unit:
            names = listed((columns[index].name for index in indices), 3)
            warnings.append(Message("text_files.unit_by_size", columns=names, unit=Term(_WORDS.get(unit, unit))))
            for index in indices:
                columns[index] = replace(columns[index], unit=unit)

    forces = lacking(_is_force)
    total_force = np.nansum(np.abs(values[forces]), axis=0)
    if BODY_LOAD_N[0] < peak(total_force) < BODY_LOAD_N[1]:
        take(forces, "N")
    angles = lacking(lambda column: column.role is Role.JOINT_ANGLE)
    if _JOINT_PEAK_DEG[0] < peak(values[angles]) < _JOINT_PEAK_DEG[1]:
        take(angles, "deg")

    plate, load_n = _most_loaded(columns, values)
    moments = lacking(lambda column: column.role in MOMENTS)
    take(moments, _moment_unit(columns, values, plate, load_n))
    points = lacking(lambda column: of_plate(column) and column.role not in (*FORCES, *MOMENTS))
    take(points, _point_unit(columns, values, plate, load_n))

    # What is still open is asked for, unless the plate is of use without it.
    unused = lacking(lambda column: of_plate(column) and column.role not in FORCES)
    if unused and _plate_is_of_use(columns):
        for index in unused:
            columns[index] = for_viewing(columns[index])
        names = listed(columns[index].name for index in unused)
        warnings.append(Message("text_files.unused_without_unit", columns=names))
    return replace(profile, columns=tuple(columns)), warnings


def _is_force(column: ColumnMapping) -> bool:
    return column.role in FORCES or (column.role is Role.VERTICAL_FORCE and names_force(column.name))


def _plate_is_of_use(columns: list[ColumnMapping]) -> bool:
    """Whether the columns that have units give a centre of pressure, or the force under a named foot."""
    outputs = [column for column in columns if of_plate(column)]
    roles = {column.role for column in outputs if column.unit}
    has_moments = roles >= {Role.MOMENT_X, Role.MOMENT_Y}
    has_side = any(column.side for column in outputs)
    return not roles.isdisjoint(FORCES) and (has_moments or has_side)


def _in_si(column: ColumnMapping, values: Array) -> Array:
    unit = parse_unit(column.unit)
    return values * (unit.factor if unit else np.nan)


def _most_loaded(columns: list[ColumnMapping], values: Array) -> tuple[int | None, Array]:
    """The plate that carries most, and its load in newtons: NaN while it is light, and 1 if no plate has a force."""
    loads = []
    for column, row in zip(columns, values, strict=True):
        if column.role in FORCES:
            loads.append((column.plate, np.abs(_in_si(column, row))))
    if not loads:
        plate = next((column.plate for column in columns if column.role in COPS), None)
        return plate, np.ones(values.shape[1])
    plate, load_n = max(loads, key=lambda each: peak(each[1]))
    firm = load_n > max(peak(load_n) / 2, MIN_LOAD_FOR_COP_N)
    return plate, np.where(firm, load_n, np.nan)


def _moment_unit(columns: list[ColumnMapping], values: Array, plate: int | None, load_n: Array) -> str:
    own = [index for index, column in enumerate(columns) if column.role in MOMENTS and column.plate == plate]
    lever = peak(values[own] / load_n)
    longest_m = _LONGEST_FREE_LEVER_M if len(own) == 1 else _LONGEST_LEVER_M
    if 0 < lever < longest_m:
        return "N.m"
    if _MILLIMETRE_MARGIN * longest_m < lever < _PER_METRE["mm"] * longest_m:
        return "N.mm"
    return ""


def _point_unit(columns: list[ColumnMapping], values: Array, plate: int | None, load_n: Array) -> str:
    """By the moments, which give the same point in metres; without them, only metres can be told from the rest."""
    points, lever_spreads_m = [], []
    for column, row in zip(columns, values, strict=True):
        if column.plate == plate and column.role in COPS:
            points.append(row[np.isfinite(load_n)])
        elif column.plate == plate and column.role in MOMENTS:
            lever_spreads_m.append(_spread(_in_si(column, row) / load_n))
    spread = max(map(_spread, points), default=0.0)
    if len(lever_spreads_m) > 1 and max(lever_spreads_m) > 0:
        for unit, per_metre in _PER_METRE.items():
            if per_metre / 2 < spread / max(lever_spreads_m) < 2 * per_metre:
                return unit
        return ""
    reach = max(map(peak, points), default=0.0)
    return "m" if 0 < spread < _LARGEST_SWAY_M and reach < _FARTHEST_PLATE_M else ""


def _spread(values: Array) -> float:
    values = values[np.isfinite(values)]
    return float(values.std()) if len(values) else 0.0
