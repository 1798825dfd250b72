"""One column a foot: the series, then each IMF inside its amplitude."""

from typing import TYPE_CHECKING

import numpy as np

from gaitlab.api import FEET, Result, Series, Side, plotting

from .quantities import IMFS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw(result: Result, figure: "Figure") -> None:
    curves = (result.curve("values", side) for side in FEET)
    feet = [curve for curve in curves if curve]
    if not feet:
        plotting.say(figure.subplots(), "The series chosen for the plot could not be decomposed.")
        return
    grid = figure.subplots(IMFS + 1, len(feet), sharex="col", sharey="row", squeeze=False)
    for column, values in zip(grid.T, feet, strict=True):
        column[0].plot(values.x, values.y, color=plotting.COLOURS[values.side], linewidth=0.8)
        column[0].set_title(f"{values.side.value.capitalize()} foot")
        column[-1].set_xlabel(values.x_label)
        for number in range(1, IMFS + 1):
            _draw_imf(column[number], result, number, values.side)
    _label_rows(list(grid[:, 0]), feet[0])
    figure.suptitle("Oscillations from quick to slow (lines) and their amplitudes (shaded), on one scale", size=10)


def _draw_imf(axes: "Axes", result: Result, number: int, side: Side) -> None:
    imf = result.curve(f"imf{number}", side)
    amplitude = result.curve(f"amplitude{number}", side)
    if imf and amplitude:
        colour = plotting.COLOURS[side]
        axes.fill_between(amplitude.x, -amplitude.y, amplitude.y, color=colour, alpha=0.2, linewidth=0)
        axes.plot(imf.x, imf.y, color=colour, linewidth=0.8)


def _label_rows(rows: list["Axes"], values: Series) -> None:
    rows[0].set_ylabel(f"{values.label}\n({values.unit})")
    reach = np.abs([axes.get_ylim() for axes in rows[1:]]).max()
    for number, axes in enumerate(rows[1:], start=1):
        axes.set(ylabel=f"IMF {number}\n({values.unit})", ylim=(-reach, reach))
