"""How an analysis of a visit stands."""

from dataclasses import dataclass
from enum import StrEnum

from gaitlab.contract import Plugin
from gaitlab.model import Result
from gaitlab.project.records import AnalysisRecord, Slot, TrialRecord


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


def state_of(record: AnalysisRecord, holds: bool) -> State:
    if not record.fingerprint:
        return State.WAITING
    if not holds:
        return State.STALE
    return State.FAILED if record.error else State.CURRENT
