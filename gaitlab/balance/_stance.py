"""From a trial's plates and the user's settings to the centre of pressure in the person's own directions."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.balance.centre_of_pressure import (
    Support,
    name_plates,
    net_support,
    plates_stood_on,
    settled,
    usual_position,
)
from gaitlab.contract import for_trial, parameter
from gaitlab.model import FEET, Array, ForcePlate, Measure, NotAvailable, Role, Side, Trial
from gaitlab.model.units import GRAVITY_M_S2

DIRECTIONS = {"+x": (1.0, 0.0), "-x": (-1.0, 0.0), "+y": (0.0, 1.0), "-y": (0.0, -1.0)}
_MOST_ASKEW_DEG = 20.0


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


@dataclass(frozen=True)
class Facing:
    """The lab axis along which the person faces. ``guessed_from`` is empty when it is known.

    Sway alone may suggest the axis, but never which end of it is the front: ``signed`` is then false.
    """

    axis: str
    guessed_from: str = ""
    signed: bool = True
    askew_deg: float = 0.0

    @property
    def vector(self) -> Array:
        return np.array(DIRECTIONS[self.axis])

    def to_body_cm(self, lab_m: Array) -> Array:
        """Lab positions (..., 2) in m as (forward, right) in cm."""
        x, y = DIRECTIONS[self.axis]
        return 100 * lab_m @ np.array([[x, y], [y, -x]])

    @property
    def names(self) -> tuple[str, str]:
        """What to call the two columns of ``to_body_cm``, claiming no more than is known."""
        if self.signed:
            doubt = ", guessed" if self.guessed_from else ""
            return f"Forward (+) or back{doubt}", f"Right (+) or left{doubt}"
        across = "-y" if self.axis == "+x" else "+x"
        return f"Along {self.axis}, probably front to back", f"Along {across}, probably side to side"

    def qualified(self, measures: Sequence[Measure]) -> tuple[Measure, ...]:
        """After a guess, the measures that depend on it say so. With only the sway to go by, they leave page one."""
        return tuple(
            replace(measure, label=f"{measure.label} (direction guessed)", main=measure.main and self.signed)
            if self.guessed_from and (measure.key.endswith(("_ap", "_ml")) or measure.key == "swing_side")
            else measure
            for measure in measures
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.askew_deg > _MOST_ASKEW_DEG:
            return (
                f"The feet point {self.askew_deg:.0f}° away from the forward direction ({self.axis}), so the "
                "front-to-back and side-to-side measures are partly mixed.",
            )
        text = (
            f"The forward direction ({self.axis if self.signed else 'along ' + self.axis[1]}) was guessed from "
            f"{self.guessed_from}. If it is wrong, front, back, left and right are mixed up: choose it in the settings."
        )
        return (text,) if self.guessed_from else ()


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
    stands = support.stands(support.index(settings.start_s), support.index(settings.end_s) if settings.end_s else None)
    for span in trial.setup.edits.excluded:
        first, last = support.index(span.start_s), support.index(span.end_s)
        halves = [(slice(s.start, min(s.stop, first)), slice(max(s.start, last), s.stop)) for s in stands]
        stands = [half for pair in halves for half in pair if half.stop > half.start]
    if not stands:
        raise NotAvailable(f"nobody stands on {name_plates(support.plates)} in the chosen time span")
    return stands


def support_warnings(trial: Trial, support: Support, stand: slice) -> list[str]:
    """Signs that the plates do not carry the whole person, or that their units are wrong."""
    warnings, name = [], name_plates(support.plates)
    span_s = support.time_s(stand.start), support.time_s(stand.stop)
    used = {plate.number for plate in support.plates}
    others = [plate for plate in plates_stood_on(trial.plates, *span_s) if plate.number not in used]
    if others or (np.isnan(support.weight_n) and len(trial.plates) > 1):
        warnings.append(f"Only {name} is analysed; a foot on another plate is not counted.")
    elif trial.person.mass_kg:
        carried_kg, mass_kg = (
            support.weight_n / GRAVITY_M_S2,
            trial.person.mass_kg + trial.setup.conditions.added_load_kg,
        )
        if abs(carried_kg / mass_kg - 1) > 0.25:
            warnings.append(
                f"The load on {name} is {carried_kg:.0f} kg, but the person weighs {mass_kg:.0f} kg. If a foot was "
                "off the plate or the person leant on something, this is not the whole body's centre of pressure."
            )
    return warnings


def facing(
    trial: Trial, support: Support, settings: PlateSettings, quiet: slice, guess: Facing | None = None
) -> Facing:
    """From the setting, foot markers, the format or a plate under each foot; else ``guess``, or one from the sway."""
    if settings.forward != "auto":
        return Facing(settings.forward)
    feet = _heels_to_toes(trial, support.time_s(quiet.start), support.time_s(quiet.stop))
    if feet is not None and (length := np.linalg.norm(feet)) > 0.05:
        axis = nearest_axis(feet)
        cosine = min(1.0, float(np.dot(feet, DIRECTIONS[axis]) / length))
        return Facing(axis, askew_deg=float(np.degrees(np.arccos(cosine))))
    if fixed := next((plate.forward for plate in support.plates if plate.forward), None):
        return Facing(fixed)
    if (across := _across(support)) is not None:
        return Facing(nearest_axis(across))
    if guess is not None and guess.signed:
        return guess
    if len(support.plates) == 2 and not support.no_cop:
        between = usual_position(support.plates[0]) - usual_position(support.plates[1])
        return Facing("+y" if abs(between[0]) > abs(between[1]) else "+x", "the two plates lying side by side", False)
    return guess or _livelier(_sway_shares(support, quiet))


def common_guess(trials: Sequence[Trial], settings: PlateSettings) -> Facing | None:
    """One guess from the sway of all of a visit's trials, so that their directions are not mixed when averaged."""
    shares = []
    for trial in trials if len(trials) > 1 else ():
        with suppress(NotAvailable):
            own = for_trial(settings, trial)
            support = support_of(trial, own)
            stand = max(stands_in_span(trial, support, own), key=lambda part: part.stop - part.start)
            if facing(trial, support, own, stand).guessed_from:
                shares.append(_sway_shares(support, settled(support, stand)))
    return _livelier(np.sum(shares, axis=0)) if shares else None


def _sway_shares(support: Support, quiet: slice) -> Array:
    travel = np.nansum(np.abs(np.diff(support.cop[quiet][:: max(1, round(0.2 * support.rate_hz))], axis=0)), axis=0)
    return travel / (travel.sum() or 1.0)


def _livelier(shares: Array) -> Facing:
    return Facing(("+x", "+y")[int(np.argmax(shares))], "the axis with the most sway", signed=False)


def nearest_axis(direction: Array) -> str:
    return max(DIRECTIONS, key=lambda axis: float(np.dot(DIRECTIONS[axis], direction)))


def _plate_under(support: Support, side: Side) -> ForcePlate | None:
    return next((plate for plate in support.plates if plate.side is side), None)


def _heels_to_toes(trial: Trial, start_s: float, end_s: float) -> Array | None:
    feet = []
    for side in FEET:
        ends = []
        for site in ("heel", "toe"):
            for marker in trial.find(Role.MARKER, side, site)[:1]:
                seen = (marker.times_s >= start_s) & (marker.times_s <= end_s) & np.isfinite(marker.data).all(axis=1)
                ends += [np.median(marker.data[seen, :2], axis=0)] if seen.any() else []
        feet += [ends[1] - ends[0]] if len(ends) == 2 else []
    return np.mean(feet, axis=0) if feet else None


def _across(support: Support) -> Array | None:
    """Forward is a quarter turn to the left from the line that runs from the left foot to the right."""
    left, right = (_plate_under(support, side) for side in FEET)
    if left is None or right is None or support.no_cop:
        return None
    x, y = usual_position(right) - usual_position(left)
    return np.array([-y, x]) if np.isfinite(x + y) else None
