"""A Motion JPEG video in which each frame shows its own number, as a row of black and white bars."""

import io
import struct
from pathlib import Path

import numpy as np
from PIL import Image

BARS = 10  # the first is the number's lowest bit
_WIDTH_PX, _HEIGHT_PX = 16 * BARS, 96
_HAS_INDEX = _KEY_FRAME = 0x10


def numbered_picture(number: int) -> np.ndarray:
    """Grey values of shape (height, width)."""
    bars = (number >> np.arange(BARS) & 1).astype(np.uint8) * 255
    return np.tile(np.repeat(bars, _WIDTH_PX // BARS), (_HEIGHT_PX, 1))


def write_video(path: Path, frames: int, rate_hz: int) -> Path:
    """An AVI file."""
    pictures = [_chunk(b"00dc", _jpeg(number)) for number in range(frames)]
    index, offset = b"", 4
    for picture in pictures:
        index += struct.pack("<4s3I", b"00dc", _KEY_FRAME, offset, len(picture) - 8)
        offset += len(picture)
    size = (_WIDTH_PX, _HEIGHT_PX)
    main = struct.pack("<10I16x", 1_000_000 // rate_hz, 0, 0, _HAS_INDEX, frames, 0, 1, 0, *size)
    stream = struct.pack("<4s4s12x4I20x", b"vids", b"MJPG", 1, rate_hz, 0, frames)
    bitmap = struct.pack("<3I2H4s20x", 40, *size, 1, 24, b"MJPG")
    streams = _chunk(b"LIST", b"strl" + _chunk(b"strh", stream) + _chunk(b"strf", bitmap))
    header = _chunk(b"LIST", b"hdrl" + _chunk(b"avih", main) + streams)
    movie = _chunk(b"LIST", b"movi" + b"".join(pictures))
    path.write_bytes(_chunk(b"RIFF", b"AVI " + header + movie + _chunk(b"idx1", index)))
    return path


def _jpeg(number: int) -> bytes:
    content = io.BytesIO()
    Image.fromarray(numbered_picture(number)).convert("RGB").save(content, "JPEG")
    return content.getvalue()


def _chunk(name: bytes, content: bytes) -> bytes:
    return name + struct.pack("<I", len(content)) + content + b"\0" * (len(content) % 2)
