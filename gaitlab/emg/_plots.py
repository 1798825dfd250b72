"""EMG envelopes with their onsets, and latency bars."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gaitlab.model import Result, Series, Side
from gaitlab.plotting import COLOURS, say

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_stack(axes: "Axes", envelopes: Sequence[Series], onsets: Sequence[Sequence[float]]) -> None:
    """Envelopes one above the other, each on its own scale, with a tick at each of its onsets."""
    for row, (series, times) in enumerate(zip(envelopes, onsets, strict=True)):
        known = series.y[np.isfinite(series.y)]
        # A steady signal is drawn low, so that noise does not look like a muscle at work.
        top = max(known.max(), 8 * np.percentile(known, 20)) if len(known) else 0.0
        height = 0.85 * series.y / (top or 1.0)
        axes.fill_between(series.x, -row, height - row, color=COLOURS[series.side], alpha=0.25, linewidth=0)
        axes.plot(series.x, height - row, color=COLOURS[series.side], linewidth=0.6)
        axes.vlines(times, -row, 0.85 - row, color="black", linewidth=1.0 if len(times) < 40 else 0.3)
    _name_rows(axes, [series.label for series in envelopes], 0.4)
    axes.set_ylim(0.9 - len(envelopes), 1.0)
    axes.set_xlabel(envelopes[0].x_label)
    axes.margins(x=0)


def draw_envelopes(axes: "Axes", result: Result) -> None:
    """The result's ``Response.envelope`` curves, each with a tick at its muscle's latency."""
    envelopes = [series for series in result.series if series.key.startswith("envelope_")]
    if not envelopes:
        say(axes, "No usable EMG")
        return
    latencies = [result.value(series.key.replace("envelope", "latency", 1), series.side) for series in envelopes]
    draw_stack(axes, envelopes, [[] if latency is None else [latency] for latency in latencies])
    axes.axvline(0, color="#777777", linewidth=0.8, linestyle=":")
    axes.set_title("EMG envelopes and onsets")


def draw_latencies(axes: "Axes", result: Result) -> None:
    """A bar for each of the result's ``latency_measures``."""
    measures = [measure for measure in result.measures if measure.key.startswith("latency_")]
    if all(measure.value is None for measure in measures):
        say(axes, "No muscle onset was found" if measures else "No EMG")
        return
    labels = []
    for row, measure in enumerate(measures):
        name = measure.label.partition(": ")[2]
        labels.append(name[:1].upper() + name[1:] if measure.side is Side.BOTH else f"{measure.side.title()} {name}")
        bars = axes.barh(-row, measure.value or 0.0, height=0.6, color=COLOURS[measure.side])
        axes.bar_label(bars, [measure.text], padding=2, fontsize=7)
    _name_rows(axes, labels, 0.0)
    axes.axvline(0, color="#777777", linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.set_xlabel("Latency (ms)")
    axes.set_title("Muscle latencies")


def _name_rows(axes: "Axes", labels: Sequence[str], offset: float) -> None:
    short = [label if len(label) <= 32 else f"{label[:22]}…{label[-9:]}" for label in labels]
    axes.set_yticks(offset - np.arange(len(labels)), short, fontsize=8 if len(labels) <= 12 else 7)
    axes.tick_params(axis="y", length=0)
