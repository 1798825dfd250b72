"""Stride, swing and stance time through the walk, each beside its distribution."""

from typing import TYPE_CHECKING

from gaitlab.api import FEET, Result, plotting

from .quantities import PHASES

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(result: Result, figure: "Figure") -> None:
    grid = figure.subplots(3, 2, width_ratios=(4, 1), sharex="col", sharey="row")
    for phase, (course, spread) in zip(PHASES, grid, strict=True):
        for side in FEET:
            style = plotting.side_style(side)
            if series := result.curve(f"{phase}_series", side):
                plotting.plot_series(course, series, linewidth=0.9)
            if density := result.curve(f"{phase}_density", side):
                spread.plot(density.y, density.x, **style)
            if bars := result.curve(f"{phase}_histogram", side):
                spread.barh(bars.x, bars.y, height=bars.x[1] - bars.x[0], color=style["color"], alpha=0.18)
        course.set_xlabel("")
    top = grid[0][0]
    replaced: list[float] = []
    for side in FEET:
        if outliers := result.curve("outliers", side):
            replaced.extend(outliers.x)
    if replaced:
        marks = {"marker": "v", "markersize": 4, "color": "#555555", "linestyle": "none", "clip_on": False}
        top.plot(replaced, [1] * len(replaced), transform=top.get_xaxis_transform(), label="Outlier, replaced", **marks)
    top.set_title("Stride by stride", loc="left", pad=10)
    top.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0.3)
    grid[0][1].set_title("Distribution", loc="left", pad=10)
    grid[2][0].set_xlabel("Time (s)")
    grid[2][1].set_xlabel("Density (1/s)")
    figure.align_ylabels()
