"""Left and right overlaid, for the whole force curve and each sub-band; below them the discrete measures."""

from typing import TYPE_CHECKING

from gaitlab.api import Result, plotting

from .quantities import FORCES, PROFILE, TIMES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw(result: Result, figure: "Figure") -> None:
    grid = figure.add_gridspec(3, 3)
    keys = list(dict.fromkeys(curve.key for curve in result.series))
    for place, key in enumerate(keys):
        row, column = divmod(place, 3)
        _draw_band(figure.add_subplot(grid[row, column]), result, key)
    if keys:
        handles, names = figure.axes[0].get_legend_handles_labels()
        figure.legend(handles, [f"{name}: mean and SD" for name in names], loc="outside upper center", ncols=2)
        _draw_discrete(figure.add_subplot(grid[2, :]), result)
    else:
        profile = result.measure(PROFILE.key)
        plotting.say(figure.add_subplot(grid[0, :]), f"No force curves: {profile.reason if profile else ''}.")
        _draw_discrete(figure.add_subplot(grid[1:, :]), result)


def _draw_band(axes: "Axes", result: Result, key: str) -> None:
    curves = [curve for curve in result.series if curve.key == key]
    for curve in curves:
        plotting.plot_series(axes, curve)
    measure = result.measure(key)
    title = f"{curves[0].label}\nasymmetry {measure.text if measure else ''}"
    axes.set(title=title, ylabel=plotting.with_unit("Force", curves[0].unit), xlim=(0, 100))


def _draw_discrete(axes: "Axes", result: Result) -> None:
    names = []
    measures = []
    for feature in (*TIMES, *FORCES):
        if measure := result.measure(feature.quantity.key):
            names.append("\n".join(feature.label.rsplit(" ", 1)))  # the last word on a line of its own
            measures.append(measure)
    values = [measure.value or 0.0 for measure in measures]
    bars = axes.bar(names, values, width=0.5, color=plotting.ACCENTS[0])
    axes.bar_label(bars, [measure.text for measure in measures], padding=2, fontsize=8)
    axes.set(title="Asymmetry of times and forces (0 is none)", ylabel="|L − R| / (L + R)")
    axes.set_ylim(0, max(0.1, 1.2 * max(values)))
    axes.tick_params(axis="x", labelsize=8)
