"""A built report. It holds every word, number and picture; the writers only lay it out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gaitlab.model import Table
from gaitlab.visit.rows import MeasureRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NOT_DRAWN = "The plots could not be drawn. The numbers are not affected."
INK, MUTED, RULE, TINT, ACCENT, CAUTION = "1A1F24", "56616B", "C5CDD3", "EEF2F5", "17455C", "FBF1DC"


@dataclass(frozen=True)
class Heading:
    text: str
    aside: str = ""


@dataclass(frozen=True)
class Paragraph:
    """``style`` is "body", "note" (small) or "caution" (on a tint)."""

    text: str
    style: str = "body"


@dataclass(frozen=True)
class Bullets:
    """A list of sentences. ``strong`` ones, the findings, are set larger. ``under`` has small lines, by the item."""

    items: tuple[str, ...]
    strong: bool = False
    under: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Fields:
    """Captions with their texts: one under the other, or ``across`` the page in a grid."""

    items: tuple[tuple[str, str], ...]
    across: bool = False
    small: bool = False


@dataclass(frozen=True)
class Measures:
    """``marks`` has, for each row, the letters of its footnotes. ``headings`` stand above the rows of those indices.

    ``last`` names the visit compared with, where all the rows share one. A ``brief`` table prints no percentiles,
    since its bars show them.
    """

    rows: tuple[MeasureRow, ...]
    marks: tuple[str, ...]
    footnotes: tuple[str, ...]
    last: str = ""
    headings: Mapping[int, Heading] = field(default_factory=dict)
    brief: bool = False


@dataclass(frozen=True)
class Picture:
    """A PNG and its size in pixels: the logo, or a plot in a workbook. ``flexible`` has no effect."""

    png: bytes
    width: int
    height: int
    description: str = ""
    flexible: bool = False


@dataclass(frozen=True, eq=False)
class Plot:
    """A figure that is made only when a writer needs it. ``figure`` gives None if there is nothing to draw."""

    figure: Callable[[], "Figure | None"]
    description: str


@dataclass(frozen=True)
class SignOff:
    """Both are empty in a report that is to be signed on paper."""

    name: str
    day: str


Block = Heading | Paragraph | Bullets | Fields | Measures | Table | Picture | Plot | SignOff


@dataclass(frozen=True)
class Section:
    """A part of the PDF, and a sheet of the workbook with the name ``tab``."""

    title: str
    tab: str
    blocks: tuple[Block, ...]
    aside: str = ""
    research: bool = False

    @property
    def marked_title(self) -> str:
        return f"Research: {self.title}" if self.research else self.title


@dataclass(frozen=True)
class Report:
    """``sections`` hold everything, page one first and the methods last. ``short`` are the pages of the short report,
    and are empty if the full one was asked for. ``data`` are the sheets for further analysis, which a PDF leaves out.

    ``subject`` names the patient on every page, and ``banner`` is a caution for every page. ``state`` says
    whether it is a draft, final or amended.
    """

    title: str
    subject: str
    sections: tuple[Section, ...]
    data: tuple[Table, ...] = ()
    clinic: str = ""
    logo: Picture | None = None
    banner: str = ""
    footer: str = ""
    author: str = ""
    paper: str = "A4"
    anonymous: bool = False
    short: tuple[Section, ...] = ()
    state: str = ""

    @property
    def printed(self) -> tuple[Section, ...]:
        """What goes on paper. A workbook always has all the ``sections``."""
        return self.short or self.sections
