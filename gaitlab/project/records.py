"""What the store gives back: the model's data with the ids that it is filed under."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from gaitlab.model import Device, Patient, Role, Scalar, Setup, Task, Trial, Visit

Kind = Literal["patient", "visit", "trial"]


@dataclass(frozen=True)
class PatientRecord:
    id: int
    patient: Patient


@dataclass(frozen=True)
class VisitRecord:
    id: int
    patient_id: int
    visit: Visit


@dataclass(frozen=True)
class TrialDetails:
    """What is known of a trial without reading its file. ``copy_of`` is as in ``Trial``."""

    name: str
    format: str
    duration_s: float
    task: Task
    device: Device
    subject_label: str = ""
    has_markers: bool = True  # until the file has been read and shows none
    copy_of: str = ""
    stranger_signs: tuple[str, ...] | None = None  # why it is probably not of the person in the visit's other trials

    @staticmethod
    def of(trial: Trial) -> "TrialDetails":
        return TrialDetails(
            name=trial.name,
            format=trial.format,
            duration_s=float(trial.duration_s),
            task=trial.task,
            device=trial.device,
            subject_label=trial.subject_label,
            has_markers=bool(trial.find(Role.MARKER)),
            copy_of=trial.copy_of,
        )


@dataclass(frozen=True)
class TrialRecord:
    """``setup.person`` is not stored: it is filled in from the patient and the visit."""

    id: int
    visit_id: int
    checksum: str
    file: str
    details: TrialDetails
    setup: Setup


@dataclass(frozen=True)
class Slot:
    """The place of one result: an analysis of one trial, or of the visit's trials that share the key ``pool``."""

    visit_id: int
    analysis: str
    trial_id: int | None = None
    pool: str = ""


@dataclass(frozen=True)
class AnalysisRecord:
    """``requested`` means that the user asked for it. ``fingerprint`` is that of the stored result or error."""

    slot: Slot
    settings: Mapping[str, Scalar]
    requested: bool
    fingerprint: str
    error: str


@dataclass(frozen=True)
class ReportRecord:
    """A signed report has the ``state`` "final", or "amended" if it replaces one, for a ``reason``. Its ``uid`` is
    unique in the world, and ``login`` is the one that it was signed from. An unsigned one is a "draft". A "copy" is
    anonymous, or a signed report's workbook.
    """

    id: int
    visit_id: int
    name: str
    checksum: str
    file: str
    issued_at: str
    signed_by: str
    state: str = "draft"
    uid: str = ""
    reason: str = ""
    login: str = ""


@dataclass(frozen=True)
class DeletedRecord:
    kind: Kind
    id: int
    description: str
    deleted_at: str


@dataclass(frozen=True)
class AuditEntry:
    at: str
    user: str
    patient_id: int | None
    action: str
    detail: str
    computer: str = ""
