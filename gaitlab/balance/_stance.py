"""From a trial's plates and the user's settings to the stretches of standing that are analysed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.balance.centre_of_pressure import Support, name_plates, net_support, plates_stood_on
from gaitlab.contract import parameter
from gaitlab.messages import Message
from gaitlab.model import NotAvailable, Trial
from gaitlab.model.units import GRAVITY_M_S2

DIRECTIONS = {"+x": (1.0, 0.0), "-x": (-1.0, 0.0), "+y": (0.0, 1.0), "-y": (0.0, -1.0)}
_MOST_MASS_ERROR = 0.25  # our choice, as a share of the mass


@dataclass(frozen=True)
class PlateSettings:
    """The settings that all balance analyses have. Subclass it to add your own.

    ``plate`` is a plate's number, or 0 for those stood on. ``forward`` is a lab axis such as "+x", or "auto".
    ``start_s`` and ``end_s`` bound the time analysed (0 is the end), and ``lowpass_hz`` smooths the signals (0 is off).
    """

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
    """The net force and centre of pressure of the plates of the ``trial`` that the ``settings`` choose.

    Unless one is chosen, they are those stood on for longest, or with ``first`` those stood on first. Raises
    NotAvailable.
    """
    check_span(trial, settings)
    if not settings.plate:
        plates = plates_stood_on(trial.plates, settings.start_s, settings.end_s or np.inf, first)
        return net_support(plates, settings.lowpass_hz)
    chosen = [plate for plate in trial.plates if plate.number == settings.plate]
    if not chosen:
        if not trial.plates:
            raise NotAvailable(Message("balance.no_plates", number=settings.plate))
        raise NotAvailable(Message("balance.no_such_plate", number=settings.plate, plates=name_plates(trial.plates)))
    return net_support(chosen[:1], settings.lowpass_hz)


def check_span(trial: Trial, settings: PlateSettings) -> None:
    """Raise NotAvailable if the time span of the ``settings`` is reversed or lies beyond the ``trial``."""
    if 0 < settings.end_s <= settings.start_s:
        raise NotAvailable(Message("balance.span_reversed", end_s=settings.end_s, start_s=settings.start_s))
    if settings.start_s >= trial.duration_s:
        raise NotAvailable(Message("balance.span_too_late", duration_s=trial.duration_s))


def stands_in_span(trial: Trial, support: Support, settings: PlateSettings) -> list[slice]:
    """The stretches on the plates, as slices of the samples of ``support``, within the span of the ``settings``.

    What the assessor excluded from the ``trial`` is left out. Raises NotAvailable if nothing is left.
    """
    last = support.index(settings.end_s) if settings.end_s else None
    stands = support.stands(support.index(settings.start_s), last)
    for span in trial.setup.edits.excluded:
        stands = _without(stands, support.index(span.start_s), support.index(span.end_s))
    if not stands:
        raise NotAvailable(Message("balance.nobody_in_span", plates=name_plates(support.plates)))
    return stands


def longest(parts: Sequence[slice]) -> slice:
    """The longest of the ``parts``, which are slices of samples."""
    return max(parts, key=lambda part: part.stop - part.start)


def support_warnings(trial: Trial, support: Support, stand: slice) -> list[str]:
    """Signs that the plates of ``support`` do not carry the whole person of the ``trial``, or have wrong units.

    ``stand`` is the slice of samples to look at.
    """
    name = name_plates(support.plates)
    loaded = plates_stood_on(trial.plates, support.time_s(stand.start), support.time_s(stand.stop))
    others_loaded = {plate.number for plate in loaded} - {plate.number for plate in support.plates}
    others_unknown = np.isnan(support.weight_n) and len(trial.plates) > 1
    if others_loaded or others_unknown:
        return [Message("balance.other_plate", plates=name)]
    if not trial.person.mass_kg:
        return []
    carried_kg = support.weight_n / GRAVITY_M_S2
    mass_kg = trial.person.mass_kg + trial.setup.conditions.added_load_kg
    if abs(carried_kg / mass_kg - 1) > _MOST_MASS_ERROR:
        return [Message("balance.wrong_load", plates=name, carried_kg=carried_kg, mass_kg=mass_kg)]
    return []


def _without(stands: Sequence[slice], first: int, last: int) -> list[slice]:
    parts = []
    for stand in stands:
        parts.append(slice(stand.start, min(stand.stop, first)))
        parts.append(slice(max(stand.start, last), stand.stop))
    return [part for part in parts if part.stop > part.start]
