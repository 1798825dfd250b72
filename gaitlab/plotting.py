"""One look for all plots. The sides differ in colour and in line style, so they also part in black and white."""

from typing import TYPE_CHECKING, Any

from gaitlab.model import Series, Side

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the Okabe-Ito palette, which people with the common colour-vision deficiencies can tell apart.
COLOURS = {Side.LEFT: "#D55E00", Side.RIGHT: "#0072B2", Side.BOTH: "#333333"}
LINES = {Side.LEFT: "-", Side.RIGHT: "--", Side.BOTH: "-"}
MARKERS = {Side.LEFT: "o", Side.RIGHT: "s", Side.BOTH: "D"}
ACCENTS = ("#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777")


def side_style(side: Side | None) -> dict[str, Any]:
    """Keyword arguments for ``axes.plot``."""
    return {"color": COLOURS[side or Side.BOTH], "linestyle": LINES[side or Side.BOTH], "linewidth": 1.3}


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def plot_series(axes: "Axes", series: Series, **style: Any) -> None:
    """Draw a curve in its side's style, with a band of one SD if it has one, and label the axes."""
    name = series.label if series.side is Side.BOTH else series.side.value.capitalize()
    style = {**side_style(series.side), "label": name, **style}
    axes.plot(series.x, series.y, **style)
    if series.spread is not None:
        low, high = series.y - series.spread, series.y + series.spread
        axes.fill_between(series.x, low, high, color=style["color"], alpha=0.15, linewidth=0)
    axes.set_xlabel(series.x_label)
    axes.set_ylabel(with_unit(series.label, series.unit))


def say(axes: "Axes", text: str) -> None:
    """Put a sentence where a plot would have been."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, text, ha="center", va="center", wrap=True, color="#555555", transform=axes.transAxes)
