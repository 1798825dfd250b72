"""The file's unit of length and its vertical axis, and the change to metres with z up."""

from dataclasses import dataclass

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.model import Array
from gaitlab.model.units import si_factor
from gaitlab.readers.c3d.parameters import Parameters

# These limits are our choice.
PLATE_SIDE_M = (0.15, 4.0)  # from a plate for one small foot to a treadmill's belt
BODY_SPREAD_M = (0.02, 15.0)  # from one cluster of markers to a whole room; under 1,000 apart, so one unit fits
LOWEST_FOOT_M = (-0.02, 0.12)  # the height of a standing foot's lowest marker, from a sole's to an ankle's
LEAST_RISE_SHARE = 0.1  # with less of the way from feet to pelvis along it, an axis is not the vertical
_FARTHEST_CORNER = 1e6  # a kilometre, in mm
_NARROWEST_PLATE = 0.01  # in any unit
_NARROWEST_SHARE = 0.05  # of the plate's length
_SQUARE_WITHIN_SHARE = 0.1  # of a diagonal's length
_FOOT_SITES = ("heel", "toe", "ankle", "foot")
_PELVIS_SITES = ("asis", "psis", "sacrum", "pelvis")
_FRAMES_LOOKED_AT = 200
_METRES = {"mm": 0.001, "m": 1.0}


@dataclass(frozen=True, eq=False)
class Lab:
    """``turn`` is a rotation, never a mirror, so left stays left.

    ``feet_on_floor`` means that the foot markers show the floor to be at height 0.
    """

    metres: float
    turn: Array
    feet_on_floor: bool = False

    def place(self, positions: Array) -> Array:
        return positions @ (self.turn.T * self.metres)


def plate_corners(parameters: Parameters) -> list[Array | None]:
    """The (4, 3) corners of each plate as the file has them; None where they are no rectangle."""
    values = parameters.numbers("FORCE_PLATFORM:CORNERS")
    used = min(parameters.count("FORCE_PLATFORM:USED") or 0, len(values) // 12)
    return [corners if _is_rectangle(corners) else None for corners in values[: 12 * used].reshape(-1, 4, 3)]


def plate_axes(corners: Array) -> Array:
    """A plate's own axes as columns. Its corners are numbered by quadrant: +x+y, -x+y, -x-y, +x-y."""
    x = corners[0] - corners[1] + corners[3] - corners[2]
    z = np.cross(x, corners[0] - corners[3] + corners[1] - corners[2])
    axes = np.column_stack([x, np.cross(z, x), z])
    return axes / np.linalg.norm(axes, axis=0)


def find_lab(parameters: Parameters, markers: list[tuple[str, Array]]) -> tuple[Lab, list[str], list[str]]:
    """The lab, notes and warnings. ``markers`` has the site, if any, and the positions of each marker."""
    sampled = [(site, data[:: max(len(data) // _FRAMES_LOOKED_AT, 1)]) for site, data in markers]
    sampled = [(site, data) for site, data in sampled if np.isfinite(data).any()]
    corners = [each for each in plate_corners(parameters) if each is not None]
    metres, notes, warnings = _metres(parameters.text("POINT:UNITS"), [data for _, data in sampled], corners)
    axis, sign = _vertical(parameters, sampled, corners)
    up = sign * np.eye(3)[axis]
    x = np.eye(3)[1 if axis == 0 else 0]
    if (axis, sign) != (2, 1):
        axis_name = ("+" if sign > 0 else "-") + "XYZ"[axis]
        notes.append(Message("c3d.vertical_axis", axis=Term(axis_name)))
    foot_heights_m = [np.nanmin(data @ up) * metres for site, data in sampled if site in _FOOT_SITES]
    feet_on_floor = bool(foot_heights_m) and LOWEST_FOOT_M[0] <= min(foot_heights_m) <= LOWEST_FOOT_M[1]
    return Lab(metres, np.array([x, np.cross(up, x), up]), bool(feet_on_floor)), notes, warnings


def _is_rectangle(corners: Array) -> bool:
    if not np.all(np.abs(corners) < _FARTHEST_CORNER):
        return False
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1)
    diagonals = np.linalg.norm(corners[:2] - corners[2:], axis=1)
    wide_enough = sides.min() > max(_NARROWEST_SHARE * sides.max(), _NARROWEST_PLATE)
    square_corners = np.allclose(diagonals, np.hypot(*sides[:2]), rtol=_SQUARE_WITHIN_SHARE)
    return bool(wide_enough and square_corners)


def _metres(stated: str, markers: list[Array], corners: list[Array]) -> tuple[float, list[str], list[str]]:
    """The stated unit, unless it is missing or makes the plates or the person a thousand times too large or small."""
    factor = si_factor(stated, "m")
    if corners:
        size = float(np.linalg.norm(corners[0][0] - corners[0][1]))
        least_m, most_m = PLATE_SIDE_M
    elif spreads := _spreads(markers):
        size = float(np.median(spreads))
        least_m, most_m = BODY_SPREAD_M
    elif factor or not markers:
        return factor or _METRES["mm"], [], []
    else:
        return _METRES["mm"], [], [Message("c3d.millimetres_assumed")]

    fitting = [unit for unit, metres in _METRES.items() if least_m <= size * metres <= most_m]
    if factor and (least_m <= size * factor <= most_m or not fitting):
        return factor, [], []
    if not fitting:
        return _METRES["mm"], [], [Message("c3d.millimetres_assumed")]
    unit = Term(fitting[0])
    if factor:
        code = "c3d.unit_against_plates" if corners else "c3d.unit_against_markers"
        return _METRES[unit], [], [Message(code, stated=Term(stated), unit=unit)]
    code = "c3d.unit_from_plates" if corners else "c3d.unit_from_markers"
    return _METRES[unit], [Message(code, unit=unit)], []


def _spreads(markers: list[Array]) -> list[float]:
    """For each frame with three markers or more, the longest side of the box around them."""
    if len(markers) < 3:
        return []
    positions = np.array(markers)
    positions = positions[:, np.isfinite(positions[..., 0]).sum(axis=0) >= 3]
    return list((np.fmax.reduce(positions) - np.fmin.reduce(positions)).max(axis=1))


def _vertical(parameters: Parameters, markers: list[tuple[str, Array]], corners: list[Array]) -> tuple[int, int]:
    """The axis and its sign. The body is the best witness; POINT:Y_SCREEN is only a viewing hint, often upside down."""
    body = _feet_to_pelvis(markers)
    middle = np.nanmedian(np.concatenate([data for _, data in markers]), axis=0) if markers else None
    if corners:
        down = plate_axes(corners[0])[:, 2]
        axis = int(np.abs(down).argmax())
        if body is not None:
            # Corners left at their defaults lie flat in x and y whatever the lab's axes are.
            if abs(body[axis]) <= LEAST_RISE_SHARE * np.linalg.norm(body):
                axis = int(np.abs(body).argmax())
            return axis, _sign(body[axis])
        if middle is not None and len(markers) > 3:
            return axis, _sign(middle[axis] - corners[0][:, axis].mean())
        # A plate's z points into the floor. Only a Kistler plate is trusted to turn a z-up lab over.
        kistler = parameters.number("FORCE_PLATFORM:TYPE") == 3
        if axis == 2 and not kistler:
            return axis, 1
        return axis, _sign(-down[axis])
    if body is not None:
        axis = int(np.abs(body).argmax())
        return axis, _sign(body[axis])
    steadiest = _steadiest_axis(markers)
    on_screen = {"X": 0, "Y": 1}.get(parameters.text("POINT:Y_SCREEN").upper()[-1:], 2)
    axis = on_screen if steadiest is None else steadiest
    return axis, 1 if middle is None else _sign(middle[axis])


def _feet_to_pelvis(markers: list[tuple[str, Array]]) -> Array | None:
    feet = [data for site, data in markers if site in _FOOT_SITES]
    pelvis = [data for site, data in markers if site in _PELVIS_SITES]
    rises = np.array([upper - lower for upper in pelvis[:6] for lower in feet[:8]]).reshape(-1, 3)
    rises = rises[np.isfinite(rises).all(axis=1)]
    return rises.mean(axis=0) if len(rises) else None


def _steadiest_axis(markers: list[tuple[str, Array]]) -> int | None:
    """With feet but no pelvis: from heel to toe and from foot to foot are both horizontal, so this is what is left."""
    heels_and_toes = [data for site, data in markers if site in ("heel", "toe")]
    if len(heels_and_toes) < 4:
        return None
    positions = np.array(heels_and_toes)
    positions = positions[:, np.isfinite(positions).all(axis=(0, 2))]
    if not positions.size:
        return None
    spreads = np.ptp(positions, axis=0)
    spread_when_flat = np.percentile(spreads, 10, axis=0)  # the frames in which both feet are down
    return int(spread_when_flat.argmin())


def _sign(value: float) -> int:
    return -1 if value < 0 else 1
