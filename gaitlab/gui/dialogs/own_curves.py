"""The lab's own normal curves: who is behind an imported file, and how the curves lie against the bundled bands."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QWidget

from gaitlab.gui.figure_view import FigureView
from gaitlab.gui.forms.form import Form, number_in
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.widgets import Page, column, dialog_buttons, label, notice
from gaitlab.model import GaitLabError, ParameterError, Role, Side
from gaitlab.model.setup import AGE_RANGE_YEARS
from gaitlab.plotting import COLOURS, plot_normal, with_unit
from gaitlab.reference import gcd
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.offsets import Offset
from gaitlab.reference.statistics import LEAST_PEOPLE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PEOPLE = 100_000
_COLUMNS, _ROW_HEIGHT_IN = 4, 1.7


class NormalFileDialog(QDialog):
    """``reference`` has the answers once the dialog is accepted."""

    def __init__(self, reference: ReferenceSet, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import a normal file")
        self.reference = reference
        form = Form(narrow=False)
        self.name = form.add_line("Name", reference.name)
        self.people = form.add_number("Number of people", None)
        self.youngest = form.add_number("Youngest (years)", None)
        self.oldest = form.add_number("Oldest (years)", None)
        self.problem = notice()
        self.problem.hide()
        intro = (
            "The file does not say who the people were. Its curves will be used for overground walks with Plug-in "
            f"Gait, at these ages. With fewer than {LEAST_PEOPLE} people they are drawn as a guide only."
        )
        column(label(intro), form, self.problem, dialog_buttons(self, "Import"), parent=self)
        self.setMinimumWidth(440)

    def accept(self) -> None:
        try:
            people = number_in(self.people, 1, _MOST_PEOPLE)
            youngest = number_in(self.youngest, *AGE_RANGE_YEARS)
            oldest = number_in(self.oldest, *AGE_RANGE_YEARS)
            if people is None or youngest is None or oldest is None:
                raise ParameterError("Fill in the number of people and their ages.")
            self.reference = gcd.described(self.reference, self.name.text(), round(people), (youngest, oldest))
        except GaitLabError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return
        super().accept()


class OffsetsDialog(QDialog):
    def __init__(self, jobs: Jobs, name: str, offsets: Sequence[Offset], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The lab's curves against the bundled bands")
        credits = "; ".join(dict.fromkeys(offset.credit for offset in offsets))
        intro = (
            f"The line is the mean of '{name}', and the figure its average distance from the middle of the band. A "
            f"steady distance mostly comes from where a lab puts its markers. Grey band: {credits}."
        )
        self.figure = FigureView(jobs, lambda width_in: offsets_figure(offsets, width_in))
        page = Page()
        page.show_items(self.figure, None)
        column(label(intro), page, dialog_buttons(self), parent=self)
        self.resize(1000, 680)


def offsets_figure(offsets: Sequence[Offset], width_in: float) -> "Figure":
    from gaitlab.engine.figures import new_figure  # imported here to keep matplotlib off the start-up path

    rows = math.ceil(len(offsets) / _COLUMNS)
    figure = new_figure(width_in, _ROW_HEIGHT_IN * rows)
    for place, offset in enumerate(offsets, start=1):
        axes = figure.add_subplot(rows, _COLUMNS, place)
        plot_normal(axes, offset.bundled)
        axes.plot(offset.own.x, offset.own.mean, color=COLOURS[Side.BOTH])
        decimals = 1 if offset.variable.role is Role.JOINT_ANGLE else 2
        title = f"{with_unit(offset.variable.label, offset.variable.unit)}: {offset.mean_difference:+.{decimals}f}"
        axes.set_title(title, fontsize=8)
        axes.set_xlim(0, 100)
    return figure
