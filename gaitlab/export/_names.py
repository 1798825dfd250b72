"""Taking what tells who the person is out of a C3D file's parameters."""

import re
from collections.abc import Iterable

from gaitlab.export._contents import Value, texts, without_number
from gaitlab.export._safe_parameters import safe_parameters
from gaitlab.model import EventKind
from gaitlab.readers.c3d.events import meaning
from gaitlab.readers.c3d.landmarks import landmark, split_subject, with_colons

STAND_IN = "Anonymous"
_NAME_FIELDS = ("SUBJECTS:NAMES", "SUBJECT:NAME", "EVENT:SUBJECTS", "ANALYSIS:SUBJECTS")
_PREFIX_FIELD = "SUBJECTS:LABEL_PREFIXES"
# These are left out, and what they hold is also looked for in the labels and descriptions.
_IDENTIFIER = re.compile(r"(SUBJECTS?|PATIENT):(.*[_ ]|SUR|FIRST|LAST|PATIENT|SUBJECT)?(NAME|ID|NUMBER)([_ ].*)?")
_NO_IDENTIFIER = "SUBJECT:SEG_NAME"  # the names of segments
_SHORTEST_WORD = 3  # our choice: a shorter part of a name could be a unit, a side or an axis
# The format's own words stay, also for a patient who is called Left or Power.
_FIXED_WORDS = re.compile(r"(UNITS|CONTEXTS|TYPE_GROUPS|_SCREEN|:FORMAT|EVENT_CONTEXT:LABELS)$")
_FORMAT_GROUPS = ("POINT", "ANALOG", "FORCE_PLATFORM", "EVENT", "EVENT_CONTEXT", "TRIAL", "ROTATION", "SUBJECTS")


def without_name(parameters: dict[str, Value], also: Iterable[str] = ()) -> dict[str, Value]:
    """The safe parameters, with the names and ids that the file gives replaced, and also those in ``also``."""
    stated = _stated_names(parameters)
    stand_ins = {name: STAND_IN if number == 1 else f"{STAND_IN}{number}" for number, name in enumerate(stated, 1)}
    pattern = _pattern([*stated, *_identifiers(parameters), *also])

    def replaced(text: str) -> str:
        for name, stand_in in stand_ins.items():
            if text.startswith((f"{name}:", f"{name}_")):  # a label's prefix, however short
                return stand_in + pattern.sub(STAND_IN, text.removeprefix(name))
        return pattern.sub(STAND_IN, text)

    cleaned: dict[str, Value] = {}
    for key, value in safe_parameters(parameters).items():
        field = without_number(key)
        if isinstance(value, list) and field in _NAME_FIELDS:
            value = [stand_ins.get(text, text) for text in value]
        elif isinstance(value, list) and field == "EVENT:LABELS":
            value = [text if _names_a_step(text) else replaced(text) for text in value]
        elif isinstance(value, list) and not _FIXED_WORDS.search(field):
            value = [replaced(text) for text in value]
        # Vicon names a group after each subject when there are several.
        if key.partition(":")[0] not in _FORMAT_GROUPS and field not in _NAME_FIELDS:
            key = pattern.sub(STAND_IN.upper(), key)
        cleaned[key] = value
    return cleaned


def _stated_names(parameters: dict[str, Value]) -> list[str]:
    names = [name for field in _NAME_FIELDS for name in texts(parameters, field)]
    names += [prefix.rstrip(":_") for prefix in texts(parameters, _PREFIX_FIELD)]
    names += [split_subject(label)[0] for label in with_colons(texts(parameters, "POINT:LABELS")) if landmark(label)]
    return [name for name in dict.fromkeys(names) if name]


def _pattern(names: list[str]) -> re.Pattern[str]:
    """Each name as a whole, with or without what parts it, and each of its words. Never inside a longer word."""
    choices = set()
    for name in names:
        parts = [part for part in re.split(r"[\W_]+", name) if part]
        if len("".join(parts)) >= _SHORTEST_WORD:
            choices.add(r"[\W_]*".join(map(re.escape, parts)))
        choices.update(word for word in re.findall(r"[^\W\d_]+", name) if len(word) >= _SHORTEST_WORD)
    longest_first = sorted(choices, key=lambda choice: (-len(choice), choice)) or [STAND_IN]
    letter = r"[^\W\d_]"
    new_word = r"(?<=[a-z])(?=[A-Z])"  # as in SmithWalk; but LAnklePower does not name a Mr Power
    return re.compile(f"(?<!{letter})(?i:{'|'.join(longest_first)})(?:(?!{letter})|{new_word})")


def _identifiers(parameters: dict[str, Value]) -> list[str]:
    keys = [key for key in parameters if _IDENTIFIER.fullmatch(key) and key != _NO_IDENTIFIER]
    return [text for key in keys for text in texts(parameters, key)]


def _names_a_step(label: str) -> bool:
    """Such as "Foot Strike", with no subject before it."""
    return ":" not in label and meaning(label, "Left")[0] is not EventKind.OTHER
