"""From a trial's plates and the user's settings to the stretches of standing that are analysed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.balance.centre_of_pressure import Support, name_plates, net_support, plates_stood_on
from gaitlab.contract import parameter
from gaitlab.model import NotAvailable, Trial
from gaitlab.model.units import GRAVITY_M_S2

DIRECTIONS = {"+x": (1.0, 0.0), "-x": (-1.0, 0.0), "+y": (0.0, 1.0), "-y": (0.0, -1.0)}
_MOST_MASS_ERROR = 0.25  # as a share: more than clothes or an old entry in the record explain


@dataclass(frozen=True)
class PlateSettings:
    """The settings that all balance analyses have. Subclass it to add your own."""

    plate: int = parameter(
        0,
        "Force plate",
        "The plate's number. 0 combines the plates that the person stands on.",
        minimum=0,
        per_trial=True,
    )
    forward: str = parameter(
        "auto",
        "Forward direction",
        "The lab axis along which the person faces, with z pointing up. With auto it comes from the file or the "
        "feet, or else is guessed with a warning.",
        choices=("auto", *DIRECTIONS),
        per_trial=True,
    )
    start_s: float = parameter(
        0.0, "From", "Where the analysis starts in the recording.", unit="s", minimum=0, per_trial=True
    )
    end_s: float = parameter(
        0.0, "To", "Where the analysis ends. 0 is the recording's end.", unit="s", minimum=0, per_trial=True
    )
    lowpass_hz: float = parameter(
        20.0, "Low-pass filter", "Smooths the plate's signals. 0 turns it off.", unit="Hz", minimum=0, maximum=500
    )


def support_of(trial: Trial, settings: PlateSettings, first: bool = False) -> Support:
    """The net force and centre of pressure of the chosen plates. Raises NotAvailable.

    Unless one is chosen, they are those stood on for longest, or with ``first`` those stood on first.
    """
    check_span(trial, settings)
    if not settings.plate:
        plates = plates_stood_on(trial.plates, settings.start_s, settings.end_s or np.inf, first)
        return net_support(plates, settings.lowpass_hz)
    chosen = [plate for plate in trial.plates if plate.number == settings.plate]
    if not chosen:
        there = name_plates(trial.plates) if trial.plates else "none"
        raise NotAvailable(f"there is no plate {settings.plate}; this recording has {there}")
    return net_support(chosen[:1], settings.lowpass_hz)


def check_span(trial: Trial, settings: PlateSettings) -> None:
    if 0 < settings.end_s <= settings.start_s:
        raise NotAvailable(f"the time span ends ({settings.end_s:g} s) before it starts ({settings.start_s:g} s)")
    if settings.start_s >= trial.duration_s:
        raise NotAvailable(f"the time span starts after the recording's end ({trial.duration_s:.1f} s)")


def stands_in_span(trial: Trial, support: Support, settings: PlateSettings) -> list[slice]:
    """The stretches on the plates that lie within the chosen span and that the assessor has not excluded."""
    last = support.index(settings.end_s) if settings.end_s else None
    stands = support.stands(support.index(settings.start_s), last)
    for span in trial.setup.edits.excluded:
        stands = _without(stands, support.index(span.start_s), support.index(span.end_s))
    if not stands:
        raise NotAvailable(f"nobody stands on {name_plates(support.plates)} in the chosen time span")
    return stands


def longest(parts: Sequence[slice]) -> slice:
    return max(parts, key=lambda part: part.stop - part.start)


def support_warnings(trial: Trial, support: Support, stand: slice) -> list[str]:
    """Signs that the plates do not carry the whole person, or that their units are wrong."""
    name = name_plates(support.plates)
    loaded = plates_stood_on(trial.plates, support.time_s(stand.start), support.time_s(stand.stop))
    others_loaded = {plate.number for plate in loaded} - {plate.number for plate in support.plates}
    others_unknown = np.isnan(support.weight_n) and len(trial.plates) > 1
    if others_loaded or others_unknown:
        return [f"Only {name} is analysed; a foot on another plate is not counted."]
    if not trial.person.mass_kg:
        return []
    carried_kg = support.weight_n / GRAVITY_M_S2
    mass_kg = trial.person.mass_kg + trial.setup.conditions.added_load_kg
    if abs(carried_kg / mass_kg - 1) > _MOST_MASS_ERROR:
        return [
            f"The load on {name} is {carried_kg:.0f} kg, but the person weighs {mass_kg:.0f} kg. If a foot was "
            "off the plate or the person leant on something, this is not the whole body's centre of pressure."
        ]
    return []


def _without(stands: Sequence[slice], first: int, last: int) -> list[slice]:
    parts = []
    for stand in stands:
        parts.append(slice(stand.start, min(stand.stop, first)))
        parts.append(slice(max(stand.start, last), stand.stop))
    return [part for part in parts if part.stop > part.start]
