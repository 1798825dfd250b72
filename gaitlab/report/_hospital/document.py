"""All that the hospital's formats say of one report."""

from dataclasses import dataclass
from datetime import datetime

from gaitlab.messages import Message
from gaitlab.model import Patient, Visit
from gaitlab.present.text import one_line
from gaitlab.report._main_measures import Content, MainMeasure


@dataclass(frozen=True)
class Replaced:
    """The report that the hospital has. ``series`` is the ``uid`` of the first that it got of this visit."""

    uid: str
    series: str
    measures: tuple[MainMeasure, ...] = ()


@dataclass(frozen=True)
class Document:
    """A report with no ``signer`` is a draft. ``made_at`` has its time zone, and ``reason`` is why it was amended."""

    uid: str
    patient: Patient
    visit: Visit
    pdf: bytes
    content: Content
    made_at: datetime
    signer: str = ""
    reason: str = ""
    replaces: Replaced | None = None

    @property
    def title(self) -> str:
        return self.content.title or Message("hospital.title")

    @property
    def name_parts(self) -> tuple[str, list[str]]:
        """The family name and the given names. A single name is never split: its order cannot be known."""
        family = one_line(self.patient.family_name)
        return family, one_line(self.patient.given_names).split() if family else []
