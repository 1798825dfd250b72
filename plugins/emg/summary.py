"""One muscle over like trials: timing, amplitude, and both normalisations (Chen 2019, chapter 2)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from gaitlab.api import FEET, Array, Measure, Message, Quantity, Series, Task, cycles

from . import quantities as q
from . import settings
from .activity import NO_BURST, Activity

# Both are our choice. A peak in movement of this many times the static one shows that the effort was not maximal.
_MOST_OF_MAXIMAL = 4.0
_MOST_MISSING = 0.1  # of the samples; with more lost, the integral reads too low to use


class MuscleSummary:
    """``analysed`` is one muscle in like trials, and ``visit`` that muscle in all, which gives the two peaks."""

    def __init__(self, analysed: Sequence[Activity], visit: Sequence[Activity]) -> None:
        self.walked = any(activity.trial.task is Task.WALK for activity in analysed)
        usable = [activity for activity in analysed if not activity.muscle.fault]
        self.muscle = min(usable or analysed, key=lambda activity: bool(activity.muscle.amplitude_fault)).muscle
        # The trials that give timing, those that give amplitude, and of these the ones with hardly any gaps.
        self.timed = [activity for activity in usable if not activity.muscle.timing_fault]
        self.sized = self._fit_for_amplitude(analysed)
        self.complete = [activity for activity in self.sized if activity.muscle.missing_share <= _MOST_MISSING]
        self.flawless = len(self.timed) == len(self.complete) == len(analysed)
        self.no_amplitude = self.muscle.amplitude_fault
        self.peak = _peak(self.sized)
        moving = self._fit_for_amplitude([activity for activity in visit if not activity.maximal])
        # Noise scaled to its own peak would look like a muscle that works hard all the time.
        varies = any(activity.varies for activity in moving)
        self.dynamic_peak = _peak(moving) if varies else None
        self.no_dynamic = self.no_amplitude or (NO_BURST if moving else Message("emg.no_movement"))
        self.static_peak = _peak(self._fit_for_amplitude([activity for activity in visit if activity.maximal]))
        self.no_static = self.no_amplitude or Message("emg.no_maximal")
        if self.static_peak and (_peak(moving) or 0.0) > _MOST_OF_MAXIMAL * self.static_peak:
            self.static_peak, self.no_static = None, Message("emg.weak_maximal")

    def _fit_for_amplitude(self, found: Sequence[Activity]) -> list[Activity]:
        """Raw and ready-made envelopes are on different scales, and so are different units."""
        fit = []
        for activity in found:
            other = activity.muscle
            same_scale = other.unit == self.muscle.unit and other.timing_fault == self.muscle.timing_fault
            if same_scale and not (other.fault or other.amplitude_fault):
                fit.append(activity)
        return fit

    def _of(self, quantity: Quantity, value: float | None, reason: str) -> Measure:
        own = replace(self.muscle.quantity(quantity), unit=quantity.unit.replace("mV", self.muscle.unit))
        return own.of(value, self.muscle.side, self.muscle.fault or reason)

    @property
    def mean(self) -> float | None:
        """The mean of the rectified signal."""
        known_s = sum(activity.known_s for activity in self.sized)
        return sum(activity.iemg for activity in self.sized) / known_s if known_s else None

    @property
    def iemg(self) -> float | None:
        return _mean([activity.iemg for activity in self.complete])

    @property
    def exceeds_maximal(self) -> bool:
        return bool(self.dynamic_peak and self.static_peak and self.dynamic_peak > self.static_peak)

    def unusable(self) -> list[Measure]:
        """What stands for a muscle with no usable signal, in place of a dozen rows that all say the same."""
        return [self._of(quantity, None, "") for quantity in (q.ACTIVE, q.IEMG)]

    def timing(self, *, single: bool, main: bool) -> list[Measure]:
        """The first onset is a time on one recording's clock, so it is given only for a ``single`` trial."""
        bursts = list(chain.from_iterable(activity.bursts for activity in self.timed))
        no_burst = NO_BURST if self.timed else self.muscle.timing_fault
        durations = [1000 * item.duration_s for item in bursts if item.duration_s is not None]
        cut_off = Message("emg.bursts_cut_off") if bursts else no_burst
        watched = [activity for activity in self.timed if activity.stride_iemg] or self.timed
        active = percent(sum(item.active_s for item in watched), sum(item.watched_s for item in watched))
        measures = [
            self._of(replace(q.ACTIVE, main=main and bool(bursts)), active if bursts else None, no_burst),
            self._of(q.BURSTS, len(bursts) if self.timed else None, no_burst),
            self._of(q.DURATION, _mean(durations), cut_off),
        ]
        if single and not self.walked:
            first = min((item.burst for item in bursts), key=lambda burst: burst.start_s, default=None)
            unseen = Message("emg.active_from_start") if bursts else no_burst
            onset_s = first.start_s if first and first.start_seen else None
            measures.append(self._of(q.ONSET, onset_s, unseen))
        return measures

    def amplitude(self, *, with_maximal: bool) -> list[Measure]:
        measures = [
            self._of(q.PEAK, self.peak, self.no_amplitude),
            self._of(q.IEMG, self.iemg, self.no_amplitude or Message("emg.much_missing")),
            self._of(q.MEAN_DYNAMIC, percent(self.mean, self.dynamic_peak), self.no_dynamic),
        ]
        if with_maximal:
            measures.append(self._of(q.MEAN_MAXIMAL, percent(self.mean, self.static_peak), self.no_static))
            measures.append(self._of(q.PEAK_MAXIMAL, percent(self.peak, self.static_peak), self.no_static))
        return measures

    def over_cycle(self, normalise_to: str) -> tuple[list[Measure], Series | None]:
        """The stride measures of a walk, and the normalised envelope over the gait cycle."""
        if not self.walked:
            return [], None
        rows: list[Array] = []
        areas: list[float] = []
        for activity in self.sized:
            if activity.strides is not None:
                rows.extend(activity.strides)
            areas.extend(activity.stride_iemg)
        curves = np.array(rows)
        if not self.sized:
            reason = self.no_amplitude
        elif self.muscle.side in FEET:
            reason = Message("emg.no_stride", side=self.muscle.side)
        else:
            reason = Message("emg.no_side")
        phase = float(curves.mean(axis=0).argmax()) if len(curves) and self.dynamic_peak else None
        measures = [
            self._of(q.PEAK_PHASE, phase, NO_BURST if len(curves) else reason),
            self._of(q.IEMG_STRIDE, _mean(areas), reason),
        ]
        static = normalise_to == settings.MAXIMAL
        reference = self.static_peak if static else self.dynamic_peak
        if not len(curves) or not reference:
            return measures, None
        key, unit = ("maximal_cycle", "% of maximal") if static else ("cycle", "% of peak")
        name = Message("emg.muscle", muscle=self.muscle.name)
        curve = cycles.mean_curve(100 * curves / reference, self.muscle.own_key(key), name, unit, self.muscle.side)
        return measures, curve


def percent(part: float | None, whole: float | None) -> float | None:
    return 100 * part / whole if part is not None and whole else None


def _peak(found: Sequence[Activity]) -> float | None:
    return max((activity.muscle.peak for activity in found), default=None)


def _mean(values: Sequence[float]) -> float | None:
    return float(np.mean(values)) if values else None
