"""What stands in an anonymous report for a text. Its type decides whether it is safe, and never its words.

A term is the program's own. A message is made again without its arguments that are a user's text. A plain string is
not trusted: it gets a stand-in, or is removed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from gaitlab.emg._muscle import muscle_key
from gaitlab.engine.catalog import installed
from gaitlab.messages import Message, Term
from gaitlab.model import CONDITION_CHOICES, Conditions, Scalar, Source, SpanKind, Trial
from gaitlab.readers.naming import muscle_of
from gaitlab.reference.fit import BAREFOOT
from gaitlab.reference.protocol import declared_settings
from gaitlab.toolkit import joints, scores

REMOVED = "[removed]"
_OLDEST_QUOTED_YEARS = 89  # our choice: so few people are older that their age would point to them
_AGE_ARGUMENTS = {"age", "ages"}  # words of an argument's name, as in age_years
_CONDITION_CODE = "setup.condition_"

# The typed conditions that are printed, if the whole field is one of these. Any other becomes "type 1".
_KNOWN_CONDITIONS = {
    **CONDITION_CHOICES,
    "footwear": {*BAREFOOT, "socks", "shoes", "own shoes", "trainers", "boots", "insoles", "orthosis", "afo"},
    "aid": {"", "stick", "two sticks", "crutch", "crutches", "frame", "rollator", "orthosis", "afo", "prosthesis"},
    "dual_task": {"", "counting", "counting backwards", "serial subtraction", "talking", "carrying"},
}


class StandIns:
    """One for each report, so that what was typed alike in two visits, or in a reference set, stays alike."""

    def __init__(self, sources: Sequence[Source], trials: Sequence[Trial]) -> None:
        self._numbers: dict[str, dict[object, int]] = {}
        self._names: dict[str, str] = {}  # of trials, and typed settings
        self._channels = {channel.name for trial in trials for channel in trial.channels}
        self._keys: dict[str, str] = {}
        # The program's own labels, for the results of earlier visits and the reference sets, which hold no terms.
        self._labels = {"", *joints.BY_KEY, *(kind.label for kind in SpanKind)}
        for plugin in installed().plugins:
            self._labels |= {plugin.title, *declared_settings(plugin.id)}
            self._labels |= {text for one in plugin.quantities for text in (one.key, one.label, one.unit, one.meaning)}
        recordings: list[Trial | Source] = [*trials, *sources]
        for recording in recordings:
            self._names.setdefault(recording.name, self.trial(recording))

    def numbered(self, kind: str, typed: object) -> str:
        """Such as "muscle 2" for the second one that is asked for."""
        numbers = self._numbers.setdefault(kind, {})
        return f"{kind} {numbers.setdefault(typed, len(numbers) + 1)}"

    def trial(self, recording: Trial | Source) -> str:
        return self.numbered("Trial", (recording.name, recording.checksum))

    def said(self, text: str) -> str:
        """A warning, a reason or a table's cell."""
        if not text or isinstance(text, Term):
            return text
        if not isinstance(text, Message):
            return self._name(text)
        arguments = {name: self._argument(text.code, name, value) for name, value in text.arguments.items()}
        return Message(text.code, gravity=text.gravity, audience=text.audience, **arguments)

    def label(self, text: str) -> str:
        """A label, title or unit. A plain one stays only if the whole of it is one of the program's."""
        if isinstance(text, Message):
            return self.said(text)
        if isinstance(text, Term):
            self._labels.add(text)
        return text if text in self._labels else REMOVED

    def key(self, key: str, label: str = "") -> str:
        """Two keys that differ still do. One that ends with the muscle of its ``label`` keeps its general part."""
        muscles = [part.arguments["muscle"] for part in Message.of(label).parts() if "muscle" in part.arguments]
        if isinstance(key, Term) and not muscles:
            self._keys[key] = key
        elif isinstance(key, Term) and key.endswith(muscle_key(muscles[0])):
            self._keys[key] = key.removesuffix(muscle_key(muscles[0])) + muscle_key(self._muscle(muscles[0]))
        elif key not in self._keys:
            return key if key in self._labels else self.numbered("item", key).replace(" ", "_")
        return self._keys[key]

    def conditions(self, stated: Conditions) -> Conditions:
        typed = [field for field in _KNOWN_CONDITIONS if getattr(stated, field)]
        texts: dict[str, Any] = {field: self._condition(field, getattr(stated, field)) for field in typed}
        plain = Conditions(added_load_kg=stated.added_load_kg, maximal_contraction=stated.maximal_contraction)
        return replace(plain, **texts)

    def setting(self, analysis: str, name: str, value: Scalar) -> Scalar:
        """A typed text stays only if the analysis offers it."""
        if not isinstance(value, str):
            return value
        info = declared_settings(analysis).get(name)
        offered = {scores.published_controls().name, *((info.default, *info.choices) if info else ())}
        if value in offered or (info and info.several and offered.issuperset(value.split(","))):
            return value
        stand_in = self.numbered("typed text", value)
        self._names.setdefault(value, stand_in)
        return stand_in

    def settings(self, analysis: str, settings: Mapping[str, Scalar]) -> dict[str, Scalar]:
        return {self.key(name): self.setting(analysis, name, value) for name, value in settings.items()}

    def _argument(self, code: str, name: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(self._argument(code, name, item) for item in value)
        if isinstance(value, date):
            return REMOVED
        if not isinstance(value, str):
            is_age = not _AGE_ARGUMENTS.isdisjoint(name.split("_"))
            if is_age and value > _OLDEST_QUOTED_YEARS:
                return Message("anonymous.great_age", years=_OLDEST_QUOTED_YEARS)
            return value
        if name == "measure_key":
            return self._keys.get(value, REMOVED)
        if isinstance(value, Message | Term):
            return self.said(value)
        if name == "muscle":
            return self._muscle(value)
        if code.startswith(_CONDITION_CODE):
            return self._condition(code.removeprefix(_CONDITION_CODE), value)
        return self.said(value)

    def _name(self, typed: str) -> str:
        if typed in self._names:
            return self._names[typed]
        # Numbered, so that two warnings that differ still do, and each keeps its own tick.
        return self.numbered("signal" if typed in self._channels else REMOVED, typed)

    def _muscle(self, name: str) -> str:
        known = muscle_of(name)
        return known if known == name.lower() else self.numbered("unnamed muscle", muscle_key(name))

    def _condition(self, field: str, typed: str) -> str:
        stated: dict[str, Any] = {field: typed}
        normal: str = getattr(Conditions(**stated).normal(), field)
        return normal if normal in _KNOWN_CONDITIONS[field] else self.numbered("type", normal)
