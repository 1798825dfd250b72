"""A result's picture. The same figure serves the window, the workbook and the PDF."""

import logging
import threading

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterMathtext, NullFormatter

from gaitlab.contract import Plugin
from gaitlab.messages import Message, Term
from gaitlab.model import Result

_log = logging.getLogger(__name__)

# matplotlib's font and text caches are shared, so only one thread may draw or save a figure at a time.
DRAWING = threading.RLock()

# A "$" in a muscle's or a file's name is text, not a formula.
matplotlib.rcParams.update(
    {
        "text.parse_math": False,
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "legend.fontsize": 8,
    }
)


def new_figure(width_in: float = 9.0, height_in: float = 5.5) -> Figure:
    return Figure(figsize=(width_in, height_in), layout="constrained", facecolor="white")


def result_figure(plugin: Plugin, result: Result, width_in: float = 9.0) -> Figure:
    """The plugin's plots; where there are none, a figure that says why."""
    figure = new_figure(width_in, plugin.figure_height_in)
    message = result.unavailable and Message("visit.not_available", reason=Message.of(result.unavailable))
    if not message:
        try:
            with DRAWING:
                plugin.draw(result, figure)
                _plain_logarithms(figure)
        except Exception as error:
            _log.exception("The plots of %s failed", plugin.id)
            message = Message("visit.plots_failed", error=Term(type(error).__name__))
    if message:
        figure = new_figure(width_in, 1.0)
        figure.text(0.5, 0.5, message, ha="center", va="center", wrap=True)
    return figure


def _plain_logarithms(figure: Figure) -> None:
    """matplotlib labels a logarithmic axis with formulas, which are switched off here."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
            axis.set_major_formatter("{x:g}")
        if isinstance(axis.get_minor_formatter(), LogFormatterMathtext):
            axis.set_minor_formatter(NullFormatter())
