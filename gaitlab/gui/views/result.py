"""An analysis's page: one result with its warnings, measures, plots and tables."""

from dataclasses import replace

from PySide6.QtCore import Signal

from gaitlab.gui.session import Session
from gaitlab.gui.style import Type
from gaitlab.gui.views.measure_table import AGAINST_REFERENCE
from gaitlab.gui.views.research import CAUTION
from gaitlab.gui.views.visit_view import Items, VisitView, basis, heading, measures_with_notes, warnings_box
from gaitlab.gui.widgets import TextTable, button, choice, label, notice, row
from gaitlab.model import Result, stated_conditions
from gaitlab.present.text import table_texts
from gaitlab.project.records import Slot
from gaitlab.project.snapshot import Snapshot
from gaitlab.project.workbench import State, Status
from gaitlab.visit.rows import measure_rows

_MOST_TABLE_ROWS = 500


class ResultView(VisitView):
    """``chosen`` gives the Slot of another result of the same analysis that the user wants to see."""

    chosen = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._slot: Slot | None = None

    def show_slot(self, slot: Slot) -> None:
        self._slot = slot
        self.rebuild()

    def depends_on(self, snapshot: Snapshot) -> object:
        if (status := snapshot.status(self._slot)) is None:
            return None, snapshot.visit_id
        others = [(one.slot, trials_of(one)) for one in _alike(snapshot, status)]
        return (
            status.slot,
            status.state,
            status.result,
            self.session.held_up(status),
            self.session.read_only,
            others,
            snapshot.sets,
            snapshot.person,
        )

    def items(self, snapshot: Snapshot) -> Items:
        if (status := snapshot.status(self._slot)) is None:
            return []
        items: Items = [heading(status.title)]
        if len(alike := _alike(snapshot, status)) > 1:
            trials = choice([(str(place), trials_of(one)) for place, one in enumerate(alike)], str(alike.index(status)))
            trials.setAccessibleName("Trials shown")
            trials.setMinimumContentsLength(34)
            trials.activated.connect(lambda place: self.chosen.emit(alike[place].slot))
            top = row(heading(status.title), trials)
            top.setStretch(0, 1)
            items = [top]
        if status.plugin is not None:
            items += [label(status.plugin.summary), *([notice(CAUTION)] if status.plugin.research else [])]
        items += self._state(status)
        if (result := status.result) is not None:
            body = self._body(snapshot, result)
            for widget in body:
                if widget is not None:
                    widget.setEnabled(status.state is State.CURRENT)
            items += body
        if status.plugin is not None:
            items.append(label(f"Method: {status.plugin.method}\nSource: {status.plugin.citation}", Type.NOTE))
        return items

    def _state(self, status: Status) -> Items:
        old = "These numbers are out of date. " if status.state is State.STALE else ""
        if status.plugin is None:
            return [notice(f"{old}This analysis is not installed on this computer, so it cannot be run or drawn.")]
        if why := status.record.error if status.state is State.FAILED else self.session.held_up(status):
            again = button("Run again", lambda: self.session.run_again(status.slot))
            again.setEnabled(not self.session.read_only)
            return [notice(old + why), row(again, None)]
        return [notice(f"{old}Computing…")] if status.due else []

    def _body(self, snapshot: Snapshot, result: Result) -> Items:
        items: Items = [label(basis(result), Type.NOTE), *warnings_box(result.warnings)]
        if result.unavailable:
            return [*items, notice(f"Not available: {result.unavailable}.")]
        items += self.age_question(snapshot, [result])
        items += self.plots(snapshot, result)
        items += measures_with_notes(measure_rows(result, snapshot.person, (), snapshot.sets), AGAINST_REFERENCE)
        for table in result.tables:
            shown = TextTable(table.columns, table_texts(replace(table, rows=table.rows[:_MOST_TABLE_ROWS])))
            shown.setAccessibleName(table.title)
            shown.fit_height(most_rows=14)
            is_cut = len(table.rows) > _MOST_TABLE_ROWS
            cut = f" (the first {_MOST_TABLE_ROWS} rows; the workbook has all)" if is_cut else ""
            items += [label(table.title + cut, Type.STRONG), shown]
        return items


def trials_of(status: Status) -> str:
    conditions = list(stated_conditions(trial.setup.conditions for trial in status.trials).values())
    name = (
        status.trials[0].details.name if status.slot.trial_id is not None else f"{len(status.trials)} trials together"
    )
    about = conditions[0].describe() if len(conditions) == 1 else "conditions side by side"
    return f"{name}: {about}" if about else name


def _alike(snapshot: Snapshot, status: Status) -> list[Status]:
    alike = [one for one in snapshot.statuses if one.slot.analysis == status.slot.analysis]
    return sorted(alike, key=usual_order)


def usual_order(status: Status) -> tuple[object, ...]:
    """Trials together before single ones, and the plainest conditions first: eyes open and closed, then on foam."""
    stated = stated_conditions(trial.setup.conditions for trial in status.trials)
    return status.slot.trial_id is not None, -len(stated), min(one.plainest_first() for one in stated.values())
