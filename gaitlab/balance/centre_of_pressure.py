"""The centre of pressure (COP) of one plate or the net of several, and the time for which someone stands on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from gaitlab.dsp.filters import lowpass, moving_mean, runs
from gaitlab.dsp.resampling import bridge_gaps, sample_at
from gaitlab.model import Array, ForcePlate, NotAvailable

LIGHTEST_N = 80.0  # a toddler; less than this is an offset or an object
LONGEST_DROPOUT_S = 0.1
_UNLOADED_N = 30.0
_NARROWEST_STANCE_M = 0.05
_GRID_HZ = 20.0
_TREADING_M_S = 0.25


@dataclass(frozen=True, eq=False)
class Support:
    """The net ``force`` (n, 3; N, unfiltered) and ``cop`` (n, 2; m) in lab axes, both NaN while nobody is there.

    A file that has only the COP has NaN for ``force`` and ``weight_n``. One that has only forces has NaN for
    ``cop``, and the reason in ``no_cop``.
    """

    plates: tuple[ForcePlate, ...]
    force: Array
    cop: Array
    weight_n: float
    no_cop: str = ""

    @property
    def rate_hz(self) -> float:
        return self.plates[0].rate_hz

    def time_s(self, index: float) -> float:
        return float(self.plates[0].start_s + index / self.rate_hz)

    def index(self, time_s: float) -> int:
        """The nearest sample, from 0 to the length."""
        return round(float(np.clip((time_s - self.plates[0].start_s) * self.rate_hz, 0, len(self.cop))))

    def stands(self, first: int = 0, last: int | None = None) -> list[slice]:
        """The unbroken stretches between two samples in which the plates bear weight, in time order."""
        there = np.isfinite((self.force[:, 2:] if self.no_cop else self.cop)[first:last]).all(axis=1)
        return [slice(first + int(start), first + int(stop)) for start, stop in runs(np.asarray(there))]

    def unloads_after(self, stand: slice) -> bool:
        """Whether the stand ends with the weight leaving gradually, as in a step and unlike in a dropout."""
        ending = self.force[max(stand.start, stand.stop - max(1, round(0.02 * self.rate_hz))) : stand.stop, 2]
        return bool(np.min(ending) < 0.7 * self.weight_n)

    def unsteadiness(self, stand: slice) -> Array:
        """How far the vertical force is from the weight, as a share of it, over 0.1 s; 0 where it is not known."""
        return np.abs(moving_mean(np.nan_to_num(self.force[stand, 2] / self.weight_n - 1), 0.1 * self.rate_hz))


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
    loads[:, _only_offsets(loads)] = 0.0
    if first and len(loads) >= _GRID_HZ:
        total = np.lib.stride_tricks.sliding_window_view(loads.sum(axis=1), round(0.8 * _GRID_HZ))
        steady = np.flatnonzero(np.ptp(total, axis=1) < 0.06 * total.mean(axis=1))
        loads = loads[steady[0] : steady[0] + total.shape[1]] if len(steady) else loads
    usual = np.median(loads, axis=0)
    least = max(_UNLOADED_N, 0.05 * usual.max())
    return tuple(plate for plate, load in zip(weighed, usual, strict=True) if load > least)


def coarse_load(plate: ForcePlate, times_s: Array) -> Array:
    """The vertical force averaged over 0.1 s, at those times; 0 where there is none."""
    smooth = moving_mean(np.nan_to_num(plate.force[:, 2]), 0.1 * plate.rate_hz)
    return np.interp(times_s, plate.times_s, smooth, left=0.0)


def net_support(plates: Sequence[ForcePlate], lowpass_hz: float = 0.0) -> Support:
    """Forces and moments are low-passed before they are divided. A COP that the file gives is used as it is.

    Dropouts of up to 0.1 s are bridged. Raises NotAvailable.
    """
    if not plates:
        raise NotAvailable("nobody stands on a plate in this recording, or in the chosen time span")
    clock, no_cop = plates[0], ""
    force = np.sum([_on_clock(clock, plate, plate.force) for plate in plates], axis=0)
    try:
        lever = np.sum([_on_clock(clock, plate, _lever(plate)) for plate in plates], axis=0)
        _check_common_origin(plates)
    except NotAvailable as reason:
        lever, no_cop = np.full((len(force), 2), np.nan), str(reason)
    if np.isfinite(force[:, 2]).any():
        loaded = force[force[:, 2] > LIGHTEST_N, 2]
        if not len(loaded):
            raise NotAvailable(f"nobody stands on {name_plates(plates)}")
        weight_n, load = float(np.median(loaded)), force[:, 2]
        absent = ~(load > 0.15 * weight_n)
    else:
        weight_n, load = np.nan, np.ones(len(force))
        absent = _nobody_there(lever, clock.rate_hz)
    table = np.column_stack([lever, load, force])
    table[absent] = np.nan
    table[~np.isfinite(table)] = np.nan
    table = bridge_gaps(table, round(LONGEST_DROPOUT_S * clock.rate_hz))
    smooth = lowpass(table[:, :3], clock.rate_hz, lowpass_hz)
    return Support(tuple(plates), table[:, 3:], smooth[:, :2] / smooth[:, 2:], weight_n, no_cop)


def usual_position(plate: ForcePlate) -> Array:
    """Where a plate's load lies on average, in m; NaN if it has none."""
    lever, load = _lever(plate), plate.force[:, 2]
    loaded = (load > _UNLOADED_N) & np.isfinite(lever).all(axis=1)
    return np.median(lever[loaded] / load[loaded, None], axis=0) if loaded.any() else np.full(2, np.nan)


def name_plates(plates: Sequence[ForcePlate]) -> str:
    numbers = " and ".join(str(plate.number) for plate in plates)
    return f"plates {numbers}" if len(plates) > 1 else f"plate {numbers}"


def settled(support: Support, stand: slice) -> slice:
    """The stand without stepping on and off: at such an end, all up to a calm second and half a second more goes."""
    rate_hz = support.rate_hz
    if stand.stop - stand.start < 2:
        return stand
    unsteady = support.unsteadiness(stand)
    steps_on = stand.start > LONGEST_DROPOUT_S * rate_hz or unsteady[0] > 0.15
    steps_off = support.unloads_after(stand) or len(support.cop) - stand.stop > LONGEST_DROPOUT_S * rate_hz
    if not (steps_on or steps_off):
        return stand
    path = moving_mean(np.nan_to_num(support.cop[stand]), 0.25 * rate_hz)
    speed = np.linalg.norm(np.gradient(path, axis=0), axis=1) * rate_hz
    calm = runs((speed < max(0.04, 4 * np.median(speed))) & (unsteady < max(0.03, 6 * np.median(unsteady))))
    calm = calm[calm[:, 1] - calm[:, 0] >= rate_hz]
    if not len(calm):
        return slice(stand.start, stand.start)
    margin = round(0.5 * rate_hz)
    start = stand.start + int(calm[0, 0]) + margin if steps_on else stand.start
    stop = stand.start + int(calm[-1, 1]) - margin if steps_off else stand.stop
    return slice(start, max(start, stop))


def quiet_stands(support: Support) -> list[slice]:
    """The settled stands, without the moments in which the body rises, drops or treads on the spot."""
    parts, rate_hz = [], support.rate_hz
    for stand in (settled(support, stand) for stand in support.stands() if stand.stop - stand.start > 0.5 * rate_hz):
        if stand.stop - stand.start < 2:
            continue
        unsteady = support.unsteadiness(stand)
        path = moving_mean(np.nan_to_num(support.cop[stand]), 0.1 * rate_hz)
        speed = np.linalg.norm(np.gradient(path, axis=0), axis=1) * rate_hz
        lasting = moving_mean(np.column_stack([unsteady, speed]), 3 * rate_hz)
        moving = (unsteady > 0.25) | (lasting[:, 0] > 0.07) | (lasting[:, 1] > _TREADING_M_S)
        moving = scipy.ndimage.maximum_filter1d(moving, 2 * round(rate_hz) + 1)
        parts += [slice(stand.start + int(start), stand.start + int(stop)) for start, stop in runs(~moving)]
    return parts


def _only_offsets(loads: Array) -> NDArray[np.bool_]:
    """Which plates have a small load that never trades with the others', as a foot's would: an offset or an object."""
    usual = np.median(loads, axis=0)
    offsets = np.zeros(len(usual), dtype=bool)
    for column in np.flatnonzero((usual > _UNLOADED_N) & (usual < 0.3 * usual.max())):
        own = loads[:, column]
        others = loads.sum(axis=1) - own
        standing = np.abs(others - np.median(others)) < 0.1 * np.median(others)
        own, others = own[standing], others[standing]
        # Loads that trade have a steadier sum. Noise that runs against a larger load by chance hardly steadies it.
        trades = len(own) > 2 and np.var(own + others) < 0.5 * (np.var(own) + np.var(others))
        offsets[column] = not trades
    return offsets


def _nobody_there(cop: Array, rate_hz: float) -> NDArray[np.bool_]:
    """Without a force, an empty plate shows as a COP that is zero, is held, or jumps about as no body can."""
    jumps = np.linalg.norm(np.diff(cop, axis=0, prepend=cop[:1]), axis=1)
    absent = (cop == 0).all(axis=1)
    for start, stop in runs(jumps == 0):
        if stop - start > rate_hz and not absent[start]:
            absent[start:stop] = True
    wild = moving_mean((jumps > max(0.03, 1.5 / rate_hz)).astype(float), 0.5 * rate_hz) > 0.2
    return absent | wild


def _lever(plate: ForcePlate) -> Array:
    """The COP times the vertical force, which adds up over plates; the COP alone where there is no force."""
    load = plate.force[:, 2:]
    if plate.cop is not None and np.isfinite(plate.cop).any():
        if not np.isfinite(load).any():
            return plate.cop
        return np.where(np.isnan(plate.cop) & (load < _UNLOADED_N), 0.0, plate.cop * load)
    if plate.moment is None or not np.isfinite(plate.moment[:, :2]).all(axis=1).any() or not np.isfinite(load).any():
        raise NotAvailable(
            f"plate {plate.number} gives no centre of pressure; export it, or the vertical force with both moments"
        )
    return plate.cop_times_load()


def _check_common_origin(plates: Sequence[ForcePlate]) -> None:
    """Plates whose places are unknown can be combined only if the file gives their COPs from one origin."""
    if len(plates) == 1 or all(plate.centre is not None for plate in plates):
        return
    apart_m = np.linalg.norm(np.ptp([usual_position(plate) for plate in plates], axis=0))
    if any(plate.cop is None for plate in plates) or not apart_m > _NARROWEST_STANCE_M:
        raise NotAvailable(
            f"the person stands on {name_plates(plates)}, and the file does not say where they lie; export the "
            "centre of pressure in the lab's axes, or choose one plate in the settings"
        )


def _on_clock(clock: ForcePlate, plate: ForcePlate, values: Array) -> Array:
    same = (plate.rate_hz, plate.start_s, len(values)) == (clock.rate_hz, clock.start_s, len(clock.force))
    return values if same else sample_at(plate.times_s, values, clock.times_s)
