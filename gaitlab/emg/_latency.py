"""How long after a given moment each muscle switches on (Chen 2019, chapters 3 and 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.dsp.resampling import thin
from gaitlab.emg import bursts
from gaitlab.emg._envelopes import EmgSettings, bursts_in
from gaitlab.emg._muscle import MuscleSignal, by_muscle
from gaitlab.messages import Message
from gaitlab.model import Mark, Measure, Quantity, Result, Series, Side, Trial

LATENCY = Quantity(
    "latency",
    "Muscle latency",
    "ms",
    "How long after the onset of the movement or push this muscle switched on. Negative means that it came first.",
    decimals=0,
)
_ENVELOPE_KEY = "envelope"
# These times are our choice.
_BASELINE_S = 1.0
_MARGIN_S = 0.25  # on both sides of the search, so that a burst at its edge is seen whole
_LINGERING_S = 0.1  # an earlier burst that reaches further into the search would hide the response
_CURVE_POINTS = 800
_MOST_IN_ORDER = 4  # muscles that one sentence names


@dataclass(frozen=True, eq=False)
class Response:
    """One ``muscle`` at one moment: its ``latency_ms`` and draggable ``mark``, or the ``reason`` that it has none.

    ``envelope`` is its curve against the time from that moment, in ms.
    """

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
    """The first onset of each of the ``signals`` of the ``trial``, from ``before_s`` ahead of ``time_s`` to ``after_s``
    past it.

    All three are in seconds. The baseline is the second ahead of that window, so steady postural activity counts as
    rest. ``key`` names the moment and begins the keys of the marks, under which edits are stored: keep it apart from
    any label. An onset that the user dragged wins. ``settings`` None takes the defaults.
    """
    window_s = (time_s - before_s, time_s + after_s)
    return tuple(_response(trial, muscle, time_s, window_s, key, settings or EmgSettings()) for muscle in signals)


def latency_measures(found: Sequence[Response]) -> tuple[Measure, ...]:
    """Each muscle's mean latency in ms, keyed ``latency_<muscle>``, over the responses ``found`` at any moments."""
    grouped: dict[tuple[str, Side], list[Response]] = {}
    for response in found:
        grouped.setdefault((response.muscle.key, response.muscle.side), []).append(response)
    measures = []
    for own in grouped.values():
        muscle = own[0].muscle
        latencies_ms = [response.latency_ms for response in own if response.latency_ms is not None]
        mean_ms = float(np.mean(latencies_ms)) if latencies_ms else None
        measures.append(muscle.quantity(LATENCY).of(mean_ms, muscle.side, own[0].reason))
    return tuple(measures)


def latencies_in(result: Result) -> dict[tuple[str, Side], Measure]:
    """What ``latency_measures`` put into a result, by the muscle's key and side."""
    return by_muscle(result.measures, LATENCY.key)


def envelopes_in(result: Result) -> dict[tuple[str, Side], Series]:
    """A result's ``Response.envelope`` curves, by the muscle's key and side."""
    return by_muscle(result.series, _ENVELOPE_KEY)


def _response(
    trial: Trial, muscle: MuscleSignal, time_s: float, window_s: tuple[float, float], key: str, settings: EmgSettings
) -> Response:
    if muscle.fault:
        return Response(muscle, reason=muscle.fault)
    start_s, end_s = window_s
    shown = _window(muscle, start_s - _MARGIN_S, end_s + _MARGIN_S)
    from_onset_ms = 1000 * (muscle.channel.times_s[shown] - time_s)
    x, y = thin(from_onset_ms, muscle.envelope[shown], _CURVE_POINTS)
    curve = Series(muscle.own_key(_ENVELOPE_KEY), muscle.label, x, y, "Time from onset (ms)", muscle.unit, muscle.side)

    found_s, reason = _first_onset(muscle, start_s, end_s, settings)
    mark_key = f"{key}: {muscle.tag}"
    edited = mark_key in trial.setup.edits.onsets
    onset_s = trial.setup.edits.onsets[mark_key] if edited else found_s
    if onset_s is None:
        return Response(muscle, reason=reason, envelope=curve)
    mark = Mark(mark_key, Message("emg.onset_of", muscle_label=muscle.label), onset_s, muscle.channel.name, edited)
    return Response(muscle, 1000 * (onset_s - time_s), "", mark, curve)


def _window(muscle: MuscleSignal, start_s: float, end_s: float) -> slice:
    channel = muscle.channel
    first = round((start_s - channel.start_s) * channel.rate_hz)
    last = round((end_s - channel.start_s) * channel.rate_hz)
    return slice(max(0, first), max(0, last))


def _first_onset(muscle: MuscleSignal, start_s: float, end_s: float, settings: EmgSettings) -> tuple[float | None, str]:
    if muscle.timing_fault:
        return None, muscle.timing_fault
    rate_hz = muscle.channel.rate_hz
    quiet = _window(muscle, start_s - _BASELINE_S, start_s)
    rest = bursts.find_rest(muscle.signal[quiet], muscle.envelope[quiet], rate_hz)
    if rest is None:
        return None, Message("emg.no_baseline")
    part = _window(muscle, start_s - _MARGIN_S, end_s + _MARGIN_S)
    for burst in bursts_in(muscle, part, rest, settings):
        if burst.start_seen and start_s <= burst.start_s <= end_s:
            return burst.start_s, ""
        if burst.start_s <= end_s and burst.end_s > start_s + _LINGERING_S:
            return None, Message("emg.already_active")
    if muscle.channel.end_s < end_s or np.isnan(muscle.signal[part]).any():
        return None, Message("emg.missing_then")
    return None, Message("emg.no_rise")


def in_order(result: Result) -> list[tuple[Measure, list[Message]]]:
    """The latency of a ``result``'s first muscle, and the first few muscles with theirs. Empty without a latency."""
    known = [measure for measure in latencies_in(result).values() if measure.value is not None]
    known.sort(key=lambda measure: measure.value or 0.0)
    said = []
    for measure in known[:_MOST_IN_ORDER]:
        labels = Message.of(measure.label).parts()
        muscle = next((part.arguments["muscle"] for part in labels if "muscle" in part.arguments), measure.label)
        code = "emg.switches_on" if measure.side is Side.BOTH else "emg.switches_on_side"
        said.append(Message(code, side=measure.side, muscle=muscle, latency_ms=measure.value))
    if len(known) > _MOST_IN_ORDER:
        said.append(Message("emg.then_more", count=len(known) - _MOST_IN_ORDER))
    return [(known[0], said)] if known else []
