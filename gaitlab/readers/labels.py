"""What a column's heading says: its name, unit, role, side, site and plate."""

import re

from gaitlab.model import ColumnMapping, Role, Side
from gaitlab.model.units import parse_unit
from gaitlab.readers.channels import COP_Z, COPS, FORCES, MOMENTS
from gaitlab.readers.inertial import inertial_sensor
from gaitlab.readers.naming import muscle_of, side_of, words_of

_BRACKETED = re.compile(r"(.*?)\s*[(\[{<]([^()\[\]{}<>]*)[)\]}>]\s*(.*)", re.DOTALL)
_BEFORE_A_UNIT = re.compile(r"\s+in\s+|\s*[,/]\s*|[_ .]|(?<=[a-z])(?=[A-Z])")
# Units that say that a channel is not calibrated, or is relative to something that the file does not give.
_RELATIVE_UNITS = {"%", "bw", "%bw", "n/kg", "au", "a.u.", "counts", "adc", "raw", "bits", "-", "%mvc", "#", "unitless"}
# After an underscore or a space these are more often part of a name: "Fz_min", "MED_G", "COP_M".
_NOT_A_SUFFIX = {"min", "in", "ft", "w", "pa"}

_TIME = {"time", "t", "times", "timestamp", "zeit", "temps", "tiempo", "tempo", "tijd", "tid", "elapsed", "datetime"}
_TIME_EXTRAS = {"abs", "absolute", "rel", "relative", "stamp", "sample", "in", "mocap", "device", "unix", "date", "x"}
_COUNTER = {"frame", "frames", "sample", "samples", "index", "idx", "subframe", "row", "count", "counter", "item"}
_FORCE = {"force", "forces", "f", "for", "fv", "grf", "vgrf", "load", "kraft", "fuerza", "forza", "forca", "kracht"}
_FOOT = {"foot", "insole", "total", "vertical", "vert", "belt", "sum", "shoe", "fuss", "pied"}
_PART_OF_FOOT = {
    "heel",
    "toe",
    "toes",
    "forefoot",
    "midfoot",
    "rearfoot",
    "hindfoot",
    "hallux",
    "met",
    "sensor",
    "cell",
}
_HORIZONTAL = {
    "ap": "x",
    "antero": "x",
    "medio": "y",
    "anterior": "x",
    "anteroposterior": "x",
    "ml": "y",
    "mediolateral": "y",
    "lateral": "y",
}
_JOINTS = ("hip", "knee", "ankle", "pelvis", "trunk")
_PLATE_WORDS = {"plate", "platform", "fp", "forceplate", "ground", "reaction", "raw", "filtered", "of", "the", "in"}
_MOMENT = {"m", "mom", "moment", "moments", "torque", "free", "freemoment"}
_COP = {"cop", "cp", "centre", "center", "pressure"}
_DIRECTIONS = {"x", "y", "z", "posterior", "antero", "medio", "medial", *_HORIZONTAL}
_SWITCH = {"switch", "footswitch", "fsr", "fsw", "contact"}
_VERTICAL = {"vertical", "vert", "v"}
# A side, a quantity, an axis and a side, run together. All but the quantity may be missing.
_GLUED = re.compile(r"([lr]?)(f|m|c|a|v?grf|cop|cp|force|foot|(?:free)?moment|acc|emg|fsr)([xyz]|ap|ml)?([lr]?)")


def is_unit(text: str) -> bool:
    return parse_unit(text) is not None or text.strip("()[] ").casefold() in _RELATIVE_UNITS


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit of "Fz (N)", "Fz[N]", "Fz, N", "time in ms" or "time_ms"."""
    heading = " ".join(heading.split())
    return _unit_in_brackets(heading) or _unit_as_suffix(heading) or (heading, "")


def _unit_in_brackets(heading: str) -> tuple[str, str] | None:
    match = _BRACKETED.fullmatch(heading)
    if match is None:
        return None
    before, inside, after = match.groups()
    if is_unit(inside) or not inside:
        return f"{before} {after}".strip(), inside.strip()
    if after:
        rest, unit = split_unit(after)
        return (f"{before} ({inside}) {rest}".strip(), unit) if unit else None
    # Last brackets that hold no side, muscle, number or axis hold a unit that is not known.
    part_of_name = side_of(inside) or muscle_of(inside) or inside.isdigit() or len(inside) == 1
    return None if part_of_name else (before, inside.strip())


def _unit_as_suffix(heading: str) -> tuple[str, str] | None:
    for separator in _BEFORE_A_UNIT.finditer(heading):
        name, unit = heading[: separator.start()], heading[separator.end() :]
        if not name or not is_unit(unit) or unit.casefold() in _NOT_A_SUFFIX or muscle_of(unit):
            continue
        # "G" is also gauche, or the gastrocnemius.
        if unit.casefold() != "g" or "acc" in name.casefold():
            return name, unit
    return None


def is_time(name: str) -> bool:
    words = set(words_of(name))
    if words and words <= {"s", "sec", "secs", "seconds", "ms", "msec", "millis", "milliseconds"}:
        return True
    return bool(words & _TIME) and words <= _TIME | _TIME_EXTRAS


def is_counter(name: str) -> bool:
    words = set(words_of(name))
    return bool(words & _COUNTER) and words <= _COUNTER | {"sub", "no", "nr", "number", "mocap", "device", "id"}


def names_force(name: str) -> bool:
    """Whether a heading says that it is a force, and not just "left" or "left foot"."""
    return bool(_FORCE.intersection(_words(name)))


def names_direction(name: str) -> bool:
    """Whether a heading says anterior-posterior or medio-lateral, and not just x or y."""
    return bool(_HORIZONTAL.keys() & _words(name))


def guess_column(name: str, unit: str) -> ColumnMapping:
    """What a heading plainly says; anything else has the role OTHER. Nothing is taken from the values."""
    words = _words(name)
    side = side_of(name) or side_of(" ".join(words))
    parsed = parse_unit(unit)
    base = parsed.base if parsed else ""

    named = _named_signal(name, set(words), base, side)
    is_device = named is not None and named[0] in (Role.TRIGGER, Role.ACCELERATION)
    if not is_device and inertial_sensor(name, unit):
        return ColumnMapping(name, Role.OTHER, unit, side)
    if named is not None:
        role, site = named
        return ColumnMapping(name, role, unit, side, site)
    plate_column = _plate_column(name, unit, base, side, words)
    if plate_column is not None:
        return plate_column
    under_foot = _role_under_foot(set(words), base) if side else None
    names_axis = not base and {"x", "y", "z"} & set(words) and not names_force(name)  # "left sensor x" is no pressure
    if under_foot is not None and not names_axis:
        return ColumnMapping(name, under_foot, unit, side)
    if base in ("", "N") and _is_vertical_force(words):
        return ColumnMapping(name, Role.FORCE_Z, unit, side, plate=_number(words))
    return ColumnMapping(name, Role.OTHER, unit, side)


def _named_signal(name: str, words: set[str], base: str, side: Side | None) -> tuple[Role, str] | None:
    """The role and site of a heading that names a device, a joint or a muscle. None if it may still be a load."""
    may_be_volts = base in ("", "V")
    if words & {"trigger", "trig", "sync", "ttl", "synch"}:
        return Role.TRIGGER, ""
    if base == "m/s2" or (not base and words & {"acc", "accel", "acceleration", "accelerometer"}):
        return Role.ACCELERATION, ""
    if words & {"emg", "semg"}:
        return (Role.EMG, muscle_of(name)) if may_be_volts else (Role.OTHER, "")

    part_of_foot = next((part for part in ("heel", "toe") if part in words), "")
    is_switch = (may_be_volts and words & _SWITCH) or (base == "V" and part_of_foot)
    if side and is_switch:
        return Role.FOOT_SWITCH, part_of_foot

    joint = next((joint for joint in _JOINTS if joint in words), "")
    if joint:
        if base == "deg" or (not base and "angle" in words):
            return Role.JOINT_ANGLE if _is_sagittal(words) else Role.OTHER, joint
        return Role.OTHER, ""

    muscle = muscle_of(name)
    # "Anterior" is a direction, but also half of a muscle's name.
    sounds_like_force = words & (_FORCE | (_DIRECTIONS - {"anterior"}))
    if muscle and (base == "V" or (not base and not sounds_like_force)):
        return Role.EMG, muscle
    return None


def _role_under_foot(words: set[str], base: str) -> Role | None:
    """For a heading with a side: the load of the whole foot, or of one cell of an insole."""
    rest = {word for word in words if not side_of(word)}
    whole_foot = rest <= _FORCE | _FOOT | _PLATE_WORDS | {"v", "normal", "under"}
    if whole_foot and base in ("", "N", "V"):
        return Role.FOOT_SWITCH if base == "V" else Role.VERTICAL_FORCE
    one_cell = words & {"pressure", *_PART_OF_FOOT} or _numbered(rest)
    if base == "Pa" or (one_cell and base in ("", "N")):
        return Role.PRESSURE_SENSOR
    return None


def _is_vertical_force(words: list[str]) -> bool:
    """Such as "vertical force 1", or "Force" alone."""
    rest = {word for word in words if not side_of(word) and not word.isdigit()}
    only_a_force = rest & _FORCE and rest <= _FORCE | _PLATE_WORDS | _VERTICAL
    vertical = rest & (_VERTICAL | {"vgrf", "fv"}) or len(words) == 1
    return bool(only_a_force and vertical)


def _words(name: str) -> list[str]:
    """The words, with run-together ones such as "rgrf", "fzl" and "copx" taken apart."""
    return [part for word in words_of(name) for part in _taken_apart(word)]


def _taken_apart(word: str) -> list[str]:
    glued = _GLUED.fullmatch(word)
    if glued is None:
        return [word]
    _, quantity, axis, _ = glued.groups()
    # "RF" and "ML" are not a force or a moment, nor "cap" a centre of pressure.
    lacks_axis = len(quantity) == 1 and not axis
    ordinary_word = quantity in ("c", "a") and len(word) > 2
    if lacks_axis or ordinary_word:
        return [word]
    return [part for part in glued.groups() if part]


def _plate_column(name: str, unit: str, base: str, side: Side | None, words: list[str]) -> ColumnMapping | None:
    rest = {word for word in words if not side_of(word) and not word.isdigit()} - _PLATE_WORDS - {"foot", "belt"}
    axes = {_HORIZONTAL.get(word, word) for word in rest} & {"x", "y", "z"}
    rest -= _DIRECTIONS
    if len(axes) != 1 or not rest:
        return None
    index = "xyz".index(axes.pop())
    names_cop = rest <= _COP and rest != {"pressure"} and base in ("", "m")
    abbreviates_cop = rest in ({"c"}, {"a"}) and base == "m"  # Vicon's Cx and Kistler's Ax
    if rest <= _FORCE | {"vertical"} and base in ("", "N"):
        role = Role.FORCE_Z if "vertical" in rest else FORCES[index]
    elif rest <= _MOMENT and rest != {"free"} and base in ("", "N.m"):
        role = MOMENTS[index]
    elif names_cop or abbreviates_cop:
        if index == 2:
            return ColumnMapping(name, Role.PLATE_OUTPUT, unit, side, COP_Z, _number(words))
        role = COPS[index]
    else:
        return None
    return ColumnMapping(name, role, unit, side, plate=_number(words))


def _number(words: list[str]) -> int | None:
    """A plate's number. Three digits or more are a serial number."""
    numbers = [int(word) for word in words if re.fullmatch(r"[0-9]{1,2}", word)]
    return numbers[0] if numbers else None


def _numbered(words: set[str]) -> bool:
    return any(word.isdigit() for word in words) and all(word.isdigit() or word in _FORCE for word in words)


def _is_sagittal(words: set[str]) -> bool:
    """A one-column joint angle is taken as flexion, so a heading that names another plane is not one."""
    other = ("abd", "add", "rot", "var", "valg", "inver", "ever", "obliq", "list", "front", "transv", "prog", "bend")
    return not words & {"y", "z"} and not any(word.startswith(other) for word in words)
