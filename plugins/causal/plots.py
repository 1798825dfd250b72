"""Causal strength by band and direction, each band's share of the power, and a few seconds of the IMFs."""

from typing import TYPE_CHECKING

import numpy as np

from gaitlab.api import FEET, Result, Side, bilateral, plotting

from .quantities import BANDS, BY_BAND

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw(result: Result, figure: "Figure") -> None:
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=(2, 3))[:, 0]
    strength, power = top.subplots(1, 2)
    for side in FEET:
        keys = [(band.left_to_right if side is Side.LEFT else band.right_to_left).key for band in BY_BAND]
        name = side.value.capitalize()
        _bars(strength, side, [result.value(key) for key in keys], f"{name} to {side.other}", "%.3f")
        _bars(power, side, [result.value(band.power_share.key, side) for band in BY_BAND], name, "%.1f")
    strength.set(title="Causal strength by band and direction", ylabel="Causal strength (0 to 1)")
    power.set(title="Share of the three bands' power", ylabel="Share (%)")
    names = [
        f"{name.capitalize()}\nabout {result.value(band.frequency.key):.0f} Hz"
        for name, band in zip(BANDS, BY_BAND, strict=True)
    ]
    quickest_hz = result.value(BY_BAND[0].frequency.key) or 0
    if quickest_hz > bilateral.LOWPASS_HZ:
        names[0] += "\n(mostly added noise)"
    for axes in (strength, power):
        axes.set_xticks(range(len(BANDS)), names)
        axes.margins(y=0.3)
        axes.legend(loc="upper center", ncols=2)

    curve_keys = list(dict.fromkeys(curve.key for curve in result.series))
    rows = bottom.subplots(len(curve_keys), 1, sharex=True)
    for curve in result.series:
        plotting.plot_series(rows[curve_keys.index(curve.key)], curve, linewidth=1.0)
    for axes in rows:
        axes.margins(x=0)
        axes.label_outer()
    bottom.align_ylabels()
    rows[0].set_title("The load and its three oscillations (IMFs), in the middle of the walk", loc="left")
    rows[0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)


def _bars(axes: "Axes", side: Side, values: list[float | None], label: str, form: str) -> None:
    places = np.arange(len(values)) + (-0.2 if side is Side.LEFT else 0.2)
    hatch = "" if side is Side.LEFT else "//"
    heights = np.array(values, dtype=float)
    bars = axes.bar(places, heights, 0.38, color=plotting.COLOURS[side], edgecolor="white", hatch=hatch, label=label)
    axes.bar_label(bars, fmt=form, padding=2, fontsize=8)
