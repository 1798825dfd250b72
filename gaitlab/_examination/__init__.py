"""The physical examination and the patient's treatments: the items, what may be typed, and how it is said."""

from collections.abc import Callable
from typing import Any

from gaitlab._examination._anonymous import anonymous_values
from gaitlab._examination._items import DEGREES, JOINTS, LabForm, is_labs_own, own_key, usual_items
from gaitlab._examination._table import at_joint, examination_table, of_the_person
from gaitlab._examination._treatments import (
    KINDS,
    OTHER,
    in_time_order,
    kind_term,
    last_day,
    treatment_changes,
    treatment_text,
    treatments_between,
    treatments_within,
)
from gaitlab._examination._values import (
    hint,
    item_label,
    last_examined,
    sides_of,
    typed_value,
    value_changes,
    value_of,
)

__all__ = [
    "DEGREES",
    "JOINTS",
    "KINDS",
    "OTHER",
    "WORDED_FIELDS",
    "LabForm",
    "anonymous_values",
    "at_joint",
    "examination_table",
    "hint",
    "in_time_order",
    "is_labs_own",
    "item_label",
    "kind_term",
    "last_day",
    "last_examined",
    "of_the_person",
    "own_key",
    "sides_of",
    "treatment_text",
    "treatments_between",
    "treatments_within",
    "typed_value",
    "usual_items",
    "value_of",
]

# How a change to each of these fields of a visit or a patient is listed, given the old and the new value.
WORDED_FIELDS: dict[str, Callable[[Any, Any], list[str]]] = {
    "examination": value_changes,
    "treatments": treatment_changes,
}
