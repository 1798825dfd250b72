"""Frozen data with no I/O: trials, events, results and errors."""

from gaitlab.model.arrays import Array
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
from gaitlab.model.records import Patient, Visit, person_at
from gaitlab.model.result import Cell, Mark, Measure, Provenance, Quantity, Result, Scalar, Series, Source, Table
from gaitlab.model.setup import CONDITION_CHOICES, Conditions, Edits, Muscle, Person, Setup
from gaitlab.model.signals import Channel, ForcePlate
from gaitlab.model.timing import Event, Span, Stride
from gaitlab.model.trial import Trial

__all__ = [
    "CONDITION_CHOICES",
    "FEET",
    "Array",
    "BodyModel",
    "Cancelled",
    "Cell",
    "Channel",
    "ColumnMapping",
    "Conditions",
    "Device",
    "Edits",
    "Event",
    "EventKind",
    "EventSource",
    "FileError",
    "ForcePlate",
    "GaitLabError",
    "MappingNeeded",
    "Mark",
    "Measure",
    "Muscle",
    "NotAvailable",
    "Origin",
    "ParameterError",
    "Patient",
    "Person",
    "Polarity",
    "Profile",
    "Provenance",
    "Quantity",
    "ReadError",
    "Result",
    "Role",
    "Scalar",
    "Series",
    "Setup",
    "Side",
    "Source",
    "Span",
    "SpanKind",
    "Stride",
    "Table",
    "Task",
    "Trial",
    "Visit",
    "WriteError",
    "person_at",
]
