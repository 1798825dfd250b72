"""The bar above a visit that asks what the body model does not know yet. A lab answers each question once."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLayout, QLineEdit, QWidget

from gaitlab.gui.forms.body import FOOT_FLAT, FOOT_FLAT_TIP
from gaitlab.gui.forms.form import number_in
from gaitlab.gui.session import Session
from gaitlab.gui.style import MARGIN_PX
from gaitlab.gui.widgets import button, choice, column, label, named, notice, present, row, tell, tooltip
from gaitlab.model import GaitLabError, ParameterError, Role, Setup, Task, Trial
from gaitlab.model._body import MEASUREMENT_RANGES_MM, USUAL_MARKER_DIAMETER_MM
from gaitlab.project.records import TrialRecord

if TYPE_CHECKING:
    from gaitlab.gui.signals.skeleton import Skeleton
    from gaitlab.project.workbench import Workbench

_SETTINGS = "GaitLab computes the joint angles from the markers. How does this lab record?"
_UNKNOWN = "GaitLab does not know these markers' names, so it cannot compute the joints."


@dataclass(frozen=True)
class _Questions:
    """Whether each is open. ``diameter_mm`` is the visit's or the files' own, or else the usual one."""

    names: bool = False
    settings: bool = False
    diameter_mm: float = USUAL_MARKER_DIAMETER_MM


def map_markers(session: Session, parent: QWidget) -> None:
    """Open the mapping dialog on the visit that is shown."""
    snapshot = session.snapshot
    if snapshot is None:
        return
    records = [record for record in snapshot.used_trials if record.details.has_markers]

    def work(_: object) -> list["Skeleton"]:
        from gaitlab.gui.body.mapping import figures_of

        return figures_of(_prepared(session.workbench, records))

    def show(figures: list["Skeleton"]) -> None:
        from gaitlab.gui.body.mapping import MarkerDialog

        if figures:
            present(MarkerDialog(session, snapshot.visit_id, figures, parent))
        else:
            tell(parent, "This visit has no recording with markers.")

    session.jobs.submit("Reading the markers", work, show, owner=parent)


class BodyBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._checked: list[tuple[int, Setup]] = []
        self.question = notice(_SETTINGS)
        self.diameter = named(QLineEdit(), "Marker diameter (mm)")
        self.diameter.setMaximumWidth(48)
        self.foot_flat = named(choice(FOOT_FLAT), "Soles in the static")
        self.foot_flat.setMinimumContentsLength(16)
        self.foot_flat.setToolTip(tooltip(FOOT_FLAT_TIP))
        self.save = button("Save for this lab", self._save)
        self.map = button("Map markers…", lambda: map_markers(session, self))
        captions = [label(text, wrap=False) for text in ("Marker diameter (mm)", "Soles in the static")]
        answers = row(captions[0], self.diameter, captions[1], self.foot_flat, self.save, None)
        self._settings = _line(column(self.question, answers))
        unknown = row(notice(_UNKNOWN), self.map)
        unknown.setStretch(0, 1)
        self._mapping = _line(unknown)
        column(self._mapping, self._settings, parent=self).setContentsMargins(0, 0, 0, 0)
        self._show(_Questions())
        session.updated.connect(self._follow_visit)

    def _follow_visit(self) -> None:
        session = self._session
        self.setEnabled(not session.read_only)
        trials = session.snapshot.used_trials if session.snapshot else ()
        records = [record for record in trials if record.details.has_markers]
        setups = [(record.id, record.setup) for record in records]
        if setups == self._checked:
            return
        self._checked = setups
        self._show(_Questions())

        def work(_: object) -> _Questions:
            return _questions(_prepared(session.workbench, records))

        session.jobs.submit("Checking", work, self._show, owner=self, key=self, quiet=True)

    def _show(self, questions: _Questions) -> None:
        self.diameter.setText(f"{questions.diameter_mm:g}")
        self._mapping.setVisible(questions.names)
        self._settings.setVisible(questions.settings and not questions.names)
        self.setVisible(questions.names or questions.settings)

    def _save(self) -> None:
        from gaitlab.readers._lab_body import save_lab_settings

        try:
            diameter_mm = number_in(self.diameter, *MEASUREMENT_RANGES_MM["marker_diameter"])
        except ParameterError as error:
            self.question.setText(str(error))
            return
        foot_flat = self.foot_flat.currentData() == "yes"
        project, visit_id = self._session.project, self._session.visit_id

        def store() -> None:
            if visit_id is not None:
                visit = project.visit(visit_id).visit
                body = replace(visit.body, marker_diameter_mm=diameter_mm, foot_flat=foot_flat)
                project.update_visit(visit_id, replace(visit, body=body), seen=visit)
            save_lab_settings(diameter_mm, foot_flat)

        self.question.setText(_SETTINGS)
        self._session.change(store)


def _line(layout: QLayout) -> QWidget:
    line = QWidget()
    layout.setContentsMargins(MARGIN_PX, 0, MARGIN_PX, 0)
    line.setLayout(layout)
    return line


def _prepared(workbench: "Workbench", records: Sequence[TrialRecord]) -> list[Trial]:
    """A recording that cannot be read is reported where it is shown."""
    trials = []
    for record in records:
        with suppress(GaitLabError):
            trials.append(workbench.trial(record.id))
    return trials


def _questions(trials: Sequence[Trial]) -> _Questions:
    from gaitlab.body._mapped import needs_mapping

    modelled = [trial for trial in trials if trial.task is Task.WALK and trial.segments]
    with_legs = [trial for trial in modelled if not all(one.fault for one in trial.find(Role.JOINT_ANGLE, site="knee"))]
    known_mm = (one.setup.body.marker_diameter_mm or one.measurements_mm.get("marker_diameter") for one in with_legs)
    return _Questions(
        names=any(map(needs_mapping, trials)),
        settings=any(trial.setup.body.foot_flat is None for trial in with_legs),
        diameter_mm=next(filter(None, known_mm), USUAL_MARKER_DIAMETER_MM),
    )
