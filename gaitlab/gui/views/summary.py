"""The Summary tab: what page one of the report will say."""

from gaitlab.gui.views.measure_table import BRIEF
from gaitlab.gui.views.visit_view import Items, VisitView, basis, heading, measures_with_notes, warnings_box
from gaitlab.gui.widgets import label, notice
from gaitlab.model import Task
from gaitlab.present.titles import result_title
from gaitlab.project.snapshot import Snapshot
from gaitlab.visit.rows import summary_rows


class SummaryView(VisitView):
    def items(self, snapshot: Snapshot) -> Items:
        if not snapshot.trials:
            return [label("This visit has no recordings yet. Drop files here, or choose Import recordings.")]
        items = self._pending(snapshot) + self.age_question(snapshot, snapshot.results)
        summary = summary_rows(snapshot.results, snapshot.person, snapshot.earlier, snapshot.sets)
        busy = sum(not self.session.held_up(status) for status in snapshot.statuses if status.due) > 2
        for place, (result, rows) in enumerate(summary):
            items += [heading(result_title(result)), label(basis(result, snapshot.results))]
            items += warnings_box([*result.warnings, *(text for row in rows for text in row.warnings)])
            if result.unavailable:
                items.append(notice(f"Not available: {result.unavailable}."))
            else:
                items += measures_with_notes(rows, BRIEF)
            if place == 0 and not busy:  # each result that arrives would draw them again
                items += self.plots(snapshot, result)
        statics = [trial.details.name for trial in snapshot.trials if trial.details.task is Task.STATIC]
        if statics:
            advice = "If one is a balance test, select it on the left and change its task."
            items.append(label(f"Static calibration, not analysed: {', '.join(statics)}. {advice}"))
        return items or [label("No analysis fits these recordings. Select a trial on the left and check its task.")]

    def _pending(self, snapshot: Snapshot) -> Items:
        """A result that is out of date is never shown here, so say that it is missing."""
        due = [status for status in snapshot.statuses if status.due]
        stopped = [f"{status.title}: {why}" for status in due if (why := self.session.held_up(status))]
        items = warnings_box([*snapshot.failures, *stopped])
        if running := dict.fromkeys(status.title for status in due if not self.session.held_up(status)):
            items.append(label(f"Still being computed: {', '.join(running)}…"))
        return items
