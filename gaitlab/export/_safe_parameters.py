"""The parameters that an anonymous copy keeps. Labs store anything at all in the others: ids, dates, a diagnosis."""

import re

import numpy as np

from gaitlab.export._contents import Value, without_number

_OLDEST_QUOTED_YEARS = 89  # our choice: so few people are older that the age may tell who it is

# Patterns of names, by group.
_OF_THE_FORMAT = {
    "POINT": "LABELS DESCRIPTIONS [XY]_SCREEN TYPE_GROUPS ANGLES FORCES MOMENTS POWERS SCALARS REACTIONS"
    " MODELED_MARKERS ((ANGLE|FORCE|MOMENT|POWER|SCALAR|REACTION|MODELED_MARKER)_)?UNITS",
    "ANALOG": "LABELS DESCRIPTIONS UNITS SCALE GEN_SCALE GAIN BITS FORMAT RATIO",
    "FORCE_PLATFORM": "USED TYPE CORNERS ORIGIN CHANNEL ZERO CAL_MATRIX MATRIX_STORE FPCOPPOLY",
    "TRIAL": "ACTUAL_(START|END)_FIELD CAMERA_RATE [XYZ]_DIRECTION VIDEO_RATE_DIVIDER",
    "EVENT": "USED TIMES CONTEXTS LABELS SUBJECTS ICON_IDS GENERIC_FLAGS",
    "EVENT_CONTEXT": "USED LABELS ICON_IDS COLOURS",
    "SUBJECTS": "USED IS_STATIC USES_PREFIXES NAMES LABEL_PREFIXES",
    "SUBJECT": "NAME",
    "ROTATION": "USED RATE RATIO LABELS",
    "THEIA3D": "[LR]_HEEL",
    "SEG": "MARKER_DIAMETER",
    "MANUFACTURER": "COMPANY SOFTWARE VERSION VERSION_LABEL",
    "GAITLAB": "SYNTHETIC",
}
# Free text that other programs expect to find. It stays as empty texts.
_EMPTIED = ("EVENT:DESCRIPTIONS", "EVENT_CONTEXT:DESCRIPTIONS", "ROTATION:DESCRIPTIONS", "SUBJECTS:MARKER_SETS")

# Vicon names a group after each subject when there are several: PROCESSING_ANNA.
_OF_THE_PERSON = re.compile(r"SUBJECTS?|PROCESSING.*")
# Matched against a name's letters alone, with an "A_" before it or a unit after it.
_BODY_MEASURE = re.compile(
    r"A?(L|R|LEFT|RIGHT)?("
    r"(BODY)?(MASS|WEIGHT|HEIGHT)|LEG|KNEE|ANKLE|(LEG|FEMUR|TIBIA|FOOT|PELVIS)LENGTH|PELVISDEPTH|HANDTHICKNESS"
    r"|(KNEE|ANKLE|PELVIS|ELBOW|WRIST)WIDTH|INTERASISDISTANCE|ASISTROCANTERDISTANCE|(THIGH|SHANK)ROTATION"
    r"|TIBIALTORSION|STATICPLANTFLEX|STATICROTOFF|ANKLEABADD|SOLEDELTA|(SHOULDER|HEAD)OFFSET|MARKERDIAMETER"
    r")(KG|LBS?|[CM]?M|IN)?"
)
_AGE = re.compile(r"A?AGE(Y|YRS?|YEARS?)?")
_QUANTITY_AS_TEXT = re.compile(r"(?i)(?P<number>[0-9]{1,4}([.,][0-9]+)?) *(kg|lbs?|[cm]?m|in|y|yrs?|years?)?")
_SEXES = ("f", "m", "female", "male")


def safe_parameters(parameters: dict[str, Value]) -> dict[str, Value]:
    """Those that describe the recording or the body. The person's name may still stand in their texts."""
    kept: dict[str, Value] = {}
    for key, value in parameters.items():
        field = without_number(key)
        group, _, name = field.partition(":")
        of_the_format = any(re.fullmatch(pattern, name) for pattern in _OF_THE_FORMAT.get(group, "").split())
        if of_the_format or (_OF_THE_PERSON.fullmatch(group) and _describes_the_body(name, value)):
            kept[key] = value
        elif field in _EMPTIED and isinstance(value, list):
            kept[key] = [""] * len(value)
    return kept


def _describes_the_body(name: str, value: Value) -> bool:
    letters = re.sub("[^A-Z]", "", name)
    if letters in ("SEX", "GENDER"):
        return isinstance(value, list) and all(text.lower() in _SEXES for text in value)
    number = _single_number(value)
    if number is None:
        return False
    if _AGE.fullmatch(letters):
        return number < _OLDEST_QUOTED_YEARS + 1
    return _BODY_MEASURE.fullmatch(letters) is not None


def _single_number(value: Value) -> float | None:
    if isinstance(value, np.ndarray):
        return float(value.item()) if value.size == 1 else None
    quantity = _QUANTITY_AS_TEXT.fullmatch(" ".join(value))
    return float(quantity["number"].replace(",", ".")) if quantity else None
