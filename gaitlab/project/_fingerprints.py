"""What a stored result rests on, and whether that has changed. No recording is parsed."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from gaitlab.contract import Plugin, describe
from gaitlab.engine._dependencies import Listing, statics_for, visit_digests, walks_alike
from gaitlab.engine.runner import fingerprint, inputs_digest
from gaitlab.model import GaitLabError, Result, Scalar
from gaitlab.project.records import AnalysisRecord, Slot, TrialRecord
from gaitlab.visit.pooling import pool_keys

_WITHOUT = "-without-"


def listings(used: Sequence[TrialRecord]) -> list[Listing]:
    """A visit's used trials as the engine lists them."""
    listed = []
    for trial in used:
        details = trial.details
        copy_of = details.copy_of if is_copy(trial, used) else ""
        listed.append(Listing(details.name, trial.checksum, trial.setup, details.task, details.has_markers, copy_of))
    return listed


def is_copy(trial: TrialRecord, used: Sequence[TrialRecord]) -> bool:
    """A copy counts again as soon as its original is deleted or left out."""
    original = trial.details.copy_of
    return bool(original) and any(other.details.name == original and other.id < trial.id for other in used)


def digests_by_id(used: Sequence[TrialRecord]) -> dict[int, str]:
    return {trial.id: digest for trial, digest in zip(used, visit_digests(listings(used)), strict=True)}


def inputs_of(
    slot: Slot, plugin: Plugin | None, trials: Sequence[TrialRecord], stored: Result | None
) -> tuple[TrialRecord, ...]:
    """Those of the trials that the result in this slot is of."""
    if slot.trial_id is not None:
        return tuple(trial for trial in trials if trial.id == slot.trial_id)
    if plugin is None:
        checksums = {source.checksum for source in stored.provenance.sources} if stored is not None else set()
        return tuple(trial for trial in trials if trial.checksum in checksums)
    pooled = []
    for trial in trials:
        if slot.pool in pool_keys(plugin, trial.details.task, trial.details.device, trial.setup.conditions):
            pooled.append(trial)
    return tuple(pooled)


def wanted_fingerprint(
    record: AnalysisRecord, plugin: Plugin, trials: Sequence[TrialRecord], digests: Mapping[int, str]
) -> str:
    """The fingerprint that a result computed now would have."""
    inputs = [(trial.checksum, trial.setup) for trial in trials]
    settings = known_settings(plugin, record.settings)
    return fingerprint(plugin, inputs, settings, [digests[trial.id] for trial in trials])


def companions(trials: Sequence[TrialRecord], used: Sequence[TrialRecord]) -> list[TrialRecord]:
    """The visit's other trials that these are prepared with: its statics, and the like walks."""
    listed = listings(used)
    ids = {trial.id for trial in trials}
    places: set[int] = set()
    for place, trial in enumerate(used):
        if trial.id in ids:
            places.update(statics_for(listed, place), walks_alike(listed, place))
    return [used[place] for place in sorted(places) if used[place].id not in ids]


def marked_without(wanted: str, lost: Sequence[TrialRecord], folder: Path) -> str:
    """The fingerprint of a result that had to do without some companions. It holds until their files change."""
    return _WITHOUT.join([wanted, *(_file_state(trial, folder) for trial in lost)])


def still_holds(
    stored: str, wanted: str, trials: Sequence[TrialRecord], used: Sequence[TrialRecord], folder: Path
) -> bool:
    """Whether a stored fingerprint is the wanted one. With no plugin to give that, only the trials can be checked."""
    if not wanted:
        return stored.startswith(inputs_digest([(trial.checksum, trial.setup) for trial in trials]))
    own, *lost = stored.split(_WITHOUT)
    return own == wanted and (not lost or set(lost) <= {_file_state(trial, folder) for trial in used})


def _file_state(trial: TrialRecord, folder: Path) -> str:
    try:
        return f"{trial.id}@{(folder / trial.file).stat().st_mtime_ns}"
    except OSError:
        return f"{trial.id}@missing"


def known_settings(plugin: Plugin, settings: Mapping[str, Scalar]) -> dict[str, Scalar]:
    """The stored settings that this version of the plugin still accepts."""
    known = {}
    for info in describe(plugin.parameters):
        with suppress(KeyError, GaitLabError):
            known[info.name] = info.parse(settings[info.name])
    return known
