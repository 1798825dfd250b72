"""The examination on the couch, and treatments. Grades and angles only: the words of a scale are its authors'."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from gaitlab.model.kinds import Side


@dataclass(frozen=True)
class ExamItem:
    """One thing that is examined, such as the popliteal angle, listed under the heading ``group``.

    Its value is one of the ``grades``, or a whole number in ``unit`` within the ``limits`` if it has any.
    ``note`` says how the value is counted, such as "short of straight". It is shown beside the findings of its
    ``joints``. An item that is not ``sided`` has one value for the whole person.
    """

    key: str
    name: str
    group: str
    grades: tuple[str, ...] = ()
    limits: tuple[int, int] | None = None
    unit: str = ""
    note: str = ""
    joints: tuple[str, ...] = ()
    sided: bool = True


@dataclass(frozen=True)
class ExamValue:
    """``text`` is a grade or a whole number, such as "1+" or "-10".

    It holds its ``item`` whole, so that a visit reads the same wherever it goes.
    """

    item: ExamItem
    side: Side
    text: str


@dataclass(frozen=True)
class Treatment:
    """Such as an operation. ``kind`` is a key of ``Treatments`` in the catalogue's terms, and ``detail`` is typed.

    Where only the month or the year is ``known``, ``day`` is the first of it.
    """

    day: date
    kind: str
    detail: str = ""
    known: Literal["day", "month", "year"] = "day"
