"""Frozen data with no I/O: trials, events, results and errors."""

from gaitlab.model._body import AngleSource, BodySetup, Modelling, Segment
from gaitlab.model._examination import ExamItem, ExamValue, Treatment
from gaitlab.model.arrays import Array
from gaitlab.model.clinical import CLINICAL_TESTS, ClinicalScore, ClinicalTest
from gaitlab.model.conditions import CONDITION_CHOICES, Conditions, stated_conditions
from gaitlab.model.errors import (
    Cancelled,
    FileError,
    GaitLabError,
    MappingNeeded,
    NotAvailable,
    ParameterError,
    ReadError,
    WriteError,
)
from gaitlab.model.kinds import (
    FEET,
    BodyModel,
    Device,
    EventKind,
    EventSource,
    Origin,
    Polarity,
    Role,
    Side,
    SpanKind,
    Task,
)
from gaitlab.model.profile import ColumnMapping, Profile
from gaitlab.model.records import Case, Patient, PatientGroup, Visit, person_at
from gaitlab.model.result import (
    Cell,
    Mark,
    Measure,
    NormalCurve,
    Provenance,
    Quantity,
    Result,
    Scalar,
    Series,
    Source,
    Table,
)
from gaitlab.model.setup import Edits, Muscle, Person, Setup
from gaitlab.model.signals import Channel, ForcePlate
from gaitlab.model.timing import Event, Span, Stride
from gaitlab.model.traits import Depends, MeasureKind, Worse
from gaitlab.model.trial import Remedy, Trial

__all__ = [
    "CLINICAL_TESTS",
    "CONDITION_CHOICES",
    "FEET",
    "AngleSource",
    "Array",
    "BodyModel",
    "BodySetup",
    "Cancelled",
    "Case",
    "Cell",
    "Channel",
    "ClinicalScore",
    "ClinicalTest",
    "ColumnMapping",
    "Conditions",
    "Depends",
    "Device",
    "Edits",
    "Event",
    "EventKind",
    "EventSource",
    "ExamItem",
    "ExamValue",
    "FileError",
    "ForcePlate",
    "GaitLabError",
    "MappingNeeded",
    "Mark",
    "Measure",
    "MeasureKind",
    "Modelling",
    "Muscle",
    "NormalCurve",
    "NotAvailable",
    "Origin",
    "ParameterError",
    "Patient",
    "PatientGroup",
    "Person",
    "Polarity",
    "Profile",
    "Provenance",
    "Quantity",
    "ReadError",
    "Remedy",
    "Result",
    "Role",
    "Scalar",
    "Segment",
    "Series",
    "Setup",
    "Side",
    "Source",
    "Span",
    "SpanKind",
    "Stride",
    "Table",
    "Task",
    "Treatment",
    "Trial",
    "Visit",
    "Worse",
    "WriteError",
    "person_at",
    "stated_conditions",
]
