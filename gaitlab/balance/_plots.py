"""Drawings that the balance analyses share."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gaitlab.balance._conditions import CONDITIONS_TABLE, measure_name
from gaitlab.balance._stance import Facing
from gaitlab.dsp.resampling import thin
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
    """A (forward, right) path as seen from above: x is to the right and y is forward."""
    kept = path_cm[:: math.ceil(len(path_cm) / _PATH_POINTS)]
    along, across = facing.names
    label = f"{what}: {along[0].lower()}{along[1:]}" if what else along
    return Series(key, label, kept[:, 1], kept[:, 0], f"{across} (cm)", "cm", comparable=comparable)


def time_series(
    times_s: Array, path_cm: Array, facing: Facing, x_label: str = "Time (s)", comparable: bool = False
) -> list[Series]:
    """The path's two directions over time, keyed ``cop_ap`` and ``cop_ml``."""
    return [
        Series(f"cop_{axis}", label, *thin(times_s, along), x_label, "cm", comparable=comparable)
        for axis, label, along in zip(DIRECTION_STYLES, facing.names, path_cm.T, strict=True)
    ]


def frame_path(axes: "Axes", curves: Sequence[Series], least_cm: float = 5) -> None:
    """Equal axes of ±``least_cm``, so that visits look alike; they grow only for a path that would not fit."""
    reach = max(float(np.nanmax(np.abs([curve.x, curve.y]), initial=0)) for curve in curves)
    half = next((width for width in _HALF_WIDTHS_CM if max(reach, least_cm) <= width), math.ceil(reach))
    axes.set(xlim=(-half, half), ylim=(-half, half), aspect="equal")
    axes.set(xlabel=curves[0].x_label, ylabel=with_unit(curves[0].label, "cm"))
    axes.grid(color="#e5e5e5", linewidth=0.6)
    axes.set_axisbelow(True)


def draw_directions(axes: "Axes", result: Result) -> None:
    """The two curves that ``time_series`` made."""
    for axis, style in DIRECTION_STYLES.items():
        if (curve := result.curve(f"cop_{axis}")) is not None:
            axes.plot(curve.x, curve.y, label=curve.label, **style)
            axes.set(xlabel=curve.x_label, ylabel="Centre of pressure (cm)")
    axes.margins(x=0)


def with_conditions(figure: "Figure", result: Result) -> "tuple[Figure | SubFigure, Result]":
    """Where to draw one trial's curves, and a result with that trial's values to mark on them.

    For a pooled result, the means and SDs by condition are drawn below that place.
    """
    table, trials = result.table(CONDITIONS_TABLE), result.table("trials")
    bars = [series for series in result.series if series.key.startswith("by_condition_")]
    if table is None or trials is None or not bars:
        return figure, result
    names = [column.removesuffix(": mean") for column in table.columns[1::4]]
    upper, lower = figure.subfigures(2, 1, height_ratios=(5, 0.8 + 0.3 * len(names)), squeeze=False)[:, 0]
    upper.suptitle(f"Curves of one trial: {trials.rows[0][0]} ({trials.rows[0][1]})", fontsize=10)
    row = lower.subplots(1, len(bars), squeeze=False, sharey=True)[0]
    for axes, series in zip(row, bars, strict=True):
        axes.barh(series.x, series.y, 0.6, xerr=series.spread, color=ACCENTS[3], capsize=3)
        axes.set_xlabel(textwrap.fill(f"{with_unit(series.label, series.unit)}, mean and SD", 100 // len(bars)))
    counts = [sum(str(cells[1]).lower() == name.lower() for cells in trials.rows) for name in names]
    labels = [textwrap.fill(f"{name} (n={count})", 44) for name, count in zip(names, counts, strict=True)]
    row[0].set_yticks(bars[0].x, labels, fontsize=8)
    row[0].set_ylim(len(names) + 0.6, 0.4)
    suffix = f" ({trials.rows[0][1]})"
    own = dict(zip(trials.columns, trials.rows[0], strict=True))
    plain = [replace(m, label=m.label.removesuffix(suffix), reason="not in this trial") for m in result.measures]
    measures = (replace(m, value=v if isinstance(v := own.get(measure_name(m)), float) else None) for m in plain)
    return upper, replace(result, measures=tuple(measures))


def with_muscles(
    panel: "Figure | SubFigure", result: Result, rows: list[list[str]], heights: Sequence[float]
) -> dict[str, "Axes"]:
    """Axes in two columns as ``rows`` names them. If the result has EMG, envelopes and latency bars go below."""
    count = sum(measure.key.startswith("latency_") for measure in result.measures)
    if count:
        panel, lower = panel.subfigures(2, 1, height_ratios=(4.2, min(4.5, 1.2 + 0.25 * count)), squeeze=False)[:, 0]
        envelopes, bars = lower.subplots(1, 2, width_ratios=(1.4, 1))
        draw_envelopes(envelopes, result)
        draw_latencies(bars, result)
    layout: Any = rows
    return panel.subplot_mosaic(layout, width_ratios=(1, 1.1), height_ratios=heights)
