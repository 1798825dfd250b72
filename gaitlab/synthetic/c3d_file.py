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
        "TRIAL:ACTUAL_START_FIELD": _low_and_high_word(first_frame),
        "TRIAL:ACTUAL_END_FIELD": _low_and_high_word(last_frame),
        **parameters,
    }
    # The header is block 1. The number of the first data block takes the same room whatever it is.
    data_block = 2 + len(_section({"POINT:DATA_START": 0, **entries})) // BLOCK
    header = struct.pack(
        "<2B5HfHHf",
        2,  # the block of the parameters
        ord("P"),
        len(points),
        len(analogs) * per_frame,
        min(first_frame, LARGEST_WORD),
        min(last_frame, LARGEST_WORD),
        0,  # the longest gap that was filled
        -1.0,  # a negative scale means floats
        data_block,
        per_frame,
        rate_hz,
    )
    samples = _samples(points, analogs, frames, per_frame)
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(header.ljust(BLOCK, b"\0") + _section({"POINT:DATA_START": data_block, **entries}))
        file.write(samples.data)
        file.write(bytes(-samples.nbytes % BLOCK))
    return path


def _low_and_high_word(number: int) -> tuple[int, int]:
    return number % WORD_VALUES, number // WORD_VALUES


def _samples(points: Mapping[str, Array], analogs: Mapping[str, Array], frames: int, per_frame: int) -> np.ndarray:
    """A row for each frame: every point's x, y, z and residual, then the analog channels sample by sample."""
    analogs_at = 4 * len(points)
    samples = np.zeros((frames, analogs_at + len(analogs) * per_frame), "<f4")
    for index, positions in enumerate(points.values()):
        samples[:, 4 * index : 4 * index + 3] = np.nan_to_num(positions)
        hidden = np.isnan(positions).any(axis=1)
        samples[hidden, 4 * index + 3] = -1
    for index, values in enumerate(analogs.values()):
        samples[:, analogs_at + index :: len(analogs)] = values.reshape(frames, per_frame)
    return samples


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
    return (bytes([1, ord("P"), blocks, Processor.INTEL]) + records).ljust(blocks * BLOCK, b"\0")


def _record(group: int, name: str, body: bytes) -> bytes:
    no_description = b"\0"
    link = struct.pack("<H", 2 + len(body) + len(no_description))  # from its own first byte to the next record
    return struct.pack("<bb", len(name), group) + name.encode() + link + body + no_description


def _encoded(value: Any) -> bytes:
    """The type, the dimensions with the fastest first, and the values."""
    array = np.asarray(value)
    shape = array.shape[::-1]
    if array.dtype.kind in "US" or (isinstance(value, list) and not value):
        texts = [text if isinstance(text, bytes) else text.encode() for text in array.ravel().tolist()]
        width = max(map(len, texts), default=0)
        shape = (width, *shape)
        kind, raw = TEXT, b"".join(text.ljust(width) for text in texts)
    elif array.dtype.kind == "i":
        kind, raw = WORD, array.astype("<u2").tobytes()
    else:
        kind, raw = FLOAT, array.astype("<f4").tobytes()
    return struct.pack("<bB", kind, len(shape)) + bytes(shape) + raw
