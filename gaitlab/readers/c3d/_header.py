"""The first block of a C3D file, and the words for a file that is damaged."""

from dataclasses import dataclass
from pathlib import Path

from gaitlab.model import ReadError
from gaitlab.readers.c3d.numbers import Processor

BLOCK = 512  # bytes; every section of the file starts on a block
EXPORT_AGAIN = "Export or copy it again from the recording system."


@dataclass(frozen=True)
class Header:
    points: int
    analog_values: int  # in a frame, of all channels together
    first_frame: int
    last_frame: int
    point_scale: float
    data_block: int
    samples_per_frame: int
    rate_hz: float


def parse_header(block: bytes, processor: Processor) -> Header:
    words = processor.words(block[:24]).astype("u2").tolist()
    return Header(
        points=words[1],
        analog_values=words[2],
        first_frame=words[3],
        last_frame=words[4],
        point_scale=float(processor.floats(block[12:16])[0]),
        data_block=words[8],
        samples_per_frame=max(words[9], 1),
        rate_hz=float(processor.floats(block[20:24])[0]),
    )


def block_start(number: int | None) -> int:
    """The byte at which a block starts. Blocks count from 1, so it is negative for a block that is not given."""
    return ((number or 0) - 1) * BLOCK


def damaged(path: Path, cause: str) -> ReadError:
    return ReadError(path, f"the C3D file is damaged: {cause}", EXPORT_AGAIN)
