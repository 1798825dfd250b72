"""The sway path with its ellipse, sway over time, its spectrum and, for a visit, the conditions."""

from typing import TYPE_CHECKING

from gaitlab.api import Result, plotting, posture

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw(result: Result, figure: "Figure") -> None:
    panel, _ = posture.with_conditions(figure, result)
    axes = panel.subplot_mosaic([["path", "time"], ["path", "spectrum"]], width_ratios=(1, 1.2))
    _draw_path(axes["path"], result)
    posture.draw_directions(axes["time"], result)
    reach = axes["path"].get_ylim()
    axes["time"].set(title="Sway over time", ylim=reach, ylabel="Position (cm)")
    _draw_spectrum(axes["spectrum"], result)
    handles = [*axes["path"].get_legend_handles_labels()[0], *axes["time"].get_legend_handles_labels()[0]]
    panel.legend(handles=handles, loc="outside lower center", ncols=4)


def _draw_path(axes: "Axes", result: Result) -> None:
    path, ellipse = result.curve("path"), result.curve("ellipse")
    if path is None or ellipse is None:
        return
    axes.plot(path.x, path.y, color="#555555", linewidth=0.5, label="Centre of pressure")
    axes.plot(ellipse.x, ellipse.y, color=plotting.ACCENTS[1], linewidth=1.8, label="95% ellipse")
    posture.frame_path(axes, (path, ellipse))
    axes.set_title("Sway path, seen from above")


def _draw_spectrum(axes: "Axes", result: Result) -> None:
    for axis, style in posture.DIRECTION_STYLES.items():
        curve = result.curve(f"spectrum_{axis}")
        if curve is not None:
            axes.plot(curve.x, curve.y, **style)
    axes.set(title="Spectrum", xlabel="Frequency (Hz)", ylabel="Power (cm²/Hz)", xlim=(0, 2), ylim=(0, None))
