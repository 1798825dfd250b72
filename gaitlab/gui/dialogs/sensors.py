"""The one question about worn sensors: which was where, and their rate and units if the files do not give them."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QLineEdit, QWidget

from gaitlab.gui.mapping_rows import Curve
from gaitlab.gui.numbers import parse_number
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import choice, column, dialog_buttons, label, named, notice, row
from gaitlab.model import Profile
from gaitlab.readers import limits
from gaitlab.readers._worn.gravity import Counts
from gaitlab.readers._worn.headings import ELSEWHERE, PLACES, Place

if TYPE_CHECKING:
    from gaitlab.readers._worn.question import SensorQuestion

_PLACES = {place.name: place for place in PLACES}
_CURVE_PX = (280, 36)
_COUNT_CAPTIONS = ("Counts for 1 g", "Counts for 1 °/s")
_ABOUT_COUNTS = (
    "The files give no units. If they hold raw counts, type the sensitivities from the sensors' data sheet, for the "
    "ranges that were set. A signal whose field stays empty is not used, unless its size shows its unit."
)


class SensorsDialog(QDialog):
    """Import can be pressed only once each sensor has a place of its own."""

    def __init__(self, question: "SensorQuestion", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Worn sensors")
        self._question = question
        self.places = []
        grid = QGridLayout()
        options = [("", "Choose"), *((name, name.capitalize()) for name in _PLACES)]
        for down, sensor in enumerate(question.sensors):
            box = named(choice(options, sensor.place.name), f"Place of {sensor.name}")
            box.currentIndexChanged.connect(lambda: self._check())
            curve = Curve(sensor.curve)
            curve.setMinimumSize(*_CURVE_PX)
            for across, widget in enumerate((label(sensor.name, wrap=False), curve, box)):
                grid.addWidget(widget, down, across)
            self.places.append(box)
        grid.setColumnStretch(1, 1)
        self.rate = self._number_field("Sampling rate (Hz)", question.rate_hz)
        self.counts = list(map(self._number_field, _COUNT_CAPTIONS, question.counts))
        self.keep = QCheckBox("&Remember this for the lab's next recordings")
        self.keep.setChecked(question.can_remember)
        self.problem = notice()
        buttons = dialog_buttons(self, "Import")
        self.import_button = next(each for each in buttons.buttons() if each.text() == "Import")
        column(
            label("Which sensor was worn where?", Type.HEADING),
            label("The curves show how each one moved. A foot rests between its steps."),
            grid,
            *([row(*_captioned(self.rate), None)] if question.needs_rate else []),
            *([label(_ABOUT_COUNTS)] if question.needs_units else []),
            *([row(*_captioned(*self.counts), None)] if question.needs_units else []),
            *([self.keep] if question.can_remember else []),
            self.problem,
            buttons,
            parent=self,
        )
        self._check()

    def profile(self) -> Profile:
        return self._question.answer(self._chosen(), self._rate_hz(), self._counts())

    def remember(self) -> bool:
        return self.keep.isChecked()

    def _number_field(self, caption: str, value: float | None) -> QLineEdit:
        field = named(QLineEdit(f"{value:g}" if value else ""), caption)
        field.setMaximumWidth(90)
        field.textChanged.connect(lambda: self._check())
        return field

    def _counts(self) -> Counts:
        return Counts(*(parse_number(field.text()) for field in self.counts if self._question.needs_units))

    def _chosen(self) -> list[Place]:
        return [_PLACES.get(box.currentData(), Place()) for box in self.places]

    def _rate_hz(self) -> float | None:
        return parse_number(self.rate.text()) if self._question.needs_rate else None

    def _check(self) -> None:
        chosen = self._chosen()
        single = [place for place in chosen if place.known and place.site != ELSEWHERE]
        doubled = next((place for place in single if single.count(place) > 1), None)
        has_rate = limits.MIN_RATE_HZ <= (self._rate_hz() or 0) <= limits.MAX_RATE_HZ
        problem = ""
        if doubled:
            problem = f"Two sensors are on the {doubled.name}."
        elif self._question.needs_rate and not has_rate:
            problem = "The files do not give their sampling rate. Type the one that the sensors were set to."
        elif any(field.text().strip() and (parse_number(field.text()) or 0) <= 0 for field in self.counts):
            problem = "A sensitivity is a number above 0, such as 2048 or 16.4."
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.import_button.setEnabled(not problem and all(place.known for place in chosen))


def _captioned(*fields: QLineEdit) -> list[QWidget]:
    return [widget for field in fields for widget in (label(field.accessibleName(), wrap=False), field)]
