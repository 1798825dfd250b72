"""An open project as the window sees it: the visit on show, kept up to date by jobs on the pool."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from gaitlab.contract import Context, Plugin
from gaitlab.gui.finals import ask_to_change
from gaitlab.gui.jobs import Jobs
from gaitlab.gui.node import Node
from gaitlab.gui.sharing import Sharing
from gaitlab.gui.unsaved import Edit
from gaitlab.messages import Audience, Message
from gaitlab.model import GaitLabError, Scalar, Setup
from gaitlab.project._finals import ReportIsFinal
from gaitlab.project._status import due_for_findings
from gaitlab.project.records import Slot
from gaitlab.project.snapshot import Snapshot, snapshot
from gaitlab.project.store import Project
from gaitlab.project.workbench import Status, Workbench

# While several analyses run, the views follow at intervals. Our choice: showing a visit takes about a tenth of one.
_SHORTEST_INTERVAL_MS = 1000
_INTERVAL_MS_A_RESULT = 10


@dataclass(frozen=True)
class _Attempt:
    """A computation that was started. It is not started again unless its inputs change or the user asks."""

    fingerprint: str
    outcome: str = ""


class _Undoable(QUndoCommand):
    """``do`` and ``undo`` give False if they failed."""

    def __init__(self, text: str, do: Callable[[], bool], undo: Callable[[], bool]) -> None:
        super().__init__(text)
        self._do = do
        self._undo = undo

    def redo(self) -> None:
        self.setObsolete(not self._do())

    def undo(self) -> None:
        self._undo()


class Session(QObject):
    """``updated`` fires when ``snapshot`` is replaced, ``records_changed`` when the tree must be read again.

    ``history`` is what Ctrl+Z undoes, except in the signal view, where each trial has its own.
    """

    updated = Signal()
    records_changed = Signal()
    patient_changed = Signal()  # by something other than the side panel, whose form is then out of date
    visit_wanted = Signal(int)  # an undo has changed a visit that is not on show

    def __init__(self, project: Project, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project
        project.database.finals.asking = True
        self.jobs = jobs
        self.workbench = Workbench(project)
        self.sharing = Sharing(project, jobs, self)
        self.history = QUndoStack(self)
        self.visit_id: int | None = None
        self.snapshot: Snapshot | None = None
        self.offered: frozenset[str] = frozenset()  # the warnings that stand above the tabs, each with its remedy
        self._attempts: dict[Slot, _Attempt] = {}
        self._running = 0
        self._running_for_findings = 0
        self._succeeded: list[tuple[Slot, _Attempt]] = []  # since the last load began
        self._next_load = QTimer(self, singleShot=True)
        self._next_load.timeout.connect(self._load)

    @property
    def read_only(self) -> str:
        """Why the selected patient cannot be changed, as when someone else has them; empty if they can."""
        return self.sharing.read_only

    @property
    def updating(self) -> bool:
        """Whether results that the findings rest on are still to come. A view may keep its old findings meanwhile."""
        due = due_for_findings(self.snapshot.due, self.snapshot.statuses) if self.snapshot else ()
        return any(not self.held_up(status) for status in due)

    def close(self) -> None:
        """Call this once the jobs have stopped. What they still deliver is ignored."""
        self.visit_id = None
        self.blockSignals(True)
        self.sharing.close()
        self.project.close()

    def show_visit(self, visit_id: int | None) -> None:
        if visit_id != self.visit_id:
            self.visit_id = visit_id
            self.snapshot = None
            self.updated.emit()
            self.refresh()

    def refresh(self) -> None:
        """Show what is stored now; then list the analyses that fit the trials, and run those that are due."""
        self._load()
        visit_id = self.visit_id
        if visit_id is not None and self.project.database.can_compute:
            work = partial(self.workbench.plan, visit_id)
            self.jobs.submit("Reading the recordings", work, lambda _: self._load(), owner=self, key=(self, "plan"))

    def change(self, action: Callable[[], object], again: Callable[[], object] | None = None) -> bool:
        """Make a change to the project and follow it up. If it fails, the user is told and this gives False.

        So too if it would change a visit with a final report: the user is asked, and then it or ``again`` is done.
        """
        try:
            action()
        except ReportIsFinal as refusal:
            ask_to_change(self, refusal, again or partial(self.change, action), self.refresh)
            return False
        except GaitLabError as error:
            self.jobs.failed.emit(str(error))
            return False
        finally:
            self.records_changed.emit()
        self.refresh()
        return True

    def undoable(self, text: str, do: Callable[[], object], undo: Callable[[], object]) -> None:
        """Make a change to the project that Ctrl+Z takes back."""
        again = partial(self.undoable, text, do, undo)
        self.history.push(_Undoable(text, partial(self.change, do, again), partial(self.change, undo)))

    def before_changing(self, visit_ids: Iterable[int], go_ahead: Callable[[], object]) -> None:
        """Ask first if one of these visits has a final report. It is for work that cannot simply be done again."""
        try:
            self.project.database.finals.check(visit_ids)
        except ReportIsFinal as refusal:
            ask_to_change(self, refusal, go_ahead, self.refresh)
        else:
            go_ahead()

    def change_setup(self, trial_id: int, what: str, **fields: object) -> bool:
        """Replace some fields of a trial's stored setup."""
        return self.change(partial(self._store_fields, {trial_id: fields}, what))

    def edit_trials(self, what: str, fields: Mapping[int, Mapping[str, object]]) -> None:
        """Replace some fields of the setups of a visit's trials, by their ids, as one step that can be undone.

        While someone else has the patient, the new values wait above the tabs.
        """
        if self.snapshot is not None and self.sharing.patient_id is not None and not self.sharing.take():
            for record in self.snapshot.trials:
                if record.id in fields:
                    node = Node(self.sharing.patient_id, record.visit_id, record.id)
                    self.sharing.unsaved.save(Edit(node, record.setup, fields[record.id], what))
            return
        before = {}
        for trial_id, new in fields.items():
            setup = self.project.trial(trial_id).setup
            before[trial_id] = {name: getattr(setup, name) for name in new}
        if before == fields:
            return

        def store(values: Mapping[int, Mapping[str, object]], text: str) -> None:
            self._store_fields(values, text)
            visit_id = self.project.trial(next(iter(values))).visit_id
            if visit_id != self.visit_id:
                self.visit_wanted.emit(visit_id)

        self.undoable(what, partial(store, fields, what), partial(store, before, f"undid: {what}"))

    def _store_fields(self, fields: Mapping[int, Mapping[str, object]], what: str) -> None:
        with self.project.database.transaction():
            for trial_id, values in fields.items():
                old = self.project.trial(trial_id).setup
                new: Setup = replace(old, **values)  # type: ignore[arg-type]
                if new != old:
                    self.project.update_setup(trial_id, new, what)

    def configure(self, slot: Slot, plugin: Plugin, values: Mapping[str, Scalar]) -> bool:
        return self.change(lambda: self.workbench.configure(slot, plugin, values))

    def request(self, plugin: Plugin, trial_id: int | None, listed: Callable[[list[Slot]], object]) -> None:
        """Run an analysis on one trial, or on all of the visit's that it fits."""
        visit_id = self.visit_id
        if visit_id is None:
            return

        def done(slots: list[Slot]) -> None:
            for slot in slots:
                self._attempts.pop(slot, None)
            self.records_changed.emit()
            self._load(lambda: listed(slots))

        work = partial(self.workbench.request, visit_id, trial_id, plugin)
        self.jobs.submit(f"Preparing {plugin.title}", work, done, owner=self)

    def run_again(self, slot: Slot) -> None:
        self._attempts.pop(slot, None)
        self.change(lambda: self.project.results.request(slot))

    def try_again(self) -> None:
        """Start anew what was cancelled or could not be read, as after a recording has been mended."""
        self._attempts = {slot: attempt for slot, attempt in self._attempts.items() if not attempt.outcome}
        self.refresh()

    def held_up(self, status: Status) -> str:
        """Why a due analysis is not running: it was cancelled, or its recording cannot be read. Else empty."""
        if status.due and not self.project.database.can_compute:
            return Message("visit.cannot_run", audience=Audience.OPERATOR, reason=Message.of(self.project.read_only))
        attempt = self._attempts.get(status.slot)
        return attempt.outcome if attempt is not None and attempt.fingerprint == status.fingerprint else ""

    def _load(self, then: Callable[[], object] | None = None) -> None:
        self._next_load.stop()
        # Not before now: a load that began earlier could still find them due, and start them again.
        for slot, attempt in self._succeeded:
            if self._attempts.get(slot) is attempt:
                del self._attempts[slot]
        self._succeeded = []
        visit_id = self.visit_id
        if visit_id is None:
            self.jobs.cancel((self, "load"))
            return

        def ended() -> None:
            if then is None or self.visit_id != visit_id:
                return
            if job.cancelled.is_set():  # a later load took its place
                self._load(then)
            else:
                then()

        def work(_: Context) -> Snapshot:
            return snapshot(self.workbench, visit_id)

        job = self.jobs.submit("Loading", work, self._loaded, ended=ended, owner=self, key=(self, "load"), quiet=True)

    def _load_soon(self, findings_are_ready: bool) -> None:
        if findings_are_ready or not self._running:
            self._load()
        elif not self._next_load.isActive():
            results = len(self.snapshot.statuses) if self.snapshot else 0
            self._next_load.start(max(_SHORTEST_INTERVAL_MS, _INTERVAL_MS_A_RESULT * results))

    def _loaded(self, loaded: Snapshot) -> None:
        self.snapshot = loaded
        if self.project.database.can_compute:
            # The others wait, or they would share the processor with what the user is waiting for.
            updating = self.updating
            for status in due_for_findings(loaded.due, loaded.statuses) if updating else loaded.due:
                attempt = self._attempts.get(status.slot)
                if attempt is None or attempt.fingerprint != status.fingerprint:
                    self._compute(status, gives_findings=updating)
        self.updated.emit()

    def _compute(self, status: Status, gives_findings: bool) -> None:
        slot = status.slot
        attempt = _Attempt(status.fingerprint)
        self._attempts[slot] = attempt
        outcome: str = Message("visit.cancelled", audience=Audience.OPERATOR)

        def work(context: Context) -> None:
            self.workbench.compute(status, context)

        def settle(text: str) -> None:
            nonlocal outcome
            outcome = text

        def ended() -> None:
            self._running -= 1
            self._running_for_findings -= gives_findings
            if not outcome:
                self._succeeded.append((slot, attempt))
            elif self._attempts.get(slot) is attempt:
                self._attempts[slot] = replace(attempt, outcome=outcome)
            self._load_soon(gives_findings and not self._running_for_findings)

        self._running += 1
        self._running_for_findings += gives_findings
        trials = status.trials[0].details.name if len(status.trials) == 1 else f"{len(status.trials)} trials together"
        self.jobs.submit(
            f"{status.title}: {trials}",
            work,
            lambda _: settle(""),
            lambda error: settle(str(error)),
            ended=ended,
            owner=self,
            key=slot,
        )
