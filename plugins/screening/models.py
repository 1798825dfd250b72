"""The stored models, which scripts/build_screening.py makes."""

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

from gaitlab.api import Device, Quantity, Worse, resource

_GROUPS = {"pd": "Parkinson's", "hd": "Huntington's", "als": "ALS"}
_FAMILIES = {
    "combined": "combined model",
    "wu": "Wu's model",
    "ren": "Ren's model",
    "su": "Su's model",
    "peng": "Peng's model",
}
_DEVICES = {"gaitndd": Device.FOOT_SWITCH, "gaitpdb": Device.INSOLE}


@dataclass(frozen=True)
class Design:
    database: str
    family: str
    group: str

    @property
    def key(self) -> str:
        return f"{self.database}_{self.family}_{self.group}"

    @property
    def device(self) -> Device:
        return _DEVICES[self.database]

    @property
    def group_name(self) -> str:
        return f"{_GROUPS[self.group]} group"

    @property
    def title(self) -> str:
        return f"{self.group_name}, {_FAMILIES[self.family]}"

    @property
    def quantity(self) -> Quantity:
        return Quantity(
            self.key,
            f"Resemblance to {self.database}'s {self.title}",
            "",
            f"From 0, like the controls of the public database {self.database}, to 1, like its {self.group_name}. It "
            "is not the chance of having a disease, and other causes of an uneven gait raise it too.",
            worse=Worse.NONE,  # a resemblance is no diagnosis, so it is never called better or worse
        )

    @property
    def stored(self) -> dict[str, Any]:
        return _load(self.key)


@cache
def _load(key: str) -> dict[str, Any]:
    return json.loads(resource("screening", f"{key}.json").read_text(encoding="utf-8"))


DESIGNS = (
    *(Design("gaitpdb", family, "pd") for family in ("combined", "su", "peng")),
    *(Design("gaitndd", "combined", group) for group in _GROUPS),
    Design("gaitndd", "wu", "pd"),
    *(Design("gaitndd", "ren", group) for group in _GROUPS),
)
