"""One declaration of a plugin's parameters serves the settings form, ``--set`` and the report's methods."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

from gaitlab.model import ParameterError, Scalar, Trial

P = TypeVar("P")
S = TypeVar("S", bool, int, float, str)

_YES = ("true", "yes", "on", "1")
_NO = ("false", "no", "off", "0")
# A plugin written for release 1.0 had only these names to say that a setting is incidental.
_INCIDENTAL_IN_RELEASE_1 = frozenset({"seed", "engine", "plotted"})


@dataclass(frozen=True)
class NoParameters:
    """For an analysis that has no settings."""


@dataclass(frozen=True)
class ParameterInfo:
    """A parameter has the type of its default. With ``several``, it is a comma-separated list of ``choices``.

    A ``per_trial`` parameter, such as a time span, is kept with its trial and also holds when that trial is pooled.
    An ``incidental`` one, such as a random seed or what to plot, is no part of the method: results that differ in it
    are still compared. ``describe`` settles it where the plugin does not say.
    """

    name: str
    default: Scalar
    label: str
    help: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    several: bool = False
    per_trial: bool = False
    incidental: bool | None = None

    def parse(self, value: Scalar) -> Scalar:
        """The value, or its text, in this parameter's type. Raises ParameterError if it is not allowed."""
        text = str(value).strip()
        if isinstance(self.default, bool):
            if text.lower() not in _YES + _NO:
                raise self._refusal(value, "true or false")
            return text.lower() in _YES
        return self._parse_text(text) if isinstance(self.default, str) else self._parse_number(text)

    def _parse_text(self, text: str) -> str:
        if not self.choices:
            return text
        known = {choice.lower(): choice for choice in self.choices}
        typed = text.split(",") if self.several else [text]
        parts = [part.strip().lower() for part in typed]
        if any(part not in known for part in parts):
            how_many = "any" if self.several else "one"
            raise self._refusal(text, f"{how_many} of {', '.join(self.choices)}")
        return ",".join(dict.fromkeys(known[part] for part in parts))

    def _parse_number(self, text: str) -> float:
        whole = isinstance(self.default, int)
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or (whole and not number.is_integer()):
            raise self._refusal(text, "a whole number" if whole else "a number")
        if self.minimum is not None and number < self.minimum:
            raise self._refusal(text, f"at least {self.minimum:g} {self.unit}".rstrip())
        if self.maximum is not None and number > self.maximum:
            raise self._refusal(text, f"at most {self.maximum:g} {self.unit}".rstrip())
        return int(number) if whole else number

    def _refusal(self, value: Scalar, allowed: str) -> ParameterError:
        return ParameterError(f"{self.name} ({self.label}) must be {allowed}, not '{value}'.")


def parameter(
    default: S,
    label: str,
    help: str,
    *,
    unit: str = "",
    minimum: float | None = None,
    maximum: float | None = None,
    choices: tuple[str, ...] = (),
    several: bool = False,
    per_trial: bool = False,
    incidental: bool | None = None,
) -> S:
    """Declare a field of a frozen parameters dataclass. It has the type of its ``default``.

    ``label``, ``help`` and ``unit`` are shown in the settings form. A number must lie from ``minimum`` to ``maximum``.
    A text must be one of ``choices``, if there are any, or with ``several`` a comma-separated list of them. With
    ``per_trial``, each trial keeps its own value. An ``incidental`` setting, such as a seed, is no part of the method,
    so results that differ in it are still compared.
    """
    info = ParameterInfo("", default, label, help, unit, minimum, maximum, choices, several, per_trial, incidental)
    return dataclasses.field(default=default, metadata={"gaitlab": info})


def describe(parameters: type[Any]) -> tuple[ParameterInfo, ...]:
    """The declarations of a parameters dataclass, in order."""
    return _declarations(parameters)  # type: ignore[arg-type]


@lru_cache(maxsize=256)  # each look at a visit asks for every one of its results
def _declarations(parameters: type[Any]) -> tuple[ParameterInfo, ...]:
    infos = []
    for field in dataclasses.fields(parameters):
        if "gaitlab" not in field.metadata:
            raise TypeError(f"parameter '{field.name}' is not declared with parameter(...)")
        info = dataclasses.replace(field.metadata["gaitlab"], name=field.name)
        if field.type in (float, "float"):
            info = dataclasses.replace(info, default=float(info.default))
        if info.incidental is None:
            info = dataclasses.replace(info, incidental=field.name in _INCIDENTAL_IN_RELEASE_1)
        infos.append(info)
    return tuple(infos)


def resolve(parameters: type[P], overrides: Mapping[str, Scalar]) -> P:
    """The defaults with checked overrides. Raises ParameterError."""
    infos = {info.name: info for info in describe(parameters)}
    unknown = [name for name in overrides if name not in infos]
    if unknown:
        raise ParameterError(f"There is no setting '{unknown[0]}'. The settings are: {', '.join(infos) or 'none'}.")
    values = {name: info.parse(overrides.get(name, info.default)) for name, info in infos.items()}
    return parameters(**values)


def for_trial(parameters: Any, trial: Trial) -> Any:
    """The ``parameters`` with the ``per_trial`` values of this ``trial``. A pooling plugin calls it for each."""
    own = trial.setup.settings
    infos = [info for info in describe(type(parameters)) if info.per_trial and info.name in own]
    return dataclasses.replace(parameters, **{info.name: info.parse(own[info.name]) for info in infos})
