"""Writing with ezc3d. That runs in a process of its own, because on bad input ezc3d may end the one that it is in."""

import multiprocessing
import os
import struct
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from gaitlab.export._contents import POINT_VALUES, Contents, Value, texts
from gaitlab.readers.c3d.layout import read_layout

_FILE_NAME = "copy.c3d"  # ezc3d wants this ending, and on Windows it opens no path outside the code page
_HEADER_SCALE_AT = 12  # bytes
_CAMERAS = 7  # that a residual word has room for


def write_in(folder: Path, contents: Contents) -> Path:
    """Raises whatever ezc3d does, and BrokenProcessPool if it crashes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pool.submit(_write, folder, contents).result()
    _mend(folder / _FILE_NAME, contents)
    return folder / _FILE_NAME


def _write(folder: Path, contents: Contents) -> None:
    """Through ezc3d's lower layer. Its upper one drops the units and descriptions of over 255 channels."""
    from ezc3d import ezc3d

    file = ezc3d.c3d()
    file.header().firstFrame(contents.first_frame - 1)
    for label in texts(contents.parameters, "POINT:LABELS")[: len(contents.points)]:
        file.point(label)
    for label in texts(contents.parameters, "ANALOG:LABELS")[: len(contents.analogs)]:
        file.analog(label)
    for key, value in (contents.parameters | _storage(contents)).items():
        group, _, name = key.partition(":")
        parameter = ezc3d.Parameter(name)
        if isinstance(value, list):
            parameter.set(ezc3d.VecString(value), [len(value)])
        else:
            vector = ezc3d.VecInt if np.issubdtype(value.dtype, np.integer) else ezc3d.VecDouble
            parameter.set(vector(value.ravel(order="F").tolist()), value.shape)
        file.parameter(group, parameter)
    points, frames, _ = contents.points.shape
    file.import_numpy_data(
        contents.points.transpose(2, 0, 1),
        np.zeros((1, points, frames)),
        np.zeros((_CAMERAS, points, frames), dtype=bool),
        contents.analogs[np.newaxis] if len(contents.analogs) else np.empty((1, 0, 0)),
        contents.poses.transpose(2, 3, 0, 1) if len(contents.poses) else None,
    )
    os.chdir(folder)
    file.write(_FILE_NAME)


def _storage(contents: Contents) -> dict[str, Value]:
    """A negative scale stands for floats."""
    analog_rate_hz = contents.rate_hz * contents.samples_per_frame if len(contents.analogs) else 0.0
    return {
        "POINT:RATE": np.array([contents.rate_hz]),
        "POINT:SCALE": np.array([-contents.point_scale]),
        "ANALOG:RATE": np.array([analog_rate_hz]),
    }


def _mend(path: Path, contents: Contents) -> None:
    """Two things that ezc3d writes against the format, and that other readers refuse or misread.

    Its header always gives a scale of -1. And it puts two integers where a point's residual should be one float.
    """
    layout = read_layout(path)
    with path.open("r+b") as file:
        file.seek(_HEADER_SCALE_AT)
        file.write(struct.pack("<f", layout.point_scale))
        if not layout.points:
            return
        file.seek(layout.data_start)
        frames = np.fromfile(file, "<f4", layout.frames * layout.frame_values).reshape(layout.frames, -1)
        frames[:, POINT_VALUES - 1 : POINT_VALUES * layout.points : POINT_VALUES] = contents.residuals.T
        file.seek(layout.data_start)
        file.write(frames.tobytes())
