"""What an analysis gives. A stored result is complete: it can be shown without the trial."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from gaitlab.messages import Gravity, Message
from gaitlab.model._body import Modelling
from gaitlab.model.arrays import Array, freeze_fields
from gaitlab.model.conditions import Conditions
from gaitlab.model.kinds import BodyModel, Device, Origin, Side, Task
from gaitlab.model.rounding import number_text
from gaitlab.model.setup import Person
from gaitlab.model.traits import Depends, MeasureKind, Worse

Scalar = bool | int | float | str
Cell = Scalar | None


@dataclass(frozen=True)
class Measure:
    """A finite value, or None and a reason. Make one with ``Quantity.of`` or ``Quantity.missing``.

    ``value`` is in ``unit`` and belongs to ``side``; ``reason`` says why there is none. ``key``, ``label``,
    ``meaning``, ``main``, ``decimals``, ``worse``, ``kind``, ``depends_on``, ``supplementary`` and ``finding`` are its
    quantity's. With ``direction_guessed``, front to back and side to side may be exchanged, so the value is held
    against no reference and no measurement error. ``normal`` is the (low, high) of healthy people.
    """

    key: str
    label: str
    side: Side
    value: float | None
    unit: str
    reason: str = ""
    meaning: str = ""
    main: bool = False
    decimals: int = 2
    worse: Worse = Worse.EITHER
    kind: MeasureKind = MeasureKind.VALUE
    depends_on: tuple[Depends, ...] = ()
    supplementary: bool = False
    direction_guessed: bool = False
    normal: tuple[float, float] | None = None  # put in only for drawing
    finding: bool = False

    def __post_init__(self) -> None:
        if self.value is None and not self.reason:
            raise ValueError(f"measure {self.key} has neither a value nor a reason")
        if self.value is not None and not math.isfinite(self.value):
            raise ValueError(f"measure {self.key} is not a finite number")

    def format(self, value: float) -> str:
        """A ``value`` of this measure's kind, rounded for reading."""
        return number_text(value, self.decimals)

    @property
    def text(self) -> str:
        return "not available" if self.value is None else self.format(self.value)


@dataclass(frozen=True)
class Quantity:
    """The declaration of a measure.

    ``key`` is its name for programs and never changes. ``label`` is its name for people, and ``meaning`` its tooltip
    and help text. Its values are in ``unit``, and are printed with ``decimals`` places.

    Its place in a report: ``main`` puts it on page one, and ``supplementary`` keeps it to the workbook and the full
    report. With ``finding``, a value that is clearly outside its band is named among the findings. ``worse``, ``kind``
    and ``depends_on`` are explained in ``gaitlab.model.traits``.
    """

    key: str
    label: str
    unit: str
    meaning: str
    main: bool = False
    decimals: int = 2
    worse: Worse = Worse.EITHER
    kind: MeasureKind = MeasureKind.VALUE
    depends_on: tuple[Depends, ...] = ()
    supplementary: bool = False
    finding: bool = False

    def of(self, value: float | None, side: Side = Side.BOTH, reason: str = "") -> Measure:
        """The measure of that ``side``. If ``value`` is None or not finite, it is not available for ``reason``."""
        if value is None or not math.isfinite(value):
            return self.missing(reason or Message("common.not_computed"), side)
        return self._measure(side, float(value), "")

    def missing(self, reason: str, side: Side = Side.BOTH) -> Measure:
        """The measure of that ``side``, not available for ``reason``."""
        return self._measure(side, None, reason)

    def _measure(self, side: Side, value: float | None, reason: str) -> Measure:
        declared = {one.name: getattr(self, one.name) for one in fields(Quantity)}
        return Measure(side=side, value=value, reason=reason, **declared)


@dataclass(frozen=True, eq=False)
class NormalCurve:
    """Where nine in ten healthy people lie, at each point of a curve. One that is a guide only gives no verdict."""

    x: Array
    mean: Array
    low: Array
    high: Array
    guide_only: bool = False


@dataclass(frozen=True, eq=False)
class Series:
    """A curve of ``y`` (n,) in ``unit`` over ``x`` (n,), with its SD in ``spread`` (n,).

    ``key`` and ``side`` name it for programs; ``label`` and ``x_label`` name its axes for people. ``comparable`` curves
    have an x axis on which visits can be overlaid. ``is_path`` says that both axes are positions. ``normal`` is the
    band of healthy people.
    """

    key: str
    label: str
    x: Array
    y: Array
    x_label: str = "Time (s)"
    unit: str = ""
    side: Side = Side.BOTH
    spread: Array | None = None
    comparable: bool = False
    normal: NormalCurve | None = None  # put in only for drawing
    is_path: bool = False  # x and y are both positions, as of the centre of pressure seen from above

    def __post_init__(self) -> None:
        freeze_fields(self, "x", "y", "spread")


@dataclass(frozen=True)
class Table:
    """``rows`` of cells under ``columns``, whose names carry their units. A cell without a value is None.

    ``key`` names the table for programs, and ``title`` for people.
    """

    key: str
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Mark:
    """An onset at ``time_s`` that the user can drag. The new time comes back in ``trial.setup.edits.onsets[key]``.

    ``edited`` says that it was dragged.
    Edits are stored under ``key``, so it must outlast any change of ``label``.
    ``channel`` names the channel to show it on. Unless that is a muscle's, it is shown on the plates too.
    """

    key: str
    label: str
    time_s: float
    channel: str = ""
    edited: bool = False


@dataclass(frozen=True)
class Source:
    """One trial behind a result. ``person`` is as the analysis took it: from the record, else from the file."""

    name: str
    checksum: str
    format: str
    device: Device
    task: Task
    duration_s: float
    conditions: Conditions = field(default_factory=Conditions)
    event_origins: tuple[Origin, ...] = ()
    edits: tuple[str, ...] = ()
    strides_used: int = 0
    strides_left_out: Mapping[str, int] = field(default_factory=dict)
    synthetic: bool = False
    settings: Mapping[str, Scalar] = field(default_factory=dict)
    person: Person | None = None
    body_model: BodyModel = BodyModel.UNKNOWN
    treadmill: bool = False
    speed_m_s: float | None = None  # of a walk with markers on the feet
    modelling: Modelling | None = None
    running: bool = False


@dataclass(frozen=True)
class Provenance:
    """What gave a result. Equal fingerprints mean equal numbers; a seed is one of the parameters.

    ``recording_lost`` marks an earlier visit's stored result that can no longer be computed again.
    """

    analysis: str = ""
    title: str = ""
    research: bool = False
    plugin_version: str = ""
    program_version: str = ""
    parameters: Mapping[str, Scalar] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()
    fingerprint: str = ""
    recording_lost: bool = False


@dataclass(frozen=True, eq=False)
class Result:
    """What an analysis gives: ``measures``, curves (``series``), ``tables`` and draggable ``marks``.

    ``warnings`` are messages or plain strings; ``remarks`` are those of them that put no figure in doubt. The engine
    fills in ``provenance``, and ``unavailable`` with the reason when the analysis as a whole had no answer.
    """

    measures: tuple[Measure, ...] = ()
    series: tuple[Series, ...] = ()
    tables: tuple[Table, ...] = ()
    marks: tuple[Mark, ...] = ()
    warnings: tuple[str, ...] = ()
    unavailable: str = ""
    provenance: Provenance = field(default_factory=Provenance)
    remarks: tuple[str, ...] = ()  # those of the warnings that put no figure in doubt; the others become findings
    unjudged: Mapping[str, str] = field(default_factory=dict)  # why a measure or series gets no verdict, by its key

    def __post_init__(self) -> None:
        """A message says itself that it is a remark. A plain string is one only if ``remarks`` lists it."""
        graded = [one for one in self.warnings if isinstance(one, Message) and one.gravity is Gravity.REMARK]
        object.__setattr__(self, "remarks", tuple(dict.fromkeys((*self.remarks, *graded))))

    def measure(self, key: str, side: Side = Side.BOTH) -> Measure | None:
        """The measure of that ``key`` and ``side``, if there is one."""
        return next((item for item in self.measures if item.key == key and item.side is side), None)

    def value(self, key: str, side: Side = Side.BOTH) -> float | None:
        """The value of the measure of that ``key`` and ``side``; None if it is absent or not available."""
        measure = self.measure(key, side)
        return None if measure is None else measure.value

    def curve(self, key: str, side: Side = Side.BOTH) -> Series | None:
        """The series of that ``key`` and ``side``, if there is one."""
        return next((item for item in self.series if item.key == key and item.side is side), None)

    def table(self, key: str) -> Table | None:
        """The table of that ``key``, if there is one."""
        return next((item for item in self.tables if item.key == key), None)
