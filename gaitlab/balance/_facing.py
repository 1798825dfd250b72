"""Which way a standing person faces, so that the lab's axes can be turned into front to back and side to side."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.balance._stance import DIRECTIONS, PlateSettings, longest, stands_in_span, support_of
from gaitlab.balance.centre_of_pressure import Support, usual_position
from gaitlab.balance.standing import settled
from gaitlab.contract import for_trial
from gaitlab.model import FEET, Array, Depends, Measure, NotAvailable, Role, Side, Trial

_MOST_ASKEW_DEG = 20.0  # by then a third (the sine) of each direction's sway shows in the other
_SHORTEST_FOOT_M = 0.05  # heel and toe markers that are closer than this point nowhere
_SWAY_STEP_S = 0.2  # over steps this long, the body's sway outweighs the plate's noise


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

    @property
    def note(self) -> str:
        """The end of a label that depends on the direction; empty when that is known."""
        return " (direction guessed)" if self.guessed_from else ""

    def qualified(self, measures: Sequence[Measure]) -> tuple[Measure, ...]:
        """After a guess, the measures that depend on it say so. With only the sway to go by, they leave page one."""
        return tuple(self._qualified(measure) for measure in measures)

    def _qualified(self, measure: Measure) -> Measure:
        if not self.guessed_from or Depends.FACING not in measure.depends_on:
            return measure
        main = measure.main and self.signed
        return replace(measure, label=measure.label + self.note, main=main, direction_guessed=True)

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.askew_deg > _MOST_ASKEW_DEG:
            return (
                f"The feet point {self.askew_deg:.0f}° away from the forward direction ({self.axis}), so the "
                "front-to-back and side-to-side measures are partly mixed.",
            )
        if not self.guessed_from:
            return ()
        direction = self.axis if self.signed else f"along {self.axis[1]}"
        return (
            f"The forward direction ({direction}) was guessed from {self.guessed_from}. If it is wrong, front, back, "
            "left and right are mixed up: choose it in the settings.",
        )


def facing(
    trial: Trial, support: Support, settings: PlateSettings, quiet: slice, guess: Facing | None = None
) -> Facing:
    """From the setting, foot markers, the format or a plate under each foot; else ``guess``, or one from the sway."""
    if settings.forward != "auto":
        return Facing(settings.forward)
    known = _from_foot_markers(trial, support, quiet) or _from_format(support) or _from_plate_sides(support)
    if known:
        return known
    if guess and guess.signed:
        return guess
    return _from_plates_side_by_side(support) or guess or _from_sway(_sway_shares(support, quiet))


def common_guess(trials: Sequence[Trial], settings: PlateSettings) -> Facing | None:
    """One guess from the sway of all of a visit's trials, so that their directions are not mixed when averaged."""
    if len(trials) < 2:
        return None
    shares = []
    for trial in trials:
        with suppress(NotAvailable):
            own = for_trial(settings, trial)
            support = support_of(trial, own)
            stand = longest(stands_in_span(trial, support, own))
            if facing(trial, support, own, stand).guessed_from:
                shares.append(_sway_shares(support, settled(support, stand)))
    return _from_sway(np.sum(shares, axis=0)) if shares else None


def nearest_axis(direction: Array) -> str:
    return max(DIRECTIONS, key=lambda axis: float(np.dot(DIRECTIONS[axis], direction)))


def _from_foot_markers(trial: Trial, support: Support, quiet: slice) -> Facing | None:
    start_s, end_s = support.time_s(quiet.start), support.time_s(quiet.stop)
    feet = []
    for side in FEET:
        heel = _marker_position(trial, side, "heel", start_s, end_s)
        toe = _marker_position(trial, side, "toe", start_s, end_s)
        if heel is not None and toe is not None:
            feet.append(toe - heel)
    if not feet:
        return None
    pointing = np.mean(feet, axis=0)
    length_m = np.linalg.norm(pointing)
    if length_m <= _SHORTEST_FOOT_M:
        return None
    axis = nearest_axis(pointing)
    cosine = min(1.0, float(np.dot(pointing, DIRECTIONS[axis]) / length_m))
    return Facing(axis, askew_deg=float(np.degrees(np.arccos(cosine))))


def _marker_position(trial: Trial, side: Side, site: str, start_s: float, end_s: float) -> Array | None:
    """Where the marker usually is over the floor, between those times."""
    markers = trial.find(Role.MARKER, side, site)
    if not markers:
        return None
    marker = markers[0]
    in_time = (marker.times_s >= start_s) & (marker.times_s <= end_s)
    seen = in_time & np.isfinite(marker.data).all(axis=1)
    return np.median(marker.data[seen, :2], axis=0) if seen.any() else None


def _from_format(support: Support) -> Facing | None:
    return next((Facing(plate.forward) for plate in support.plates if plate.forward), None)


def _from_plate_sides(support: Support) -> Facing | None:
    """Forward is a quarter turn to the left from the line that runs from the left foot to the right."""
    left = next((plate for plate in support.plates if plate.side is Side.LEFT), None)
    right = next((plate for plate in support.plates if plate.side is Side.RIGHT), None)
    if left is None or right is None or support.no_cop:
        return None
    x, y = usual_position(right) - usual_position(left)
    return Facing(nearest_axis(np.array([-y, x]))) if np.isfinite(x + y) else None


def _from_plates_side_by_side(support: Support) -> Facing | None:
    if len(support.plates) != 2 or support.no_cop:
        return None
    apart_x, apart_y = np.abs(usual_position(support.plates[0]) - usual_position(support.plates[1]))
    return Facing("+y" if apart_x > apart_y else "+x", "the two plates lying side by side", signed=False)


def _sway_shares(support: Support, quiet: slice) -> Array:
    """The shares of the COP's travel along x and along y."""
    stride = max(1, round(_SWAY_STEP_S * support.rate_hz))
    steps = np.diff(support.cop[quiet][::stride], axis=0)
    travel = np.nansum(np.abs(steps), axis=0)
    return travel / (travel.sum() or 1.0)


def _from_sway(shares: Array) -> Facing:
    """With the feet apart, people sway more from front to back than from side to side."""
    return Facing("+y" if shares[1] > shares[0] else "+x", "the axis with the most sway", signed=False)
