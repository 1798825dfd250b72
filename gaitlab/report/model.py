"""A built report. It holds every word, number and picture; the writers only lay it out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gaitlab.model import Table
from gaitlab.visit.rows import MeasureRow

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
class Fields:
    """Captions with their texts: one under the other, or ``across`` the page in a grid."""

    items: tuple[tuple[str, str], ...]
    across: bool = False


@dataclass(frozen=True)
class Measures:
    """``marks`` has, for each row, the letters of its footnotes. ``headings`` stand above the rows of those indices.

    ``last`` names the visit compared with, where all the rows share one.
    """

    rows: tuple[MeasureRow, ...]
    marks: tuple[str, ...]
    footnotes: tuple[str, ...]
    last: str = ""
    headings: Mapping[int, Heading] = field(default_factory=dict)


@dataclass(frozen=True)
class Picture:
    """A PNG and its size in pixels. A ``flexible`` one gives way so that its section fits on one page."""

    png: bytes
    width: int
    height: int
    description: str = ""
    flexible: bool = False


@dataclass(frozen=True)
class SignOff:
    """Both are empty in a report that is to be signed on paper."""

    name: str
    day: str


Block = Heading | Paragraph | Fields | Measures | Table | Picture | SignOff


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
    """The first section is page one. ``data`` are the sheets for further analysis, which a PDF leaves out.

    ``subject`` names the patient on every page, and ``banner`` is a caution for every page.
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
