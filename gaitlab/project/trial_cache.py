"""Reading a project's stored recordings, with the recently used ones kept in memory."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, replace

from gaitlab.model import FileError, ReadError, Setup, Trial
from gaitlab.project.records import TrialRecord
from gaitlab.project.store import Project

# With the program itself, this stays under 1 GB. It holds about 150 passes through a lab.
_MOST_BYTES = 500_000_000
_LEAST_BYTES_A_TRIAL = 1_000_000  # for what the analyses find in it, and for a table of strides


@dataclass
class _Entry:
    raw: Trial
    size_bytes: int
    setup: Setup | None = None  # that gave ``prepared``
    prepared: Trial | None = None


class TrialCache:
    """Reads one trial at a time, so that the jobs which want the same one share the work."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._lock = threading.Lock()
        self._entries: OrderedDict[int, _Entry] = OrderedDict()

    def get(self, record: TrialRecord) -> Trial:
        """The trial as the analyses get it. Raises ReadError."""
        from gaitlab.engine.loading import prepare_trial

        with self._lock:
            entry = self._entries.get(record.id)
            if entry is None or entry.raw.setup.profile != record.setup.profile:
                entry = self._add(record.id, replace(self._read(record), setup=record.setup))
            self._entries.move_to_end(record.id)
            if entry.prepared is None or entry.setup != record.setup:
                entry.prepared = prepare_trial(entry.raw, record.setup)
                entry.setup = record.setup
            return entry.prepared

    def put(self, trial_id: int, raw: Trial, prepared: Trial | None = None) -> None:
        with self._lock:
            entry = self._add(trial_id, raw)
            if prepared is not None:
                entry.prepared = prepared
                entry.setup = prepared.setup

    def _add(self, trial_id: int, raw: Trial) -> _Entry:
        entry = _Entry(raw, _size_bytes(raw))
        self._entries.pop(trial_id, None)
        held_bytes = sum(held.size_bytes for held in self._entries.values())
        while self._entries and held_bytes + entry.size_bytes > _MOST_BYTES:
            _, oldest = self._entries.popitem(last=False)
            held_bytes -= oldest.size_bytes
        self._entries[trial_id] = entry
        return entry

    def _read(self, record: TrialRecord) -> Trial:
        from gaitlab.readers import read_trial

        name, setup = record.details.name, record.setup
        advice = "Restore a backup, or import the recording again."
        try:
            path = self._project.files.path(record.file)
            raw = read_trial(path, profile=setup.profile, rate_hz=setup.rate_hz, saved_profiles=False)
        except FileError as error:
            raise ReadError(name, f"the project's copy cannot be read: {error.cause}", advice) from error
        if raw.checksum != record.checksum:
            raise ReadError(name, "the project's copy is no longer the file that was imported", advice)
        return replace(raw, name=name)


def _size_bytes(trial: Trial) -> int:
    arrays = [channel.data for channel in trial.channels]
    for plate in trial.plates:
        arrays += [values for values in (plate.force, plate.moment, plate.cop) if values is not None]
    return _LEAST_BYTES_A_TRIAL + sum(values.nbytes for values in arrays)
