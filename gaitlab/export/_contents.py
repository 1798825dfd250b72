"""All that a C3D file holds, as plain values. Our own decoder reads it, because ezc3d loses parts of some files."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from gaitlab.model import Array
from gaitlab.readers.c3d._header import block_start
from gaitlab.readers.c3d._segments import POSE_VALUES
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.c3d.parameters import FLOAT, TEXT, Parameter, Parameters
from gaitlab.readers.c3d.samples import read_samples

Value = list[str] | np.ndarray
MOST_ENTRIES = 255  # of one parameter; the rest go on in KEY2, KEY3 and so on
POINT_VALUES = 4  # x, y, z, and a word for the cameras and the residual
# These say how the samples are stored, which is the writer's to choose.
_OF_THE_STORAGE = {
    "POINT": ("USED", "FRAMES", "LONG_FRAMES", "DATA_START", "SCALE", "RATE"),
    "ANALOG": ("USED", "RATE", "OFFSET"),
    "ROTATION": ("DATA_START",),
}
_ONE_EACH = ("LABELS", "DESCRIPTIONS")


@dataclass(frozen=True, eq=False)
class Contents:
    """In the file's own units and axes. ``parameters`` are by "GROUP:NAME".

    ``points`` is (points, frames, 3). ``residuals`` (points, frames) has each point's fourth word, which counts in
    ``point_scale``. ``analogs`` is (channels, samples), and ``poses`` is (segments, samples, 4, 4).
    ``as_stored`` has the parameters as the file had them, for their types and dimensions.
    """

    parameters: dict[str, Value]
    first_frame: int
    rate_hz: float
    samples_per_frame: int
    point_scale: float
    points: Array
    residuals: Array
    analogs: Array
    poses: Array
    as_stored: Mapping[str, Parameter] = field(default_factory=dict)


def read_contents(layout: Layout) -> Contents:
    samples = read_samples(layout)
    parameters = {key: _value(layout.parameters, key) for key in layout.parameters.entries if not _of_storage(key)}
    # A file may list more labels than it has channels, or fewer.
    for group, count in (("POINT", layout.points), ("ANALOG", layout.analogs)):
        for name in _ONE_EACH:
            put(parameters, f"{group}:{name}", layout.parameters.texts(f"{group}:{name}", count))
    put(parameters, "ANALOG:UNITS", layout.parameters.texts("ANALOG:UNITS", layout.analogs))
    scales = np.ones(layout.analogs)
    stated = layout.parameters.numbers("ANALOG:SCALE")[: layout.analogs]
    scales[: len(stated)] = np.where(stated == 0, 1.0, stated)  # the writer divides by them
    put(parameters, "ANALOG:SCALE", scales)
    return Contents(
        parameters=parameters,
        first_frame=max(layout.first_frame, 1),
        rate_hz=layout.point_rate_hz,
        samples_per_frame=layout.samples_per_frame,
        point_scale=abs(layout.point_scale),
        points=samples.points,
        residuals=_residuals(layout),
        analogs=samples.analogs,
        poses=_poses(layout),
        as_stored=layout.parameters.entries,
    )


def put(parameters: dict[str, Value], key: str, value: Value) -> None:
    """Set a parameter, in as many parts as it needs. An array is divided along its last axis."""
    for old in [old for old in parameters if without_number(old) == key]:
        del parameters[old]
    entries = len(value) if isinstance(value, list) else value.shape[-1]
    for number, first in enumerate(range(0, max(entries, 1), MOST_ENTRIES), start=1):
        part = slice(first, first + MOST_ENTRIES)
        parameters[key if number == 1 else f"{key}{number}"] = (
            value[part] if isinstance(value, list) else value[..., part]
        )


def texts(parameters: dict[str, Value], key: str) -> list[str]:
    """The texts of all of a parameter's parts."""
    parts = [value for name, value in parameters.items() if without_number(name) == key]
    return [text for part in parts if isinstance(part, list) for text in part]


def numbers(parameters: dict[str, Value], key: str) -> Array:
    """The numbers of all of a parameter's parts."""
    parts = [value for name, value in parameters.items() if without_number(name) == key]
    return np.concatenate([np.empty(0), *(part.ravel(order="F") for part in parts if isinstance(part, np.ndarray))])


def without_number(key: str) -> str:
    return key.rstrip("0123456789")


def _of_storage(key: str) -> bool:
    group, _, name = without_number(key).partition(":")
    return name in _OF_THE_STORAGE.get(group, ())


def _value(parameters: Parameters, key: str) -> Value:
    entry = parameters.entries[key]
    alone = Parameters(parameters.processor, {key: entry}, broken=False)  # without its continuations
    if entry.kind == TEXT:
        return alone.texts(key)
    values = alone.numbers(key).reshape(entry.shape or (1,), order="F")
    return values if entry.kind == FLOAT else values.astype(int)


def _residuals(layout: Layout) -> Array:
    if not layout.points:
        return np.empty((0, layout.frames))
    processor = layout.parameters.processor
    decode = processor.floats if layout.floating else processor.words
    frames = decode(_bytes(layout, layout.data_start, layout.frames * layout.frame_bytes)).reshape(layout.frames, -1)
    return frames[:, POINT_VALUES - 1 : POINT_VALUES * layout.points : POINT_VALUES].T.astype(np.float64)


def _poses(layout: Layout) -> Array:
    parameters = layout.parameters
    segments = parameters.count("ROTATION:USED") or 0
    start = block_start(parameters.count("ROTATION:DATA_START"))
    if not segments or start < layout.data_start:
        return np.empty((0, 0, 4, 4))
    samples = layout.frames * (parameters.count("ROTATION:RATIO") or 1)
    stored = parameters.processor.floats(_bytes(layout, start, 4 * samples * segments * POSE_VALUES))
    stored = stored.reshape(samples, segments, POSE_VALUES).transpose(1, 0, 2)
    poses = stored[..., :-1].reshape(segments, samples, 4, 4).swapaxes(2, 3).astype(np.float64)
    poses[stored[..., -1] < 0] = np.nan
    return poses


def _bytes(layout: Layout, start: int, count: int) -> bytes:
    with layout.path.open("rb") as file:
        file.seek(start)
        return file.read(count)
