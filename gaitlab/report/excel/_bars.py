"""A measure's small bar as a picture for a cell. It reads like the one on paper."""

import io

from PIL import Image, ImageDraw

from gaitlab.model import Side
from gaitlab.plotting import BAND_COLOUR, COLOURS
from gaitlab.present.bar import LANES, place_on_bar
from gaitlab.report.model import MUTED, RULE, Picture
from gaitlab.visit.rows import MeasureRow

# In pixels; about six to a point, so that the bar prints sharply.
_WIDTH, _HEIGHT, _RADIUS = 480, 72, 17
_MIDDLE = _HEIGHT / 2


def bar_picture(row: MeasureRow) -> Picture | None:
    """The band, this visit's values and, hollow, the last visit's. None for a row without a band."""
    if row.reference is None:
        return None
    band = row.reference.band

    def at(side: Side, value: float) -> tuple[float, float]:
        return _WIDTH * place_on_bar(band, value), _MIDDLE + 0.9 * _RADIUS * LANES[side]

    image = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    draw = ImageDraw.Draw(image)
    low, median, high = (_WIDTH * place_on_bar(band, value) for value in (band.low, band.median, band.high))
    top, bottom = _MIDDLE - 1.5 * _RADIUS, _MIDDLE + 1.5 * _RADIUS
    draw.line((0, _MIDDLE, _WIDTH, _MIDDLE), f"#{RULE}", 3)
    draw.rectangle((low, top, high, bottom), BAND_COLOUR)
    draw.line((median, top, median, bottom), f"#{MUTED}", 4)
    for change in row.changes:
        before = at(change.side, change.before)
        draw.line((before, at(change.side, change.now)), COLOURS[change.side], 4)
        _marker(draw, change.side, before, 0.75 * _RADIUS, "white")
    for side, value in row.judged.items():
        _marker(draw, side, at(side, value), _RADIUS, COLOURS[side])
    content = io.BytesIO()
    image.save(content, "PNG")
    return Picture(content.getvalue(), _WIDTH, _HEIGHT, "The value against the band")


def _marker(draw: ImageDraw.ImageDraw, side: Side, centre: tuple[float, float], radius: float, fill: str) -> None:
    """A circle for the left, a square for the right, a diamond for both."""
    x, y = centre
    if side is Side.LEFT:
        draw.ellipse((x - radius, y - radius, x + radius, y + radius), fill, COLOURS[side], 4)
    else:
        turn_deg = 0 if side is Side.RIGHT else 45
        draw.regular_polygon((x, y, 1.25 * radius), 4, turn_deg, fill, COLOURS[side], 4)
