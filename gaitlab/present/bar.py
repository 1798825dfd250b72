"""Where things lie on a measure's small bar, in the window, the PDF and the workbook."""

from gaitlab.model import Side
from gaitlab.reference.model import Band

LANES = {Side.LEFT: -1, Side.BOTH: 0, Side.RIGHT: 1}  # above, on and below the line
_BAND_START, _BAND_END = 0.29, 0.71  # of the bar's width, the same in every row so that a column can be scanned
_EDGE = 0.04  # room for half a marker


def place_on_bar(band: Band, value: float) -> float:
    """From 0 to 1. Outside the band the scale shrinks, so that values far from it still keep their order."""
    if band.high <= band.low:
        return 0.5 if value == band.low else (_EDGE if value < band.low else 1 - _EDGE)
    band_width = _BAND_END - _BAND_START
    linear = _BAND_START + band_width * (value - band.low) / (band.high - band.low)
    nearest = min(max(linear, _BAND_START), _BAND_END)
    beyond, room = linear - nearest, _BAND_START - _EDGE
    return nearest + room * beyond / (room + abs(beyond))
