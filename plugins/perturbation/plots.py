"""The centre of pressure about the onset, as a path and over time, and the muscles' responses."""

from typing import TYPE_CHECKING

from gaitlab.api import Result, plotting, posture

from .onsets import is_perturbation
from .quantities import COUNT

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PHASE_MS = 1000 * posture.PHASE_S
_PHASES = (("Anticipatory", -_PHASE_MS, "#E69F00", "--"), ("Compensatory", 0.0, "#CC79A7", "-"))


def draw(result: Result, figure: "Figure") -> None:
    panel, result = posture.with_conditions(figure, result)
    axes = posture.with_muscles(panel, result, [["path", "time"]], (4.0,))
    if result.curve("path") is None:
        plotting.say(axes["path"], "No centre of pressure in this recording")
        axes["time"].set_axis_off()
        return
    _draw_path(axes["path"], result)
    posture.draw_directions(axes["time"], result)
    for _, start_ms, colour, _ in _PHASES:
        axes["time"].axvspan(start_ms, start_ms + _PHASE_MS, color=colour, alpha=0.2, linewidth=0)
    count = round(result.value(COUNT.key) or 1)
    axes["time"].set_title("Over time" + (f", mean of {count} perturbations" if count > 1 else ""))
    axes["time"].set_ylim(axes["path"].get_ylim())
    axes["time"].legend(loc="best")


def _draw_path(axes: "Axes", result: Result) -> None:
    path, timed, each = result.curve("path"), result.curve("cop_ap"), result.curve("paths")
    if path is None or timed is None:
        return
    if each is not None:
        axes.plot(each.x, each.y, color="#cccccc", linewidth=0.6, label="Each perturbation")
    axes.plot(path.x, path.y, color="#777777", linewidth=0.9)
    for name, start_ms, colour, line in _PHASES:
        part = (timed.x >= start_ms) & (timed.x <= start_ms + _PHASE_MS)
        axes.plot(path.x[part], path.y[part], color=colour, linestyle=line, linewidth=2.4, label=f"{name}, 250 ms")
    edited = any(mark.edited and is_perturbation(mark) for mark in result.marks)
    axes.plot(0, 0, "o", color="black", markersize=4, label="Onset (edited)" if edited else "Onset")
    posture.frame_path(axes, (path, each or path), least_cm=10)
    axes.set_title("Path, seen from above")
    axes.legend(loc="lower left", fontsize=7, labelspacing=0.2)
