"""A trial's perturbation onsets: found, typed or dragged."""

import re
from dataclasses import dataclass

from gaitlab.api import Mark, Message, NotAvailable, Role, Term, Trial, parameter, posture

# Projects store a dragged onset under its mark's key, so this must never change, whatever the labels say.
_MARK_KEY = "Perturbation {}"
_NUMBER_IN_KEY = re.compile(_MARK_KEY.format(r"(\d{1,4})"))
_CHANNEL_SOURCES = ("accelerometer", "trigger")
_SOURCES = (*_CHANNEL_SOURCES, "event", "shear")


@dataclass(frozen=True)
class Parameters(posture.PlateSettings):
    onset_from: str = parameter(
        "auto",
        "Onset from",
        "What marks a perturbation. With auto it is the first of these that shows one.",
        choices=("auto", *_SOURCES),
    )
    onset_channel: str = parameter(
        "",
        "Onset channel",
        "The name of the accelerometer or trigger to use. Leave it empty to have one chosen.",
        per_trial=True,
    )
    least_gap_s: float = parameter(
        posture.pushes.GAP_S,
        "Least time between perturbations",
        "Whatever follows an onset sooner than this, such as a platform braking, belongs to the same perturbation.",
        unit="s",
        minimum=0.5,
        maximum=60,
    )
    onset_times: str = parameter(
        "",
        "Onsets set by hand",
        "Times in seconds, such as '2.05 6.4', to use in place of those detected. Leave it empty to detect them.",
        per_trial=True,
    )


def find_onsets(
    trial: Trial, support: posture.Support | None, parameters: Parameters
) -> tuple[tuple[Mark, ...], str, list[str]]:
    """The marks in the chosen span, what gave them, and warnings. Raises NotAvailable.

    They are numbered over the whole recording, so that a dragged one keeps its key when the span changes.
    """
    typed = _typed(parameters.onset_times, trial.duration_s)
    found = posture.pushes.Pushes(typed, "typed times") if typed else _detect(trial, support, parameters)
    warnings: list[str] = [Message("perturbation.typed")] if typed else []
    marks = {}
    for number, time_s in enumerate(found.times_s, 1):
        marks[number] = _mark(number, time_s, found.channel, edited=bool(typed))
    warnings += _apply_edits(trial, marks, found.channel)
    if not marks:
        cause = Message(f"perturbation.lacks_{parameters.onset_from}")
        raise NotAvailable(Message("perturbation.none_found", cause=cause))
    kept = tuple(mark for _, mark in sorted(marks.items()) if _is_chosen(trial, parameters, mark.time_s))
    if not kept:
        raise NotAvailable(Message("perturbation.none_in_span"))
    if found.source == "shear force" and not all(mark.edited for mark in kept):
        warnings.append(Message("perturbation.from_shear"))
    source: str = Term(found.source, "PushSource")
    if found.channel:
        source = Message("perturbation.source_channel", source=source, channel=found.channel)
    return kept, source, warnings


def named(mark: Mark) -> Message:
    """A perturbation's mark as it is named within a sentence."""
    return Message("perturbation.numbered", number=Message.of(mark.label).arguments["number"])


def is_perturbation(mark: Mark) -> bool:
    """As opposed to a muscle's onset."""
    return bool(_NUMBER_IN_KEY.fullmatch(mark.key))


def _mark(number: int, time_s: float, channel: str, edited: bool) -> Mark:
    return Mark(_MARK_KEY.format(number), Message("perturbation.label", number=number), time_s, channel, edited)


def _apply_edits(trial: Trial, marks: dict[int, Mark], channel: str) -> list[str]:
    """Put the dragged onsets into ``marks``, which are by number. Returns a warning for each."""
    warnings: list[str] = []
    for key, time_s in sorted(trial.setup.edits.onsets.items()):
        match = _NUMBER_IN_KEY.fullmatch(key)
        if not match:
            continue
        number = int(match[1])
        edited = _mark(number, time_s, channel, edited=True)
        if not 0 <= time_s < trial.duration_s:
            warnings.append(Message("perturbation.edit_ignored", moment=edited.label, time_s=time_s))
            continue
        if number in marks:
            detected_s = marks[number].time_s
            warnings.append(Message("balance.edited_from", moment=edited.label, time_s=time_s, detected_s=detected_s))
        else:
            warnings.append(Message("balance.edited", moment=edited.label, time_s=time_s))
        marks[number] = edited
    return warnings


def _is_chosen(trial: Trial, parameters: Parameters, time_s: float) -> bool:
    excluded = any(span.start_s <= time_s <= span.end_s for span in trial.setup.edits.excluded)
    return parameters.start_s <= time_s <= (parameters.end_s or trial.duration_s) and not excluded


def _detect(trial: Trial, support: posture.Support | None, parameters: Parameters) -> posture.pushes.Pushes:
    pushes, gap_s, name = posture.pushes, parameters.least_gap_s, parameters.onset_channel
    accelerometers, triggers = trial.find(Role.ACCELERATION), trial.find(Role.TRIGGER)
    if name:
        named = tuple(channel for channel in trial.channels if channel.name.casefold() == name.casefold())
        if not named:
            raise NotAvailable(Message("perturbation.no_channel", channel=name))
        accelerometers = tuple(channel for channel in named if channel.role is not Role.TRIGGER)
        triggers = named
    finders = {
        "accelerometer": lambda: pushes.from_accelerometers(accelerometers, support, gap_s),
        "trigger": lambda: pushes.from_triggers(triggers, support, gap_s),
        "event": lambda: pushes.from_events(trial, any_label=parameters.onset_from == "event"),
        "shear": lambda: pushes.from_shear(support, gap_s) if support else pushes.Pushes(),
    }
    if parameters.onset_from != "auto":
        return finders[parameters.onset_from]()
    for source in _CHANNEL_SOURCES if name else _SOURCES:
        found = finders[source]()
        if found.times_s:
            return found
    return pushes.Pushes() if name else pushes.from_events(trial, any_label=True)


def _typed(text: str, duration_s: float) -> tuple[float, ...]:
    """Times apart by spaces, semicolons or commas. A lone comma between digits could be either, so it is refused."""
    has_decimal_points = "." in text
    separators = r"[;\s,]+" if has_decimal_points else r"[;\s]+|,(?=\s)"
    parts = [part for part in re.split(separators, text) if part]
    try:
        times_s = sorted({float(part) for part in parts})
    except ValueError:
        raise NotAvailable(Message("perturbation.not_times", typed=text)) from None
    if not all(0 <= time_s < duration_s for time_s in times_s):
        raise NotAvailable(Message("perturbation.times_outside", typed=text, duration_s=duration_s))
    return tuple(times_s)
