"""Keeping a visit's results in step with its trials. It knows nothing of Qt; the window calls it from the pool."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from weakref import WeakValueDictionary

from gaitlab.contract import Context, Plugin, describe, resolve
from gaitlab.engine._whose import strangers_among
from gaitlab.engine.catalog import installed
from gaitlab.engine.runner import AnalysisFailed, run_analysis
from gaitlab.messages import Message, Term
from gaitlab.model import BodySetup, GaitLabError, Profile, ReadError, Result, Scalar, Setup, Task, Trial
from gaitlab.project import _fingerprints, revisions
from gaitlab.project._status import State, Status, state_of
from gaitlab.project.records import AnalysisRecord, Slot, TrialDetails, TrialRecord
from gaitlab.project.results import DamagedResult
from gaitlab.project.store import Project
from gaitlab.project.trial_cache import TrialCache
from gaitlab.visit._planning import Run, planned_runs

__all__ = ["State", "Status", "Workbench", "current_results"]

_RECENT_RESULTS = 400  # that stay in memory; our choice


class Workbench:
    """The analyses of a project's visits: which are due, and their results.

    A script needs ``up_to_date``, which runs what is due and gives every result. ``project`` is an open
    ``store.Project``, and each ``visit_id`` or ``trial_id`` is one of its own. A ``context`` carries progress and
    cancelling; ``Context()`` does without both.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self._cache = TrialCache(project)
        self._stored = lru_cache(maxsize=_RECENT_RESULTS)(self._load_result)
        # A long history has more results than that, but the snapshot on show keeps them in memory anyway.
        self._in_use: WeakValueDictionary[tuple[Slot, str], Result] = WeakValueDictionary()

    def trial(self, trial_id: int) -> Trial:
        """The stored trial ``trial_id``, prepared with the rest of its visit and with its edits. Raises ReadError."""
        return self._cache.get(self.project.trial(trial_id))

    def as_read(self, trial_id: int) -> Trial:
        """The stored trial ``trial_id`` as its file has it, before any edit. Raises ReadError."""
        return self._cache.raw(self.project.trial(trial_id))

    def add_trial(
        self, visit_id: int, path: Path, raw: Trial, setup: Setup | None = None, joined: Sequence[Path] = ()
    ) -> int:
        """Store a recording in the visit ``visit_id``, and give the new trial's id.

        ``raw`` is what ``readers.read_trial`` made of the file at ``path`` and of the files ``joined`` to it. The
        person in ``setup`` is ignored, as the patient's record gives that.
        """
        # The visit keeps the lab's settings of today, so that changing them later moves no earlier result.
        visit = self.project.visit(visit_id).visit
        body = visit.body.completed(raw.setup.body)
        if body != visit.body:
            self.project.update_visit(visit_id, replace(visit, body=body), "the lab's body model settings", seen=visit)
        raw = replace(raw, setup=replace(raw.setup, body=BodySetup()))
        setup = replace(setup or Setup(), person=self.project.person(visit_id), body=body)
        store = partial(self.project.add_trial, visit_id, path, joined=joined)
        return self._cache.add(visit_id, raw, setup, store)

    def change_columns(self, trial_id: int, profile: Profile) -> None:
        """Read the table ``trial_id`` by this ``profile`` from now on. Raises ReadError, and then nothing changes."""
        record = self.project.trial(trial_id)
        self._cache.get(replace(record, setup=replace(record.setup, profile=profile)))
        with self.project.database.transaction():
            setup = replace(self.project.trial(trial_id).setup, profile=profile)
            self.project.update_setup(trial_id, setup, "columns mapped anew")

    def plan(self, visit_id: int, context: Context) -> None:
        """List the analyses that fit the visit's trials as they are now, and drop those that no longer do."""
        if not self.project.database.can_compute:
            return
        catalog = installed()
        planned_for = self._setups(visit_id)
        loaded = self._readable(visit_id, context)
        trials = list(loaded.values())
        wanted = _slots(visit_id, planned_runs(catalog, trials), loaded)
        possible = set(_slots(visit_id, planned_runs(catalog, trials, catalog.plugins), loaded))
        kept = set(wanted)
        complete = len(loaded) == len(planned_for)
        with self.project.database.transaction():
            if self._setups(visit_id) != planned_for:
                return  # whoever has changed them meanwhile plans again
            for slot in wanted:
                self.project.results.reserve(slot)
            for record in self.project.results.of_visit(visit_id):
                slot, plugin = record.slot, catalog.find(record.slot.analysis)
                if plugin is None or slot in kept:
                    continue
                if slot.trial_id is None:
                    obsolete = complete and slot not in possible
                else:
                    trial = loaded.get(slot.trial_id)
                    obsolete = trial is not None and not (record.requested and trial.task in plugin.tasks)
                if obsolete:
                    revisions.audit_drop(self.project, slot, plugin)
                    self.project.results.remove(slot)

    def request(self, visit_id: int, trial_id: int | None, plugin: Plugin, context: Context) -> list[Slot]:
        """Ask for ``plugin`` on one trial; or, if ``trial_id`` is None, on all the visit's trials that it fits.

        It gives the slots that the results will have, pooled ones first. Raises GaitLabError if no trial fits.
        """
        slots = [Slot(visit_id, plugin.id, trial_id)]
        if trial_id is None:
            loaded = self._readable(visit_id, context)
            fitting = [trial for trial in loaded.values() if not plugin.unmet(trial)]
            runs = planned_runs(installed(), fitting, [plugin])
            slots = _slots(visit_id, sorted(runs, key=lambda run: not run.pool), loaded)
            if not slots:
                why = next((plugin.unmet(trial) for trial in loaded.values()), Message("visit.needs_recording"))
                raise GaitLabError(Message("visit.fits_none", analysis=Term(plugin.title), need=why))
        with self.project.database.transaction():
            for slot in slots:
                self.project.results.request(slot)
        return slots

    def configure(self, slot: Slot, plugin: Plugin, values: Mapping[str, Scalar]) -> None:
        """Store ``values`` of the plugin's parameters, by name and in their declared units. Raises ParameterError.

        The per-trial ones stay with the trial of the ``slot``, and the others hold for its whole visit.
        """
        parameters = resolve(plugin.parameters, values)
        infos = describe(plugin.parameters)
        own = {info.name for info in infos if info.per_trial}
        changed = {i.name: getattr(parameters, i.name) for i in infos if getattr(parameters, i.name) != i.default}
        what = f"{plugin.title}: {', '.join(f'{name} = {value}' for name, value in changed.items()) or 'defaults'}"
        with self.project.database.transaction():
            self.project.results.request(slot)
            self.project.results.configure(slot.visit_id, plugin.id, {k: v for k, v in changed.items() if k not in own})
            self.project.audit_visit(slot.visit_id, "Settings changed", what)
            if slot.trial_id is not None:
                setup = self.project.trial(slot.trial_id).setup
                settings = {k: v for k, v in setup.settings.items() if k not in own}
                settings |= {k: v for k, v in changed.items() if k in own}
                if settings != setup.settings:
                    self.project.update_setup(slot.trial_id, replace(setup, settings=settings), what)

    def statuses(self, visit_id: int) -> list[Status]:
        """The visit's analyses, clinical ones first. No recording is read."""
        catalog = installed()
        used = tuple(self._used(visit_id))
        counted = [trial for trial in used if not _fingerprints.is_copy(trial, used)]
        statics = tuple(trial for trial in counted if trial.details.task is Task.STATIC)
        digests = _fingerprints.digests_by_id(used)
        with self.project.database.reading():
            stored = [self._with_result(record) for record in self.project.results.of_visit(visit_id)]
        statuses = []
        for record, result in stored:
            plugin = catalog.find(record.slot.analysis)
            if inputs := _fingerprints.inputs_of(record.slot, plugin, counted, result):
                wanted = _fingerprints.wanted_fingerprint(record, plugin, inputs, digests) if plugin else ""
                holds = _fingerprints.still_holds(record.fingerprint, wanted, inputs, used, self.project.folder)
                statuses.append(Status(record, plugin, inputs, state_of(record, holds), result, wanted, statics, used))
        order = {plugin.id: place for place, plugin in enumerate(catalog.plugins)}
        return sorted(statuses, key=lambda status: (order.get(status.slot.analysis, len(order)), status.trials[0].id))

    def compute(self, status: Status, context: Context) -> None:
        """Run the analysis of a ``status`` that is due, and store its result or its error.

        Raises AnalysisFailed, ReadError or Cancelled.
        """
        plugin, settings = status.plugin, status.record.settings
        if plugin is None:
            return
        trials = [self._cache.get(record, status.visit or None) for record in status.trials]
        trials = [trial for trial in trials if not (plugin.unmet(trial) or trial.copy_of)] or trials
        lost = self._cache.unreadable(_fingerprints.companions(status.trials, status.visit))
        fingerprint = _fingerprints.marked_without(status.fingerprint, lost, self.project.folder)
        try:
            result = run_analysis(plugin, trials, _fingerprints.known_settings(plugin, settings), context)
        except AnalysisFailed as error:
            with self.project.database.transaction():
                revisions.audit_drop(self.project, status.slot, plugin, str(error))
                self.project.results.save(status.slot, fingerprint, None, str(error))
            raise
        if lost:
            warning = Message("visit.prepared_without", trials=[trial.details.name for trial in lost])
            result = replace(result, warnings=(warning, *result.warnings))
        context.check()
        with self.project.database.transaction():
            revisions.audit_revision(self.project, status.slot, fingerprint, result)
            self.project.results.save(status.slot, fingerprint, result)

    def up_to_date(self, visit_id: int, context: Context) -> list[Status]:
        """The visit's analyses, once whatever was due has been run."""
        self.plan(visit_id, context)
        due = [status for status in self.statuses(visit_id) if status.due and self.project.database.can_compute]
        for done, status in enumerate(due):
            with suppress(AnalysisFailed, ReadError):  # its state says so
                self.compute(status, context.part(done / len(due), (done + 1) / len(due)))
        return self.statuses(visit_id)

    def _used(self, visit_id: int) -> list[TrialRecord]:
        """A trial that is not used keeps its stored results, unseen, until it is used again."""
        return [record for record in self.project.trials(visit_id) if record.setup.used]

    def _setups(self, visit_id: int) -> dict[int, Setup]:
        return {record.id: record.setup for record in self._used(visit_id)}

    def _with_result(self, record: AnalysisRecord) -> tuple[AnalysisRecord, Result | None]:
        """An analysis whose stored result is damaged counts as not run yet."""
        if not record.fingerprint or record.error:
            return record, None
        try:
            return record, self._stored(record.slot, record.fingerprint)
        except DamagedResult:
            return replace(record, fingerprint=""), None

    def _load_result(self, slot: Slot, fingerprint: str) -> Result | None:
        result = self._in_use.get((slot, fingerprint)) or self.project.results.load(slot)
        if result is not None:
            self._in_use[slot, fingerprint] = result
        return result

    def _readable(self, visit_id: int, context: Context) -> dict[int, Trial]:
        """The used trials by their ids. What they show is stored, for those who may not read them."""
        records = self._used(visit_id)
        loaded = {}
        for record in records:
            context.check()
            with suppress(ReadError):  # the trial's own view and its analyses report it
                loaded[record.id] = self._cache.get(record, records)
        strangers = strangers_among(list(loaded.values()))
        for record in records:
            if trial := loaded.get(record.id):
                details = replace(TrialDetails.of(trial), stranger_signs=strangers.get(trial))
                if details != record.details:
                    self.project.update_details(record.id, details)
        return loaded


def current_results(statuses: Sequence[Status]) -> tuple[Result, ...]:
    """The results that may go into a summary or a report."""
    return tuple(status.result for status in statuses if status.state is State.CURRENT and status.result is not None)


def _slots(visit_id: int, runs: Sequence[Run], loaded: Mapping[int, Trial]) -> list[Slot]:
    ids = {trial: trial_id for trial_id, trial in loaded.items()}
    return [Slot(visit_id, run.plugin.id, None if run.pool else ids[run.trials[0]], run.pool) for run in runs]
