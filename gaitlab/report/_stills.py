"""The page of stills that the clinician took from the visit's videos."""

import io
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageOps

from gaitlab.messages import Message
from gaitlab.report.model import Block, Paragraph, Picture, Section

_PLACE_PX = (900, 600)  # each still gets half of the page's width
_GAP_PX = 30


def stills_section(stills: Sequence[tuple[str, Path]]) -> list[Section]:
    """Two to a row. ``stills`` are captions and picture files; with none there is no section."""
    read = [(caption, _fitted(path)) for caption, path in stills]
    pictures = [(caption, image) for caption, image in read if image is not None]
    blocks: list[Block] = []
    for first in range(0, len(pictures), 2):
        captions, images = zip(*pictures[first : first + 2], strict=True)
        caption = Message("video.captions", captions=captions, count=len(captions))
        blocks += [_side_by_side(images, caption), Paragraph(caption, "note")]
    lost = [caption for caption, image in read if image is None]
    blocks += [Paragraph(Message("video.still_lost", caption=caption), "note") for caption in lost]
    return [Section("Stills from the videos", "Stills", tuple(blocks))] if blocks else []


def _fitted(path: Path) -> Image.Image | None:
    try:
        with Image.open(path) as image:
            return ImageOps.contain(image.convert("RGB"), _PLACE_PX)
    except (OSError, ValueError, Image.DecompressionBombError):
        return None


def _side_by_side(images: Sequence[Image.Image], description: str) -> Picture:
    pitch_px = _PLACE_PX[0] + _GAP_PX
    sheet = Image.new("RGB", (pitch_px + _PLACE_PX[0], max(image.height for image in images)), "white")
    for place, image in enumerate(images):
        sheet.paste(image, (place * pitch_px, 0))
    content = io.BytesIO()
    sheet.save(content, "PNG")
    return Picture(content.getvalue(), sheet.width, sheet.height, description)
