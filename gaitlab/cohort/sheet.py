"""The sheet that says who is in which group, with their clinical scores (.xlsx, .csv or tab-separated)."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from gaitlab.cohort.members import Problem
from gaitlab.cohort.sheet_numbers import decimal_marks, is_missing, read_number, without_unit
from gaitlab.model import ReadError
from gaitlab.reference._sheet_totals import summary_names
from gaitlab.reference.grid import read_grids

# The headings of each column with a meaning of its own. Where a sheet has several, the first here is taken.
HEADINGS = {
    "person": ("person", "record number", "id", "patient id", "subject id", "participant id", "person id", "patient",
               "subject", "participant", "name"),
    "group": ("group", "diagnosis"),
    "files": ("file", "files", "file name", "filename", "recording", "recordings"),
    "condition": ("condition",),
    "session": ("session", "visit"),
}  # fmt: skip
_KNOWN_HEADINGS = frozenset().union(*HEADINGS.values())
_STRAY_PUNCTUATION = re.compile(r"\.(?!\d)|[,;:]+$")  # a decimal point stays, and so do + and -
_MOST_DIGITS = 18  # of a session's number; Python refuses to convert a run of thousands
_DAYS = (
    "%Y %m %d",
    "%d %m %Y",
    "%m %d %Y",
    "%d %m %y",
    "%m %d %y",
    "%d %b %Y",
    "%d %B %Y",
    "%b %d %Y",
    "%B %d %Y",
    "%d %b %y",
)
_INVISIBLE = re.compile("[\x1a\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


@dataclass(frozen=True)
class Entry:
    """One row. ``line`` is its number as a spreadsheet shows it."""

    line: int
    person: str
    group: str = ""
    files: str = ""
    condition: str = ""
    session: str = ""
    scores: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
    """A person's entries are in the order of their sessions."""

    entries: tuple[Entry, ...]
    problems: tuple[Problem, ...]


def folded(text: str) -> str:
    """What two spellings of one name have in common."""
    return unicodedata.normalize("NFKC", _tidy(text)).casefold()


def _tidy(text: str) -> str:
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split())


def one_spelling(names: Iterable[str]) -> list[str]:
    """Each name as it was first written, so that "PD" and "pd " are one group."""
    first: dict[str, str] = {}
    return [first.setdefault(folded(name), _tidy(name)) for name in names]


def _group_names(names: Iterable[str]) -> list[str]:
    """As ``one_spelling``, and "PD." and "P.D." are "PD" too. The spelling with the least punctuation is kept."""
    spelt = one_spelling(names)
    keys = [_STRAY_PUNCTUATION.sub("", folded(name)).strip() or name for name in spelt]
    shortest: dict[str, str] = {}
    for key, name in sorted(zip(keys, spelt, strict=True), key=lambda pair: len(pair[1])):
        shortest.setdefault(key, name)
    return [shortest[key] for key in keys]


def read_sheet(path: Path) -> Sheet:
    """Raises ReadError if it is no such sheet. A cell that makes no sense is a problem, and the rest is used."""
    for grid in read_grids(path):
        for index, cells in enumerate(grid):
            columns = _columns(cells)
            filled = [cell for cell in cells if cell]
            if "person" in columns and len(filled) > 1:
                header = [_tidy(cell) for cell in cells]
                return _sheet(path, header, columns, grid[index + 1 :], first_line=index + 2)
    advice = "Head its columns Person, Group and, if you wish, File, Condition, Session and the names of scores."
    raise ReadError(path, "it has no row of headings with Person and a second column", advice)


def _plain(heading: str) -> str:
    return folded(re.sub(r"[_:*#-]", " ", heading))


def _columns(cells: Sequence[str]) -> dict[str, int]:
    plain = [_plain(cell) for cell in cells]
    columns = {}
    for role, names in HEADINGS.items():
        found = [name for name in names if name in plain]
        if found:
            columns[role] = plain.index(found[0])
    # A name beside a record number stands in where the number is missing.
    if "name" in plain and plain.index("name") != columns["person"]:
        columns["name"] = plain.index("name")
    return columns


def _sheet(
    path: Path, header: list[str], columns: dict[str, int], grid: Sequence[Sequence[str]], first_line: int
) -> Sheet:
    plain = [_plain(cell) for cell in header]
    for title, name in zip(header, plain, strict=True):
        if name and plain.count(name) > 1:
            raise ReadError(path, f"the column '{title}' is there twice", "Rename or remove one of them.")
    problems: list[Problem] = []
    rows = _rows(path, header, columns, enumerate(grid, first_line), problems)
    score_titles = {at: title for at, title in enumerate(header) if title and plain[at] not in _KNOWN_HEADINGS}
    scores = _scores(path, rows, score_titles, problems)
    by_person = defaultdict(list)
    for entry in _entries(rows, columns, scores):
        by_person[entry.person].append(entry)
    settled = []
    for own in by_person.values():
        settled += _settled(own, problems)
    return Sheet(tuple(settled), tuple(problems))


def _rows(
    path: Path,
    header: list[str],
    columns: dict[str, int],
    lines: Iterable[tuple[int, Sequence[str]]],
    problems: list[Problem],
) -> dict[int, list[str]]:
    """The cells of each row that names a person, by its line."""
    rows = {}
    for line, raw in lines:
        cells = [_tidy(cell) for cell in raw]
        cells += [""] * (len(header) - len(cells))
        if any(cells[len(header) :]):
            advice = "If it has a decimal comma, save the sheet as .xlsx or with semicolons."
            raise ReadError(path, f"row {line} has more cells than there are headings", advice)
        if not any(cells) or cells[: len(header)] == header:
            continue
        if "name" in columns:
            cells[columns["person"]] = cells[columns["person"]] or cells[columns["name"]]
        if any(map(str.isalnum, cells[columns["person"]])):
            rows[line] = cells
        else:
            problems.append(Problem(path.name, f"Row {line} is left out: it names no person."))
    summaries = summary_names(cells[columns["person"]] for cells in rows.values())
    for line, cells in list(rows.items()):
        name = cells[columns["person"]]
        if name in summaries:
            problems.append(Problem(path.name, f"Row {line} is left out: '{name}' is not a person."))
            del rows[line]
    if not rows:
        raise ReadError(path, "it lists nobody", "Add a row for each person under the headings.")
    return rows


def _entries(
    rows: Mapping[int, Sequence[str]], columns: Mapping[str, int], scores: Mapping[int, Mapping[str, float]]
) -> list[Entry]:
    texts = {}
    for role, at in columns.items():
        if role in HEADINGS:
            column = [cells[at] for cells in rows.values()]
            texts[role] = column if role == "files" else one_spelling(column)
    if "group" in texts:
        texts["group"] = _group_names(texts["group"])
    entries = []
    for number, line in enumerate(rows):
        own = {role: column[number] for role, column in texts.items()}
        entries.append(Entry(line, scores=scores[line], **own))
    return entries


def _scores(
    path: Path, rows: Mapping[int, Sequence[str]], titles: Mapping[int, str], problems: list[Problem]
) -> dict[int, dict[str, float]]:
    """Each row's scores. Any column with a number in it is one of scores."""
    columns = {}
    marks: set[str] = set()
    for at, title in titles.items():
        filled = {line: cells[at] for line, cells in rows.items() if not is_missing(cells[at])}
        columns[title] = without_unit(filled)
        marks |= decimal_marks(columns[title].values())
    scores: dict[int, dict[str, float]] = {line: {} for line in rows}
    for title, column in columns.items():
        refused = []
        for line, text in column.items():
            try:
                scores[line][title] = read_number(text, marks)
            except ValueError as error:
                refused.append(Problem(path.name, f"Row {line}, {title}: {error}. It counts as missing."))
        if len(refused) == len(column):
            problems.append(Problem(path.name, f"The column '{title}' holds no plain numbers, so it is no score."))
        else:
            problems += refused
    return scores


def _settled(own: list[Entry], problems: list[Problem]) -> list[Entry]:
    """One person's rows with one group, in the order of the sessions, and each session's scores on all its rows."""
    person = own[0].person
    groups = list(dict.fromkeys(entry.group for entry in own if entry.group))
    if len(groups) > 1:
        problems.append(Problem(person, f"Put in no group: the sheet gives both {groups[0]} and {groups[1]}."))
    shared: dict[str, dict[str, float]] = defaultdict(dict)
    for entry in reversed(own):  # so that the first row's score wins
        shared[entry.session] |= entry.scores
    sessions = tuple(dict.fromkeys(entry.session for entry in own))
    orders = _orders(sessions)
    if len(orders) > 1:
        text = "The sessions are taken in the order of the rows, because their dates can be read in two ways."
        problems.append(Problem(person, f"{text} Write them as year-month-day."))
    order = orders.pop() if len(orders) == 1 else sessions
    own = sorted(own, key=lambda entry: order.index(entry.session))
    group = groups[0] if len(groups) == 1 else ""
    return [replace(entry, group=group, scores={**shared[entry.session], **entry.scores}) for entry in own]


def _orders(sessions: Sequence[str]) -> set[tuple[str, ...]]:
    """The sessions in order, for each way in which they can all be read as numbers or as dates."""
    numbers = {name: re.findall(r"\d+", name) for name in sessions}
    if all(len(found) == 1 for found in numbers.values()):
        counted = {name: int(found[0][:_MOST_DIGITS]) for name, found in numbers.items()}
        return {tuple(sorted(sessions, key=lambda name: counted[name]))}
    days = {name: _day_words(name) for name in sessions}
    orders = set()
    for form in _DAYS:
        with suppress(ValueError):
            read = {name: datetime.strptime(day, form) for name, day in days.items()}
            orders.add(tuple(sorted(sessions, key=read.__getitem__)))
    return orders


def _day_words(text: str) -> str:
    """A date's parts with a space between them, and without any time of day."""
    day = re.sub(r"[ T]\d\d?:.*", "", text)
    return " ".join(re.findall(r"[^\W_]+", day))
