"""EMG envelopes, onsets and latencies of a trial.

An analysis that has found a moment of interest adds the muscles' part like this::

    signals = muscles.muscle_signals(trial, check=context.check)
    found = muscles.responses(trial, signals, onset_s, "perturbation 1")
    Result(
        measures=muscles.latency_measures(found),
        series=tuple(response.envelope for response in found if response.envelope),
        marks=tuple(response.mark for response in found if response.mark),
        warnings=muscles.signal_warnings(signals),
    )

``draw_envelopes`` and ``draw_latencies`` then draw that result.
"""

from gaitlab.emg._envelopes import (
    EmgSettings,
    channel_warnings,
    muscle_bursts,
    muscle_signals,
    problems,
    rate_warnings,
    signal_warnings,
)
from gaitlab.emg._latency import LATENCY, Response, in_order, latency_measures, responses
from gaitlab.emg._muscle import MuscleSignal, by_muscle
from gaitlab.emg._plots import draw_envelopes, draw_latencies, draw_stack
from gaitlab.emg.bursts import ONSET_METHODS, Burst

__all__ = [
    "LATENCY",
    "ONSET_METHODS",
    "Burst",
    "EmgSettings",
    "MuscleSignal",
    "Response",
    "by_muscle",
    "channel_warnings",
    "draw_envelopes",
    "draw_latencies",
    "draw_stack",
    "in_order",
    "latency_measures",
    "muscle_bursts",
    "muscle_signals",
    "problems",
    "rate_warnings",
    "responses",
    "signal_warnings",
]
