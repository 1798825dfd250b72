"""An earlier visit's results as a later one is compared with them, even where their recordings are lost."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.model import Result
from gaitlab.project.integrity import is_intact
from gaitlab.project.records import TrialRecord
from gaitlab.project.store import Project
from gaitlab.project.workbench import State, Status

# By file and the time of its last change. The window asks again after each result that it computes.
_found_intact: set[tuple[str, int]] = set()


def results_to_compare(project: Project, statuses: Sequence[Status]) -> tuple[Result, ...]:
    """The current results, and those that are out of date but cannot be computed again. Lost ones are marked."""
    results = []
    for status in statuses:
        result = status.result
        if result is None:
            continue
        if status.state is State.CURRENT:
            # Its numbers hold whatever became of the files, so it is not worth reading them all.
            is_lost = not all((project.folder / trial.file).is_file() for trial in status.trials)
            results.append(_marked(result) if is_lost else result)
        elif _has_its_trials(status, result) and not all(_is_readable(project, trial) for trial in status.trials):
            results.append(_marked(result))
    return tuple(results)


def _has_its_trials(status: Status, result: Result) -> bool:
    """A pool that rests on a trial which has since been deleted or left out must not come back."""
    checksums = {trial.checksum for trial in status.trials}
    return all(source.checksum in checksums for source in result.provenance.sources)


def _is_readable(project: Project, trial: TrialRecord) -> bool:
    path = project.folder / trial.file
    try:
        state = str(path), path.stat().st_mtime_ns
    except OSError:
        return False
    if state not in _found_intact and is_intact(project, trial):
        _found_intact.add(state)
    return state in _found_intact


def _marked(result: Result) -> Result:
    return replace(result, provenance=replace(result.provenance, recording_lost=True))
