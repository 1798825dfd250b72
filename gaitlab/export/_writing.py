"""A C3D file's bytes: Intel's byte order, and floats for the samples.

ezc3d is not used. It writes only to a named file, takes a dimension from a list that has one text, and stores the
header's scale and the points' residuals against the format. It and the c3d package read the copies in the tests.
"""

import math
import struct

import numpy as np

from gaitlab.export._contents import POINT_VALUES, Contents, Value, numbers, put
from gaitlab.model import Array
from gaitlab.readers.c3d._header import BLOCK
from gaitlab.readers.c3d._segments import POSE_VALUES
from gaitlab.readers.c3d.numbers import LARGEST_WORD, WORD_VALUES, Processor
from gaitlab.readers.c3d.parameters import BYTE, FLOAT, TEXT, WORD, Parameter

_PARAMETER_BLOCK = 2  # the header is block 1
_C3D_MARK = 0x50
_LARGEST_BYTE = 255
_NO_DESCRIPTION = b"\0"


def c3d_bytes(contents: Contents) -> bytes:
    """Raises ValueError or struct.error for what the format has no room for."""
    frames = _whole_blocks(_frames(contents).tobytes())
    # The section says where it ends itself, so it is laid out once to find its length.
    section = _parameter_section(contents, data_block=0, pose_block=0)
    data_block = _PARAMETER_BLOCK + len(section) // BLOCK
    section = _parameter_section(contents, data_block, pose_block=data_block + len(frames) // BLOCK)
    poses = _whole_blocks(_poses(contents.poses).tobytes())
    return b"".join([_header(contents, data_block), section, frames, poses])


def _whole_blocks(content: bytes) -> bytes:
    return content + bytes(-len(content) % BLOCK)


def _header(contents: Contents, data_block: int) -> bytes:
    points, frames, _ = contents.points.shape
    samples_per_frame = contents.samples_per_frame if len(contents.analogs) else 0
    analog_values = len(contents.analogs) * samples_per_frame
    first_frame = min(contents.first_frame, LARGEST_WORD)
    last_frame = min(contents.first_frame + frames - 1, LARGEST_WORD)
    longest_filled_gap = 0
    header = struct.pack("<BBHH", _PARAMETER_BLOCK, _C3D_MARK, points, analog_values)
    header += struct.pack("<HHH", first_frame, last_frame, longest_filled_gap)
    header += struct.pack("<fHHf", -contents.point_scale, data_block, samples_per_frame, contents.rate_hz)
    return _whole_blocks(header)


def _frames(contents: Contents) -> Array:
    """A row for each frame: each point's x, y, z and residual, then the analog samples in time order."""
    count, frames, _ = contents.points.shape
    unseen = contents.residuals[..., np.newaxis] < 0
    points = np.dstack([np.where(unseen, 0.0, contents.points), contents.residuals])
    points = points.transpose(1, 0, 2).reshape(frames, count * POINT_VALUES)

    scales = numbers(contents.parameters, "ANALOG:SCALE")
    general_scale = numbers(contents.parameters, "ANALOG:GEN_SCALE")
    if len(general_scale) and general_scale[0]:
        scales = scales * general_scale[0]
    analogs = (contents.analogs.T / scales).reshape(frames, len(scales) * contents.samples_per_frame)
    return np.hstack([points, analogs], dtype="<f4")


def _poses(poses: Array) -> Array:
    """For each sample and segment: its matrix by column, then -1 if it was not seen."""
    segments, samples = poses.shape[:2]
    matrices = poses.transpose(1, 0, 2, 3).copy()
    unseen = np.isnan(matrices).all(axis=(2, 3))
    matrices[unseen, 3] = (0, 0, 0, 1)  # as Theia writes it
    by_column = matrices.swapaxes(2, 3).reshape(samples, segments, POSE_VALUES - 1)
    marks = np.where(unseen, -1.0, 0.0)
    return np.dstack([by_column, marks]).astype("<f4")


def _parameter_section(contents: Contents, data_block: int, pose_block: int) -> bytes:
    parameters = _storage(contents, data_block, pose_block)
    for key, value in contents.parameters.items():
        parameters[key] = _parameter(key, value, contents.as_stored.get(key))
    groups: dict[str, dict[str, Parameter]] = {}
    for key, parameter in parameters.items():
        group, _, name = key.partition(":")
        groups.setdefault(group, {})[name] = parameter

    records = []
    for number, (group, members) in enumerate(groups.items(), start=1):
        records.append(_record(group, -number, b""))
        for name, parameter in members.items():
            layout = struct.pack("bB", parameter.kind, len(parameter.shape)) + bytes(parameter.shape)
            records.append(_record(name, number, layout + parameter.raw))
    chain = b"".join(records) + bytes(2)  # a record with no name ends the chain
    blocks = min(math.ceil((4 + len(chain)) / BLOCK), _LARGEST_BYTE)
    return _whole_blocks(bytes([1, _C3D_MARK, blocks, Processor.INTEL]) + chain)


def _record(name: str, group: int, body: bytes) -> bytes:
    """A group's record has its number as a negative one. The link counts the bytes from itself to the next record."""
    encoded = name.encode("latin-1", errors="replace")
    link = (2 + len(body) + len(_NO_DESCRIPTION)) % WORD_VALUES
    return struct.pack("bb", len(encoded), group) + encoded + struct.pack("<H", link) + body + _NO_DESCRIPTION


def _storage(contents: Contents, data_block: int, pose_block: int) -> dict[str, Parameter]:
    """The parameters that say how the samples are stored. A negative scale stands for floats."""
    points, frames, _ = contents.points.shape
    analogs = len(contents.analogs)
    single = {
        "POINT:USED": points,
        "POINT:SCALE": -float(contents.point_scale),
        "POINT:RATE": float(contents.rate_hz),
        "POINT:DATA_START": data_block,
        "POINT:FRAMES": frames,
        "ANALOG:USED": analogs,
        "ANALOG:RATE": float(contents.rate_hz * contents.samples_per_frame) if analogs else 0.0,
        "ANALOG:GEN_SCALE": 1.0,  # unless the file has its own
    }
    if frames > LARGEST_WORD:
        single["POINT:LONG_FRAMES"] = float(frames)
    if len(contents.poses):
        single["ROTATION:DATA_START"] = pose_block
    offsets: dict[str, Value] = {}
    put(offsets, "ANALOG:OFFSET", np.zeros(analogs, dtype=int))
    storage = {key: _numbers(np.array(value), None) for key, value in single.items()}
    return storage | {key: _parameter(key, value, None) for key, value in offsets.items()}


def _parameter(key: str, value: Value, original: Parameter | None) -> Parameter:
    if isinstance(value, list):
        return _texts(value, original if original and original.kind == TEXT else None)
    if key.endswith(":USED") and value.size == 1:
        return _numbers(value.reshape(()), None)
    return _numbers(value, original)


def _numbers(values: np.ndarray, original: Parameter | None) -> Parameter:
    """In the original's type and shape where they still fit. A count that no word holds becomes a float."""
    was_single = original is not None and not original.shape and values.size == 1
    shape = () if was_single else values.shape
    flat = values.ravel(order="F")
    if not np.issubdtype(flat.dtype, np.integer) or np.any(flat > LARGEST_WORD):
        return Parameter(FLOAT, shape, flat.astype("<f4").tobytes())
    if original and original.kind == BYTE and np.all((flat >= 0) & (flat <= _LARGEST_BYTE)):
        return Parameter(BYTE, shape, flat.astype("u1").tobytes())
    return Parameter(WORD, shape, flat.astype("<i2").tobytes())


def _texts(texts: list[str], original: Parameter | None) -> Parameter:
    """With the original's dimensions where they still fit. A list stays a list, also with one entry."""
    encoded = [text.encode(_encoding(original), errors="replace") for text in texts]
    width = max(map(len, encoded), default=0)
    counts: tuple[int, ...] = (len(texts),)
    if original is not None:
        own_width, *own_counts = original.shape or (1,)
        width = max(width, own_width)
        if math.prod(own_counts) == len(texts) or not (own_width or texts):
            counts = tuple(own_counts)
    return Parameter(TEXT, (width, *counts), b"".join(text.ljust(width) for text in encoded))


def _encoding(original: Parameter | None) -> str:
    """The original's, since the format names none and the lab's software expects its own."""
    try:
        (original.raw if original else b"").decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
