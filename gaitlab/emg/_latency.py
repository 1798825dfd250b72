"""How long after a given moment each muscle switches on (Chen 2019, chapters 3 and 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.dsp.resampling import thin
from gaitlab.emg import bursts
from gaitlab.emg._envelopes import EmgSettings
from gaitlab.emg._muscle import MuscleSignal
from gaitlab.model import Mark, Measure, Quantity, Series, Side, Trial

LATENCY = Quantity(
    "latency",
    "Muscle latency",
    "ms",
    "How long after the onset of the movement or push this muscle switched on. Negative means that it came first.",
    decimals=0,
)
_BASELINE_S = 1.0
_MARGIN_S = 0.25


@dataclass(frozen=True, eq=False)
class Response:
    """One muscle at one moment: its latency and draggable onset, or the reason that it has none."""

    muscle: MuscleSignal
    latency_ms: float | None = None
    reason: str = ""
    mark: Mark | None = None
    envelope: Series | None = None


def responses(
    trial: Trial,
    signals: Sequence[MuscleSignal],
    time_s: float,
    key: str,
    *,
    before_s: float = 0.25,
    after_s: float = 0.5,
    settings: EmgSettings | None = None,
) -> tuple[Response, ...]:
    """Each muscle's first onset from ``before_s`` ahead of ``time_s`` to ``after_s`` past it.

    The baseline is the second ahead of that window, so steady postural activity counts as rest. ``key`` names the
    moment, such as "perturbation 2", and begins the keys of the marks. An onset that the user dragged wins.
    """
    found = []
    for muscle in signals:
        if muscle.fault:
            found.append(Response(muscle, reason=muscle.fault))
            continue
        onset_s, reason = _first_onset(muscle, time_s - before_s, time_s + after_s, settings or EmgSettings())
        mark_key = f"{key}: {muscle.tag}"
        edited = mark_key in trial.setup.edits.onsets
        onset_s = trial.setup.edits.onsets.get(mark_key, onset_s)
        shown = _window(muscle, time_s - before_s - _MARGIN_S, time_s + after_s + _MARGIN_S)
        x, y = thin(1000 * (muscle.channel.times_s[shown] - time_s), muscle.envelope[shown], 800)
        curve = Series(f"envelope_{muscle.key}", muscle.label, x, y, "Time from onset (ms)", muscle.unit, muscle.side)
        if onset_s is None:
            found.append(Response(muscle, reason=reason, envelope=curve))
        else:
            mark = Mark(mark_key, f"{muscle.label} onset", onset_s, muscle.channel.name, edited)
            found.append(Response(muscle, 1000 * (onset_s - time_s), "", mark, curve))
    return tuple(found)


def latency_measures(found: Sequence[Response]) -> tuple[Measure, ...]:
    """Each muscle's mean latency over the responses of any number of moments and trials: ``latency_<muscle>``."""
    grouped: dict[tuple[str, Side], list[Response]] = {}
    for response in found:
        grouped.setdefault((response.muscle.key, response.muscle.side), []).append(response)
    measures = []
    for (_, side), group in grouped.items():
        values = [response.latency_ms for response in group if response.latency_ms is not None]
        mean = float(np.mean(values)) if values else None
        measures.append(group[0].muscle.quantity(LATENCY).of(mean, side, group[0].reason))
    return tuple(measures)


def _window(muscle: MuscleSignal, start_s: float, end_s: float) -> slice:
    channel = muscle.channel
    first, last = (max(0, round((moment - channel.start_s) * channel.rate_hz)) for moment in (start_s, end_s))
    return slice(first, last)


def _first_onset(muscle: MuscleSignal, start_s: float, end_s: float, settings: EmgSettings) -> tuple[float | None, str]:
    if muscle.timing_fault:
        return None, muscle.timing_fault
    rate_hz = muscle.channel.rate_hz
    quiet = _window(muscle, start_s - _BASELINE_S, start_s)
    rest = bursts.find_rest(muscle.signal[quiet], muscle.envelope[quiet], rate_hz)
    if rest is None:
        return None, "there is no EMG from before the movement to serve as a baseline"
    part = _window(muscle, start_s - _MARGIN_S, end_s + _MARGIN_S)
    zero_s = muscle.channel.start_s + part.start / rate_hz
    for burst in bursts.find_bursts(
        muscle.signal[part], muscle.envelope[part], rate_hz, rest, settings.threshold_sd, settings.least_s, zero_s
    ):
        if burst.start_seen and start_s <= burst.start_s <= end_s:
            return burst.start_s, ""
        if burst.start_s <= end_s and burst.end_s > start_s + 0.1:
            return None, "the muscle was already active, or its signal has a gap"
    if muscle.channel.end_s < end_s or np.isnan(muscle.signal[part]).any():
        return None, "part of the EMG is missing at that time"
    return None, "the muscle's activity did not rise clearly above its baseline"
