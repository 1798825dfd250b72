"""Worn inertial sensors: known by their headings and units, named to the user, and never taken for load."""

import re
from collections.abc import Iterable

from gaitlab.model import Channel, ColumnMapping, Role
from gaitlab.model.units import si_factor
from gaitlab.readers.naming import words_of

NOT_ANALYSED = "which GaitLab does not analyse yet"

# Matched against a heading's lower-case words, joined by spaces.
_HEADINGS = {
    "gyroscope": re.compile(r"\b(gyr[a-z]*|angular (vel[a-z]*|rate|speed)|ang ?vel|rotation rate|omega|g[xyz])\b"),
    "accelerometer": re.compile(r"\b(free ?)?acc(el[a-z]*)?[xyz]?\b"),
    "magnetometer": re.compile(r"\b(magnet[a-z]*|magn? ?[xyz])\b"),
    "orientation": re.compile(r"\b(quat[a-z]*|euler|roll|pitch|yaw|imu)\b"),
}
_UNITS = {"gyroscope": "deg/s", "accelerometer": "m/s2"}
# Some sensors carry EMG electrodes too, and a system of them may give joint angles.
_OF_ANOTHER_KIND = {"emg", "semg", "flexion", "dorsiflexion"}


def inertial_sensor(name: str, unit: str) -> str:
    """The kind of inertial sensor that a heading names, such as "gyroscope"; empty if it names none."""
    for sensor, base in _UNITS.items():
        if si_factor(unit, base):
            return sensor
    words = words_of(name)
    if not _OF_ANOTHER_KIND.isdisjoint(words) or si_factor(unit, "N") or si_factor(unit, "Pa"):
        return ""
    for sensor, pattern in _HEADINGS.items():
        if pattern.search(" ".join(words)):
            return sensor
    return ""


def sensors_among(columns: Iterable[ColumnMapping | Channel]) -> str:
    """The kinds of inertial sensor in these columns, such as "accelerometer, gyroscope"; empty if there is none."""
    kinds = set()
    for column in columns:
        if column.role is Role.ACCELERATION:
            kinds.add("accelerometer")
        elif column.role is Role.OTHER:
            kinds.add(inertial_sensor(column.name, column.unit))
    return ", ".join(sorted(kinds - {""}))


def only_inertial(columns: Iterable[ColumnMapping | Channel]) -> bool:
    """Whether there are inertial sensors and nothing else that an analysis could use."""
    columns = list(columns)
    unused = (None, Role.OTHER, Role.ACCELERATION, Role.TRIGGER)
    return all(column.role in unused for column in columns) and bool(sensors_among(columns))


def inertial_warnings(channels: Iterable[Channel]) -> list[str]:
    channels = list(channels)
    if not only_inertial(channels):
        return []
    return [f"This recording holds only inertial sensors ({sensors_among(channels)}), {NOT_ANALYSED}."]


def inertial_notes(channels: Iterable[Channel]) -> list[str]:
    """For inertial sensors beside signals that are analysed."""
    channels = list(channels)
    sensors = sensors_among(channels)
    if not sensors or only_inertial(channels):
        return []
    return [f"Its inertial sensors ({sensors}) give no measure. An accelerometer can time a push on a force plate."]
