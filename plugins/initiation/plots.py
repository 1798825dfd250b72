"""The path of the centre of pressure with its phases, each method's onset over time, and the muscles."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from gaitlab.api import FEET, Result, plotting, posture

from . import quantities as q

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Place = TypeVar("_Place", int, float)  # a sample or a time
_PHASES = (("Anticipation", "#CC79A7", "-"), ("Unloading", "#E69F00", "--"), ("Stepping", "#56B4E9", ":"))
_MOMENT_SYMBOLS = ("o", "^", "s")
_METHOD_MARKS = {"ap": ("D", -0.2), "ml": ("x", 0.2)}  # the symbol, and its offset within the method's row


def draw(result: Result, figure: "Figure") -> None:
    panel, result = posture.with_conditions(figure, result)
    axes = posture.with_muscles(panel, result, [["path", "time"], ["path", "methods"]], (3, 1.5))
    onset_s = result.value(q.ONSET.key) or 0.0
    moments = {}
    for moment in q.MOMENTS:
        time_s = result.value(moment.quantity.key)
        if time_s:
            moments[moment] = time_s - onset_s
    _draw_path(axes["path"], result, moments)
    posture.draw_directions(axes["time"], result)
    phases = _phase_bounds(list(moments.values()), end=axes["time"].get_xlim()[1])
    for (_, colour, _), (start_s, end_s) in zip(_PHASES, phases, strict=False):
        axes["time"].axvspan(start_s, end_s, color=colour, alpha=0.2, linewidth=0)
    axes["time"].set(title="Over time", xlabel="")
    axes["time"].legend(loc="best")
    _draw_methods(axes["methods"], result, onset_s, axes["time"].get_xlim())


def _phase_bounds(moments: Sequence[_Place], end: _Place) -> list[tuple[_Place, _Place]]:
    """Each phase runs to the next moment. Stepping runs to the plot's end, and is there only after a toe-off."""
    has_toe_off = len(moments) == len(q.MOMENTS)
    bounds: list[_Place] = list(moments)
    if has_toe_off:
        bounds.append(end)
    return list(pairwise(bounds))


def _draw_path(axes: "Axes", result: Result, moments: dict[q.Moment, float]) -> None:
    path, timed = result.curve("path"), result.curve("cop_ap")
    if path is None or timed is None:
        return
    samples = [int(np.argmin(np.abs(timed.x - time_s))) for time_s in moments.values()]
    axes.plot(path.x, path.y, color="#999999", linewidth=0.8)
    for (name, colour, line), (start, stop) in zip(_PHASES, _phase_bounds(samples, len(path.x)), strict=False):
        part = slice(start, stop + 1)
        axes.plot(path.x[part], path.y[part], color=colour, linestyle=line, linewidth=2.4, label=name)
    edited = {mark.key for mark in result.marks if mark.edited}
    for moment, sample, symbol in zip(moments, samples, _MOMENT_SYMBOLS, strict=False):
        label = moment.quantity.label + (" (edited)" if moment.mark_key in edited else "")
        axes.plot(path.x[sample], path.y[sample], symbol, color="black", markersize=5, label=label)
    posture.frame_path(axes, (path,), least_cm=20)
    swing = next((side for side in FEET if result.value(q.SWING_SIDE.key, side)), None)
    axes.set_title("Path, seen from above" + (f": {swing} foot steps" if swing else ""))
    axes.legend(loc="lower center", ncols=2, fontsize=7, labelspacing=0.2)


def _draw_methods(axes: "Axes", result: Result, onset_s: float, limits: tuple[float, float]) -> None:
    """A row for each of the thesis's methods; an onset that is off the plot is written at its edge."""
    methods = list(q.METHOD_NAMES)
    left_s = limits[0]
    for (method, axis), quantity in q.ONSET_BY.items():
        time_s = result.value(quantity.key)
        if time_s is None:
            continue
        from_onset_s = time_s - onset_s
        symbol, offset = _METHOD_MARKS[axis]
        height = methods.index(method) + offset
        if from_onset_s < left_s:
            symbol = "<"
            axes.text(left_s, height, f"   {from_onset_s:.1f} s", va="center", fontsize=6)
        colour = posture.DIRECTION_STYLES[axis]["color"]
        axes.plot(max(from_onset_s, left_s), height, symbol, color=colour, ms=4, clip_on=False)
    axes.axvline(0, color=plotting.ACCENTS[1], linewidth=1)
    names = [name[0].upper() + name[1:] for name in q.METHOD_NAMES.values()]
    axes.set_yticks(range(len(names)), names, fontsize=7)
    axes.yaxis.tick_right()
    axes.tick_params(axis="y", length=0)
    axes.set(xlim=limits, ylim=(len(names) - 0.4, -0.6), xlabel="Time from onset (s)")
    axes.set_title("Onset by other methods (◆ front to back, × side to side)", fontsize=8)
