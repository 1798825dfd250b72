"""The three ways in which a C3D file may store its numbers."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

WORD_VALUES = 65536  # a word has 16 bits
LARGEST_WORD = WORD_VALUES - 1


class Processor(IntEnum):
    INTEL = 84
    DEC = 85
    SGI = 86

    @property
    def order(self) -> str:
        return ">" if self is Processor.SGI else "<"

    def words(self, raw: bytes) -> NDArray[np.int16]:
        return np.frombuffer(raw, f"{self.order}i2")

    def floats(self, raw: bytes) -> NDArray[np.float32]:
        if self is not Processor.DEC:
            return np.frombuffer(raw, f"{self.order}f4")
        # A DEC float is an IEEE one with its halves exchanged and an exponent that is 2 higher.
        bits = np.frombuffer(raw, "<u4")
        bits = (bits << 16) | (bits >> 16)
        return np.where(bits & 0x7F800000 > 2 << 23, bits - np.uint32(2 << 23), np.uint32(0)).view(np.float32)
