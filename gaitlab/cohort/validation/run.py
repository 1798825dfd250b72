"""The validation run: every table that the given databases allow."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from gaitlab.cohort import physionet
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import Answer
from gaitlab.cohort.learning.methods import BAGS
from gaitlab.cohort.members import Problem
from gaitlab.cohort.physionet import GAITNDD, GAITPDB, Database
from gaitlab.cohort.progress import stage
from gaitlab.cohort.study import gaps, group_sizes
from gaitlab.cohort.tables import Cells, make_table
from gaitlab.cohort.validation import own, peng, ren, su, wu
from gaitlab.cohort.validation.bench import Bench, Findings, prepare
from gaitlab.contract import Context
from gaitlab.model import ReadError, Table

# Each database's sections, with their rough shares of the time.
_MEASURING = {GAITNDD.id: 3, GAITPDB.id: 40}
_SECTIONS: Mapping[str, tuple[tuple[str, Callable[[Bench, Context], Findings], int], ...]] = {
    GAITNDD.id: (("wu", wu.findings, 4), ("ren", ren.findings, 5), ("combined", own.findings, 10)),
    GAITPDB.id: (("su", su.findings, 12), ("peng", peng.findings, 20), ("combined", own.findings, 6)),
}
_ORDER = ("wu", "ren", "su", "peng", "combined")


@dataclass(frozen=True)
class Validation:
    """``sections`` has the tables of each paper, and of the combined model."""

    data: Table
    sections: Mapping[str, tuple[Table, ...]]
    curves: tuple[dict[str, Answer], ...]
    problems: tuple[Problem, ...]
    bags: int


def validate(sources: Mapping[Database, Path], context: Context, cache: Cache, bags: int = BAGS) -> Validation:
    """A database that cannot be opened is a problem, unless it is the only one. Raises ReadError and Cancelled."""
    problems: list[Problem] = []
    data: list[Cells] = []
    found: dict[str, list[Findings]] = {name: [] for name in _ORDER}
    total = 0
    for database in sources:
        total += _MEASURING[database.id] + sum(share for _, _, share in _SECTIONS[database.id])
    done = 0

    def step(share: int, text: str) -> Context:
        nonlocal done
        done += share
        return stage(context, (done - share) / total, done / total, text)

    for database, path in sources.items():
        with ExitStack() as stack:
            try:
                everything = stack.enter_context(physionet.opened(database, path, context))
            except ReadError as error:
                if len(sources) == 1:
                    raise
                problems.append(Problem(database.id, str(error), failure=True))
                continue
            analysing = step(_MEASURING[database.id], f"Analysing {database.id}")
            bench = prepare(database, physionet.first_walks(everything), analysing, cache, bags)
            for name, findings, share in _SECTIONS[database.id]:
                found[name].append(findings(bench, step(share, f"{name.capitalize()}, {database.id}")))
        sizes = ", ".join(f"{group} {size}" for group, size in group_sizes(bench.dataset).items())
        source = f"{database.title}: {database.credit}"
        data.append({"Database": database.id, "Source": source, "People": len(bench.dataset.people), "Analysed": sizes})
        problems += [*bench.dataset.problems, *gaps(bench.dataset)]
    sections: dict[str, tuple[Table, ...]] = {}
    curves: list[dict[str, Answer]] = []
    for name, parts in found.items():
        for part in parts:
            sections[name] = (*sections.get(name, ()), *part.tables)
            curves += part.curves
    return Validation(make_table("data", "Data", data), sections, tuple(curves), tuple(problems), bags)
