"""The part of the visit's form that speaks to the body model."""

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from gaitlab.gui.forms.form import NOT_STATED, Form, number_in
from gaitlab.gui.widgets import button, named, row, tell
from gaitlab.model import FEET, AngleSource, BodySetup, GaitLabError
from gaitlab.model._body import MEASUREMENT_RANGES_MM

_ANGLES = (
    (AngleSource.AUTO, "the lab's, or else GaitLab's"),
    (AngleSource.MODEL, "GaitLab's, from the markers"),
    (AngleSource.FILE, "only the lab's"),
)
_MEASUREMENTS = {
    "leg_length": ("Leg length", "From the front of the pelvis (ASIS) to the inner ankle."),
    "knee_width": ("Knee width", "Across the epicondyles."),
    "ankle_width": ("Ankle width", "Across the malleoli."),
}
_LEFT_EMPTY = "Left empty, it is taken from the files, or else estimated from the markers."
FOOT_FLAT = (("yes", "flat on the floor"), ("no", "parallel to the heel and toe markers"))
FOOT_FLAT_TIP = (
    "Plug-in Gait calls this 'assume horizontal'. Choose the markers if the heel is raised by a shoe or cannot reach "
    "the floor, and the heel and toe markers are set equally high above the sole."
)


class BodyForm(Form):
    def __init__(self, body: BodySetup) -> None:
        super().__init__()
        self._body = body
        self.begin_fold("Body model")
        self.angles = self.add_choice(
            "Joint angles", _ANGLES, body.angles, "Whose angles, moments and powers are used."
        )
        self.measurements: dict[str, QLineEdit] = {}
        for kind, (name, tip) in _MEASUREMENTS.items():
            self.add(f"{name} (mm)", self._pair(kind, name), f"{tip} {_LEFT_EMPTY}")
        self.diameter = self.add_number("Marker diameter (mm)", body.marker_diameter_mm)
        stated = {None: "", True: "yes", False: "no"}[body.foot_flat]
        self.foot_flat = self.add_choice("Soles in the static", (NOT_STATED, *FOOT_FLAT), stated, FOOT_FLAT_TIP)
        tip = "Start new visits with this marker diameter and these soles."
        self.rows.addRow(button("Keep these two for the lab", self._keep_for_the_lab, tip))

    def value(self) -> BodySetup:
        """Raises ParameterError."""
        measured_mm = dict(self._body.measurements_mm)
        for key, field in self.measurements.items():
            measured_mm.pop(key, None)
            if value_mm := number_in(field, *MEASUREMENT_RANGES_MM[key.partition("_")[2]]):
                measured_mm[key] = value_mm
        return replace(
            self._body,
            angles=AngleSource(self.angles.currentData()),
            marker_diameter_mm=number_in(self.diameter, *MEASUREMENT_RANGES_MM["marker_diameter"]),
            foot_flat={"": None, "yes": True, "no": False}[self.foot_flat.currentData()],
            measurements_mm=measured_mm,
        )

    def _pair(self, kind: str, name: str) -> QWidget:
        fields = []
        for side in FEET:
            value_mm = self._body.measurements_mm.get(f"{side}_{kind}")
            field = QLineEdit("" if value_mm is None else f"{value_mm:.10g}", placeholderText=side.value)
            field.editingFinished.connect(self.edited)
            self.measurements[f"{side}_{kind}"] = named(field, f"{name}, {side} (mm)")
            fields.append(field)
        pair, layout = QWidget(), row(*fields)
        layout.setContentsMargins(0, 0, 0, 0)
        pair.setLayout(layout)
        return pair

    def _keep_for_the_lab(self) -> None:
        from gaitlab.readers._lab_body import save_lab_settings

        try:
            body = self.value()
            save_lab_settings(body.marker_diameter_mm, body.foot_flat)
        except GaitLabError as error:
            tell(self, str(error))
        else:
            tell(self, "New visits on this computer will start with these two settings.", problem=False)
