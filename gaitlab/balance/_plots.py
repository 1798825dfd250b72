"""Drawings that the balance analyses share."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gaitlab.balance._facing import Facing
from gaitlab.balance._pooling import condition_bars, first_trial, pooled_trials
from gaitlab.dsp.resampling import thin
from gaitlab.emg._latency import latencies_in
from gaitlab.emg._plots import draw_envelopes, draw_latencies
from gaitlab.model import Array, Result, Series
from gaitlab.plotting import ACCENTS, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

# Not the sides' colours: these tell directions apart.
DIRECTION_STYLES: dict[str, dict[str, Any]] = {
    "ap": {"color": "#333333", "linestyle": "-", "linewidth": 1.1},
    "ml": {"color": ACCENTS[0], "linestyle": "--", "linewidth": 1.1},
}
_HALF_WIDTHS_CM = (5, 10, 20, 30, 40)
_PATH_POINTS = 6000


def path_series(key: str, path_cm: Array, facing: Facing, what: str = "", comparable: bool = False) -> Series:
    """A path as a series with that ``key``, seen from above: x is to the right and y is forward.

    ``path_cm`` is (samples, 2), as (forward, right) in cm. ``facing`` names the axes, and ``what`` begins the label.
    ``comparable`` lets visits be overlaid.
    """
    kept = path_cm[:: math.ceil(len(path_cm) / _PATH_POINTS)]
    along, across = facing.names
    label = f"{what}: {along[0].lower()}{along[1:]}" if what else along
    return Series(key, label, kept[:, 1], kept[:, 0], f"{across} (cm)", "cm", comparable=comparable, is_path=True)


def time_series(
    times_s: Array, path_cm: Array, facing: Facing, x_label: str = "Time (s)", comparable: bool = False
) -> list[Series]:
    """The two directions of a path over time, as series keyed ``cop_ap`` and ``cop_ml``.

    ``path_cm`` is (samples, 2), as (forward, right) in cm, and ``times_s`` is (samples,), in the unit that ``x_label``
    names. ``facing`` names the directions. ``comparable`` lets visits be overlaid.
    """
    return [
        Series(f"cop_{axis}", label, *thin(times_s, along), x_label, "cm", comparable=comparable)
        for axis, label, along in zip(DIRECTION_STYLES, facing.names, path_cm.T, strict=True)
    ]


def frame_path(axes: "Axes", curves: Sequence[Series], least_cm: float = 5) -> None:
    """Give ``axes`` equal scales of ±``least_cm``, so that visits look alike. They grow if the ``curves`` need it."""
    reach_cm = max(float(np.nanmax(np.abs([curve.x, curve.y]), initial=0)) for curve in curves)
    wide_enough = [width for width in _HALF_WIDTHS_CM if width >= max(reach_cm, least_cm)]
    half = min(wide_enough, default=math.ceil(reach_cm))
    axes.set(xlim=(-half, half), ylim=(-half, half), aspect="equal")
    axes.set(xlabel=curves[0].x_label, ylabel=with_unit(curves[0].label, "cm"))
    axes.grid(color="#e5e5e5", linewidth=0.6)
    axes.set_axisbelow(True)


def draw_directions(axes: "Axes", result: Result) -> None:
    """Draw on ``axes`` the two curves that ``time_series`` put into the ``result``."""
    for axis, style in DIRECTION_STYLES.items():
        curve = result.curve(f"cop_{axis}")
        if curve is not None:
            axes.plot(curve.x, curve.y, label=curve.label, **style)
            axes.set(xlabel=curve.x_label, ylabel="Centre of pressure (cm)")
    axes.margins(x=0)


def with_conditions(figure: "Figure", result: Result) -> "tuple[Figure | SubFigure, Result]":
    """Where in the ``figure`` to draw one trial's curves, and a result with that trial's values to mark on them.

    For a pooled ``result``, the means and SDs by condition are drawn below that place.
    """
    trials, bars = pooled_trials(result), condition_bars(result)
    if not trials or not bars:
        return figure, result
    trial_counts = Counter(condition for _, condition in trials)
    bars_height = 0.8 + 0.3 * len(trial_counts)
    upper, lower = figure.subfigures(2, 1, height_ratios=(5, bars_height), squeeze=False)[:, 0]
    name, condition = trials[0]
    upper.suptitle(f"Curves of one trial: {name} ({condition})", fontsize=10)
    _draw_bars(lower, bars, trial_counts)
    return upper, first_trial(result)


def _draw_bars(panel: "SubFigure", bars: Sequence[Series], trial_counts: Counter[str]) -> None:
    row = panel.subplots(1, len(bars), squeeze=False, sharey=True)[0]
    for axes, series in zip(row, bars, strict=True):
        axes.barh(series.x, series.y, 0.6, xerr=series.spread, color=ACCENTS[3], capsize=3)
        axes.set_xlabel(textwrap.fill(f"{with_unit(series.label, series.unit)}, mean and SD", 100 // len(bars)))
    labels = [textwrap.fill(f"{name.capitalize()} (n={count})", 44) for name, count in trial_counts.items()]
    row[0].set_yticks(bars[0].x, labels, fontsize=8)
    row[0].set_ylim(len(labels) + 0.6, 0.4)


def with_muscles(
    panel: "Figure | SubFigure", result: Result, rows: list[list[str]], heights: Sequence[float]
) -> dict[str, "Axes"]:
    """Axes on the ``panel``, in two columns as ``rows`` names them, with the rows' relative ``heights``.

    If the ``result`` has EMG, its envelopes and latency bars are drawn below them.
    """
    muscle_count = len(latencies_in(result))
    if muscle_count:
        muscles_height = min(4.5, 1.2 + 0.25 * muscle_count)
        panel, lower = panel.subfigures(2, 1, height_ratios=(4.2, muscles_height), squeeze=False)[:, 0]
        envelopes, bars = lower.subplots(1, 2, width_ratios=(1.4, 1))
        draw_envelopes(envelopes, result)
        draw_latencies(bars, result)
    layout: Any = rows
    return panel.subplot_mosaic(layout, width_ratios=(1, 1.1), height_ratios=heights)
