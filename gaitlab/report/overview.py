"""The first curves of several results side by side, such as the sway under each condition."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitlab.engine.figures import DRAWING, new_figure
from gaitlab.model import Result, Series, Side, Task
from gaitlab.plotting import ACCENTS, MARKERS, plot_series, with_unit
from gaitlab.present.text import one_line
from gaitlab.present.titles import trials_text
from gaitlab.reference.protocol import conditions_of
from gaitlab.visit.results import conditions_text

MOST_PANELS = 4
_UNITS = {"BW": "Body weights", "1/s": "Density (1/s)", "deg": "Degrees", "°": "Degrees", "s": "Seconds"}


def overview_figure(results: Sequence[Result]) -> Figure | None:
    """The first curves of each result; a lone result gets two panels. Paths share one scale."""
    results = [result for result in results if len(conditions_of(result)) == 1] or results
    offered = [(result, _panels(result)) for result in results]
    ranked = [(result, own[turn]) for turn in range(2) for result, own in offered if turn < len(own)]
    chosen = ranked[: min(max(len(results), 2), MOST_PANELS)]
    if not chosen:
        return None
    reach = max((_reach(curve) for _, curves in chosen for curve in curves if is_path(curve)), default=0.0)
    several = len({frozenset(source.name for source in result.provenance.sources) for result, _ in chosen}) > 1
    with DRAWING:
        figure = new_figure(9.0, 2.7 if reach else 2.4)
        for index, (result, curves) in enumerate(chosen):
            axes = figure.add_subplot(1, len(chosen), index + 1)
            title = _draw_path(axes, curves, reach) if is_path(curves[0]) else _draw_curves(axes, curves)
            which = (conditions_text(result) or trials_text(result)) if several else ""
            lines = (title + one_trial_note(result, curves[0]), one_line(which, 60))
            width = 112 // len(chosen)
            axes.set_title("\n".join(textwrap.fill(line, width) for line in lines if line), loc="left", fontsize=9)
    return figure


def is_path(curve: Series) -> bool:
    """Whether both axes are positions, as for the centre of pressure seen from above."""
    return curve.is_path


def unit_label(curve: Series) -> str:
    """For an axis whose title already names the curve."""
    return _UNITS.get(curve.unit, curve.unit)


def one_trial_note(result: Result, curve: Series) -> str:
    """Pooled balance trials have mean measures, but the curves of one of them."""
    sources = result.provenance.sources
    if len(sources) < 2 or sources[0].task is Task.WALK or curve.spread is not None:
        return ""
    return f", 1\u00a0of\u00a0{len(sources)}\u00a0trials"


def _panels(result: Result) -> list[list[Series]]:
    """The paths together, then each other kind of curve with its two sides, comparable ones first."""
    curves = [curve for curve in result.series if len(curve.x) > 1]
    by_key: dict[str, list[Series]] = {"": [curve for curve in curves if is_path(curve)]}

    def rank(curve: Series) -> tuple[bool, ...]:
        return not curve.comparable, curve.side is Side.BOTH

    for curve in sorted(curves, key=rank):
        if not is_path(curve):
            by_key.setdefault(curve.key, []).append(curve)
    return [own for own in by_key.values() if own]


def _reach(curve: Series) -> float:
    return 1.08 * float(np.nanmax(np.abs([curve.x, curve.y]), initial=0.0)) or 1.0


def _draw_path(axes: Axes, curves: Sequence[Series], reach: float) -> str:
    first, *outlines = curves
    axes.plot(first.x, first.y, color="#333333", linewidth=0.5)
    for outline in outlines:
        axes.plot(outline.x, outline.y, color=ACCENTS[1], linewidth=1.3, label=outline.label.partition(":")[0])
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel=textwrap.fill(first.x_label, 24), ylabel=textwrap.fill(with_unit(first.label, first.unit), 24))
    if outlines:
        axes.legend(loc="upper right", borderaxespad=0, handlelength=1, fontsize=7)
    return "From above"


def _draw_curves(axes: Axes, curves: Sequence[Series]) -> str:
    for curve in curves:
        # Values of single strides are points: a line would bridge the turns and pauses between them.
        if curve.side is Side.BOTH or curve.comparable or np.allclose(np.diff(curve.x, 2), 0):
            plot_series(axes, curve)
        else:
            hollow = {"markerfacecolor": "none"} if curve.side is Side.RIGHT else {}
            plot_series(
                axes, curve, linestyle="", marker=MARKERS[curve.side], markersize=2.5, markeredgewidth=0.6, **hollow
            )
    axes.set_ylabel(unit_label(curves[0]))
    if curves[0].side is not Side.BOTH:
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.14 * (high - low))  # room for the legend
        axes.legend(loc="upper right", ncols=2, borderaxespad=0, columnspacing=1)
    return curves[0].label if curves[0].spread is None else f"{curves[0].label}, mean ± SD"
