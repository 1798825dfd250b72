"""EMG envelopes with their onsets, and latency bars."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gaitlab.emg._latency import envelopes_in, latencies_in
from gaitlab.emg._muscle import muscle_label
from gaitlab.messages import Message
from gaitlab.model import Measure, Result, Series
from gaitlab.plotting import COLOURS, say

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A row is at least this many times the resting level high, so that noise does not look like a muscle at work.
_LEAST_SCALE = 8
_RESTING_PERCENT = 20


def draw_stack(axes: "Axes", envelopes: Sequence[Series], onsets: Sequence[Sequence[float]]) -> None:
    """Draw ``envelopes`` on ``axes``, one above the other and each on its own scale.

    ``onsets`` has a list of times for each, in the unit of its x axis, which are drawn as ticks.
    """
    for row, (series, times) in enumerate(zip(envelopes, onsets, strict=True)):
        known = series.y[np.isfinite(series.y)]
        top = max(known.max(), _LEAST_SCALE * np.percentile(known, _RESTING_PERCENT)) if len(known) else 0.0
        height = 0.85 * series.y / (top or 1.0)
        axes.fill_between(series.x, -row, height - row, color=COLOURS[series.side], alpha=0.25, linewidth=0)
        axes.plot(series.x, height - row, color=COLOURS[series.side], linewidth=0.6)
        axes.vlines(times, -row, 0.85 - row, color="black", linewidth=1.0 if len(times) < 40 else 0.3)
    _name_rows(axes, [series.label for series in envelopes], 0.4)
    axes.set_ylim(0.9 - len(envelopes), 1.0)
    axes.set_xlabel(envelopes[0].x_label)
    axes.margins(x=0)


def draw_envelopes(axes: "Axes", result: Result) -> None:
    """Draw the ``Response.envelope`` curves of a ``result`` on ``axes``, each with a tick at its latency."""
    envelopes, latencies = envelopes_in(result), latencies_in(result)
    if not envelopes:
        say(axes, "No usable EMG")
        return
    onsets_ms = {muscle: [latency.value] for muscle, latency in latencies.items() if latency.value is not None}
    draw_stack(axes, list(envelopes.values()), [onsets_ms.get(muscle, []) for muscle in envelopes])
    axes.axvline(0, color="#777777", linewidth=0.8, linestyle=":")
    axes.set_title("EMG envelopes and onsets")


def draw_latencies(axes: "Axes", result: Result) -> None:
    """Draw a bar on ``axes`` for each of the ``latency_measures`` of a ``result``."""
    envelopes, latencies = envelopes_in(result), latencies_in(result)
    if all(measure.value is None for measure in latencies.values()):
        say(axes, "No muscle onset was found" if latencies else "No EMG")
        return
    labels = []
    for row, (muscle, measure) in enumerate(latencies.items()):
        labels.append(envelopes[muscle].label if muscle in envelopes else _muscle_of(measure))
        bars = axes.barh(-row, measure.value or 0.0, height=0.6, color=COLOURS[measure.side])
        axes.bar_label(bars, [measure.text], padding=2, fontsize=7)
    _name_rows(axes, labels, 0.0)
    axes.axvline(0, color="#777777", linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.set_xlabel("Latency (ms)")
    axes.set_title("Muscle latencies")


def _muscle_of(latency: Measure) -> str:
    """For a muscle whose channel was unfit, and which therefore has no envelope to take the label from."""
    for part in Message.of(latency.label).parts():
        if "muscle" in part.arguments:
            return muscle_label(part.arguments["muscle"], latency.side)
    return latency.label


def _name_rows(axes: "Axes", labels: Sequence[str], offset: float) -> None:
    short = [label if len(label) <= 32 else f"{label[:22]}…{label[-9:]}" for label in labels]
    axes.set_yticks(offset - np.arange(len(labels)), short, fontsize=8 if len(labels) <= 12 else 7)
    axes.tick_params(axis="y", length=0)
