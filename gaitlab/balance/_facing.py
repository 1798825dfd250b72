"""Which way a standing person faces, so that the lab's axes can be turned into front to back and side to side."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gaitlab.balance._labels import own_label
from gaitlab.balance._stance import DIRECTIONS, PlateSettings, longest, stands_in_span, support_of
from gaitlab.balance.centre_of_pressure import Support, usual_position
from gaitlab.balance.standing import settled
from gaitlab.contract import for_trial
from gaitlab.messages import Message, Term
from gaitlab.model import FEET, Array, Depends, Measure, NotAvailable, Role, Side, Trial

# All limits here are our choice.
_MOST_ASKEW_DEG = 20.0  # by then a third (the sine) of each direction's sway shows in the other
_SHORTEST_FOOT_M = 0.05  # heel and toe markers that are closer than this point nowhere
_SWAY_STEP_S = 0.2  # the sway is taken in steps this long, to leave out the plate's noise
_MOST_OUTSIDE_FEET_CM = 8.0  # beyond the heel and toe markers, which leaves room for the toes and the feet's width


@dataclass(frozen=True)
class Facing:
    """The lab ``axis`` along which the person faces, such as "+x". ``guessed_from`` is empty when it is known.

    Sway alone may suggest the axis, but never which end of it is the front: ``signed`` is then false. ``askew_deg`` is
    how far the feet point away from the axis. ``outside_feet_cm`` is not 0 if the plate puts the resting centre of
    pressure that far outside the feet: no direction is then given.
    """

    axis: str
    guessed_from: str = ""
    signed: bool = True
    askew_deg: float = 0.0
    outside_feet_cm: float = 0.0

    @property
    def vector(self) -> Array:
        """The forward direction as a unit vector (x, y) in the lab's axes."""
        return np.array(DIRECTIONS[self.axis])

    def to_body_cm(self, lab_m: Array) -> Array:
        """The lab positions ``lab_m``, shape (..., 2) in m, as (forward, right) in cm."""
        x, y = DIRECTIONS[self.axis]
        return 100 * lab_m @ np.array([[x, y], [y, -x]])

    @property
    def names(self) -> tuple[str, str]:
        """What to call the two columns of ``to_body_cm``, claiming no more than is known."""
        if self.outside_feet_cm:
            return "One axis of the plate, direction not known", "Its other axis, direction not known"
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
        """The ``measures``, of which those that depend on a guessed direction say so.

        With only the sway to go by, they leave page one. With a plate in the wrong place, they are not available.
        """
        return tuple(self._qualified(measure) for measure in measures)

    def _qualified(self, measure: Measure) -> Measure:
        if not self.guessed_from or Depends.FACING not in measure.depends_on:
            return measure
        if self.outside_feet_cm:
            return replace(measure, value=None, reason=Message("balance.no_direction"), main=False)
        label = Message("balance.direction_guessed", label=own_label(measure))
        return replace(measure, label=label, main=measure.main and self.signed, direction_guessed=True)

    @property
    def warnings(self) -> tuple[str, ...]:
        """A message if the direction is guessed, askew or not known."""
        if self.outside_feet_cm:
            return (Message("balance.outside_feet", distance_cm=self.outside_feet_cm),)
        if self.askew_deg > _MOST_ASKEW_DEG:
            return (Message("balance.askew", askew_deg=self.askew_deg, axis=Term(self.axis)),)
        if not self.guessed_from:
            return ()
        if self.signed:
            return (Message("balance.guessed", axis=Term(self.axis), evidence=self.guessed_from),)
        return (Message("balance.axis_guessed", axis=Term(self.axis[1]), evidence=self.guessed_from),)


def facing(
    trial: Trial, support: Support, settings: PlateSettings, quiet: slice, guess: Facing | None = None
) -> Facing:
    """Which way the person of the ``trial`` faces during ``quiet``, a slice of the samples of ``support``.

    It comes from the ``settings``, the foot markers, the format or a plate under each foot. Failing those it is
    ``guess``, or a guess from the sway.
    """
    outside_cm = _outside_feet_cm(trial, support, quiet)
    if outside_cm > _MOST_OUTSIDE_FEET_CM:
        # The plate and the markers disagree, so neither the feet nor a lab axis says which way the plate's path goes.
        axis = Facing(settings.forward, Message("balance.from_settings")) if settings.forward != "auto" else guess
        return replace(axis or _from_sway(_sway_shares(support, quiet)), signed=False, outside_feet_cm=outside_cm)
    if settings.forward != "auto":
        return Facing(settings.forward)
    known = _from_foot_markers(trial, support, quiet) or _from_format(support) or _from_plate_sides(support)
    if known:
        return known
    if guess and guess.signed:
        return guess
    return _from_plates_side_by_side(support) or guess or _from_sway(_sway_shares(support, quiet))


def common_guess(trials: Sequence[Trial], settings: PlateSettings) -> Facing | None:
    """One guess from the sway of all of a visit's ``trials``, so that their directions are not mixed when averaged.

    ``settings`` choose the plates and the span. None if no guess is needed, or there is only one trial.
    """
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
    """The lab axis, such as "-y", that is nearest to a ``direction`` (x, y)."""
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


def _outside_feet_cm(trial: Trial, support: Support, quiet: slice) -> float:
    """How far the resting COP lies outside the box around both feet's heel and toe markers; 0 if that is not known."""
    # A plate whose place the file does not give has its COP in its own axes.
    if support.no_cop or any(plate.centre is None for plate in support.plates):
        return 0.0
    stands = support.stands(quiet.start, quiet.stop)
    if not stands:
        return 0.0
    stand = longest(stands)
    start_s, end_s = support.time_s(stand.start), support.time_s(stand.stop)
    places = [_marker_position(trial, side, site, start_s, end_s) for side in FEET for site in ("heel", "toe")]
    seen = np.array([place for place in places if place is not None])
    if len(seen) < len(places):
        return 0.0
    cop = np.median(support.cop[stand], axis=0)
    nearest = np.clip(cop, seen.min(axis=0), seen.max(axis=0))
    return 100 * float(np.linalg.norm(cop - nearest))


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
    return Facing("+y" if apart_x > apart_y else "+x", Message("balance.from_plates"), signed=False)


def _sway_shares(support: Support, quiet: slice) -> Array:
    """The shares of the COP's travel along x and along y."""
    stride = max(1, round(_SWAY_STEP_S * support.rate_hz))
    steps = np.diff(support.cop[quiet][::stride], axis=0)
    travel = np.nansum(np.abs(steps), axis=0)
    return travel / (travel.sum() or 1.0)


def _from_sway(shares: Array) -> Facing:
    """With the feet apart, people sway more from front to back than from side to side."""
    return Facing("+y" if shares[1] > shares[0] else "+x", Message("balance.from_sway"), signed=False)
