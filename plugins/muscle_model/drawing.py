"""Predicted against measured activity, a panel a muscle."""

import textwrap
from math import ceil
from typing import TYPE_CHECKING

from gaitlab.api import Message, Result, plotting

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _columns(panels: int) -> int:
    if panels <= 4:
        return 1
    return 2 if panels <= 12 else 4


def draw(result: Result, figure: "Figure") -> None:
    # Each muscle has three curves in a row: measured, network and linear.
    panels = [result.series[index : index + 3] for index in range(0, len(result.series), 3)]
    columns = _columns(len(panels))
    grid = figure.subplots(ceil(len(panels) / columns), columns, sharex=True, sharey=True, squeeze=False)
    for axes, (measured, network, linear) in zip(grid.flat, panels, strict=False):
        axes.fill_between(measured.x, measured.y, color="#BBBBBB", linewidth=0, label="Measured")
        axes.plot(network.x, network.y, color="black", linewidth=1.2, label="Network")
        axes.plot(linear.x, linear.y, color=plotting.ACCENTS[0], linewidth=1.1, linestyle="--", label="Linear model")
        key = measured.key.removeprefix("measured_")
        scores = [result.measure(f"{kind}_{key}", measured.side) for kind in ("correlation", "linear_correlation")]
        own, rival = (score.text if score else "" for score in scores)
        muscle = Message.of(measured.label).arguments.get("muscle_label", measured.label)
        name = textwrap.shorten(muscle, 120 // columns, placeholder="…")
        separator = ": " if columns < 4 else "\n"
        axes.set_title(f"{name}{separator}r = {own} (linear {rival})", fontsize=9 if columns < 4 else 6.5, pad=2)
        axes.set(ylim=(0, 1), xlim=(0, measured.x[-1]), yticks=(0, 1))
    for index in range(len(panels), grid.size):
        grid.flat[index].set_axis_off()
        grid.flat[index - columns].tick_params(labelbottom=True)
    figure.supxlabel(f"{result.series[0].x_label}; each stretch is predicted by a model that never saw it", fontsize=9)
    figure.supylabel("EMG envelope (0 to 1)", fontsize=9)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
