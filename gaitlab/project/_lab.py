"""The lab's list of staff, and how it hands reports to its hospital. Both are kept in the project, for all its PCs."""

from dataclasses import dataclass
from enum import StrEnum

from gaitlab.messages import Message
from gaitlab.model import ParameterError
from gaitlab.project._lab_lists import lab_list, save_lab_list
from gaitlab.project._search import spellings
from gaitlab.project.store import Project

_STAFF, _HOSPITAL = "list of staff", "hospital settings"


@dataclass(frozen=True)
class Member:
    """Someone who may sign. ``number`` is the hospital's for them. With a ``login``, they sign only from that one."""

    name: str
    number: str = ""
    login: str = ""


@dataclass(frozen=True)
class Staff:
    members: tuple[Member, ...] = ()

    def signer(self, name: str, login: str) -> Member:
        """Who signs when that ``name`` is typed at that ``login``. Raises ParameterError.

        In a lab that has no list yet, the first to sign begins it.
        """
        if not self.members:
            return Member(" ".join(name.split()))
        found = [one for one in self.members if _is_same(one.name, name)]
        if not found:
            raise ParameterError(Message("issued.not_staff", name=name))
        if found[0].login and found[0].login.casefold() != login.casefold():
            raise ParameterError(Message("issued.other_login", name=found[0].name, own=found[0].login, login=login))
        return found[0]


class Format(StrEnum):
    """Its value is the ending of a file's name."""

    PDF = ".pdf"
    HL7 = ".hl7"
    FHIR = ".fhir.json"


@dataclass(frozen=True)
class Hospital:
    """``folder`` is the one that the hospital watches, and ``template`` names a file there.

    With ``at_signing``, a report goes there as soon as it is signed. The rest are names that the hospital's IT gives:
    for HL7 the ``sender``'s facility, the receiving ``application`` and ``facility``, and the ``authority`` of
    its record and case numbers; for FHIR the ``record_system`` and the ``case_system``, which are URIs.
    """

    folder: str = ""
    format: Format = Format.PDF
    template: str = "{record}_{date}_{state}"
    at_signing: bool = True
    sender: str = ""
    application: str = ""
    facility: str = ""
    authority: str = ""
    record_system: str = ""
    case_system: str = ""


def staff_of(project: Project) -> Staff:
    return lab_list(project, _STAFF, Staff)


def save_staff(project: Project, staff: Staff, seen: Staff) -> None:
    """``seen`` is the list that the edit began from. Raises ParameterError or ChangedMeanwhile."""
    for place, member in enumerate(staff.members):
        if not member.name.strip():
            raise ParameterError(Message("issued.staff_nameless", row=place + 1))
        if any(_is_same(member.name, other.name) for other in staff.members[:place]):
            raise ParameterError(Message("issued.staff_twice", name=member.name))
    changes = [f"added {_described(one)}" for one in staff.members if one not in seen.members]
    changes += [f"removed {_described(one)}" for one in seen.members if one not in staff.members]
    if changes:
        save_lab_list(project, _STAFF, staff, "; ".join(changes), seen)


def hospital_of(project: Project) -> Hospital:
    return lab_list(project, _HOSPITAL, Hospital)


def save_hospital(project: Project, hospital: Hospital, seen: Hospital) -> None:
    """``seen`` is what the edit began from. Raises ChangedMeanwhile."""
    before = vars(seen)
    changes = [f"{name}: '{before[name]}' to '{new}'" for name, new in vars(hospital).items() if new != before[name]]
    if changes:
        save_lab_list(project, _HOSPITAL, hospital, "; ".join(changes), seen)


def _is_same(name: str, other: str) -> bool:
    return not set(spellings(" ".join(name.split()))).isdisjoint(spellings(" ".join(other.split())))


def _described(member: Member) -> str:
    return ", ".join(filter(None, vars(member).values()))
