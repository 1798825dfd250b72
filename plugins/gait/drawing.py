"""The mean forces, the phases of the cycle, and every stride's time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gaitlab.api import FEET, Array, Result, Series, plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LEGEND_ABOVE = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": 3, "borderaxespad": 0.1}
_GREY, _LIGHT_GREY = "#555555", "#999999"
# As shares of the median stride time: the axis spans the first range, so that a steady walk never looks erratic, and
# grows up to the second for strides that are left out.
_NARROWEST_AXIS, _WIDEST_AXIS = (0.85, 1.15), (0.5, 1.6)
_MARGIN = 0.03
_FEW_STRIDES, _MANY_STRIDES = 40, 1500  # the dots shrink as they crowd


def draw(result: Result, figure: "Figure") -> None:
    forces: dict[str, list[Series]] = {}
    for curve in result.series:
        if curve.comparable:
            forces.setdefault(curve.key, []).append(curve)
    layout: list[Any]
    if len(forces) > 1:
        layout = [list(forces), ["phases", *["strides"] * (len(forces) - 1)]]
    else:
        layout = [[next(iter(forces), "phases"), "phases"], ["strides", "strides"]]
    axes = figure.subplot_mosaic(layout, height_ratios=(1.3 if forces else 0.7, 1))
    for key, curves in forces.items():
        _forces(axes[key], curves)
    if forces:
        _label_vertical_force(axes[next(iter(forces))], next(iter(forces.values())))
    _phases(axes["phases"], result)
    _strides(axes["strides"], result)


def _forces(axes: "Axes", curves: list[Series]) -> None:
    for curve in curves:
        plotting.plot_series(axes, curve)
    axes.axhline(0, color=_LIGHT_GREY, linewidth=0.6, zorder=0)
    axes.set(xlim=(0, 100), ylabel="Body weights" if curves[0].unit == "BW" else curves[0].unit)
    axes.set_title(curves[0].label, loc="left")


def _label_vertical_force(axes: "Axes", curves: list[Series]) -> None:
    """The first panel has the legend for all three."""
    if curves[0].unit == "BW":
        axes.axhline(1, color=_LIGHT_GREY, linewidth=0.6, zorder=0)
    if any(curve.spread is not None for curve in curves):
        axes.set_title(f"{curves[0].label}, mean ± SD", loc="left")
    axes.legend(loc="best")


def _phases(axes: "Axes", result: Result) -> None:
    stances = {side: result.value("stance_percent", side) for side in FEET}
    if not any(stances.values()):
        plotting.say(axes, "Stance and swing are not available.")
        return
    for row, (side, stance) in enumerate(stances.items()):
        if stance is None:
            axes.text(50, row, "not available", ha="center", va="center", color=_GREY)
            continue
        colour = plotting.COLOURS[side]
        axes.barh(row, stance, height=0.55, color=colour, edgecolor=colour)
        axes.barh(row, 100 - stance, left=stance, height=0.55, color="white", edgecolor=colour)
        axes.text(stance / 2, row, f"Stance\n{stance:.1f}%", ha="center", va="center", color="white", weight="bold")
        axes.text((100 + stance) / 2, row, f"Swing\n{100 - stance:.1f}%", ha="center", va="center")
    axes.set_yticks([0, 1], [side.value.capitalize() for side in FEET])
    axes.set(xlim=(0, 100.3), ylim=(1.6, -0.6), xlabel="Gait cycle (%)")
    double = result.value("double_support_percent")
    axes.set_title("Phases" if double is None else f"Phases (double support {double:.1f}%)", loc="left")


def _strides(axes: "Axes", result: Result) -> None:
    used = [series for side in FEET if (series := result.curve("stride_times", side))]
    left_out = result.curve("left_out_times")
    shown = used or ([left_out] if left_out else [])
    if not shown:
        plotting.say(axes, "No whole stride was found.")
        return
    times_s = np.concatenate([series.y for series in shown])
    size = _dot_size(len(times_s))
    for series in used:
        hollow = {} if series is used[0] else {"markerfacecolor": "none", "markeredgewidth": 0.8}
        marker = plotting.MARKERS[series.side]
        plotting.plot_series(axes, series, linestyle="none", marker=marker, markersize=size, **hollow)
    low_s, high_s = _stride_axis_s(times_s, left_out)
    if left_out:
        at_the_edge = np.clip(left_out.y, low_s, high_s)
        label = "Left out (at the edge: off the scale)" if np.any(at_the_edge != left_out.y) else "Left out"
        axes.plot(left_out.x, at_the_edge, "x", color=_GREY, markersize=max(size, 4.5), label=label, clip_on=False)
    axes.set(ylim=(low_s, high_s), xlabel=shown[0].x_label, ylabel="Stride time (s)")
    if len(result.provenance.sources) > 1:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set_title("Each stride", loc="left")
    axes.legend(**_LEGEND_ABOVE)


def _dot_size(strides: int) -> float:
    if strides < _FEW_STRIDES:
        return 6.0
    return 3.0 if strides < _MANY_STRIDES else 1.2


def _stride_axis_s(times_s: Array, left_out: Series | None) -> tuple[float, float]:
    middle_s = float(np.median(times_s))
    low_s = min(_NARROWEST_AXIS[0] * middle_s, (1 - _MARGIN) * times_s.min())
    high_s = max(_NARROWEST_AXIS[1] * middle_s, (1 + _MARGIN) * times_s.max())
    if left_out:
        low_s = min(low_s, max(_WIDEST_AXIS[0] * middle_s, (1 - _MARGIN) * left_out.y.min()))
        high_s = max(high_s, min(_WIDEST_AXIS[1] * middle_s, (1 + _MARGIN) * left_out.y.max()))
    return low_s, high_s
