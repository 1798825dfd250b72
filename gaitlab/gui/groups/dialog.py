"""The Groups view: who is in the study, and then a tab for each of its tables."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QDialog, QProgressBar, QTabWidget, QWidget

from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import Question
from gaitlab.cohort.learning.methods import Method
from gaitlab.cohort.plots import rows_figure
from gaitlab.cohort.progress import stage
from gaitlab.cohort.runner import measure_cohort
from gaitlab.cohort.study import Study, make_study, with_classifiers
from gaitlab.cohort.tables import records
from gaitlab.contract import Context
from gaitlab.gui import pickers
from gaitlab.gui.groups.analyses import Analyses
from gaitlab.gui.groups.classifiers import ClassifiersPage
from gaitlab.gui.groups.people import FolderPeople, ProjectPeople
from gaitlab.gui.groups.results import ResultsPage
from gaitlab.gui.jobs import Job, Jobs
from gaitlab.gui.widgets import button, column, label, row, tell
from gaitlab.model import GaitLabError, ParameterError, Table
from gaitlab.project.store import Project

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOTTED = ("groups", "conditions", "correlations", "reliability", "summary")


class GroupsDialog(QDialog):
    def __init__(self, jobs: Jobs, project: Project | None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Groups")
        self.setSizeGripEnabled(True)
        self._jobs = jobs
        self._job: Job | None = None
        self.study: Study | None = None
        self.pages: dict[str, ResultsPage] = {}
        self.classifiers: ClassifiersPage | None = None

        self.sources = QTabWidget()
        if project is not None:
            self.sources.addTab(ProjectPeople(jobs, project), "Patients of this project")
        self.sources.addTab(FolderPeople(), "A folder with a sheet")
        self.analyses = Analyses()
        self.analyses.setFixedWidth(400)
        start = QWidget()
        start.setLayout(row(self.sources, self.analyses))
        self.tabs = QTabWidget()
        self.tabs.addTab(start, "People and analyses")

        self.status = label("Choose the people and the analyses, then press Run.")
        self.progress = QProgressBar(maximum=100)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedWidth(200)
        self.run_button = button("&Run", self._run, "Finished results are reused.")
        self.cancel_button = button("Cancel", self._cancel)
        self.export_button = button("&Export to Excel…", self._export)
        buttons = self.cancel_button, self.run_button, self.export_button, button("Close", self.reject)
        bottom = row(self.status, self.progress, *buttons)
        bottom.setStretch(0, 1)
        column(self.tabs, bottom, parent=self)
        jobs.changed.connect(self._show_progress)
        self._show_progress()
        room = self.screen().availableGeometry()
        self.resize(min(1280, room.width() - 20), min(800, room.height() - 60))

    def done(self, result: int) -> None:
        self._cancel()
        super().done(result)

    def _start(self, title: str, work: Callable[[Context], Any], done: Callable[[Any], object]) -> None:
        def failed(error: GaitLabError) -> None:
            self.status.setText("Stopped.")
            tell(self, str(error))

        def ended() -> None:
            self._job = None

        self._job = self._jobs.submit(title, work, done, failed, ended=ended, owner=self)
        self._show_progress()

    def _cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self.status.setText("Cancelled. What was finished is kept, so starting again goes on from there.")
            self.cancel_button.setEnabled(False)

    def _show_progress(self) -> None:
        job = self._job
        for widget in (self.progress, self.cancel_button):
            widget.setVisible(job is not None)
        self.run_button.setEnabled(job is None)
        self.export_button.setEnabled(job is None and self.study is not None)
        if self.classifiers is not None:
            self.classifiers.ask_button.setEnabled(job is None)
        if job is not None and not job.cancelled.is_set():
            self.cancel_button.setEnabled(True)
            self.progress.setValue(round(100 * (job.fraction or 0)))
            self.status.setText(f"{job.text or job.title}…")

    def _run(self) -> None:
        people = self.sources.currentWidget()
        assert isinstance(people, FolderPeople | ProjectPeople)
        try:
            plugins = self.analyses.plugins()
            settings = dict(self.analyses.settings)
            tasks = set(chain.from_iterable(plugin.tasks for plugin in plugins))
            source = people.source(tasks)
        except ParameterError as error:
            self.tabs.setCurrentIndex(0)
            tell(self, str(error), problem=False)
            return

        def work(context: Context) -> Study:
            with source(context) as cohort:
                dataset = measure_cohort(cohort, plugins, settings, stage(context, 0, 0.85, "Analysing the recordings"))
            return make_study(dataset, dataset.usual_ids, context.part(0.85, 1))

        self._start("Study of groups", work, self._show)

    def _show(self, study: Study) -> None:
        for index in reversed(range(1, self.tabs.count())):
            old = self.tabs.widget(index)
            self.tabs.removeTab(index)
            if old is not None:
                old.deleteLater()
        self.study = study
        self.pages = {}
        self.classifiers = None
        for table in study.tables:
            if table.key == "summary" and len(study.dataset.groups) > 1:
                self.classifiers = ClassifiersPage(self._jobs, study)
                self.classifiers.asked.connect(self._classify)
                self.tabs.addTab(self.classifiers, "Classifiers")
            plotter = partial(_row_figure, study, table) if table.key in _PLOTTED else None
            page = ResultsPage(self._jobs, table, plotter)
            self.pages[table.key] = page
            self.tabs.addTab(page, f"Problems ({len(table.rows)})" if table.key == "problems" else table.title)
        self.tabs.setCurrentIndex(1 if study.variable_ids else self.tabs.count() - 1)
        failures = sum(problem.failure for problem in study.problems)
        self.status.setText(study.headline + (f" Failed: {failures}; see Problems." if failures else ""))

    def _classify(self, question: Question, method: Method) -> None:
        study = self.study
        page = self.classifiers
        if study is None or page is None:
            return

        def show(answered: Study) -> None:
            self.study = answered
            asked = [(item.question, item.method) for item in answered.answers]
            page.show_study(answered, asked.index((question, method)))
            self.status.setText(answered.headline)

        def work(context: Context) -> Study:
            return with_classifiers(study, [question], [method], context, Cache())

        self._start("Cross-validating", work, show)

    def _export(self) -> None:
        study = self.study
        path = pickers.save_file(self, "Export to Excel", "groups", "Study.xlsx", "Excel workbook (*.xlsx)")
        if study is None or path is None:
            return

        def write(context: Context) -> None:
            from gaitlab.report.groups import write_study

            write_study(study, path, context)

        self._start("Writing the workbook", write, lambda _: self.status.setText(f"Saved {path}"))


def _row_figure(study: Study, table: Table, number: int, width_in: float) -> "Figure":
    return rows_figure(study.dataset, table.key, [records(table)[number]], width_in)
