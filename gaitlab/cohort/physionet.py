"""The two public gait databases as cohorts, from a folder or a zip as PhysioNet hands them out.

The recordings' names say who they are and in which group. The description files only add ages and scores.
"""

import math
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from gaitlab.cohort.members import Cohort, Observation, Problem, Recording
from gaitlab.contract import Context
from gaitlab.model import ReadError
from gaitlab.readers.decoding import detect_encoding
from gaitlab.readers.files import reading

CONTROL, PD, HD, ALS = "Control", "PD", "HD", "ALS"
AGE, HOEHN_YAHR, UP_AND_GO = "Age (years)", "Hoehn and Yahr", "Timed Up and Go (s)"
# gaitndd's one column of severity holds another scale for each group.
SEVERITY = {PD: HOEHN_YAHR, HD: "Total functional capacity", ALS: "Months since diagnosis"}
USUAL_WALK = "usual walk"

_LARGEST_MEMBER_BYTES = 50_000_000  # our choice: far above any real recording, so that a bad zip cannot fill the disk
_STRIDE_GROUPS = {"control": CONTROL, "park": PD, "hunt": HD, "als": ALS}

Scores = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Database:
    """``recording`` matches the lower-case names of the files that are analysed."""

    id: str
    title: str
    credit: str
    recording: re.Pattern[str]
    example: str
    description: str
    observation: Callable[[re.Match[str], Path], Observation]
    scores: Callable[[str], Scores]

    def holds(self, name: str) -> bool:
        return name == self.description or bool(self.recording.fullmatch(name))


def _known(names: Mapping[str, str], cells: Mapping[str, str]) -> dict[str, float]:
    """Gaps say MISSING or NaN, or are empty."""
    scores = {}
    for column, name in names.items():
        try:
            value = float(cells.get(column, ""))
        except ValueError:
            continue
        if math.isfinite(value):
            scores[name] = value
    return scores


def _stride_table(match: re.Match[str], path: Path) -> Observation:
    return Observation(path.stem.lower(), _STRIDE_GROUPS[match[1]], (Recording(path),))


def _stride_scores(text: str) -> Scores:
    """One record is broken over two lines, so a record runs from its name to the next name."""
    columns = ("group", "age", "height", "weight", "sex", "speed", "severity")
    parts = re.split(rf"(?m)^\W*((?:{'|'.join(_STRIDE_GROUPS)})\d+)\b", text.lower())
    scores = {}
    for person, rest in zip(parts[1::2], parts[2::2], strict=True):
        names = {"age": AGE, "speed": "Walking speed (m/s)"}
        group = _STRIDE_GROUPS[person.rstrip("0123456789")]
        if group in SEVERITY:
            names["severity"] = SEVERITY[group]
        cells = rest.split()
        if len(cells) == len(columns):
            scores[person] = _known(names, dict(zip(columns, cells, strict=True)))
    return scores


def _insole_walk(match: re.Match[str], path: Path) -> Observation:
    study, kind, number, walk = match.groups()
    if walk == "01":
        condition = USUAL_WALK
    elif study == "ga" and walk == "10":
        condition = "dual task"
    else:
        condition = f"walk {walk}"
    person = f"{study.capitalize()}{kind.capitalize()}{number}"
    return Observation(person, PD if kind == "pt" else CONTROL, (Recording(path),), condition)


def _insole_scores(text: str) -> Scores:
    """Rows differ in length, and many are empty."""
    names = {"age": AGE, "hoehnyahr": HOEHN_YAHR, "updrs": "UPDRS", "updrsm": "UPDRS, motor", "tuag": UP_AND_GO}
    header, *rows = map(_tab_separated, text.lower().strip().splitlines() or [""])
    return {row[0]: _known(names, dict(zip(header, row, strict=False))) for row in rows if row[0]}


def _tab_separated(line: str) -> list[str]:
    return [cell.strip() for cell in line.split("\t")]


GAITNDD = Database(
    "gaitndd",
    "Gait in Neurodegenerative Disease",
    "Hausdorff et al., PhysioNet",
    re.compile(rf"({'|'.join(_STRIDE_GROUPS)})\d+\.ts"),
    "control1.ts",
    "subject-description.txt",
    _stride_table,
    _stride_scores,
)
GAITPDB = Database(
    "gaitpdb",
    "Gait in Parkinson's Disease",
    "Hausdorff, Yogev, Frenkel-Toledo et al., PhysioNet",
    re.compile(r"(ga|ju|si)(co|pt)(\d+)_(\d\d)\.txt"),
    "GaCo01_01.txt",
    "demographics.txt",
    _insole_walk,
    _insole_scores,
)
DATABASES = (GAITNDD, GAITPDB)


def study_of(person: str) -> str:
    """Which of gaitpdb's three studies a person was in."""
    return person[:2]


def first_walks(cohort: Cohort) -> Cohort:
    """Each person's walk at their usual pace. The others had a second task, a metronome or a walking aid."""
    usual = tuple(item for item in cohort.observations if item.condition in ("", USUAL_WALK))
    without = {item.person for item in cohort.observations} - {item.person for item in usual}
    problems = (Problem(person, "Left out: the walk at usual pace (_01) is not there.") for person in sorted(without))
    return Cohort(tuple(replace(item, condition="") for item in usual), (*cohort.problems, *problems))


def recognise(path: Path) -> Database | None:
    """The database that a folder or zip is a copy of, going by its description file."""
    names = {_name(member) for member in _members(path)} if path.is_file() else set(_loose(path, lambda _: True))
    return next((database for database in DATABASES if database.description in names), None)


@contextmanager
def opened(database: Database, path: Path, context: Context) -> Iterator[Cohort]:
    """The cohort, whose files are there until the block ends. Raises ReadError.

    Zips inside a folder are searched too. Where a file is there twice, the loose one is taken.
    """
    if not path.exists():
        raise ReadError(path, "there is no such folder or zip file", f"Give the download of '{database.title}'.")
    with tempfile.TemporaryDirectory(prefix="gaitlab-", ignore_cleanup_errors=True) as scratch:
        if path.is_file():
            files = {}
            archives = [path]
        else:
            files = _loose(path, database.holds)
            archives = list(_loose(path, lambda name: name.endswith(".zip")).values())
        problems = []
        for archive in archives:
            try:
                problems += _unpack(archive, database, files, Path(scratch), context)
            except ReadError as error:
                if archive == path:
                    raise
                problems.append(Problem(database.id, str(error), failure=True))
        yield _cohort(database, path, files, problems)


def _loose(folder: Path, wanted: Callable[[str], bool]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            if wanted(name.lower()) and not name.startswith("."):
                files.setdefault(name.lower(), Path(parent, name))
    return files


@contextmanager
def _zip(path: Path) -> Iterator[zipfile.ZipFile]:
    with reading(path):
        try:
            archive = zipfile.ZipFile(path)
        except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
            cause = "it is not a zip file, or its download was cut off"
            raise ReadError(path, cause, "Give the database's folder, or download the zip again.") from error
        with archive:
            yield archive


def _members(path: Path) -> list[zipfile.ZipInfo]:
    with _zip(path) as archive:
        return archive.infolist()


def _name(member: zipfile.ZipInfo) -> str:
    return re.split(r"[/\\]", member.filename)[-1].lower()


def _unpack(path: Path, database: Database, files: dict[str, Path], scratch: Path, context: Context) -> list[Problem]:
    """Add the members to ``files``. Only names of the database's own pattern are written, so none can leave."""
    problems = []
    with _zip(path) as archive:
        for member in archive.infolist():
            context.check()
            name = _name(member)
            if not database.holds(name) or name in files:
                continue
            target = scratch / member.filename[-len(name) :]  # the name with its own capitals
            try:
                if member.file_size > _LARGEST_MEMBER_BYTES:
                    raise zipfile.BadZipFile
                with archive.open(member) as packed, target.open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
                files[name] = target
            except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
                text = f"Left out: it is damaged in {path.name}. Download that again."
                problems.append(Problem(target.name, text, failure=True))
    return problems


def _cohort(database: Database, path: Path, files: Mapping[str, Path], problems: list[Problem]) -> Cohort:
    found = []
    for name, file in files.items():
        if match := database.recording.fullmatch(name):
            found.append(database.observation(match, file))
    if not found:
        cause = f"it holds no recording of '{database.title}', such as {database.example}"
        raise ReadError(path, cause, "Give the folder or the zip as PhysioNet hands it out.")
    order = (CONTROL, PD, HD, ALS)
    # By length before name, so that "park2" comes before "park10".
    found.sort(key=lambda item: (order.index(item.group), len(item.person), item.person, item.recordings[0].path.name))
    scores: Scores = {}
    if description := files.get(database.description):
        with reading(description):
            content = description.read_bytes()
        scores = database.scores(content.decode(detect_encoding(content), errors="replace"))
        unlisted = dict.fromkeys(item.person for item in found if item.person.lower() not in scores)
        problems += [Problem(person, f"No age or scores: not listed in {description.name}.") for person in unlisted]
    else:
        problems.append(Problem(database.id, f"No ages or scores: {database.description} is not there."))
    scored = tuple(replace(item, scores=scores.get(item.person.lower(), {})) for item in found)
    return Cohort(scored, tuple(problems))
