"""OpenSim's .mot and .sto files: ground reactions in SI units with y up, a model's joint angles, and EMG."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, BodyModel, ColumnMapping, Profile, Role, Trial
from gaitlab.model._body_facts import MIN_LOAD_FOR_COP_N
from gaitlab.model.units import si_factor
from gaitlab.readers.channels import FORCES, MOMENTS, cop_column, of_plate
from gaitlab.readers.labels import guess_column
from gaitlab.readers.naming import side_of
from gaitlab.readers.text.guessing import numbered_plates
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import signed_load
from gaitlab.readers.text.sizes import peak
from gaitlab.readers.text.table import Table
from gaitlab.readers.text.timebase import usual_step

# A ground reaction's headings. The kind is "v" or "f" for a force, "p" for its point and "m" for a moment.
_FORCE_OR_POINT = re.compile(r"(?P<plate>.*(?:force|grf).*?)_?(?P<kind>[vp])(?P<axis>[xyz])")  # ground_force_r_vx
_MOMENT = re.compile(r"(?P<plate>.*(?:torque|moment).*?)_[mt]?(?P<axis>[xyz])")  # ground_torque_r_x
_FROM_C3D = re.compile(r"(?P<kind>[fpm])(?P<plate>\d{1,2})_(?P<axis>[123])")  # f1_2, from OpenSim's own converter
_AXES = {"x": 0, "y": 1, "z": 2, "1": 0, "2": 1, "3": 2}
_ANGLE = re.compile(r"(?:.*/)?(?P<joint>hip|knee|ankle)_(?:flexion|angle)_(?P<side>[lr])(?:/value)?")
_TITLE_OF_OTHER_RESULTS = re.compile(r"(?i)(name\W+)?(speeds|accelerations|.*\b(force|power|speed|control|error)s?$)")
_IN_MILLIMETRES = {"m": "mm", "N.m": "N.mm"}

# These limits are our choice.
_LARGEST_LAB_M = 50.0  # from the origin to a loaded plate
_FASTEST_COP_M_S = 3.0  # the median under load; a sway of 3 mm/s, if read as metres, is as fast
_COP_SPEED_OVER_S = 0.05  # long enough for a plate's noise to count for little
_LARGEST_ANGLE = {"deg": 180.0, "rad": np.pi}  # larger values are speeds or moments
_LEAST_CROSSINGS_HZ = 40.0  # of its median, by raw EMG; a simulated force or activation has a few in a stride


def read(table: Table) -> Trial | None:
    if "time" not in table.keys or table.field("endheader") is None:
        return None
    time_column = table.keys.index("time")
    numbers = read_numbers(table)
    values = numbers.columns
    time_unit = table.units[time_column] or "s"
    times_s = values[time_column] * (si_factor(time_unit, "s") or 1.0)

    columns = numbered_plates([_ground_reaction(name) for name in table.names])
    has_plates = any(map(of_plate, columns))
    in_millimetres = _cop_is_in_millimetres(columns, values, times_s)
    if in_millimetres:
        columns = [replace(column, unit=_IN_MILLIMETRES.get(column.unit, column.unit)) for column in columns]
    angles = _joint_angles(table, values, has_plates)
    knee_turned_over = _make_knee_flexion_positive(angles, values)
    for index, column in (_muscles(table, columns, values, times_s) | angles).items():
        columns[index] = column

    assembly = assemble(table, Profile("", tuple(columns), time_column, time_unit), numbers, "OpenSim")
    if knee_turned_over:
        assembly.notes.append(Message("text_files.opensim_knee_sign"))
    if angles and not has_plates:
        assembly.notes.append(Message("text_files.opensim_angles_alone"))
    if in_millimetres:
        assembly.warnings.append(Message("text_files.opensim_cop_in_mm"))
    assembly.expect_samples(table.field_number("nrows|datarows"), values.shape[1])
    return replace(assembly.trial(), body_model=BodyModel.OTHER if angles else BodyModel.UNKNOWN)


def _ground_reaction(name: str) -> ColumnMapping:
    """A plate's force, centre of pressure or moment. Any other heading gets the role OTHER."""
    key = name.casefold().replace(" ", "_")
    heading = _FORCE_OR_POINT.fullmatch(key) or _MOMENT.fullmatch(key) or _FROM_C3D.fullmatch(key)
    if heading is None:
        return ColumnMapping(name, Role.OTHER)
    kind = heading.groupdict().get("kind", "m")
    axis = _AXES[heading["axis"]]
    side = side_of(heading["plate"])
    number = re.search(r"[0-9]{1,2}", heading["plate"])
    plate = int(number[0]) if number else None
    if kind == "p":
        return cop_column(name, axis, "m", side, plate)
    if kind == "m":
        return ColumnMapping(name, MOMENTS[axis], "N.m", side, plate=plate)
    return ColumnMapping(name, FORCES[axis], "N", side, plate=plate)


def _cop_is_in_millimetres(columns: Sequence[ColumnMapping], values: Array, times_s: Array) -> bool:
    """Whether, read as metres, the loads lie outside any lab or move faster than under any foot.

    Only samples under load count, because an empty plate's centre of pressure can be any number.
    """
    step_s = usual_step(times_s)
    lag = max(round(_COP_SPEED_OVER_S / step_s), 1) if step_s else 1
    distances = [np.empty(0)]
    shifts = [np.empty(0)]
    for plate in {column.plate for column in columns if column.unit == "m"}:
        cop = _loaded_cop(columns, values, plate)
        distances.append(np.linalg.norm(cop, axis=0))
        shifts.append(np.linalg.norm(cop[:, lag:] - cop[:, :-lag], axis=0))
    too_far = _median(np.concatenate(distances)) > _LARGEST_LAB_M
    too_fast = _median(np.concatenate(shifts)) > _FASTEST_COP_M_S * lag * step_s
    return too_far or too_fast


def _loaded_cop(columns: Sequence[ColumnMapping], values: Array, plate: int | None) -> Array:
    """One plate's centre of pressure, of shape (axes, n), and NaN while the plate carries little."""
    own = [index for index, column in enumerate(columns) if column.plate == plate]
    cop = values[[index for index in own if columns[index].unit == "m"]]
    force_n = values[[index for index in own if columns[index].role in FORCES]]
    if len(force_n):
        loaded = np.linalg.norm(force_n, axis=0) > MIN_LOAD_FOR_COP_N
        cop[:, ~loaded] = np.nan
    return cop


def _median(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else 0.0


def _joint_angles(table: Table, values: Array, has_plates: bool) -> dict[int, ColumnMapping]:
    """The sagittal angles, by their columns. Files of speeds and of forces have the same headings, and give none."""
    if not has_plates and any(_TITLE_OF_OTHER_RESULTS.match(row.text) for row in table.above[:2]):
        return {}
    headings = {}
    for index, key in enumerate(table.keys):
        if heading := _ANGLE.fullmatch(key.replace(" ", "_")):
            headings[index] = heading
    unit = _angle_unit(table, peak(values[list(headings)]))
    if not unit:
        return {}
    return {
        index: ColumnMapping(table.names[index], Role.JOINT_ANGLE, unit, side_of(heading["side"]), heading["joint"])
        for index, heading in headings.items()
    }


def _angle_unit(table: Table, largest: float) -> str:
    """The unit that the file states, or degrees if only they fit. Empty if it is unknown or these are no angles."""
    in_degrees = (table.field("indegrees") or "").casefold()
    if in_degrees == "no":
        unit = "rad"
    elif in_degrees == "yes" or largest > 2 * np.pi:
        unit = "deg"
    else:
        return ""
    return unit if largest <= _LARGEST_ANGLE[unit] else ""


def _make_knee_flexion_positive(angles: dict[int, ColumnMapping], values: Array) -> bool:
    """Change ``values`` in place, and say whether any was changed. Some models count flexion as negative."""
    knees = [index for index, column in angles.items() if column.site == "knee"]
    negative = [index for index in knees if signed_load(values[index]) < 0]
    values[negative] *= -1
    return bool(negative)


def _muscles(table: Table, columns: Sequence[ColumnMapping], values: Array, times_s: Array) -> dict[int, ColumnMapping]:
    """The EMG, by its columns. A simulation's results are named after muscles too, so a name alone is not enough."""
    muscles = {}
    for index, column in enumerate(columns):
        if column.role is not Role.OTHER:
            continue
        guessed = guess_column(column.name, table.units[index])
        if guessed.role is not Role.EMG:
            continue
        if "emg" in column.name.casefold() or _is_raw_emg(values[index], times_s):
            muscles[index] = guessed
    return muscles


def _is_raw_emg(signal: Array, times_s: Array) -> bool:
    """Whether the signal swings about its middle as fast as only a recorded muscle's does."""
    duration_s = len(signal) * usual_step(times_s)
    above_middle = signal[np.isfinite(signal)] > _median(signal)
    crossings = np.count_nonzero(np.diff(above_middle))
    return bool(crossings > _LEAST_CROSSINGS_HZ * duration_s)
