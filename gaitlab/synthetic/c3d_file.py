"""Writing generated samples as a C3D file, in Intel floats, marked as synthetic."""

import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gaitlab.atomic import replacing
from gaitlab.model import Array
from gaitlab.readers.c3d import SYNTHETIC_KEY
from gaitlab.readers.c3d._header import BLOCK
from gaitlab.readers.c3d.numbers import LARGEST_WORD, WORD_VALUES, Processor
from gaitlab.readers.c3d.parameters import FLOAT, TEXT, WORD


def write_c3d(
    path: Path,
    rate_hz: float,
    points: Mapping[str, Array],
    analogs: Mapping[str, Array],
    parameters: Mapping[str, Any],
    first_frame: int = 1,
) -> Path:
    """``points`` are (frames, 3), NaN where hidden; ``analogs`` have a whole number of samples a frame.

    ``parameters`` has strings, lists of strings, or arrays of integers or floats, by "GROUP:NAME". They take the
    place of those that follow from the samples, and None leaves one out.
    """
    frames = len(next(iter((points or analogs).values())))
    per_frame = len(next(iter(analogs.values()))) // frames if analogs else 1
    last_frame = first_frame + frames - 1
    entries = {
        SYNTHETIC_KEY: 1,
        "MANUFACTURER:SOFTWARE": "GaitLab (synthetic data)",
        "POINT:USED": len(points),
        "POINT:FRAMES": min(frames, LARGEST_WORD),
        "POINT:SCALE": -1.0,
        "POINT:RATE": float(rate_hz),
        "POINT:UNITS": "mm",
        "POINT:LABELS": list(points),
        "ANALOG:USED": len(analogs),
        "ANALOG:RATE": float(rate_hz * per_frame),
        "ANALOG:LABELS": list(analogs),
        "ANALOG:GEN_SCALE": 1.0,
        "ANALOG:SCALE": np.ones(len(analogs)),
        "ANALOG:OFFSET": np.zeros(len(analogs), int),
        "TRIAL:ACTUAL_START_FIELD": divmod(first_frame, WORD_VALUES)[::-1],
        "TRIAL:ACTUAL_END_FIELD": divmod(last_frame, WORD_VALUES)[::-1],
        **parameters,
    }
    data_block = 2 + len(_section({"POINT:DATA_START": 0, **entries})) // BLOCK
    ends = (min(first_frame, LARGEST_WORD), min(last_frame, LARGEST_WORD))
    counts = (len(points), len(analogs) * per_frame)
    header = struct.pack("<2B5HfHHf", 2, 0x50, *counts, *ends, 0, -1.0, data_block, per_frame, rate_hz)
    samples = np.zeros((frames, 4 * counts[0] + counts[1]), "<f4")
    for index, positions in enumerate(points.values()):
        samples[:, 4 * index : 4 * index + 3] = np.nan_to_num(positions)
        samples[np.isnan(positions).any(axis=1), 4 * index + 3] = -1
    for index, values in enumerate(analogs.values()):
        samples[:, 4 * len(points) + index :: len(analogs)] = values.reshape(frames, per_frame)
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(header.ljust(BLOCK, b"\0") + _section({"POINT:DATA_START": data_block, **entries}))
        file.write(samples.data)
        file.write(bytes(-samples.nbytes % BLOCK))
    return path


def _section(entries: Mapping[str, Any]) -> bytes:
    groups: dict[str, int] = {}
    records = b""
    for key, value in entries.items():
        if value is None:
            continue
        group, name = key.split(":")
        if group not in groups:
            groups[group] = len(groups) + 1
            records += _record(-groups[group], group, b"")
        records += _record(groups[group], name, _encoded(value))
    blocks = (len(records) + 4) // BLOCK + 1
    return (bytes([1, 0x50, blocks, Processor.INTEL]) + records).ljust(blocks * BLOCK, b"\0")


def _record(group: int, name: str, body: bytes) -> bytes:
    return struct.pack("<bb", len(name), group) + name.encode() + struct.pack("<H", len(body) + 3) + body + b"\0"


def _encoded(value: Any) -> bytes:
    """The type, the dimensions with the fastest first, and the values."""
    array = np.asarray(value)
    shape = array.shape[::-1]
    if array.dtype.kind in "US" or (isinstance(value, list) and not value):
        texts = [text if isinstance(text, bytes) else text.encode() for text in array.ravel().tolist()]
        width = max(map(len, texts), default=0)
        kind, shape, raw = TEXT, (width, *shape), b"".join(text.ljust(width) for text in texts)
    elif array.dtype.kind == "i":
        kind, raw = WORD, array.astype("<u2").tobytes()
    else:
        kind, raw = FLOAT, array.astype("<f4").tobytes()
    return struct.pack("<bB", kind, len(shape)) + bytes(shape) + raw
