"""Figures and the clinic's logo as PNG pictures."""

import io
import logging
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image, ImageOps

from gaitlab.engine.figures import DRAWING
from gaitlab.model import ReadError
from gaitlab.report.model import NOT_DRAWN, Block, Paragraph, Picture

_log = logging.getLogger(__name__)

DPI = 170


def picture_of(figure: Figure, description: str, flexible: bool = False) -> Picture | None:
    """None if the figure cannot be rendered: a plugin's faulty plot must not cost the report."""
    content = io.BytesIO()
    try:
        with DRAWING:
            figure.savefig(content, format="png", dpi=DPI, metadata={"Software": None})
    except Exception:
        _log.exception("A figure could not be rendered")
        return None
    with Image.open(content) as image:
        return Picture(content.getvalue(), image.width, image.height, description, flexible)


def picture_blocks(figure: Figure | None, description: str, flexible: bool = False) -> list[Block]:
    """The figure, if there is one, or a note that it could not be rendered."""
    if figure is None:
        return []
    failed = Paragraph(NOT_DRAWN, "note")
    return [picture_of(figure, description, flexible) or failed]


def logo_picture(path: Path) -> Picture:
    """The logo on white, at a size fit to print and without its metadata. Raises ReadError."""
    try:
        with Image.open(path) as opened:
            image = (ImageOps.exif_transpose(opened) or opened).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        cause = "is no longer there" if isinstance(error, FileNotFoundError) else "is not a picture that can be read"
        raise ReadError(path, f"the clinic's logo {cause}", "Choose a PNG or JPEG file, or no logo.") from error
    image.thumbnail((900, 300))
    flat = Image.new("RGB", image.size, "white")
    flat.paste(image, mask=image)
    content = io.BytesIO()
    flat.save(content, "PNG")
    return Picture(content.getvalue(), flat.width, flat.height, "The clinic's logo")
