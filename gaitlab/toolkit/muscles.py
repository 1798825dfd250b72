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
    muscle_signals,
    problems,
    rate_warnings,
    signal_warnings,
)
from gaitlab.emg._latency import LATENCY, Response, latency_measures, responses
from gaitlab.emg._muscle import MuscleSignal
from gaitlab.emg._plots import draw_envelopes, draw_latencies, draw_stack
from gaitlab.emg.bursts import Burst, find_bursts

__all__ = [
    "LATENCY",
    "Burst",
    "EmgSettings",
    "MuscleSignal",
    "Response",
    "channel_warnings",
    "draw_envelopes",
    "draw_latencies",
    "draw_stack",
    "latency_measures",
    "muscle_bursts",
    "muscle_signals",
    "problems",
    "rate_warnings",
    "responses",
    "signal_warnings",
]


def muscle_bursts(muscle: MuscleSignal, settings: EmgSettings | None = None, floor_share: float = 0.0) -> list[Burst]:
    """All of a muscle's bursts, on the trial's time base, against the quietest parts of the whole recording.

    Activity below ``floor_share`` of the muscle's usual peak counts as rest.
    """
    if muscle.fault or muscle.rest is None:
        return []
    settings, channel = settings or EmgSettings(), muscle.channel
    rule = (settings.threshold_sd, settings.least_s)
    return find_bursts(
        muscle.signal, muscle.envelope, channel.rate_hz, muscle.rest, *rule, channel.start_s, floor_share
    )
