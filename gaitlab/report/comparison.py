"""Visits compared: curves overlaid, and a trend for each measure. The window shows the same figures."""

import math
import textwrap
from collections.abc import Callable, Sequence
from datetime import date

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitlab.engine.figures import DRAWING, new_figure
from gaitlab.model import Result, Series, Side, Visit
from gaitlab.plotting import COLOURS, MARKERS, plot_series, side_style, with_unit
from gaitlab.present.text import day_text
from gaitlab.report.overview import is_path, one_trial_note, unit_label
from gaitlab.visit.results import VisitResults, differences, history
from gaitlab.visit.rows import MeasureRow

DayLabel = Callable[[date], str]

MOST_VISITS = 8
MOST_PANELS = 12
_EARLIER = ((0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (6, 3)))


def curves_figure(
    result: Result, visit: Visit, earlier: Sequence[VisitResults], width_in: float = 9.0, label: DayLabel = day_text
) -> Figure | None:
    """Each comparable curve over those of the last three visits, a panel for each side. None if there are none."""
    past = history(result, earlier)[::-1][: len(_EARLIER)]
    curves = [curve for curve in result.series if curve.comparable and any(_like(curve, old) for _, old in past)]
    keys = list(dict.fromkeys(curve.key for curve in curves))
    curves = sorted(curves, key=lambda curve: keys.index(curve.key))[:MOST_PANELS]
    if not curves:
        return None
    with DRAWING:
        figure, panels = _grid(len(curves), 3 if len(curves) == 3 else 2 if len(curves) <= 6 else 4, width_in, 2.2)
        shared: dict[str, Axes] = {}
        for axes, curve in zip(panels, curves, strict=True):
            if shared.setdefault(curve.key, axes) is not axes:
                axes.sharey(shared[curve.key])
            plot_series(axes, curve, label=f"This visit ({label(visit.day)})", linestyle="-", linewidth=1.9)
            for (then, old), dashes in zip(past, _EARLIER, strict=False):
                if before := _like(curve, old):
                    axes.plot(
                        before.x, before.y, color="#222222", linestyle=dashes, linewidth=1.2, label=label(then.day)
                    )
            title = curve.label if curve.side is Side.BOTH else f"{curve.label}, {curve.side}"
            axes.set_title(
                textwrap.fill(title + one_trial_note(result, curve), 44 if len(curves) in (1, 2, 4, 5, 6) else 28)
            )
            axes.set_ylabel(unit_label(curve))
            if is_path(curve):
                axes.set_aspect("equal", adjustable="datalim")
        _legend(figure, panels)
        for handle in figure.legends[0].legend_handles[:1]:
            handle.set_color("#777777")  # type: ignore[union-attr]
    return figure


def trend_figure(
    result: Result,
    visit: Visit,
    earlier: Sequence[VisitResults],
    rows: Sequence[MeasureRow],
    width_in: float = 9.0,
    label: DayLabel = day_text,
) -> Figure | None:
    """A panel for each row: its values at the last visits, over today's reference band. None at a first visit.

    A hollow marker is a visit whose conditions, device or settings differ from today's.
    """
    visits = [*history(result, earlier), (visit, result)][-MOST_VISITS:]
    rows = [
        row for row in rows if any(_value(row, side, old) is not None for side in row.judged for _, old in visits[:-1])
    ]
    if not rows:
        return None
    unlike = [bool(differences(result, one)) for _, one in visits]
    with DRAWING:
        figure, panels = _grid(
            len(rows), 4 if len(visits) <= 3 and len(rows) not in (3, 5, 6, 9) else 3, width_in, 1.75
        )
        for axes, row in zip(panels, rows, strict=True):
            _trend(axes, row, [one for _, one in visits], unlike)
            names = [label(one.day) for one, _ in visits]
            tilt = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if len(visits) > 3 else {}
            axes.set_xticks(range(len(visits)), names, fontsize=7.5, **tilt)  # type: ignore[arg-type]
        _legend(figure, panels)
    return figure


def _trend(axes: Axes, row: MeasureRow, results: Sequence[Result], unlike: Sequence[bool]) -> None:
    if row.reference is not None:
        band = row.reference.band
        axes.axhspan(band.low, band.high, color="#E3E8EC", linewidth=0, label="Reference, 5th–95th percentile")
        axes.axhline(band.median, color="white", linewidth=1.5)
    for side in row.judged:
        values = [math.nan if (value := _value(row, side, one)) is None else value for one in results]
        name = "Patient" if side is Side.BOTH else side.capitalize()
        axes.plot(values, marker=MARKERS[side], markersize=5, label=name, **side_style(side))
        if hollow := [index for index, differs in enumerate(unlike) if differs]:
            style = {"marker": MARKERS[side], "markersize": 5, "linestyle": "", "color": COLOURS[side]}
            axes.plot(hollow, [values[index] for index in hollow], markerfacecolor="white", **style)  # type: ignore[arg-type]
    if any(unlike):
        axes.plot([], [], "o", color="#333333", markerfacecolor="white", label="Recorded differently from this visit")
    axes.set_title(textwrap.fill(with_unit(row.label, row.unit), 28), fontsize=9)
    axes.set_xlim(-0.4, len(results) - 0.6)
    axes.margins(y=0.15)
    # Without a least range, the axis would blow up a change of a thousandth to the panel's whole height.
    low, high = axes.get_ylim()
    middle = (low + high) / 2
    if high - low < 0.1 * abs(middle):
        axes.set_ylim(middle - 0.05 * abs(middle), middle + 0.05 * abs(middle))
    axes.locator_params(axis="y", nbins=4)


def _value(row: MeasureRow, side: Side, result: Result) -> float | None:
    measure = result.measure(row.key, side)
    return measure.value if measure is not None and measure.unit == row.unit else None


def _like(curve: Series, other: Result) -> Series | None:
    before = other.curve(curve.key, curve.side)
    return before if before is not None and (before.unit, before.x_label) == (curve.unit, curve.x_label) else None


def _grid(count: int, columns: int, width_in: float, row_in: float) -> tuple[Figure, list[Axes]]:
    columns = min(columns, max(count, 2))
    rows = math.ceil(count / columns)
    figure = new_figure(width_in, rows * row_in + 0.4)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _legend(figure: Figure, panels: Sequence[Axes]) -> None:
    entries = {name: handle for axes in panels for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=len(entries))
