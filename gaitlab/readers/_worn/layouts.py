"""One table of inertial sensors: whose layout it is, which sensors it holds, and its clock."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, ColumnMapping, MappingNeeded, Profile, ReadError, Role
from gaitlab.readers._worn.headings import Triads, place_of, triads
from gaitlab.readers._worn.partners import Head, head_of
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.clock import Clock, clock_from_times
from gaitlab.readers.text.guessing import guess_profile
from gaitlab.readers.text.numbers import Numbers, first_numbers, read_numbers
from gaitlab.readers.text.table import Table
from gaitlab.readers.text.timebase import column_clocks, usual_step

MT_MANAGER, DOT, SHIMMER, X_IO, PLAIN = "Xsens MT Manager", "Xsens DOT", "Shimmer Consensys", "x-io", "table"
# These layouts write no units. They are checked against gravity like any others.
_UNITS = {
    MT_MANAGER: {Role.ACCELERATION: "m/s2", Role.ANGULAR_RATE: "rad/s"},
    DOT: {Role.ACCELERATION: "m/s2", Role.ANGULAR_RATE: "deg/s"},
}
_TICKS_A_SECOND = {MT_MANAGER: 1e4, DOT: 1e6}  # of SampleTimeFine
_TICKS_WRAP = 2**32
_COUNTER_WRAP = 2**16  # after 11 minutes at 100 Hz
_SAME_RATE_SHARE = 0.01  # our choice
_NO_OTHER_SIGNAL = (None, Role.OTHER, Role.ACCELERATION, Role.TRIGGER)


@dataclass(frozen=True, eq=False)
class SensorTable:
    """``profile`` is what the headings alone say of the columns."""

    table: Table
    layout: str
    head: Head
    sensors: tuple[Triads, ...]
    profile: Profile
    numbers: Numbers

    @property
    def day(self) -> date | None:
        return self.head.started.date() if self.head.started else None

    @property
    def synchronised(self) -> bool:
        if self.layout == DOT and self._values("sampletimefine") is None:
            return False  # each DOT counts its own packets
        status = self.table.field("syncstatus")
        return status is None or status.casefold().startswith("synced")

    def column(self, index: int, role: Role) -> ColumnMapping:
        unit = self.table.units[index] or _UNITS.get(self.layout, {}).get(role, "")
        return ColumnMapping(self.table.names[index], role, unit)

    def clock(self, rate_hz: float | None, assembly: Assembly) -> tuple[Clock, float | None]:
        """The clock, and the seconds after which it starts again from 0, if it does. Raises MappingNeeded."""
        if self.layout not in _TICKS_A_SECOND:
            first = self.sensors[0]
            clocks = column_clocks(self.table, self.profile, self.numbers.columns, rate_hz, assembly)
            return clocks[(first.gyroscope or first.accelerometer)[0]], None
        path = self.table.source.path
        stated_hz = self.table.field_number(r"\W*(?:update|output|sample) ?rate")
        if (ticks := self._values("sampletimefine")) is not None:
            per_second, wrap = _TICKS_A_SECOND[self.layout], _TICKS_WRAP
        elif (ticks := self._values("packetcounter")) is not None:
            known_hz = stated_hz or self._rate_of_increments_hz() or rate_hz
            if not known_hz:
                raise MappingNeeded(path, "it has no times and does not state its sampling rate", "Give that rate.")
            per_second, wrap, stated_hz = known_hz, _COUNTER_WRAP, known_hz
        else:
            raise ReadError(path, "its PacketCounter and SampleTimeFine are empty", "Export it again with the counter.")
        ticks = ticks.copy()
        counted = np.isfinite(ticks)
        ticks[counted] = np.unwrap(ticks[counted], period=wrap)
        clock = clock_from_times(path, ticks / per_second, self.table.width, stated_hz)
        if rate_hz and abs(rate_hz / clock.rate_hz - 1) > _SAME_RATE_SHARE:
            assembly.warnings.append(Message("worn.own_rate", rate_hz=clock.rate_hz, given_hz=rate_hz))
        return clock, wrap / per_second

    def _values(self, key: str) -> Array | None:
        keys = [name.replace(" ", "").replace("_", "") for name in self.table.keys]
        values = self.numbers.columns[keys.index(key)] if key in keys else None
        return values if values is not None and usual_step(values) else None

    def _rate_of_increments_hz(self) -> float | None:
        """VelInc is the speed gained in one sample, so the acceleration over it is the rate."""
        names = [f"{quantity}_{axis}" for quantity in ("acc", "velinc") for axis in "xyz"]
        if not set(names) <= set(self.table.keys):
            return None
        values = self.numbers.columns[[self.table.keys.index(name) for name in names]]
        acceleration, increment = np.linalg.norm(values.reshape(2, 3, -1), axis=1)
        known = (increment > 0) & (acceleration > 0)
        if not known.any():
            return None
        rate_hz = float(np.median(acceleration[known] / increment[known]))
        whole_hz = round(rate_hz)
        return float(whole_hz) if abs(rate_hz - whole_hz) < _SAME_RATE_SHARE * rate_hz else None


def sensor_table(table: Table, one_of_several: bool = False) -> SensorTable | None:
    """None for a table with other signals, or with only an accelerometer of which nothing more is known."""
    sensors = triads(list(zip(table.names, table.units, strict=True)))
    if not sensors:
        return None
    profile = guess_profile(table)
    own = {index for sensor in sensors for index in (*sensor.accelerometer, *sensor.gyroscope)}
    if any(column.role not in _NO_OTHER_SIGNAL for index, column in enumerate(profile.columns) if index not in own):
        return None
    layout = _layout(table)
    worn = any(sensor.gyroscope or place_of(sensor.label).site for sensor in sensors)
    if layout == PLAIN and not worn and not one_of_several:
        return None
    if layout == SHIMMER:
        time = next(index for index, key in enumerate(table.keys) if "_timestamp" in key)
        profile = replace(profile, time_column=time, time_unit=table.units[time] or "ms")
    head = head_of(table.source.path) or Head("", ())
    return SensorTable(table, layout, head, tuple(sensors), profile, read_numbers(table))


def _layout(table: Table) -> str:
    keys = {key.replace(" ", "").replace("_", "") for key in table.keys}
    if keys & {"packetcounter", "sampletimefine"}:
        ticks = [index for index, key in enumerate(table.keys) if key == "sampletimefine"]
        return (
            DOT if table.field("devicetag") is not None or (ticks and _in_microseconds(table, ticks[0])) else MT_MANAGER
        )
    if any("_timestamp" in key and key.endswith("_cal") for key in table.keys):
        return SHIMMER
    return X_IO if {"gyroscopex", "accelerometerx"} <= keys else PLAIN


def _in_microseconds(table: Table, index: int) -> bool:
    """In MT Manager's ticks, a step this long would be a rate under 10 Hz."""
    return usual_step(first_numbers(table)[index]) > _TICKS_A_SECOND[MT_MANAGER] / 10
