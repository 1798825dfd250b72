"""A cohort from a folder of recordings and a sheet of groups and scores."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from gaitlab.cohort import physionet
from gaitlab.cohort.members import Cohort, Observation, Problem, Recording
from gaitlab.cohort.sheet import Entry, folded, read_sheet
from gaitlab.contract import Context
from gaitlab.filenames import real_path
from gaitlab.model import ReadError, Setup
from gaitlab.model.setup import MASS_RANGE_KG
from gaitlab.readers import collect, recording_files

SHEET_NAMES = ("groups.xlsx", "groups.csv", "groups.tsv", "groups.txt")
_MASS = re.compile(r"(body )?(mass|weight) ?[(\[_]?kg[)\]]?")

# A recording's path within the folder, in lower case, and its real path.
Listing = Mapping[PurePosixPath, Path]


def find_sheet(folder: Path) -> Path | None:
    with suppress(OSError):
        names = {path.name.lower(): path for path in folder.iterdir()}
        return next((names[name] for name in SHEET_NAMES if name in names), None)
    return None


@contextmanager
def opened(folder: Path, sheet: Path | None, context: Context, setup: Setup | None = None) -> Iterator[Cohort]:
    """The cohort, whose files are there until the block ends. A PhysioNet download needs no sheet. Raises ReadError."""
    if not folder.exists():
        raise ReadError(folder, "there is no such folder", "Choose the folder that holds the recordings.")
    sheet = sheet or find_sheet(folder)
    database = None if sheet else physionet.recognise(folder)
    if sheet and folder.is_dir():
        yield from_folder(folder, sheet, setup or Setup())
    elif database:
        with physionet.opened(database, folder, context) as cohort:
            yield cohort
    elif folder.is_dir():
        raise ReadError(folder, "it has no sheet of groups", "Choose one, or put groups.xlsx or groups.csv in it.")
    else:
        raise ReadError(folder, "it is not a folder", "If it is a zip file, unpack it first.")


def from_folder(folder: Path, sheet_path: Path, setup: Setup) -> Cohort:
    sheet = read_sheet(sheet_path)
    paths = [path for path in collect([folder]) if real_path(path) != real_path(sheet_path)]
    listing = {_key(path.relative_to(folder).as_posix()): path for path in paths if path.is_relative_to(folder)}
    owned = _by_owner(listing, {folded(entry.person) for entry in sheet.entries})
    occasions = {(entry.person, entry.condition, entry.session) for entry in sheet.entries}
    occasions_of = Counter(person for person, _, _ in occasions)
    problems = list(sheet.problems)
    found: dict[tuple[str, str, str], Observation] = {}
    for entry in sheet.entries:
        if entry.files:
            files = _named(entry, folder, listing, problems)
        elif occasions_of[entry.person] > 1:
            files = []
            problems.append(_lost(entry, "someone with several conditions or sessions needs a File in each row"))
        else:
            files = owned[folded(entry.person)]
            if not files:
                problems.append(_lost(entry, "no file or folder is named after this person; name it under File"))
        person = replace(setup.person, mass_kg=_mass_kg(entry, problems))
        own_setup = replace(setup, person=person)
        key = entry.person, entry.condition, entry.session
        first = found.get(key) or Observation(
            entry.person, entry.group, (), entry.condition, entry.session, entry.scores
        )
        recordings = [Recording(path, own_setup) for path in _one_form(entry.person, files, problems)]
        found[key] = replace(first, recordings=(*first.recordings, *recordings))
    if not any(item.recordings for item in found.values()):
        advice = "Name the files or their folders after the people, or add a column File."
        raise ReadError(sheet_path, f"none of its rows matches a recording in {real_path(folder).name}", advice)
    return Cohort(tuple(found.values()), tuple(problems))


def _key(text: str) -> PurePosixPath:
    return PurePosixPath(folded(text).replace("\\", "/"))


def _lost(entry: Entry, why: str) -> Problem:
    return Problem(entry.person, f"Row {entry.line} has no recording: {why}.", failure=True)


def _by_owner(listing: Listing, people: set[str]) -> dict[str, list[Path]]:
    """A file is someone's if its name, or a folder's above it, starts with theirs: "P1_walk", but not "P10"."""
    owned = defaultdict(list)
    for key, path in listing.items():
        if owner := _owner(key, people):
            owned[owner].append(path)
    return owned


def _owner(key: PurePosixPath, people: set[str]) -> str | None:
    """The outermost folder decides, and within one name the longest start."""
    for part in (*key.parts[:-1], key.stem):
        word_ends = [match.start() for match in re.finditer(r"[\W_]|$", part)]
        for end in reversed(word_ends):
            if part[:end] in people:
                return part[:end]
    return None


def _named(entry: Entry, folder: Path, listing: Listing, problems: list[Problem]) -> list[Path]:
    """The files of a File cell: names, folders or patterns with "*", with semicolons between them."""
    files = []
    names = [part.strip() for part in entry.files.split(";")]
    for name in filter(None, names):
        direct = folder / name.replace("\\", "/")
        wanted = _key(name)
        if listing.get(wanted) == direct:  # Windows ignores capitals, and the file keeps its own
            direct = listing[wanted]
        with suppress(OSError, ValueError):
            if direct.is_file():
                files.append(recording_files(direct)[0])
                continue
        pattern = str(wanted).replace("[", "[[]")  # a bracket in a name is no pattern
        matches = [key for key in listing if wanted in key.parents or _fits(key, pattern)]
        elsewhere = [key for key in listing if _fits(PurePosixPath(key.name), pattern)]
        if matches:
            files += [listing[key] for key in matches]
        elif len({key.parent for key in elsewhere}) > 1:
            problems.append(_lost(entry, f"'{name}' is in several folders; write its folder before it"))
        elif elsewhere:
            files += [listing[key] for key in elsewhere]
        else:
            problems.append(_lost(entry, f"'{name}' is not in the folder"))
    return files


def _fits(path: PurePosixPath, pattern: str) -> bool:
    """With its ending or without."""
    return fnmatchcase(str(path), pattern) or fnmatchcase(str(path.with_suffix("")), pattern)


def _one_form(person: str, files: Sequence[Path], problems: list[Problem]) -> list[Path]:
    """Files that differ only in their ending are one trial exported twice."""
    kept: dict[Path, Path] = {}
    for path in files:
        first = kept.setdefault(path.with_suffix(""), path)
        if first != path:
            problems.append(Problem(person, f"{path.name} is left out as another export of {first.name}."))
    return list(kept.values())


def _mass_kg(entry: Entry, problems: list[Problem]) -> float | None:
    mass_kg = next((value for name, value in entry.scores.items() if _MASS.fullmatch(folded(name))), None)
    if mass_kg is not None and not MASS_RANGE_KG[0] <= mass_kg <= MASS_RANGE_KG[1]:
        problems.append(Problem(entry.person, f"Row {entry.line}: a mass of {mass_kg:g} kg is not used for forces."))
        return None
    return mass_kg
