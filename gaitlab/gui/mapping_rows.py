"""One row of the import dialog: a table's column, and what the user says that it is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QLineEdit, QWidget

from gaitlab.gui.widgets import choice
from gaitlab.model import Array, ColumnMapping, Role, Side
from gaitlab.model.units import parse_unit
from gaitlab.readers._worn.headings import FOOT
from gaitlab.readers.channels import COP_Z, COPS, FORCES, MOMENTS, NO_UNIT, of_plate
from gaitlab.readers.naming import muscle_of

_FORCE = ("N", "kN", "kg", "lbf")
_LENGTH = ("m", "cm", "mm", "in")
_MOST_PLATES = 16
_MARGIN_PX = 4


@dataclass(frozen=True)
class Kind:
    """What a column can be. ``NO_UNIT`` among the units allows a signal that is not calibrated."""

    label: str
    role: Role | None
    units: tuple[str, ...] = ()
    site: str = ""


KINDS = {
    "": Kind("Leave out", None),
    "time": Kind("Time", None, ("s", "ms", "µs", "min")),
    "foot": Kind("Force under one foot", Role.VERTICAL_FORCE, (*_FORCE, NO_UNIT)),
    "switch": Kind("Foot switch", Role.FOOT_SWITCH),
    "sensor": Kind("One sensor of an insole", Role.PRESSURE_SENSOR, ("N", "kPa", "N/cm²", NO_UNIT)),
    "emg": Kind("EMG", Role.EMG, ("V", "mV", "µV", NO_UNIT)),
    **{role.value: Kind(f"Plate: force {role.value[-1]}", role, _FORCE) for role in FORCES[:2]},
    "force_z": Kind("Plate: force z (vertical)", Role.FORCE_Z, _FORCE),
    **{role.value: Kind(f"Plate: moment {role.value[-1]}", role, ("N.m", "N.mm", "in.lbf")) for role in MOMENTS},
    **{role.value: Kind(f"Plate: centre of pressure {role.value[-1]}", role, _LENGTH) for role in COPS},
    "cop_z": Kind("Plate: centre of pressure z", Role.PLATE_OUTPUT, _LENGTH, COP_Z),
    **{
        joint: Kind(f"{joint.capitalize()} angle ({way} +)", Role.JOINT_ANGLE, ("deg", "rad"), joint)
        for joint, way in (("hip", "flexion"), ("knee", "flexion"), ("ankle", "dorsiflexion"))
    },
    "marker": Kind("Marker (x, y or z)", Role.MARKER, _LENGTH),
    "foot_acceleration": Kind("Foot sensor: acceleration", Role.ACCELERATION, ("m/s²", "g", NO_UNIT), FOOT),
    "foot_rate": Kind("Foot sensor: angular rate", Role.ANGULAR_RATE, ("deg/s", "rad/s"), FOOT),
    "acceleration": Kind("Acceleration", Role.ACCELERATION, ("m/s²", "g", NO_UNIT)),
    "trigger": Kind("Trigger", Role.TRIGGER),
    "other": Kind("Only for viewing", Role.OTHER),
}


class Curve(QWidget):
    """A column at a glance, which tells time from force from EMG better than its first numbers do."""

    def __init__(self, values: Array) -> None:
        super().__init__()
        self._x = np.flatnonzero(np.isfinite(values)) / max(len(values) - 1, 1)
        values = values[np.isfinite(values)]
        varies = len(values) and np.ptp(values)
        self._y = (values - values.min()) / np.ptp(values) if varies else np.full(len(values), 0.5)
        self.setToolTip(f"From {values.min():.5g} to {values.max():.5g}" if len(values) else "No numbers")

    def paintEvent(self, event: QPaintEvent) -> None:
        xs = _MARGIN_PX + self._x * (self.width() - 2 * _MARGIN_PX)
        ys = _MARGIN_PX + (1 - self._y) * (self.height() - 2 * _MARGIN_PX)
        points = zip(xs, ys, strict=True)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().text(), 1))
            painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in points]))


class ColumnRow:
    """The controls of one column. Nothing is chosen for the user that the file did not say."""

    def __init__(self, number: int, heading: str, changed: Callable[[], object]) -> None:
        self.title = heading or f"Column {number}"
        self._named = bool(heading)
        self._shown = ColumnMapping("", None)
        self.kind = choice((key, kind.label) for key, kind in KINDS.items())
        self.kind.setMaxVisibleItems(len(KINDS))
        self.side = choice((("", "–"), (Side.LEFT, "Left"), (Side.RIGHT, "Right")))
        self.unit = choice(())
        self.muscle = QLineEdit()
        self.plate = choice((str(number), str(number)) for number in range(1, _MOST_PLATES + 1))
        for widget, name in zip(self.widgets, ("What it is", "Side", "Unit", "Muscle", "Plate"), strict=True):
            widget.setAccessibleName(f"{self.title}: {name}")
        self.kind.currentIndexChanged.connect(lambda: self._offer(self.unit.currentData() or self._shown.unit))
        for box in (self.kind, self.side, self.unit, self.plate):
            box.currentIndexChanged.connect(lambda: changed())

    @property
    def widgets(self) -> tuple[QWidget, ...]:
        return self.kind, self.side, self.unit, self.muscle, self.plate

    @property
    def is_time(self) -> bool:
        return self.kind.currentData() == "time"

    @property
    def lacks_unit(self) -> bool:
        return self.unit.isEnabled() and not self.unit.currentData()

    def show(self, column: ColumnMapping, time_unit: str | None) -> None:
        """Set the controls. ``time_unit`` is None unless this is the time column."""
        self._shown = column
        fitting = [key for key, kind in KINDS.items() if kind.role is column.role and kind.site in ("", column.site)]
        key = fitting[0] if fitting else "other"
        if time_unit is not None:
            key = "time"
        self.kind.setCurrentIndex(self.kind.findData(key))
        self.side.setCurrentIndex(max(self.side.findData(str(column.side)), 0))
        self.muscle.setText(column.site if column.role is Role.EMG else "")
        number = str(column.plate or 1)
        if self.plate.findText(number) < 0:
            self.plate.addItem(number, number)
        self.plate.setCurrentText(number)
        self._offer(column.unit if time_unit is None else time_unit)

    def mapping(self) -> ColumnMapping:
        kind = KINDS[self.kind.currentData()]
        side = Side(self.side.currentData()) if self.side.isEnabled() and self.side.currentData() else None
        keeps_site = kind.role is self._shown.role and kind.role is not Role.ACCELERATION
        site = kind.site or (self._shown.site if keeps_site else "")
        if kind.role is Role.EMG:
            typed = " ".join(self.muscle.text().split()).casefold()
            site = muscle_of(typed) or typed
        plate = int(self.plate.currentData()) if self.plate.isEnabled() else None
        return ColumnMapping(self._name(kind, site, side), kind.role, self._unit(kind), side, site, plate)

    def _unit(self, kind: Kind) -> str:
        if kind.units:
            return self.unit.currentData() or ""
        return self._shown.unit if kind.role is Role.OTHER else ""

    def _name(self, kind: Kind, site: str, side: Side | None) -> str:
        """A column without a heading is named after what it is."""
        if self._named:
            return self._shown.name
        if kind.role in (None, Role.OTHER, Role.MARKER):
            return self.title
        what = site if kind.role is Role.EMG and site else kind.label
        name = what[0].upper() + what[1:]
        return f"{name}, {side}" if side else name

    def _offer(self, unit: str) -> None:
        """Offer the kind's units, and keep ``unit`` chosen if it is one of that sort."""
        kind = KINDS[self.kind.currentData()]
        known = parse_unit(unit)
        units = list(kind.units)
        bases = {parsed.base for parsed in map(parse_unit, units) if parsed}
        same = next((each for each in units if each == unit or (known and parse_unit(each) == known)), "")
        if not same and known and known.base in bases:
            units.append(unit)
            same = unit
        elif not same and unit and not known and NO_UNIT in units:
            same = NO_UNIT
        self.unit.clear()
        self.unit.addItem("Choose" if units else "–", "")
        for each in units:
            self.unit.addItem("No unit" if each == NO_UNIT else each, each)
        self.unit.setCurrentIndex(self.unit.findData(same))
        self.unit.setEnabled(bool(units))
        self.side.setEnabled(kind.role not in (None, Role.TRIGGER, Role.MARKER))
        self.muscle.setEnabled(kind.role is Role.EMG)
        self.plate.setEnabled(of_plate(ColumnMapping("", kind.role, site=kind.site)))
