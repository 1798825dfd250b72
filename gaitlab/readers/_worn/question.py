"""What to ask about a recording's sensors, and keeping the answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gaitlab.dsp.resampling import thin
from gaitlab.model import Array, MappingNeeded, Profile
from gaitlab.readers._worn import answers
from gaitlab.readers._worn.gravity import NO_COUNTS, Counts
from gaitlab.readers._worn.headings import Place
from gaitlab.readers._worn.layouts import SensorTable, sensor_table
from gaitlab.readers._worn.partners import sensor_files
from gaitlab.readers._worn.recording import Worn, layout_key, needs_units, sensors_of, tables_of
from gaitlab.readers.files import reading
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.source import open_source
from gaitlab.readers.text.table import find_table

_CURVE_POINTS = 400
_SHOWN_SAMPLES = 1000  # from the middle: a few strides, in which a foot's rests can be seen


@dataclass(frozen=True, eq=False)
class AskedSensor:
    """``curve`` shows how it moved. Only a ``lasting`` name is the sensor's own, and can be remembered."""

    name: str
    place: Place
    lasting: bool
    curve: Array


@dataclass(frozen=True, eq=False)
class SensorQuestion:
    """``rate_hz`` and ``counts`` are what was given before, if the files need them."""

    sensors: tuple[AskedSensor, ...]
    needs_rate: bool
    rate_hz: float | None
    layout: tuple[str, str]
    needs_units: bool
    counts: Counts

    @property
    def can_remember(self) -> bool:
        return self.needs_rate or self.needs_units or any(sensor.lasting for sensor in self.sensors)

    def answer(self, places: Sequence[Place], rate_hz: float | None, counts: Counts = NO_COUNTS) -> Profile:
        """The profile to read this recording by."""
        return answers.in_order(zip((sensor.name for sensor in self.sensors), places, strict=True), rate_hz, counts)

    def remember(self, answer: Profile) -> None:
        """Keep an ``answer`` for the lab's next recordings. Raises WriteError."""
        given = answers.own_answer(answer, len(self.sensors)) or []
        lasting = {name: place for sensor, (name, place) in zip(self.sensors, given, strict=True) if sensor.lasting}
        answers.remember(*self.layout, lasting, answer)


def sensor_question(path: Path, before: Profile | None = None) -> SensorQuestion | None:
    """None if the file is not a table of inertial sensors, or was read ``before`` by its columns. Raises ReadError."""
    if before is not None and not answers.is_answer(before):
        return None
    with reading(path):
        files = sensor_files(path)
        tables = tables_of(files) if len(files) > 1 else [sensor_table(find_table(open_source(path)))]
    found = [table for table in tables if table is not None]
    if not found:
        return None
    layout = layout_key(found[0])
    lab = answers.remembered(layout[0])
    worn = sensors_of(found, before, lab)
    sensors = tuple(AskedSensor(one.name, one.place, one.lasting, _curve(one)) for one in worn)
    rate_hz = next((profile.rate_hz for profile in (before, lab) if profile and profile.rate_hz), None)
    needs_rate = any(map(_lacks_rate, found))
    return SensorQuestion(sensors, needs_rate, rate_hz, layout, needs_units(worn), answers.counts_in(before, lab))


def _lacks_rate(table: SensorTable) -> bool:
    try:
        table.clock(None, Assembly(table.table.source, table.layout))
    except MappingNeeded:
        return True
    return False


def _curve(sensor: Worn) -> Array:
    values = sensor.file.numbers.columns[list(sensor.columns.gyroscope or sensor.columns.accelerometer)]
    first = max(0, (values.shape[1] - _SHOWN_SAMPLES) // 2)
    size = np.linalg.norm(values[:, first : first + _SHOWN_SAMPLES], axis=0)
    return np.array(thin(np.arange(len(size), dtype=np.float64), size, _CURVE_POINTS)[1])
