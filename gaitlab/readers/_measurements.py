"""The tape and calliper measurements that a lab's software keeps in a recording, or in a .mp or .vsk beside it."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

from gaitlab.model._body import MEASUREMENT_RANGES_MM
from gaitlab.model.setup import MASS_RANGE_KG

MASS_KEY = "body_mass_kg"
# Vicon's names, and then BTS's, without their side.
_PAIRED = {
    "leg_length": ("leglength", "leg"),
    "knee_width": ("kneewidth", "knee"),
    "ankle_width": ("anklewidth", "ankle"),
    "asis_trochanter": ("asistrocanterdistance", "asistrochanterdistance", "pelvisdepth"),
}
_UNPAIRED = {"asis_width": ("interasisdistance", "pelviswidth"), "marker_diameter": ("markerdiameter",)}
_MM_IN_A_UNIT = (1, 10, 1000)  # no file states its unit, so the possible range tells mm from cm and m
_SUFFIXES = (".mp", ".vsk")  # Nexus keeps the .mp up to date with each change
_LARGEST_FILE_BYTES = 2_000_000  # a .vsk has about 50 kB
_MP_LINE = re.compile(r"^\s*\$(\w+)\s*=\s*(\S+)", re.MULTILINE)
_VSK_ELEMENT = re.compile(r"<(?:Static)?Parameter\s[^<>]*>")


def measurements_mm(values: Mapping[str, float]) -> dict[str, float]:
    """Those of a file's named numbers that are measurements of a leg or the pelvis, with the keys of ``BodySetup``."""
    plain = {re.sub(r"[\W_]", "", name.lower()): value for name, value in values.items()}
    wanted = [(kind, kind, list(names)) for kind, names in _UNPAIRED.items()]
    for side in ("left", "right"):
        for kind, names in _PAIRED.items():
            wanted.append((f"{side}_{kind}", kind, [start + name for name in names for start in (side, side[0])]))
    found = {}
    for key, kind, spellings in wanted:
        least_mm, most_mm = MEASUREMENT_RANGES_MM[kind]
        in_mm = (plain.get(name, math.nan) * factor for name in spellings for factor in _MM_IN_A_UNIT)
        if possible := [value for value in in_mm if least_mm <= value <= most_mm]:
            found[key] = round(possible[0], 3)
    return found


def subject_file_mm(recording: Path, subject_label: str) -> dict[str, float]:
    """The measurements of the recording's person from a .mp or .vsk in its folder; empty if none is surely theirs.

    Nexus names these files after the subject. One of another name counts only if the folder has no other subject's.
    The body mass is among them, in kg, under ``MASS_KEY``.
    """
    try:
        files = [file for file in recording.parent.iterdir() if file.suffix.lower() in _SUFFIXES]
    except OSError:
        return {}
    own = [file for file in files if file.stem.casefold() == subject_label.casefold()]
    if not own and len({file.stem.casefold() for file in files}) == 1:
        own = files
    found: dict[str, float] = {}
    for file in sorted(own, key=lambda file: _SUFFIXES.index(file.suffix.lower())):
        numbers = _named_numbers(file)
        found = measurements_mm(numbers) | found
        mass_kg = next((value for name, value in numbers.items() if name.lower() == "bodymass"), math.nan)
        if MASS_RANGE_KG[0] <= mass_kg <= MASS_RANGE_KG[1]:
            found.setdefault(MASS_KEY, mass_kg)
    return found


def _named_numbers(file: Path) -> dict[str, float]:
    try:
        raw = file.read_bytes() if file.is_file() and file.stat().st_size < _LARGEST_FILE_BYTES else b""
    except OSError:
        return {}
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    pairs = _MP_LINE.findall(text.replace("\r", "\n"))
    for element in _VSK_ELEMENT.findall(text):
        attributes = dict(re.findall(r'(\w+)="([^"]*)"', element))
        pairs.append((attributes.get("NAME", ""), attributes.get("VALUE", "")))
    numbers = {}
    for name, value in pairs:
        try:
            numbers[name] = float(value.replace(",", "."))
        except ValueError:
            continue
    return numbers
