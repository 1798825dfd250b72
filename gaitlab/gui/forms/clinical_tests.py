"""Typing a visit's clinical tests, and defining a test of the lab's own."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from gaitlab.gui.forms.form import NOT_STATED, Form, number_in, plain
from gaitlab.gui.numbers import could_be_thousands, parse_number
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import column, label, named, tooltip
from gaitlab.model import CONDITION_CHOICES, ClinicalScore, ClinicalTest, Conditions, ParameterError, Visit, Worse
from gaitlab.visit.clinical_tests import USUAL_TESTS, lab_test, measure_of, score_text

_UNABLE = "unable"
_FIELD_PX = 90
_LARGEST_LIMIT = 100_000  # of a lab's own test; a day's steps fit


class ScoresForm(QWidget):
    """A line for each test. ``earlier`` are the patient's visits before this one, oldest first."""

    def __init__(self, visit: Visit, earlier: Sequence[Visit], lab_tests: Sequence[ClinicalTest]) -> None:
        super().__init__()
        self.fields: dict[str, QLineEdit] = {}
        self._tests: dict[str, ClinicalTest] = {}
        self._visit = visit
        self._earlier = earlier
        self._grid = QGridLayout()
        self._grid.setColumnStretch(3, 1)
        self._grid.setHorizontalSpacing(12)
        for across, title in ((0, "Test"), (1, "Result"), (3, "Last time" if earlier else "")):
            self._grid.addWidget(label(title, Type.STRONG, wrap=False), 0, across)
        conditions = Form(narrow=False)
        tip = "A change is judged only between visits with the same aid."
        self.aid = conditions.add_line("Walking aid", visit.score_conditions.aid, tip, hint="none")
        states = [NOT_STATED, *plain(*CONDITION_CHOICES["medication"])]
        tip = "Tests on and off medication are never compared as a change."
        self.medication = conditions.add_choice("Medication", states, visit.score_conditions.medication, tip)
        conditions.set_caption_width(max(self.fontMetrics().horizontalAdvance(test.name) for test in USUAL_TESTS) + 6)
        column(self._grid, conditions, None, parent=self).setContentsMargins(0, 0, 0, 0)

        # A stored score keeps the definition that it was checked against.
        stored = [score.test for score in visit.scores]
        tests = {test.key: test for test in (*USUAL_TESTS, *lab_tests, *stored)}
        for test in tests.values():
            self.add_test(test)

    def add_test(self, test: ClinicalTest) -> QLineEdit:
        """Raises ParameterError if the form has a test of that name."""
        names = {known.name.casefold() for known in self._tests.values()}
        if test.key in self._tests or test.name.casefold() in names:
            raise ParameterError(f"There is a test called {test.name} already. Give this one another name.")
        field = named(QLineEdit(), test.name)
        field.setFixedWidth(_FIELD_PX)
        field.setToolTip(tooltip(test.advice))
        unit = label(_unit_text(test, ""), wrap=False)
        unit.setMinimumWidth(unit.fontMetrics().horizontalAdvance("s  =  0.00 m/s"))
        field.textChanged.connect(lambda text: unit.setText(_unit_text(test, text)))
        score = _score_in(self._visit, test)
        if score is not None:
            field.setText(_UNABLE if score.value is None else f"{score.value:.10g}")
        down = self._grid.rowCount()
        for across, widget in enumerate((label(test.name, wrap=False), field, unit, self._last_time(test))):
            self._grid.addWidget(widget, down, across)
        self.fields[test.key] = field
        self._tests[test.key] = test
        order = [*self.fields.values(), self.aid, self.medication]
        for first, second in pairwise(order):
            self.setTabOrder(first, second)
        return field

    def applied_to(self, visit: Visit) -> Visit:
        """The visit with what is typed. Raises ParameterError, with the focus on the field that it is about."""
        scores = []
        for key, field in self.fields.items():
            if not field.text().strip():
                continue
            try:
                scores.append(_typed_score(self._tests[key], field.text()))
            except ParameterError:
                field.setFocus()
                field.selectAll()
                raise
        conditions = Conditions(aid=self.aid.text().strip(), medication=self.medication.currentData())
        return replace(visit, scores=tuple(scores), score_conditions=conditions)

    def _last_time(self, test: ClinicalTest) -> QWidget:
        for visit in reversed(self._earlier):
            score = _score_in(visit, test)
            if score is not None:
                facts = (f"{score_text(score)} on {visit.day}", visit.score_conditions.describe())
                return label(", ".join(filter(None, facts)), wrap=False)
        return label()


def _score_in(visit: Visit, test: ClinicalTest) -> ClinicalScore | None:
    return next((score for score in visit.scores if score.test.key == test.key), None)


def _typed_score(test: ClinicalTest, text: str) -> ClinicalScore:
    """Raises ParameterError."""
    if text.strip().casefold() in (_UNABLE, _UNABLE[0]):
        return ClinicalScore(test, None)
    if could_be_thousands(text, test.highest):
        raise ParameterError(
            f"{test.name}: {text.strip()} can be read in two ways. Type it with no mark for thousands."
        )
    return ClinicalScore(test, test.check(parse_number(text)))


def _unit_text(test: ClinicalTest, typed: str) -> str:
    """What follows a field: the unit, a scale's top, or the speed that the typed time gives."""
    if test.unit == "points":
        return f"of {test.highest:g} points"
    if test.distance_m is None:
        return test.unit
    try:
        speed = measure_of(_typed_score(test, typed))
    except ParameterError:
        return test.unit
    return test.unit if speed.value is None else f"{test.unit}  =  {speed.text} {speed.unit}"


class LabTestForm(Form):
    def __init__(self) -> None:
        super().__init__(narrow=False)
        self.name = self.add_line("Name", "", hint="such as Four Square Step Test")
        self.unit = self.add_line("Unit", "", hint="such as s, cm or points")
        self.lowest = self.add_number("Lowest possible result", 0)
        self.highest = self.add_number("Highest possible result", None)
        ways = [("", "choose…"), (Worse.LOWER, "lower"), (Worse.HIGHER, "higher"), (Worse.EITHER, "neither way")]
        self.worse = self.add_choice("A worse result is", ways, "")
        self.decimals = self.add_choice("Decimals", plain("0", "1", "2"), "1")

    def value(self) -> ClinicalTest:
        """Raises ParameterError."""
        lowest = number_in(self.lowest, -_LARGEST_LIMIT, _LARGEST_LIMIT)
        highest = number_in(self.highest, -_LARGEST_LIMIT, _LARGEST_LIMIT)
        if lowest is None or highest is None:
            raise ParameterError("Type the lowest and the highest result that the test can give.")
        if not self.worse.currentData():
            raise ParameterError("Choose which way a result is worse.")
        worse = Worse(self.worse.currentData())
        return lab_test(self.name.text(), self.unit.text(), lowest, highest, worse, int(self.decimals.currentData()))
