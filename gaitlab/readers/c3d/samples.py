"""The samples of a C3D file, decoded block by block.

ezc3d and the c3d package are the yardsticks in the tests. docs/formats/c3d.md says why they do not do the reading.
"""

from dataclasses import dataclass

import numpy as np

from gaitlab.model import Array
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.c3d.numbers import WORD_VALUES

CHUNK_BYTES = 1 << 20
LARGEST_SIGNED_OFFSET = 30000  # our choice: an unsigned converter rests near 32,768, and a signed one near 0


@dataclass(frozen=True, eq=False)
class Samples:
    """In the file's units and axes: ``points`` (points, frames, 3), NaN where invalid; ``analogs`` (channels, n)."""

    points: Array
    analogs: Array


def read_samples(layout: Layout) -> Samples:
    """Needs little memory beyond the result, and lets other threads run."""
    points = np.empty((layout.points, layout.frames, 3))
    analogs = np.empty((layout.analogs, layout.frames * layout.samples_per_frame))
    if not layout.frame_bytes:
        return Samples(points, analogs)
    offsets, gains, unsigned = _analog_scaling(layout)
    processor = layout.parameters.processor
    decode = processor.floats if layout.floating else processor.words
    step = max(CHUNK_BYTES // layout.frame_bytes, 1)
    with layout.path.open("rb") as file:
        file.seek(layout.data_start)
        for start in range(0, layout.frames, step):
            stop = min(start + step, layout.frames)
            frames = decode(file.read((stop - start) * layout.frame_bytes)).reshape(stop - start, layout.frame_values)
            if layout.points:
                stored = frames[:, : 4 * layout.points].reshape(stop - start, -1, 4).transpose(1, 0, 2)
                part = points[:, start:stop]
                part[:] = stored[..., :3]
                part *= 1.0 if layout.floating else layout.point_scale
                part[stored[..., 3] < 0] = np.nan  # a negative residual marks a point that was not seen
            if layout.analogs:
                part = analogs[:, start * layout.samples_per_frame : stop * layout.samples_per_frame]
                part[:] = frames[:, 4 * layout.points :].reshape(-1, layout.analogs).T
                if unsigned and not layout.floating:
                    part %= WORD_VALUES
                part -= offsets
                part *= gains
                part[np.isinf(part)] = np.nan
    return Samples(points, analogs)


def _analog_scaling(layout: Layout) -> tuple[Array, Array, bool]:
    """Each channel's offset and gain, as columns, and whether the converter counted from 0 to 65,535."""
    parameters = layout.parameters
    offsets, gains = np.zeros((layout.analogs, 1)), np.ones((layout.analogs, 1))
    for column, key in ((offsets, "ANALOG:OFFSET"), (gains, "ANALOG:SCALE")):
        given = parameters.numbers(key)[: layout.analogs]
        column[: len(given), 0] = given
    stated = parameters.text("ANALOG:FORMAT").upper()
    rests_high = bool(np.any(np.abs(offsets) > LARGEST_SIGNED_OFFSET))
    unsigned = stated == "UNSIGNED" or (stated != "SIGNED" and rests_high)
    if unsigned:
        offsets %= WORD_VALUES
    general_scale = parameters.number("ANALOG:GEN_SCALE")
    if general_scale is not None:
        gains *= general_scale
    return offsets, gains, unsigned
