"""What stands in an anonymous report for the trials, channels, muscles, conditions and settings that someone named."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from gaitlab.emg._muscle import muscle_label, named
from gaitlab.model import CONDITION_CHOICES, Conditions, Role, Scalar, Source, Trial
from gaitlab.reference.fit import BAREFOOT
from gaitlab.reference.protocol import declared_settings
from gaitlab.report._safe_text import SafeText
from gaitlab.report._wording import own_wording, words_of
from gaitlab.toolkit import scores

# The typed conditions that are printed, if the whole field is one of these. Any other becomes "type 1".
_KNOWN_CONDITIONS = {
    "footwear": {*BAREFOOT, "socks", "shoes", "own shoes", "trainers", "boots", "insoles", "orthosis", "afo"},
    "aid": {"", "stick", "two sticks", "crutch", "crutches", "frame", "rollator", "orthosis", "afo", "prosthesis"},
    "dual_task": {"", "counting", "counting backwards", "serial subtraction", "talking", "carrying"},
}


class StandIns:
    """One for each report, so that what was typed alike in two visits, or in a reference set, stays alike."""

    def __init__(self, people: Sequence[str], sources: Sequence[Source], trials: Sequence[Trial]) -> None:
        self._published_controls = scores.published_controls().name
        self._safe = SafeText(own_wording([self._published_controls]), people)
        self._numbers: dict[str, dict[object, int]] = {}
        self._ordinary_trials: dict[str, str] = {}
        self._muscle_keys: dict[str, str] = {}
        recordings: list[Trial | Source] = [*trials, *sources]
        for recording in recordings:
            self._name_trial(recording)
            self._name_conditions(recording.conditions if isinstance(recording, Source) else recording.setup.conditions)
        for trial in trials:
            self._name_muscles(trial)
        for trial in trials:
            self._name_channels(trial)

    def numbered(self, kind: str, typed: object) -> str:
        """Such as "muscle 2" for the second one that is asked for."""
        numbers = self._numbers.setdefault(kind, {})
        return f"{kind} {numbers.setdefault(typed, len(numbers) + 1)}"

    def trial(self, recording: Trial | Source) -> str:
        return self.numbered("Trial", (recording.name, recording.checksum))

    def text(self, text: str) -> str:
        # A trial called "walk" or "1" is meant only where the analyses name trials: in a list that opens a warning.
        opening = re.match(r"(.+?)(?=: | is left out)", text)
        names = opening[1].split(", ") if opening else []
        if opening and any(name in self._ordinary_trials for name in names):
            listed = ", ".join(self._ordinary_trials.get(name) or self._safe(name) for name in names)
            return listed + self._safe(text[opening.end() :])
        return self._safe(text)

    def name(self, kind: str, name: str) -> str:
        """For a name by which things are matched: two that differ still do."""
        return name if self._safe(name) == name else self.numbered(kind, name)

    def key(self, key: str) -> str:
        """A muscle's own key keeps its general part, by which the plots find it."""
        for muscle in sorted(self._muscle_keys, key=len, reverse=True):
            general = key.removesuffix(f"_{muscle}")
            if general != key and self._safe(general) == general:
                return f"{general}_{self._muscle_keys[muscle]}"
        return self.name("item", key).replace(" ", "_")

    def conditions(self, stated: Conditions) -> Conditions:
        normal = vars(stated.normal())
        texts = {}
        for field, choices in CONDITION_CHOICES.items():
            if getattr(stated, field):
                texts[field] = normal[field] if normal[field] in choices else self.numbered("type", normal[field])
        for field, known in _KNOWN_CONDITIONS.items():
            texts[field] = normal[field] if normal[field] in known else self.numbered("type", normal[field])
        plain = Conditions(added_load_kg=stated.added_load_kg, maximal_contraction=stated.maximal_contraction)
        return replace(plain, **texts)  # type: ignore[arg-type]

    def setting(self, analysis: str, name: str, value: Scalar) -> Scalar:
        """A typed text stays only if the analysis offers it, or if it is ordinary."""
        if not isinstance(value, str):
            return value
        info = declared_settings(analysis).get(name)
        offered = (info.default, *info.choices) if info else ()
        if value in (*offered, self._published_controls) or self._safe.is_ordinary(value):
            return value
        stand_in = self.numbered("typed text", value)
        self._safe.stand_in(value, stand_in)
        return stand_in

    def settings(self, analysis: str, settings: Mapping[str, Scalar]) -> dict[str, Scalar]:
        return {self.key(name): self.setting(analysis, name, value) for name, value in settings.items()}

    def _name_trial(self, recording: Trial | Source) -> None:
        title = self.trial(recording)
        if len(words_of(recording.name)) == 1 and self._safe.is_ordinary(recording.name):
            self._ordinary_trials.setdefault(recording.name, title)
        else:
            self._safe.stand_in(recording.name, title)

    def _name_conditions(self, stated: Conditions) -> None:
        for field in _KNOWN_CONDITIONS:
            # As a title or a warning words it, such as "aid: Mr Long's cane".
            typed = Conditions(**{field: getattr(stated, field)})
            if typed.describe():
                self._safe.stand_in(typed.describe(), self.conditions(typed).describe())

    def _name_muscles(self, trial: Trial) -> None:
        for muscle in named(trial.find(Role.EMG)):
            if self._safe.is_ordinary(muscle.name):
                continue
            stand_in = self.numbered("unnamed muscle", muscle.key)
            self._muscle_keys[muscle.key] = "_".join(words_of(stand_in))
            self._safe.stand_in(muscle.name, stand_in)
            self._safe.stand_in(muscle.label, muscle_label(stand_in, muscle.side))

    def _name_channels(self, trial: Trial) -> None:
        for channel in trial.channels:
            if not self._safe.is_ordinary(channel.name):
                self._safe.stand_in(channel.name, self.numbered("signal", channel.name))
