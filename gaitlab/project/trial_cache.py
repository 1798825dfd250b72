"""Reading and preparing a project's stored recordings, with the recently used ones kept in memory."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from gaitlab.engine._preparation import Memory, Preparation
from gaitlab.engine._visit import preparation
from gaitlab.model import BodySetup, FileError, ReadError, Setup, Trial
from gaitlab.project.records import TrialRecord
from gaitlab.project.store import Project

_log = logging.getLogger(__name__)

# Our choice: about 100 passes through a lab. The program then takes about 1 GB in all.
# The visit in hand is kept whole even if it is larger, since its trials are prepared together.
_MOST_BYTES = 250_000_000
_LEAST_BYTES_A_TRIAL = 1_000_000  # for what the analyses find in it, and for a table of strides


@dataclass
class _Entry:
    raw: Trial
    size_bytes: int
    memory: Memory = field(default_factory=dict)


@dataclass(frozen=True)
class _Visit:
    """``places`` gives, by its id, where each record that could be read stands in the preparation."""

    records: tuple[TrialRecord, ...]
    places: Mapping[int, int]
    preparation: Preparation


class TrialCache:
    """Works on one trial at a time, so that the jobs which want the same one share the work."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._lock = threading.Lock()
        self._entries: OrderedDict[int, _Entry] = OrderedDict()
        self._last: _Visit | None = None
        self._failed: set[int] = set()  # the ids of those that could not be read when last tried

    def get(self, record: TrialRecord, visit: Sequence[TrialRecord] | None = None) -> Trial:
        """The trial as the analyses get it. Raises ReadError.

        It is prepared with the used trials of ``visit``, which by default are those that are stored now. Any of these
        that cannot be read is passed over.
        """
        stored = self._project.trials(record.visit_id) if visit is None else visit
        others = [other for other in stored if other.setup.used and other.id != record.id]
        records = tuple(sorted([record, *others], key=lambda one: one.id))
        with self._lock:
            self._entry(record, {one.id for one in records})
            prepared = self._visit(records)
            try:
                return prepared.preparation.prepared(prepared.places[record.id])
            except Exception as error:  # a bug, which must not hold up the visit's other trials
                _log.exception("A trial could not be prepared")
                cause = f"it could not be prepared, because of an unexpected error ({type(error).__name__})"
                raise ReadError(
                    record.details.name, cause, "Leave it out, and tell whoever supports GaitLab."
                ) from error

    def raw(self, record: TrialRecord) -> Trial:
        """The trial as it was read. Raises ReadError."""
        with self._lock:
            return self._entry(record, {record.id}).raw

    def unreadable(self, records: Sequence[TrialRecord]) -> list[TrialRecord]:
        """Those of a visit's records that the last ``get`` had to pass over."""
        with self._lock:
            return [record for record in records if record.id in self._failed]

    def put(self, trial_id: int, raw: Trial, prepared: Trial | None = None) -> None:
        """Keep a trial that has just been read. ``prepared`` is ignored, as the rest of its visit may change it."""
        with self._lock:
            self._add(trial_id, _Entry(raw, _size_bytes(raw)), ())

    def add(self, visit_id: int, raw: Trial, setup: Setup, store: Callable[[Trial], int]) -> int:
        """Keep a trial that joins a visit, under the id that ``store`` files it with.

        ``store`` gets it with its task settled. The later stages wait, as the visit's next files may change them.
        """
        new = _Entry(raw, _size_bytes(raw))
        alone = _prepare([new], [setup])
        trial_id = store(replace(alone.read(0), setup=alone.setups[0]))
        in_hand = {record.id for record in self._project.trials(visit_id)}
        with self._lock:
            self._add(trial_id, new, in_hand)
        return trial_id

    def _visit(self, records: tuple[TrialRecord, ...]) -> _Visit:
        last = self._last
        if last is not None and last.records == records and len(last.places) == len(records):
            return last
        entries = self._readable(records)
        places = {trial_id: place for place, trial_id in enumerate(entries)}
        setups = [record.setup for record in records if record.id in entries]
        self._last = _Visit(records, places, _prepare(list(entries.values()), setups))
        return self._last

    def _readable(self, records: Sequence[TrialRecord]) -> dict[int, _Entry]:
        in_hand = {record.id for record in records}
        entries = {}
        for record in records:
            with suppress(ReadError):  # whoever asks for that trial is told
                entries[record.id] = self._entry(record, in_hand)
        return entries

    def _entry(self, record: TrialRecord, in_hand: Collection[int]) -> _Entry:
        entry = self._entries.get(record.id)
        if entry is None or entry.raw.setup.profile != record.setup.profile:
            self._failed.add(record.id)
            raw = replace(self._read(record), setup=replace(record.setup, body=BodySetup()))
            entry = _Entry(raw, _size_bytes(raw))
            self._add(record.id, entry, in_hand)
        self._failed.discard(record.id)
        self._entries.move_to_end(record.id)
        return entry

    def _add(self, trial_id: int, entry: _Entry, in_hand: Collection[int]) -> None:
        self._last = None
        self._entries[trial_id] = entry
        held_bytes = sum(held.size_bytes for held in self._entries.values())
        for oldest in list(self._entries):
            if held_bytes > _MOST_BYTES and oldest != trial_id and oldest not in in_hand:
                held_bytes -= self._entries.pop(oldest).size_bytes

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


def _prepare(entries: Sequence[_Entry], setups: Sequence[Setup]) -> Preparation:
    return preparation([entry.raw for entry in entries], setups, [entry.memory for entry in entries])
