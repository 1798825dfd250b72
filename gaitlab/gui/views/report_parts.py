"""Parts of the report on screen: its reading of the stored visit, its blocks, and its grid of joint angles."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF

from gaitlab.gui.figure_view import FigureView
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.style import Type
from gaitlab.gui.views.visit_view import Items
from gaitlab.gui.widgets import TextTable, label, named
from gaitlab.model import Result, Table
from gaitlab.present.text import table_texts
from gaitlab.project.snapshot import Snapshot
from gaitlab.project.store import Project
from gaitlab.report import _reading_of, curves
from gaitlab.report._stored import stored_assessment
from gaitlab.report.inputs import ReportOptions
from gaitlab.report.model import Block, Paragraph, Plot
from gaitlab.report.reading import Reading
from gaitlab.toolkit import curve_grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROW_HEIGHT_PX = 180  # of the grid, until it is drawn


def reading_of(project: Project, snapshot: Snapshot) -> Reading:
    """As the report would read the visit. No recording is read: the results have kept what the files say."""
    reading, _ = _reading_of.reading_of(stored_assessment(project, snapshot), ReportOptions(sets=snapshot.sets))
    return reading


def block_items(blocks: Iterable[Block], jobs: Jobs, with_plots: bool = True) -> Items:
    """Of tables, notes and plots."""
    items: Items = []
    for block in blocks:
        if isinstance(block, Table):
            items.append(_table(block))
        elif isinstance(block, Paragraph):
            items.append(label(block.text, Type.NOTE))
        elif isinstance(block, Plot) and with_plots:
            items.append(_plot(block, jobs))
    return items


def _table(table: Table) -> TextTable:
    titles = ["\n".join(title.rsplit(": ", 1)) for title in table.columns]  # a condition's name is long
    shown = TextTable(titles, table_texts(table))
    shown.fit_height()
    return named(shown, "Conditions compared")


def _plot(plot: Plot, jobs: Jobs) -> FigureView:
    return named(FigureView(jobs, lambda _: plot.figure()), plot.description)


class AngleGrid(FigureView):
    """The joint angles over their bands. One panel can be framed."""

    def __init__(self, jobs: Jobs, reading: Reading, kinematics: Result) -> None:
        self.angles = replace(kinematics, series=tuple(curves.angles(kinematics)))
        self._reading = reading
        self._panels: dict[str, QRectF] = {}  # by the curve's key, in shares of the picture
        super().__init__(jobs, self._figure, _ROW_HEIGHT_PX * curve_grid.row_count(self.angles.series))
        self.setAccessibleName("Joint angles")

    def frame_curve(self, key: str) -> bool:
        """False if the grid has no such curve, or is not drawn yet."""
        self.frame(self._panels.get(key))
        return key in self._panels

    def _figure(self, _width_in: float) -> "Figure":
        legend = curve_grid.stride_counts(self.angles, with_moments=False)
        figure = curves.grid_figure(self._reading.banded(self.angles).series, curve_grid.foot_offs(self.angles), legend)
        for axes in figure.axes:
            box = axes.get_position()
            self._panels[str(axes.get_gid())] = QRectF(box.x0, 1 - box.y1, box.width, box.height)
        return figure
