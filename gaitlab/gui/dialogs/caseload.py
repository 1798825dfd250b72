"""The lab's visits by date, assessor, group and the state of their report."""

from datetime import date

from PySide6.QtWidgets import QAbstractItemView, QDialog, QLineEdit, QWidget

from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.forms.form import date_in
from gaitlab.gui.jobs_bar import JobsBar
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import TextTable, button, choice, column, dialog_buttons, label, named, notice, row
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, PatientGroup
from gaitlab.project._caseload import Entry, Selection, Wanted, caseload

_COLUMNS = ("Visit", "Patient", "Record number", "Group", "Assessor", "Report", "Signed by", "Sent")
_MOST_ROWS = 2000  # a longer table is slow to fill
_DATE_PX = 110


class CaseloadDialog(QDialog):
    """Once it is accepted, ``visit_id`` is the visit to show."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Caseload")
        self.visit_id = 0
        self._session = session
        self._all: list[Entry] = []
        self._shown: list[Entry] = []
        self._days = [named(QLineEdit(placeholderText="YYYY-MM-DD"), name) for name in ("From", "To")]
        self._assessor = named(choice([("", "all")]), "Assessor")
        self._group = named(choice([("", "all"), *((one.value, one.label) for one in PatientGroup)]), "Group")
        self._wanted = named(choice((one.value, one.label) for one in Wanted), "Report")
        filters = row()
        for field in (*self._days, self._assessor, self._group, self._wanted):
            filters.addWidget(label(field.accessibleName(), wrap=False))
            filters.addWidget(field, 0 if field in self._days else 1)
        for day in self._days:
            day.setFixedWidth(_DATE_PX)
            day.editingFinished.connect(self._list)
        for box in (self._assessor, self._group, self._wanted):
            box.currentIndexChanged.connect(self._list)
        self.table = named(TextTable(_COLUMNS), "Visits")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.activated.connect(self._open)
        self.count = label(wrap=False)
        self.message = notice()
        self._show = button("Show the visit", self._open)
        self._export = button("Export to Excel…", self._save)
        bottom = row(self.count, JobsBar(session.jobs, idle=""), self._show, self._export, dialog_buttons(self))
        bottom.setStretch(1, 1)
        column(filters, self.table, self.message, bottom, parent=self)
        self.resize(1100, 600)
        self._list()
        self._load()
        session.sharing.changed_elsewhere.connect(self._load)

    def done(self, result: int) -> None:
        self._session.jobs.cancel((self, "export"))
        super().done(result)

    def _load(self) -> None:
        session = self._session

        def loaded(entries: list[Entry]) -> None:
            self._all = entries
            names = {entry.visit.assessor.casefold(): entry.visit.assessor for entry in reversed(entries)}
            for folded, name in sorted(names.items()):
                if name and self._assessor.findData(folded) < 0:
                    self._assessor.addItem(name, folded)
            self._list()

        session.jobs.submit(
            "Listing the visits", lambda _: caseload(session.project), loaded, self._say, owner=self, key=(self, "list")
        )

    def _list(self) -> None:
        try:
            first_day, last_day = (date_in(day, future_too=True) for day in self._days)
        except GaitLabError as error:
            self._say(error)
            self._export.setEnabled(False)
            return
        group = PatientGroup(self._group.currentData()) if self._group.currentData() else None
        wanted = Wanted(self._wanted.currentData())
        selection = Selection(first_day, last_day, self._assessor.currentData(), group, wanted)
        chosen = self._chosen()
        self._shown = list(filter(selection.fits, self._all))
        listed = self._shown[:_MOST_ROWS]
        self.table.set_rows([_cells(entry) for entry in listed])
        self.table.selectRow(next((at for at, one in enumerate(listed) if one.visit_id == chosen), 0))
        shown, total = len(self._shown), len(self._all)
        self.count.setText(Message("caseload.shown", shown=shown, total=total))
        if shown > _MOST_ROWS:
            self.count.setText(Message("caseload.shown_in_part", shown=shown, total=total, most=_MOST_ROWS))
        self._say("")
        for action in (self._show, self._export):
            action.setEnabled(bool(self._shown))

    def _chosen(self) -> int | None:
        return self._shown[self.table.currentRow()].visit_id if self.table.selectedItems() else None

    def _open(self) -> None:
        if (visit_id := self._chosen()) is not None:
            self.visit_id = visit_id
            self.accept()

    def _save(self) -> None:
        name = f"Caseload {date.today()}.xlsx"
        path = pickers.save_file(self, "Export the caseload", "caseload", name, "Excel workbook (*.xlsx)")
        if path is None:
            return
        session, entries = self._session, self._shown

        def work(context: Context) -> str:
            from gaitlab.report._caseload import write_caseload

            write_caseload(session.workbench, entries, path, context)
            return Message("caseload.saved", file=str(path))

        self._say("")
        session.jobs.submit("Exporting the caseload", work, self._say, self._say, owner=self, key=(self, "export"))

    def _say(self, text: str | GaitLabError) -> None:
        self.message.setText(str(text))
        self.message.setVisible(bool(str(text)))


def _cells(entry: Entry) -> tuple[object, ...]:
    patient, standing = entry.patient, entry.standing
    group = patient.group.label if patient.group else ""
    signer = standing.report.signed_by if standing.report else ""
    report = standing.state.label, signer, standing.sent_at[:10]
    return entry.visit.day, patient.name, patient.record_number, group, entry.visit.assessor, *report
