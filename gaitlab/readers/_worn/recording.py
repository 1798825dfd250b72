"""From the tables of a recording's sensors to one trial."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gaitlab.messages import Message, Term
from gaitlab.model import Device, MappingNeeded, Profile, ReadError, Role, Setup, Trial
from gaitlab.readers._joining import join
from gaitlab.readers._worn import answers
from gaitlab.readers._worn.gravity import NO_COUNTS, Counts, in_true_units, lacks_units
from gaitlab.readers._worn.headings import ELSEWHERE, FOOT, Place, Triads, place_of
from gaitlab.readers._worn.layouts import PLAIN, X_IO, SensorTable, sensor_table
from gaitlab.readers.channels import make_channel
from gaitlab.readers.inertial import inertial_warnings
from gaitlab.readers.text.assemble import Assembly
from gaitlab.readers.text.source import open_source
from gaitlab.readers.text.table import find_table

_SAME_TIME_S = 0.05  # our choice: files of one recorder begin and end within a few samples of each other
_LEAST_SHARED = 0.5  # of the shorter file's time; our choice
_READ_BY_COUNTS = ("worn.counts_per_g", "worn.counts_per_deg_s")


@dataclass(frozen=True, eq=False)
class Worn:
    """One sensor of a recording. A ``lasting`` name is the sensor's own, so its place can be remembered."""

    file: SensorTable
    columns: Triads
    name: str
    lasting: bool
    place: Place
    from_memory: bool = False

    @property
    def axes(self) -> list[tuple[Role, int]]:
        """The role of each of its columns, and that column's place in the file."""
        accelerations = [(Role.ACCELERATION, index) for index in self.columns.accelerometer]
        return accelerations + [(Role.ANGULAR_RATE, index) for index in self.columns.gyroscope]


def tables_of(files: Sequence[Path]) -> list[SensorTable]:
    """Raises ReadError for a file that is not a table of inertial sensors."""
    tables = []
    for file in files:
        table = sensor_table(find_table(open_source(file)), one_of_several=True)
        if table is None:
            advice = (
                "Export it again with three axes of acceleration and of angular rate, or move it out of the folder."
            )
            raise ReadError(file, "it is named like one sensor of a recording, but does not hold one", advice)
        tables.append(table)
    return tables


def layout_key(table: SensorTable) -> tuple[str, str]:
    """What a lab's answers are remembered for, and their title: a maker's layout, or else the table's headings."""
    if table.layout not in (PLAIN, X_IO):
        return table.layout, f"Worn sensors: {table.layout}"
    digest = hashlib.sha256("|".join(table.table.keys).encode()).hexdigest()[:8]
    return digest, f"Worn sensors: table {digest}"


def sensors_of(tables: Sequence[SensorTable], answer: Profile | None, lab: Profile | None) -> list[Worn]:
    """Each sensor's place is the ``answer``'s, or else the files' own, or else the one that the ``lab`` gave before."""
    sensors = [_as_named(table, columns, len(tables) > 1) for table in tables for columns in table.sensors]
    if own := answers.own_answer(answer, len(sensors)):
        return [replace(one, name=name, place=place) for one, (name, place) in zip(sensors, own, strict=True)]
    for at, sensor in enumerate(sensors):
        given = answers.place_in(answer, sensor.name) or (answers.place_in(answer, "") if len(sensors) == 1 else None)
        before = answers.place_in(lab, sensor.name) if sensor.lasting and not sensor.place.known else None
        sensors[at] = replace(sensor, place=given or before or sensor.place, from_memory=bool(before and not given))
    # Two sensors cannot be in one place.
    counts = Counter(sensor.place for sensor in sensors if sensor.place.site != ELSEWHERE)
    return [one if one.place.known and counts[one.place] < 2 else replace(one, place=Place()) for one in sensors]


def read_sensors(
    tables: Sequence[SensorTable], answer: Profile | None, rate_hz: float | None, saved_profiles: bool
) -> Trial:
    """The trial has the sensors' places in its setup, so that it can be read so again. Raises ReadError."""
    lab = answers.remembered(layout_key(tables[0])[0]) if saved_profiles else None
    sensors = sensors_of(tables, answer, lab)
    given_hz = rate_hz or (answer.rate_hz if answer else None)
    counts = answers.counts_in(answer, lab)
    try:
        parts = [_part(table, sensors, given_hz, counts) for table in tables]
        notes = []
    except MappingNeeded:
        if given_hz or lab is None or not lab.rate_hz:
            raise
        given_hz = lab.rate_hz
        parts = [_part(table, sensors, given_hz, counts) for table in tables]
        notes = [Message("worn.remembered_rate", rate_hz=given_hz)]
    trial = _joined(tables, parts) if len(parts) > 1 else parts[0][0]
    placed = [
        Message("worn.sensor_at", name=one.name, place=Term(one.place.name)) for one in sensors if one.place.known
    ]
    if placed and any(sensor.from_memory for sensor in sensors):
        notes.append(Message("worn.remembered_places", sensors=placed))
    elif any(sensor.place.known and sensor.place != place_of(sensor.name) for sensor in sensors):
        notes.append(Message("worn.places", sensors=placed))
    # What a part lacks, another may have.
    alone = {warning for part, _ in parts for warning in inertial_warnings(part.channels)}
    warnings = [*inertial_warnings(trial.channels), *(warning for warning in trial.warnings if warning not in alone)]
    if any(Message.of(warning).code == "worn.no_angular_rate_unit" for warning in warnings):
        # It has a gyroscope, and lacks only its unit.
        warnings = [warning for warning in warnings if Message.of(warning).code != "worn.incomplete"]
    if unplaced := [sensor.name for sensor in sensors if not sensor.place.known]:
        warnings = [warning for warning in warnings if Message.of(warning).code != "worn.unplaced"]
        warnings.insert(0, Message("worn.not_placed", names=unplaced, first=unplaced[0], count=len(unplaced)))
    in_counts = any(Message.of(note).code in _READ_BY_COUNTS for note in trial.notes)
    places = [(sensor.name, sensor.place) for sensor in sensors]
    own = answers.in_order(places, given_hz, counts if in_counts else NO_COUNTS)
    return replace(
        trial,
        device=Device.INERTIAL,
        setup=Setup(profile=own),
        warnings=tuple(warnings),
        notes=(*notes, *trial.notes),
        recorded_on=tables[0].day,
    )


def needs_units(sensors: Sequence[Worn]) -> bool:
    """Whether a sensor's units are neither in its file nor plain from its signals."""
    warnings: list[str] = []
    for sensor in sensors:
        axes = [
            make_channel(sensor.file.column(index, role), sensor.file.numbers.columns[index].copy(), 1.0)
            for role, index in sensor.axes
        ]
        in_true_units(axes, warnings, [])
    return lacks_units(warnings)


def _as_named(table: SensorTable, columns: Triads, among_files: bool) -> Worn:
    stem = table.table.source.path.stem
    alone_in_file = len(table.sensors) == 1
    own_name = (table.head.serial if alone_in_file else "") or columns.label
    place = place_of(own_name)
    in_name = place_of(stem)
    # A side alone in the name of a lone file may be the patient's affected side.
    if alone_in_file and not place.known and not place.side and (in_name.known or among_files):
        place = Place(in_name.side, in_name.site or place.site)
    if place.side and not place.site and columns.gyroscope:
        place = Place(place.side, FOOT)  # whether it moves as a foot does is checked when its steps are found
    return Worn(table, columns, own_name or stem, bool(own_name), place)


def _part(
    table: SensorTable, sensors: Sequence[Worn], rate_hz: float | None, counts: Counts
) -> tuple[Trial, float | None]:
    """One file as a trial, and the seconds after which its clock starts again."""
    assembly = Assembly(table.table.source, table.layout, [*table.numbers.notes])
    clock, wraps_s = table.clock(rate_hz, assembly)
    for sensor in (sensor for sensor in sensors if sensor.file is table):
        first = len(assembly.channels)
        for role, index in sensor.axes:
            column = replace(table.column(index, role), side=sensor.place.side, site=sensor.place.site)
            if not sensor.columns.label and len(sensors) > 1:
                column = replace(column, name=f"{sensor.name} {column.name}")
            assembly.add(column, table.numbers.columns[index], clock)
        assembly.channels[first:] = in_true_units(assembly.channels[first:], assembly.warnings, assembly.notes, counts)
    used = {index for one in table.sensors for index in (*one.accelerometer, *one.gyroscope)}
    for index, column in enumerate(table.profile.signals):
        if column.role is Role.TRIGGER and index not in used:
            assembly.add(column, table.numbers.columns[index], clock)
    return assembly.trial(), wraps_s


def _joined(tables: Sequence[SensorTable], parts: Sequence[tuple[Trial, float | None]]) -> Trial:
    first = parts[0][0]
    trials = []
    for trial, wraps_s in parts:
        laps = round((trial.clock_offset_s - first.clock_offset_s) / wraps_s) if wraps_s else 0
        trials.append(replace(trial, clock_offset_s=trial.clock_offset_s - laps * (wraps_s or 0.0)))
    durations_s = [trial.duration_s for trial in trials]
    each_from_zero = all(abs(trial.clock_offset_s) < _SAME_TIME_S for trial in trials)
    own_clocks = each_from_zero and max(durations_s) - min(durations_s) > _SAME_TIME_S and parts[0][1] is None
    warnings = []
    if own_clocks or not all(table.synchronised for table in tables):
        trials = [replace(trial, clock_offset_s=0.0) for trial in trials]
        warnings.append(Message("worn.not_synchronised"))
    for table, trial in zip(tables, trials, strict=True):
        lead_s = trial.clock_offset_s - trials[0].clock_offset_s
        shared_s = min(first.duration_s, lead_s + trial.duration_s) - max(0.0, lead_s)
        if shared_s < _LEAST_SHARED * min(first.duration_s, trial.duration_s):
            cause = f"its times lie outside those of {tables[0].table.source.path.name}"
            advice = "Check that the files are of one recording, and that the sensors were synchronised."
            raise ReadError(table.table.source.path, cause, advice)
    trial = join(trials)
    names = [table.table.source.path.name for table in tables]
    of_one_file = "text_files.found"
    notes = (
        Message("readers.joined", files=names),
        *(one for one in trial.notes if Message.of(one).code != of_one_file),
    )
    return replace(trial, warnings=(*warnings, *trial.warnings), notes=notes)
