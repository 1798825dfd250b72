"""Sections into pages."""

from collections.abc import Sequence
from functools import partial
from itertools import dropwhile

from gaitlab.contract import Context
from gaitlab.report.model import Section
from gaitlab.report.pdf.blocks import block_strips, continued_strip, title_strips
from gaitlab.report.pdf.typesetting import Strip, paint_strips

_PAGE_ONE_SCALES = (1.0, 0.96, 0.92, 0.88, 0.84)  # any smaller and its notes cannot be read
_BETWEEN_SECTIONS = 18.0


def lay_out(sections: Sequence[Section], width: float, height: float, context: Context) -> list[list[Strip]]:
    """The summary has its page to itself. Another section follows on if it fits, or if half the page is free."""
    pages = _page_one(sections[0], width, height)
    for index, section in enumerate(sections[1:]):
        context.check()
        strips = title_strips(section, width) + _strips(section, width, height)
        again = continued_strip(section, width)
        room = height - _height(pages[-1]) - _BETWEEN_SECTIONS
        page_one_is_whole = index == 0 and len(pages) == 1
        if not page_one_is_whole and room >= min(_height(strips), height / 2):
            pages[-1:] = _paginate([Strip(_BETWEEN_SECTIONS, keep=True), *strips], height, again, pages[-1])
        else:
            pages += _paginate(_fitted(strips, height), height, again)
    return pages


def _page_one(section: Section, width: float, height: float) -> list[list[Strip]]:
    """A full summary is set a little smaller, so that the signature stays on the page that it signs."""
    for scale in _PAGE_ONE_SCALES:
        strips = _strips(section, width / scale, height)
        if _height(strips) <= height / scale:
            return [[Strip(height, partial(paint_strips, strips, scale=scale))]]
    return _paginate(_strips(section, width, height), height, continued_strip(section, width))


def _strips(section: Section, width: float, height: float) -> list[Strip]:
    strips = [strip for block in section.blocks for strip in block_strips(block, width, height)]
    while strips and strips[-1].paint is None:
        strips.pop()
    return strips


def _height(strips: Sequence[Strip]) -> float:
    return sum(strip.height for strip in strips)


def _fitted(strips: Sequence[Strip], height: float) -> list[Strip]:
    """The strips with their plots shrunk alike, if that brings them onto one page."""
    excess = _height(strips) - height + 0.01
    slack = sum(strip.height - strip.least for strip in strips if strip.shrunk is not None)
    if not 0 < excess <= slack:
        return list(strips)
    fitted = []
    for strip in strips:
        own_excess = excess * (strip.height - strip.least) / slack
        fitted.append(strip if strip.shrunk is None else strip.shrunk(strip.height - own_excess))
    return fitted


def _paginate(strips: Sequence[Strip], height: float, again: Strip, begun: Sequence[Strip] = ()) -> list[list[Strip]]:
    """``again`` heads each further page. ``begun`` is what the first page already holds."""
    pages = [list(begun)]
    for index, run in enumerate(_runs(strips)):
        room = height - _height(pages[-1])
        run = _fitted(run, room)
        if _height(run) > room and pages[-1]:
            run = list(dropwhile(lambda strip: strip.paint is None, run))
            if not run:
                continue
            pages.append([strip for strip in (again, run[0].header) if strip and index])
        pages[-1] += run
    return pages


def _runs(strips: Sequence[Strip]) -> list[list[Strip]]:
    """Strips that stay together. A space after one that keeps passes the keeping on."""
    runs: list[list[Strip]] = []
    keeping = False
    for strip in strips:
        if keeping:
            runs[-1].append(strip)
        else:
            runs.append([strip])
        keeping = strip.keep or (keeping and strip.paint is None)
    return runs
