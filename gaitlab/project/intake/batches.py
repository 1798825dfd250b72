"""Splitting the files that a user chose into batches: one person on one day each."""

import os
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from gaitlab import readers
from gaitlab.contract import Context
from gaitlab.engine.people import Body, body_of, signs_of_two_people
from gaitlab.events.plausibility import check_scale
from gaitlab.events.task import recognise_task
from gaitlab.filenames import counting_order
from gaitlab.model import GaitLabError, MappingNeeded, Person
from gaitlab.readers._videos import is_video, videos_of

# Only year-month-day is read from a name: 03-04-2025 is two different days.
DAY_IN_A_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.](\d\d)[-_.](\d\d)(?!\d)")
_NOBODY = Body("", None, None, {})


@dataclass(frozen=True, eq=False)
class Incoming:
    """What one file says of whose it is. Its signals are not kept, since a folder may hold hundreds of files."""

    path: Path
    checksum: str = ""
    label: str = ""
    day: date | None = None
    person: Person = field(default_factory=Person)
    body: Body = _NOBODY


@dataclass(frozen=True)
class Batch:
    """Batches with the same ``person_number`` are of one person, on different days."""

    files: tuple[Incoming, ...]
    person_number: int = 0

    @property
    def paths(self) -> list[Path]:
        return [file.path for file in self.files]

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(file.label for file in self.files if file.label))

    @property
    def day(self) -> date | None:
        return next((file.day for file in self.files if file.day), None)

    @property
    def person(self) -> Person:
        return Person().completed(*(file.person for file in self.files))


def split(chosen: Sequence[Path], context: Context, without: Collection[Path] = ()) -> list[Batch]:
    """The recordings among these files and folders. Unreadable ones join the first batch, whose import says why."""
    paths = [path for path in readers.collect(chosen) if path not in without]
    videos = [path for path in paths if is_video(path)]
    paths = [path for path in paths if path not in videos]
    paths.sort(key=lambda path: counting_order(str(path.with_suffix(""))))  # "walk2" before "walk2 copy"
    by_folder: dict[Path | None, list[Incoming]] = {}
    unreadable = []
    for done, path in enumerate(paths):
        context.progress(done / len(paths), path.name)
        file = _look_at(path)
        if file is None:
            unreadable.append(Incoming(path))
            continue
        # Folders that were searched may be one for each person. Files that were picked one by one belong together.
        searched = any(one in path.parents for one in chosen)
        by_folder.setdefault(path.parent if searched else None, []).append(file)

    people: list[list[Incoming]] = []
    for files in by_folder.values():
        for own in _by_person(files):
            _add_person(people, own)
    places = {path: place for place, path in enumerate(paths)}
    batches = []
    for number, own in enumerate(people):
        own.sort(key=lambda file: places[file.path])
        batches += [Batch(tuple(files), number) for files in _by_day(own)]
    if unreadable:
        first = batches[0] if batches else Batch(())
        batches[:1] = [Batch((*first.files, *unreadable))]
    return _with_videos(batches, videos)


def _with_videos(batches: list[Batch], videos: Sequence[Path]) -> list[Batch]:
    """A video that bears a recording's name comes with it anyway. Whose the others are is never guessed."""
    namesakes = {video for batch in batches for path in batch.paths for video in videos_of(path)} if videos else set()
    others = tuple(Incoming(video, day=_day_in_names(video)) for video in videos if video not in namesakes)
    if others and len(batches) == 1:
        return [replace(batches[0], files=(*batches[0].files, *others))]
    return [*batches, Batch(others, len(batches))] if others else batches


def as_one(batches: Sequence[Batch]) -> Batch:
    files: list[Incoming] = []
    for batch in batches:
        files += batch.files
    return Batch(tuple(files), batches[0].person_number)


def _look_at(path: Path) -> Incoming | None:
    try:
        trial = check_scale(readers.read_trial(path))
    except MappingNeeded:
        return Incoming(path, day=_day_in_names(path))
    except GaitLabError:
        return None
    if trial.plates:  # only a quiet stand weighs the person
        trial = replace(trial, task=recognise_task(trial))
    day = trial.recorded_on if trial.recorded_on and trial.recorded_on <= date.today() else _day_in_names(path)
    return Incoming(path, trial.checksum, trial.subject_label, day, trial.person, body_of(trial))


def _day_in_names(path: Path) -> date | None:
    """In the file's name, or else its folder's."""
    for year, month, day in DAY_IN_A_NAME.findall(f"{path.name}{os.sep}{path.parent.name}"):
        with suppress(ValueError):
            named = date(int(year), int(month), int(day))
            if named <= date.today():
                return named
    return None


def _by_person(files: Sequence[Incoming]) -> list[list[Incoming]]:
    """Files that could be either of two people's are kept apart, so that the user is asked."""
    people: list[list[Incoming]] = []
    unsure = []
    for file in sorted(files, key=lambda file: file.body == _NOBODY):
        fitting = [own for own in people if _may_be_one_person([file], own)]
        if not fitting:
            people.append([file])
        elif len(fitting) == 1:
            fitting[0].append(file)
        else:
            unsure.append(file)
    people.sort(key=lambda own: files.index(own[0]))
    return people + _by_person(unsure) if unsure else people


def _add_person(people: list[list[Incoming]], files: list[Incoming]) -> None:
    """Files of another folder are of the same person only if they bear the same label."""
    labels = {file.body.label for file in files if file.label}
    for own in people:
        if any(file.body.label in labels for file in own) and _may_be_one_person(files, own):
            own += files
            return
    people.append(files)


def _may_be_one_person(files: Sequence[Incoming], others: Sequence[Incoming]) -> bool:
    return not any(signs_of_two_people(file.body, other.body) for file in files for other in others)


def _by_day(files: Sequence[Incoming]) -> list[list[Incoming]]:
    """Oldest first. Files without a day join the others if these are all of one day."""
    days = sorted({file.day for file in files if file.day})
    if len(days) < 2:
        return [list(files)]
    groups = []
    for day in (*days, None):
        groups.append([file for file in files if file.day == day])
    return [group for group in groups if group]
