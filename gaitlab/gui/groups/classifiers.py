"""Choosing what to cross-validate, and its results."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gaitlab.cohort.classification import Question, classifier_table
from gaitlab.cohort.learning.methods import METHODS
from gaitlab.cohort.plots import answer_figure
from gaitlab.cohort.study import Study, reference_group, usual_condition
from gaitlab.cohort.tables import condition_name
from gaitlab.gui.forms.form import Form, plain
from gaitlab.gui.groups.checklist import Checklist
from gaitlab.gui.groups.results import ResultsPage
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.widgets import button, column, label, row, tell


class ClassifiersPage(QWidget):
    """``asked`` carries a Question and a Method."""

    asked = Signal(object, object)

    def __init__(self, jobs: Jobs, study: Study) -> None:
        super().__init__()
        dataset = study.dataset
        other = reference_group(dataset)
        form = Form(narrow=False)
        first = next(group for group in dataset.groups if group != other)
        self.sought = form.add_choice("Tell", plain(*dataset.groups), first)
        self.other = form.add_choice("from", plain(*dataset.groups), other)
        conditions = [(name, condition_name(name)) for name in dataset.conditions]
        self.condition = form.add_choice("in", conditions, usual_condition(dataset))
        form.rows.setRowVisible(self.condition, len(conditions) > 1)
        self.method = form.add_choice("by", [(method.id, method.title) for method in METHODS.values()], "")
        self.measures = Checklist("Measures")
        self.measures.fill([(name, title, "") for name, title in dataset.titles.items()], study.variable_ids)
        self.none_button = button("Tick &none", lambda: self.measures.tick(()))
        self.ask_button = button("Cross-&validate", self._ask)
        self.results = ResultsPage(jobs, classifier_table(dataset, ()))
        side = QWidget()
        side.setFixedWidth(320)
        ticks = row(button("Tick the &usual", lambda: self.measures.tick(study.variable_ids)), self.none_button)
        column(form, label("with these measures"), self.measures, ticks, self.ask_button, parent=side)
        layout = row(side, self.results)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_study(self, study: Study, selected: int) -> None:
        self.results.show_table(classifier_table(study.dataset, study.answers), partial(answer_figure, study), selected)

    def _ask(self) -> None:
        other = self.other.currentData()
        sought = self.sought.currentData()
        measures = self.measures.ticked()
        if other == sought:
            tell(self, "Choose two different groups.")
        elif not measures:
            tell(self, "Tick at least one measure.")
        else:
            question = Question(other, sought, measures, self.condition.currentData())
            self.asked.emit(question, METHODS[self.method.currentData()])
