"""What goes into a report, and who signs it. The clinic's name, logo and paper are remembered."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox

from gaitlab.contract import Plugin
from gaitlab.gui import pickers
from gaitlab.gui.dialogs.report_signing import SigningForm
from gaitlab.gui.forms.form import Form, plain
from gaitlab.gui.preferences import recall, remember
from gaitlab.gui.widgets import button, literal, row
from gaitlab.model import Result, Visit
from gaitlab.project.store import Project
from gaitlab.report.inputs import PAPERS, ReportOptions
from gaitlab.report.measures import is_typed

_LETTER = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class ReportOptionsForm(Form):
    def __init__(self, project: Project, visit: Visit) -> None:
        super().__init__()
        self.comment = self.add_notes("Clinician's comment", visit.comment, 6)
        self.signing = SigningForm(project)
        self.signing.edited.connect(self.edited)
        self.rows.addRow(self.signing)
        tip = "No names, dates, record number, comment or file names, in the report, its name or its properties."
        self.anonymous = self.add_check("No identifying details", False, tip)
        tip = "Every measure, table and research analysis on paper too. The Excel workbook always has them."
        self.full = self.add_check("Full report", False, tip)
        tip = "Trials that were analysed together also get a section each, in the full report."
        self.each_trial = self.add_check("A section for every trial", False, tip)
        self.clinic = self.add_line("Clinic", recall("clinic"))
        self._logo = recall("logo")
        self._pick = button("", self._pick_logo)
        self._drop = button("Remove", lambda: self._set_logo(""))
        self.rows.addRow(row(self._pick, self._drop))
        usual = "Letter" if QLocale.system().territory() in _LETTER else "A4"
        self.paper = self.add_choice("Paper", plain(*PAPERS), recall("paper", usual))
        self.sections: dict[str, QCheckBox] = {}
        self._show_logo()

    def add_sections(self, results: Sequence[Result], plugins: Sequence[Plugin]) -> None:
        """An analysis that runs only on request is also reported only on request."""
        research = False
        optional = {plugin.id for plugin in plugins if plugin.on_request}
        provenances = {result.provenance.analysis: result.provenance for result in results if not is_typed(result)}
        if provenances:
            self.add_heading("Sections")
        for made in provenances.values():
            if made.research and not research:
                research = True
                self.add_heading("Research sections (full report and Excel)")
            self.sections[made.analysis] = self.add_check(made.title, made.analysis not in optional, made.title)

    def value(self) -> ReportOptions:
        """Unsigned."""
        return ReportOptions(
            clinic=self.clinic.text().strip(),
            logo=Path(self._logo) if self._logo else None,
            paper=self.paper.currentData(),
            anonymous=self.anonymous.isChecked(),
            analyses=tuple(analysis for analysis, box in self.sections.items() if box.isChecked()),
            each_trial=self.each_trial.isChecked(),
            full=self.full.isChecked() or self.each_trial.isChecked(),
        )

    def remember(self) -> None:
        options = self.value()
        remember("clinic", options.clinic)
        remember("logo", self._logo)
        remember("paper", options.paper)

    def _pick_logo(self) -> None:
        if path := pickers.open_file(self, "Choose the clinic's logo", "logo", "Pictures (*.png *.jpg *.jpeg *.bmp)"):
            self._set_logo(str(path))

    def _set_logo(self, path: str) -> None:
        self._logo = path
        self._show_logo()
        self.edited.emit()

    def _show_logo(self) -> None:
        self._pick.setText(literal(f"Logo: {Path(self._logo).name[:20]}") if self._logo else "Add a logo…")
        self._drop.setEnabled(bool(self._logo))
