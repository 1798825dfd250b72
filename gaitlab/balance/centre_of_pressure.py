"""The centre of pressure (COP) of one plate or the net of several, and the time for which someone stands on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.balance._empty_plates import UNLOADED_N, nobody_there, only_offsets
from gaitlab.dsp.filters import lowpass, moving_mean, runs
from gaitlab.dsp.resampling import bridge_gaps, sample_at
from gaitlab.messages import Message
from gaitlab.model import Array, ForcePlate, NotAvailable

# All limits here are our choice.
LIGHTEST_N = 80.0  # the weight of the lightest person who stands; less is an offset or an object
LONGEST_DROPOUT_S = 0.1  # a gap up to this long is filled with a straight line
_LOAD_SMOOTHING_S = 0.1  # takes out a plate's ringing and noise
_NARROWEST_STANCE_M = 0.05  # two feet are never closer
# Shares of the weight.
_PRESENT_SHARE = 0.15  # under less, the person has left the plates
_LEAVING_SHARE = 0.7  # a stand whose last moment carries less ends in a step
_LAST_MOMENT_S = 0.02

# Choosing the plates:
_GRID_HZ = 20.0
_FOOT_SHARE = 0.05  # of the most loaded plate's load; a plate with less carries no foot
# The person stands once the total load has stayed within this share of itself for this time.
_STEADY_SHARE = 0.06
_STEADY_S = 0.8


@dataclass(frozen=True, eq=False)
class Support:
    """What the ``plates`` bear together: the net ``force`` (n, 3; N, unfiltered) and ``cop`` (n, 2; m) in lab axes.

    Both are NaN while nobody is there. ``weight_n`` is the usual vertical force. A file that has only the COP has NaN
    for ``force`` and ``weight_n``. One that has only forces has NaN for ``cop``, and the reason in ``no_cop``.
    """

    plates: tuple[ForcePlate, ...]
    force: Array
    cop: Array
    weight_n: float
    no_cop: str = ""

    @property
    def rate_hz(self) -> float:
        """The samples a second of ``force`` and ``cop``."""
        return self.plates[0].rate_hz

    def time_s(self, index: float) -> float:
        """The trial's time in s at the sample ``index``."""
        return float(self.plates[0].start_s + index / self.rate_hz)

    def index(self, time_s: float) -> int:
        """The sample nearest to ``time_s``, from 0 to the length."""
        return round(float(np.clip((time_s - self.plates[0].start_s) * self.rate_hz, 0, len(self.cop))))

    def stands(self, first: int = 0, last: int | None = None) -> list[slice]:
        """The unbroken stretches in which the plates bear weight, from sample ``first`` to ``last``, in time order."""
        known = self.force[:, 2:] if self.no_cop else self.cop
        there = np.isfinite(known[first:last]).all(axis=1)
        return [slice(first + start, first + stop) for start, stop in runs(np.asarray(there)).tolist()]

    def unloads_after(self, stand: slice) -> bool:
        """Whether the ``stand`` ends with the weight leaving gradually, as in a step and unlike in a dropout."""
        samples = max(1, round(_LAST_MOMENT_S * self.rate_hz))
        last_loads_n = self.force[stand, 2][-samples:]
        return bool(np.min(last_loads_n) < _LEAVING_SHARE * self.weight_n)

    def unsteadiness(self, stand: slice) -> Array:
        """For each sample of the ``stand``, how far the vertical force is from the weight, as a share of it.

        It is a mean over 0.1 s, and 0 where the force is not known.
        """
        excess = np.nan_to_num(self.force[stand, 2] / self.weight_n - 1)
        return np.abs(moving_mean(excess, _LOAD_SMOOTHING_S * self.rate_hz))


def plates_stood_on(
    plates: Sequence[ForcePlate], start_s: float = 0.0, end_s: float = np.inf, first: bool = False
) -> tuple[ForcePlate, ...]:
    """The plates that share the weight for most of the span, or with ``first`` in its first steady second."""
    weighed = [plate for plate in plates if np.isfinite(plate.force[:, 2]).any()]
    if not weighed:
        return tuple(plate for plate in plates if plate.cop is not None and np.isfinite(plate.cop).any())[:1]
    last_s = max(plate.start_s + len(plate.force) / plate.rate_hz for plate in weighed)
    times_s = np.arange(start_s, min(end_s, last_s), 1 / _GRID_HZ)
    loads = np.column_stack([coarse_load(plate, times_s) for plate in weighed])
    loads = loads[loads.max(axis=1) > LIGHTEST_N]
    if not len(loads):
        return ()
    loads[:, only_offsets(loads)] = 0.0
    if first:
        loads = _first_steady(loads)
    usual = np.median(loads, axis=0)
    least = max(UNLOADED_N, _FOOT_SHARE * usual.max())
    return tuple(plate for plate, load in zip(weighed, usual, strict=True) if load > least)


def coarse_load(plate: ForcePlate, times_s: Array) -> Array:
    """The vertical force averaged over 0.1 s, at those times; 0 where there is none."""
    smooth = moving_mean(np.nan_to_num(plate.force[:, 2]), _LOAD_SMOOTHING_S * plate.rate_hz)
    return np.interp(times_s, plate.times_s, smooth, left=0.0)


def net_support(plates: Sequence[ForcePlate], lowpass_hz: float = 0.0) -> Support:
    """Forces and moments are low-passed before they are divided. A COP that the file gives is used as it is.

    Dropouts of up to 0.1 s are bridged. Raises NotAvailable.
    """
    if not plates:
        raise NotAvailable(Message("balance.nobody"))
    clock = plates[0]
    force = np.sum([_on_clock(clock, plate, plate.force) for plate in plates], axis=0)
    no_cop = ""
    try:
        lever = np.sum([_on_clock(clock, plate, _lever(plate)) for plate in plates], axis=0)
        _check_common_origin(plates)
    except NotAvailable as reason:
        lever = np.full((len(force), 2), np.nan)
        no_cop = str(reason)

    load = force[:, 2]
    if np.isfinite(load).any():
        loaded = load[load > LIGHTEST_N]
        if not len(loaded):
            raise NotAvailable(Message("balance.nobody_on", plates=name_plates(plates)))
        weight_n = float(np.median(loaded))
        present = load > _PRESENT_SHARE * weight_n
    else:  # the lever is then the COP itself
        weight_n = np.nan
        load = np.ones(len(force))
        present = ~nobody_there(lever, clock.rate_hz)

    def bridged(values: Array) -> Array:
        known = present[:, None] & np.isfinite(values)
        return bridge_gaps(np.where(known, values, np.nan), round(LONGEST_DROPOUT_S * clock.rate_hz))

    smooth_lever = lowpass(bridged(lever), clock.rate_hz, lowpass_hz)
    smooth_load = lowpass(bridged(load[:, None]), clock.rate_hz, lowpass_hz)
    return Support(tuple(plates), bridged(force), smooth_lever / smooth_load, weight_n, no_cop)


def usual_position(plate: ForcePlate) -> Array:
    """Where a plate's load lies on average, in m; NaN if it has none."""
    lever, load = _lever(plate), plate.force[:, 2]
    # Not MIN_LOAD_FOR_COP_N, which a small child's foot never reaches. The median takes out the noise.
    loaded = (load > UNLOADED_N) & np.isfinite(lever).all(axis=1)
    return np.median(lever[loaded] / load[loaded, None], axis=0) if loaded.any() else np.full(2, np.nan)


def name_plates(plates: Sequence[ForcePlate]) -> str:
    """The ``plates`` as a message, such as "plates 1 and 2"."""
    return Message("balance.plates", count=len(plates), numbers=[plate.number for plate in plates])


def _first_steady(loads: Array) -> Array:
    """The rows of the first stretch in which the total load is steady; all of them if there is none."""
    if len(loads) < _GRID_HZ:
        return loads
    width = round(_STEADY_S * _GRID_HZ)
    totals = np.lib.stride_tricks.sliding_window_view(loads.sum(axis=1), width)
    steady = np.flatnonzero(np.ptp(totals, axis=1) < _STEADY_SHARE * totals.mean(axis=1))
    return loads[steady[0] : steady[0] + width] if len(steady) else loads


def _lever(plate: ForcePlate) -> Array:
    """The COP times the vertical force, which adds up over plates; the COP alone where there is no force."""
    load = plate.force[:, 2:]
    if plate.cop is not None and np.isfinite(plate.cop).any():
        if not np.isfinite(load).any():
            return plate.cop
        # Files leave out the COP of an empty plate, which must not blank the net of the others.
        empty = np.isnan(plate.cop) & (load < UNLOADED_N)
        return np.where(empty, 0.0, plate.cop * load)
    lever = plate.cop_times_load()
    if not np.isfinite(lever).all(axis=1).any():
        raise NotAvailable(Message("balance.no_cop", number=plate.number))
    return lever


def _check_common_origin(plates: Sequence[ForcePlate]) -> None:
    """Plates whose places are unknown can be combined only if the file gives their COPs from one origin."""
    if len(plates) == 1 or all(plate.centre is not None for plate in plates):
        return
    apart_m = np.linalg.norm(np.ptp([usual_position(plate) for plate in plates], axis=0))
    if any(plate.cop is None for plate in plates) or not apart_m > _NARROWEST_STANCE_M:
        raise NotAvailable(Message("balance.places_unknown", plates=name_plates(plates)))


def _on_clock(clock: ForcePlate, plate: ForcePlate, values: Array) -> Array:
    same = (plate.rate_hz, plate.start_s, len(values)) == (clock.rate_hz, clock.start_s, len(clock.force))
    return values if same else sample_at(plate.times_s, values, clock.times_s)
