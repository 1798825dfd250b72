"""How an analysis of a visit stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from gaitlab.contract import Plugin
from gaitlab.model import Result
from gaitlab.project.records import AnalysisRecord, Slot, TrialRecord
from gaitlab.visit.pooling import WHOLE_VISIT


class State(StrEnum):
    CURRENT = "current"
    STALE = "out of date"
    WAITING = "not run yet"
    FAILED = "failed"


@dataclass(frozen=True)
class Status:
    """An analysis as it stands. ``plugin`` is None if it is not installed here; its stored result still shows.

    ``fingerprint`` is the one that a result computed now would have.
    """

    record: AnalysisRecord
    plugin: Plugin | None
    trials: tuple[TrialRecord, ...]
    state: State
    result: Result | None
    fingerprint: str = ""
    statics: tuple[TrialRecord, ...] = ()  # the visit's, which may calibrate its trials
    visit: tuple[TrialRecord, ...] = ()  # all the visit's used trials, as they were when the fingerprint was taken

    @property
    def slot(self) -> Slot:
        return self.record.slot

    @property
    def title(self) -> str:
        if self.plugin is not None:
            return self.plugin.title
        return self.result.provenance.title if self.result is not None else self.slot.analysis

    @property
    def short_title(self) -> str:
        return (self.plugin.short_title if self.plugin is not None else "") or self.title

    @property
    def due(self) -> bool:
        return self.plugin is not None and self.state in (State.STALE, State.WAITING)


def due_for_findings(due: Sequence[Status], current: Sequence[Status]) -> list[Status]:
    """Those that are due and that findings rest on. A trial that is pooled with its like speaks through the pool."""
    pooled = set()
    for status in (*due, *current):
        if status.slot.pool not in ("", WHOLE_VISIT) and len(status.trials) > 1:
            pooled |= {(status.slot.analysis, trial.id) for trial in status.trials}
    giving = [status for status in due if _gives_findings(status.plugin)]
    return [status for status in giving if (status.slot.analysis, status.slot.trial_id) not in pooled]


def _gives_findings(plugin: Plugin | None) -> bool:
    if plugin is None or plugin.research or not plugin.quick:
        return False
    rules = plugin.findings
    has_rules = rules is not None and bool(rules.signs or rules.describe)
    return has_rules or any(quantity.finding for quantity in plugin.quantities)


def state_of(record: AnalysisRecord, holds: bool) -> State:
    if not record.fingerprint:
        return State.WAITING
    if not holds:
        return State.STALE
    return State.FAILED if record.error else State.CURRENT
