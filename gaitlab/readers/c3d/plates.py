"""Force plates of types 1 to 5, from their analog channels to force and moment in the lab's axes.

Where files depart from the C3D user guide, the data decides: some hold the action and not the reaction, some give
the origin the other way round or not at all, and some state no unit for their moments.
"""

from dataclasses import dataclass, replace

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.model import Array, ForcePlate, NotAvailable, Role
from gaitlab.model._body_facts import MIN_LOAD_FOR_COP_N
from gaitlab.model.units import si_factor
from gaitlab.readers.c3d._plate_outputs import (
    ROLES,
    PlateType,
    calibration,
    crosstalk_only,
    kistler_matrix,
    plate_parameter,
    wiring,
)
from gaitlab.readers.c3d.baseline import unloaded_level
from gaitlab.readers.c3d.lab import Lab, plate_axes, plate_corners
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.channels import COPS, FORCES

# These limits are our choice.
MOST_PLATES = 64  # a larger count is damage
LOADED_N = MIN_LOAD_FOR_COP_N
HEAVIEST_N = 3500.0  # about the weight of 350 kg
NOTED_OFFSET_N = 5.0  # a smaller offset is subtracted without a note
LEVER_M = (0.001, 2.5)  # from the origin to the load; outside this, the moments are in another unit
OFF_CENTRE_M = 0.1  # for an origin further from the middle, the load shows its sign
LEAST_UPRIGHT = 0.7  # the cosine of 45 degrees: corners that tilt a plate further are not its true place
LEAST_SUNK_M = 0.02  # corners nearer to the floor than this are the surface, measured roughly
_LEVEL_AXES = np.diag([1.0, -1.0, -1.0])  # of a plate whose place is unknown: its z points into the floor


@dataclass(frozen=True)
class Output:
    """What one analog channel is to its plate. ``factor`` takes it to ``unit``; None if it is not calibrated."""

    plate: int
    role: Role
    unit: str
    factor: float | None


@dataclass(frozen=True, eq=False)
class Plates:
    plates: list[ForcePlate]
    outputs: dict[int, Output]
    notes: list[str]
    warnings: list[str]


def read_plates(layout: Layout, analogs: Array, lab: Lab) -> Plates:
    """A plate that cannot be worked out is left out with a warning; the others are still read."""
    found = Plates([], {}, [], [])
    used = layout.parameters.count("FORCE_PLATFORM:USED") or 0
    for number in range(1, min(used, MOST_PLATES) + 1):
        try:
            _add_plate(found, number, layout, analogs, lab)
        except NotAvailable as reason:
            found.warnings.append(str(reason))
    return found


def _add_plate(found: Plates, number: int, layout: Layout, analogs: Array, lab: Lab) -> None:
    kind, channels = wiring(layout, number)
    found.outputs.update({channel: Output(number, Role.PLATE_OUTPUT, "", None) for channel in channels})
    origin = plate_parameter(layout, "ORIGIN", number, 3) * lab.metres
    outputs = analogs[channels].T
    if kind.has_matrix:
        outputs = outputs @ _matrix(found, number, layout, channels)
    factors = _unit_factors(kind, channels, layout, lab)
    outputs *= factors
    if kind is PlateType.KISTLER:
        outputs = outputs @ kistler_matrix(origin)

    _zero_and_turn_over(found, number, kind, outputs, layout.analog_rate_hz)
    loaded = outputs[:, 2] > LOADED_N
    usual_n = np.median(outputs[loaded, 2]) if loaded.any() else 0.0
    if usual_n > HEAVIEST_N:
        raise NotAvailable(Message("c3d.plate_too_heavy", plate=number, load_n=usual_n))
    if kind is PlateType.FORCE_AND_MOMENT or kind.has_matrix:
        correction = _moment_correction(found, number, outputs[loaded])
        outputs[:, 3:] *= correction
        factors[3:] *= correction

    moment = _moment_about_surface(kind, outputs, origin)
    if moment is None and loaded.any():
        found.warnings.append(Message("c3d.plate_without_sensors", plate=number))
    plate = _placed(found, number, layout, lab, outputs[:, :3], moment)
    if kind is not PlateType.CENTRE_OF_PRESSURE and not origin.any():
        plate = _raised_to_floor(found, plate, lab)
    found.plates.append(plate)
    if not kind.has_matrix:
        for channel, role, factor in zip(channels, ROLES[kind], factors, strict=True):
            found.outputs[channel] = Output(number, role, _base_unit(role), float(factor))


def _matrix(found: Plates, number: int, layout: Layout, channels: list[int]) -> Array:
    matrix = calibration(layout, number, len(channels))
    scales = layout.parameters.numbers("ANALOG:SCALE")
    if matrix.shape != (6, 6) or len(scales) <= max(channels):
        return matrix
    crosstalk = crosstalk_only(matrix, scales[channels])
    if crosstalk is None:
        return matrix
    found.warnings.append(Message("c3d.plate_calibrated_twice", plate=number))
    return crosstalk


def _unit_factors(kind: PlateType, channels: list[int], layout: Layout, lab: Lab) -> Array:
    """What takes each output to N, m or N.m. Where no unit is stated, lengths are in the markers' unit."""
    if kind.has_matrix:
        return np.repeat([1.0, lab.metres], 3)
    stated = layout.parameters.texts("ANALOG:UNITS", layout.analogs)
    factors = []
    for channel, role in zip(channels, ROLES[kind], strict=True):
        base = _base_unit(role)
        default = 1.0 if base == "N" else lab.metres
        factors.append(si_factor(stated[channel], base) or default)
    return np.array(factors)


def _base_unit(role: Role) -> str:
    if role in FORCES or role is Role.PLATE_OUTPUT:
        return "N"
    return "m" if role in COPS else "N.m"


def _zero_and_turn_over(found: Plates, number: int, kind: PlateType, outputs: Array, rate_hz: float) -> None:
    """In place: a load becomes positive along z, which points into the floor, and an empty plate reads 0."""
    # A centre of pressure has neither a sign to change nor an offset.
    columns = [0, 1, 2, 5] if kind is PlateType.CENTRE_OF_PRESSURE else slice(None)
    outputs[:, columns] *= _load_sign(outputs[:, 2])
    level = unloaded_level(outputs, rate_hz)
    if level is None:
        return
    outputs[:, columns] -= level[columns]
    if abs(level[2]) > NOTED_OFFSET_N:
        found.notes.append(Message("c3d.plate_offset", plate=number, load_n=level[2]))


def _load_sign(vertical: Array) -> float:
    """A person can only push on a plate. On one that nobody loads, the file is taken to hold the reaction."""
    known = vertical[np.isfinite(vertical)]
    load_is_positive = len(known) and known.max() > max(-known.min(), LOADED_N / 2)
    return 1.0 if load_is_positive else -1.0


def _moment_correction(found: Plates, number: int, loaded: Array) -> float:
    """What the moments must be multiplied by for their lever to be neither metres long nor a hair's breadth."""
    if not len(loaded):
        return 1.0
    lever_m = np.hypot(loaded[:, 3], loaded[:, 4]) / loaded[:, 2]
    if np.median(lever_m) > LEVER_M[1]:
        correction, unit = 0.001, "N.mm"
    elif 0 < lever_m.max() < LEVER_M[0]:
        correction, unit = 1000.0, "N.m"
    else:
        return 1.0
    found.notes.append(Message("c3d.plate_moment_unit", plate=number, unit=Term(unit)))
    return correction


def _moment_about_surface(kind: PlateType, outputs: Array, origin: Array) -> Array | None:
    """The moment about the middle of the plate's surface; None for a Kistler plate whose sensors have no place."""
    force = outputs[:, :3]
    if kind is PlateType.CENTRE_OF_PRESSURE:
        lever = np.column_stack([np.nan_to_num(outputs[:, 3:5]), np.zeros(len(force))])
        moment = np.cross(lever, force)
        moment[:, 2] += outputs[:, 5]
        return moment
    if kind is not PlateType.KISTLER:
        return outputs[:, 3:] - np.cross(_to_surface(origin, outputs[force[:, 2] > LOADED_N]), force)
    if not origin[:2].all():
        return None
    return outputs[:, 3:] - np.cross([0.0, 0.0, -abs(origin[2])], force)


def _to_surface(origin: Array, loaded: Array) -> Array:
    """From the sensors' origin to the middle of the surface, which lies above it. Many files give the reverse."""
    if origin[2] != 0 or not len(loaded):
        return -origin if origin[2] > 0 else origin
    # With no depth to tell the direction by, the middle is on the side where the load is.
    usual_cop = np.median(np.column_stack([-loaded[:, 4], loaded[:, 3]]) / loaded[:, 2:3], axis=0)
    points_away = np.hypot(*origin[:2]) > OFF_CENTRE_M and usual_cop @ origin[:2] < 0
    return -origin if points_away else origin


def _placed(found: Plates, number: int, layout: Layout, lab: Lab, force: Array, moment: Array | None) -> ForcePlate:
    """The plate in the lab. ``force`` and ``moment`` are in its own axes, with the load along +z."""
    all_corners = plate_corners(layout.parameters)
    given = all_corners[number - 1] if number <= len(all_corners) else None
    corners = None if given is None else lab.place(given)
    axes = _LEVEL_AXES if corners is None else plate_axes(corners)
    if abs(axes[2, 2]) < LEAST_UPRIGHT:
        corners, axes = None, _LEVEL_AXES
    if corners is None and np.any(force[:, 2] > LOADED_N):
        found.warnings.append(Message("c3d.plate_without_place", plate=number))
    to_reaction = axes.T * np.sign(axes[2, 2])
    return ForcePlate(
        number,
        layout.analog_rate_hz,
        force @ to_reaction,
        None if moment is None else moment @ to_reaction,
        centre=None if corners is None else corners.mean(axis=0),
        corners=corners,
    )


def _raised_to_floor(found: Plates, plate: ForcePlate, lab: Lab) -> ForcePlate:
    """With an origin of 0, a lab may give the corners at the depth of the sensors. The feet tread on the floor."""
    if plate.centre is None or plate.corners is None or plate.moment is None:
        return plate
    depth_m = -plate.centre[2]
    if depth_m < LEAST_SUNK_M or not lab.feet_on_floor:
        return plate
    found.notes.append(Message("c3d.plate_under_floor", plate=plate.number, depth_cm=100 * depth_m))
    rise = np.array([0.0, 0.0, depth_m])
    moment = plate.moment - np.cross(rise, plate.force)
    return replace(plate, moment=moment, centre=plate.centre + rise, corners=plate.corners + rise)
