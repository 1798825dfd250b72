"""The Research tab's first page: each research analysis that suits the visit, with the button that runs it."""

from functools import partial

from PySide6.QtCore import Qt, Signal

from gaitlab.gui.style import Type
from gaitlab.gui.tab_plan import research_analyses
from gaitlab.gui.views.visit_view import Items, VisitView
from gaitlab.gui.widgets import button, column, label, named, notice, row, rule
from gaitlab.project.snapshot import Snapshot

CAUTION = "Research measures. They are not validated for clinical decisions, and they are not a diagnosis."


class ResearchView(VisitView):
    """``run_wanted`` gives a Plugin, and ``page_wanted`` the id of one that has results."""

    run_wanted = Signal(object)
    page_wanted = Signal(str)

    def depends_on(self, snapshot: Snapshot) -> object:
        started = {status.slot.analysis for status in snapshot.statuses}
        return snapshot.visit_id, research_analyses(snapshot), started, self.session.read_only

    def items(self, snapshot: Snapshot) -> Items:
        started = {status.slot.analysis for status in snapshot.statuses}
        items: Items = [notice(CAUTION)]
        for plugin in research_analyses(snapshot):
            if plugin.id in started:
                action = named(button("Show", partial(self.page_wanted.emit, plugin.id)), f"Show {plugin.title}")
            else:
                action = named(button("Run", partial(self.run_wanted.emit, plugin), icon="run"), f"Run {plugin.title}")
                action.setEnabled(not self.session.read_only)
            action.setMinimumWidth(80)
            words = column(label(plugin.title, Type.STRONG), label(plugin.summary))
            words.setSpacing(2)
            line = row(words, action)
            line.setStretch(0, 1)
            line.setAlignment(action, Qt.AlignmentFlag.AlignVCenter)
            items += [line, rule()]
        return items
