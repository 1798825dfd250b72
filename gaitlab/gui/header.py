"""Above the tabs: whose visit this is."""

from PySide6.QtWidgets import QWidget

from gaitlab.gui.style import GAP_PX, MARGIN_PX, Type
from gaitlab.gui.widgets import column, label, row, styled
from gaitlab.model import Patient, Visit


class Header(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._name = label(rank=Type.TITLE)
        self._about = styled(label(), "note")
        self._synthetic = styled(label("Synthetic data. This is not a person.", wrap=False), "badge")
        top = row(self._name, self._synthetic)
        top.setStretch(0, 1)
        layout = column(top, self._about, parent=self)
        layout.setSpacing(0)
        layout.setContentsMargins(MARGIN_PX, GAP_PX, MARGIN_PX, 0)

    def show_place(self, patient: Patient | None, visit: Visit | None, trial_name: str = "") -> None:
        self.setVisible(patient is not None)
        if patient is None:
            return
        born = patient.born and f"Born {patient.born}"
        about = born, patient.record_number, visit and f"Visit of {visit.day}", trial_name
        self._name.setText(patient.name)
        self._about.setText("  ·  ".join(part for part in about if part))
        self._synthetic.setVisible(patient.synthetic)
