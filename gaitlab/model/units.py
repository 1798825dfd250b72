"""Units as files spell them, and the factor to the unit that GaitLab keeps."""

import math
import re
import unicodedata
from dataclasses import dataclass

GRAVITY_M_S2 = 9.80665
# The international pound, inch and foot of 1959.
_POUND_N = 0.45359237 * GRAVITY_M_S2
_INCH_M = 0.0254
_FOOT_M = 0.3048
_DEGREES_PER_RADIAN = 180 / math.pi


@dataclass(frozen=True)
class Unit:
    """A value in this unit, times ``factor``, is in ``base``: an SI unit, but degrees for angles."""

    base: str
    factor: float


# Spellings are as _plain leaves them. Letter case is ignored: no lab records megavolts or nanometres.
_SPELLINGS: dict[str, dict[str, float]] = {
    "s": {
        "s sec secs second seconds sek sekunden": 1,
        "ms msec msecs millis millisecond milliseconds": 1e-3,
        "us usec micros microsecond microseconds": 1e-6,
        "ns nanoseconds": 1e-9,
        "min mins minute minutes": 60,
    },
    "N": {"n newton newtons": 1, "kn": 1e3, "dan": 10, "kg kgf kp": GRAVITY_M_S2, "lb lbs lbf": _POUND_N},
    "N.m": {
        "nm newtonmetre newtonmetres newtonmeter newtonmeters": 1,
        "nmm": 1e-3,
        "ncm": 1e-2,
        "knm": 1e3,
        "inlb inlbs inlbf lbin lbfin": _POUND_N * _INCH_M,
        "ftlb ftlbs ftlbf lbft lbfft": _POUND_N * _FOOT_M,
    },
    "m": {
        "m metre metres meter meters": 1,
        "cm centimetres centimeters": 1e-2,
        "mm millimetres millimeters": 1e-3,
        "in inch inches": _INCH_M,
        "ft": _FOOT_M,
    },
    "V": {"v volt volts": 1, "mv millivolt millivolts": 1e-3, "uv microvolt microvolts": 1e-6},
    "m/s2": {
        "m/s2 m/s/s m/sec2 ms2 mps2": 1,
        "mm/s2": 1e-3,
        "cm/s2": 1e-2,
        "g": GRAVITY_M_S2,
        "mg": GRAVITY_M_S2 / 1e3,
    },
    "m/s": {"m/s": 1, "mm/s": 1e-3, "cm/s": 1e-2, "km/h": 1 / 3.6},
    "deg": {"deg degs degree degrees °": 1, "rad radian radians": _DEGREES_PER_RADIAN},
    "deg/s": {"deg/s deg/sec °/s dps": 1, "rad/s": _DEGREES_PER_RADIAN},
    "Pa": {"pa": 1, "kpa": 1e3, "n/cm2": 1e4, "psi": _POUND_N / _INCH_M**2},
    "N.m/kg": {"nm/kg": 1, "nmm/kg": 1e-3},
    "W": {"w watt watts": 1},
    "W/kg": {"w/kg": 1},
}


def _units_by_spelling() -> dict[str, Unit]:
    units = {}
    for base, factors in _SPELLINGS.items():
        for spellings, factor in factors.items():
            units.update(dict.fromkeys(spellings.split(), Unit(base, float(factor))))
    return units


_UNITS = _units_by_spelling()


def _plain(text: str) -> str:
    """In lower case, without brackets, spaces or signs of multiplication."""
    text = text.replace("º", "°")  # the ordinal sign is often typed for degrees, and NFKC would make it an "o"
    text = unicodedata.normalize("NFKC", text).casefold()
    text = text.replace("μ", "u")
    return re.sub(r"[\s.*·⋅^_()\[\]{}\-−]", "", text)


def parse_unit(text: str) -> Unit | None:
    """The unit that text such as "N.mm", "[µV]" or "m/s^2" names; None if it is empty or unknown."""
    return _UNITS.get(_plain(text))


def si_factor(text: str, base: str) -> float | None:
    """What to multiply by to get ``base`` ("N", "N.m", "m", "V", "s" ...); None if the text is no such unit."""
    unit = parse_unit(text)
    return unit.factor if unit is not None and unit.base == base else None
