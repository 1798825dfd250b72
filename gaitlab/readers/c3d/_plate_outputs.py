"""Which analog channels a force plate has, and how each type of plate makes force and moment of them.

The equations are those of the C3D user guide (c3d.org); type 5 is as the Biomechanical ToolKit (BTK) reads it.
"""

from enum import IntEnum

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, NotAvailable, Role
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.channels import COPS, FORCES, MOMENTS

# These limits are our choice.
UNEVEN_DIAGONAL_RATIO = 1.2  # with a more even one, equal gains would look like a copy of it
SAME_GAIN_SHARE = 0.005  # what rounding the scales can account for


class PlateType(IntEnum):
    CENTRE_OF_PRESSURE = 1  # three forces, the centre of pressure and the free moment
    FORCE_AND_MOMENT = 2
    KISTLER = 3  # eight forces of four sensors
    SIX_WITH_MATRIX = 4
    EIGHT_WITH_MATRIX = 5

    @property
    def has_matrix(self) -> bool:
        return self in (PlateType.SIX_WITH_MATRIX, PlateType.EIGHT_WITH_MATRIX)


ROLES: dict[PlateType, tuple[Role, ...]] = {
    PlateType.CENTRE_OF_PRESSURE: (*FORCES, *COPS, Role.MOMENT_Z),
    PlateType.FORCE_AND_MOMENT: (*FORCES, *MOMENTS),
    PlateType.KISTLER: (Role.PLATE_OUTPUT,) * 8,
    PlateType.SIX_WITH_MATRIX: (Role.PLATE_OUTPUT,) * 6,
    PlateType.EIGHT_WITH_MATRIX: (Role.PLATE_OUTPUT,) * 8,
}


def wiring(layout: Layout, number: int) -> tuple[PlateType, list[int]]:
    """The plate's type and the index of each of its channels."""
    stated = plate_parameter(layout, "TYPE", number, 1)[0]
    if stated not in ROLES:
        raise NotAvailable(Message("c3d.plate_of_unknown_type", plate=number, stated=stated))
    kind = PlateType(int(stated))
    table = layout.parameters.entries.get("FORCE_PLATFORM:CHANNEL")
    needed = len(ROLES[kind])
    width = table.shape[0] if table and len(table.shape) > 1 else needed
    channels = plate_parameter(layout, "CHANNEL", number, width)[:needed]
    if len(set(channels)) < needed or not np.all((channels >= 1) & (channels <= layout.analogs)):
        raise NotAvailable(Message("c3d.plate_without_channels", plate=number))
    return kind, [int(channel) - 1 for channel in channels]


def plate_parameter(layout: Layout, name: str, number: int, width: int) -> Array:
    """One plate's part of a parameter; zeros if it has none."""
    values = layout.parameters.numbers(f"FORCE_PLATFORM:{name}")[(number - 1) * width : number * width]
    return values if len(values) == width and np.isfinite(values).all() else np.zeros(width)


def calibration(layout: Layout, number: int, channels: int) -> Array:
    """The (channels, 6) matrix that a row of outputs is multiplied by."""
    table = layout.parameters.entries.get("FORCE_PLATFORM:CAL_MATRIX")
    rows, columns = 6, channels
    if table and len(table.shape) > 1 and min(table.shape[:2]) >= 6:
        rows, columns = table.shape[:2]
    matrix = plate_parameter(layout, "CAL_MATRIX", number, rows * columns).reshape(columns, rows)
    # It is stored by column, unless the file says otherwise or only the other way has room for the channels.
    by_row = layout.parameters.text("FORCE_PLATFORM:MATRIX_STORE").upper() == "BYROW"
    if columns < channels or (by_row and rows >= channels):
        matrix = matrix.T
    matrix = matrix[:channels, :6]
    if len(matrix) < channels or not matrix.any(axis=0).all():
        raise NotAvailable(Message("c3d.plate_without_matrix", plate=number))
    return matrix


def crosstalk_only(matrix: Array, scales: Array) -> Array | None:
    """What is left of a (6, 6) matrix if the channels' scales hold its diagonal already; otherwise None.

    They do if they follow an uneven diagonal in all six channels, as no amplifier's gains do by chance.
    """
    # One row for the forces and one for the moments, which may be in different units.
    diagonal = np.abs(np.diag(matrix)).reshape(2, 3)
    gains = np.abs(scales).reshape(2, 3) / diagonal
    uneven = np.all(diagonal.max(axis=1) > UNEVEN_DIAGONAL_RATIO * diagonal.min(axis=1))
    follow_diagonal = gains.all() and np.allclose(gains, gains[:, :1], rtol=SAME_GAIN_SHARE, atol=0)
    if not (uneven and follow_diagonal):
        return None
    return matrix * gains.ravel() / np.abs(scales)[:, None]


def kistler_matrix(origin: Array) -> Array:
    """What makes force and moment of the eight outputs of four sensors that lie at (±a, ±b)."""
    a, b = np.abs(origin[:2])
    return np.array(
        [
            [1, 0, 0, 0, 0, -b],
            [1, 0, 0, 0, 0, b],
            [0, 1, 0, 0, 0, a],
            [0, 1, 0, 0, 0, -a],
            [0, 0, 1, b, -a, 0],
            [0, 0, 1, b, a, 0],
            [0, 0, 1, -b, a, 0],
            [0, 0, 1, -b, -a, 0],
        ]
    )
