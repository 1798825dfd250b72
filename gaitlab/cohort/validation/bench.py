"""A public database with its measures, as each paper's tables and the screening models take it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import Answer, Question, classify
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.methods import BAGS, Method
from gaitlab.cohort.members import Cohort
from gaitlab.cohort.physionet import CONTROL, GAITNDD, GAITPDB, PD, Database
from gaitlab.cohort.runner import Settings, measure_cohort
from gaitlab.cohort.statistics.differences import t_test_p
from gaitlab.cohort.statistics.samples import mean, present, sd
from gaitlab.cohort.tables import Cells
from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.model import Array, Table

ANALYSES = {
    GAITNDD.id: ("gait", "rhythm", "rhythm-emd", "asymmetry"),
    GAITPDB.id: ("gait", "rhythm", "asymmetry", "causal", "band-measures"),
}


@dataclass(frozen=True, eq=False)
class Bench:
    """``dataset`` has the analyses with their default settings."""

    database: Database
    cohort: Cohort
    dataset: Dataset
    cache: Cache
    bags: int = BAGS

    def measure(self, cohort: Cohort, settings: Settings, context: Context) -> Dataset:
        """The analyses that ``settings`` names, run with them."""
        return measure_cohort(cohort, [installed().get(name) for name in settings], settings, context, self.cache)

    def classify(self, jobs: Sequence[tuple[Question, Method]], context: Context) -> tuple[Answer, ...]:
        return classify(self.dataset, jobs, context, self.cache)


@dataclass(frozen=True)
class Findings:
    """A table's first column names its rows. ``curves`` has the classifiers of each ROC plot, by their names."""

    tables: Sequence[Table]
    curves: Sequence[dict[str, Answer]] = field(default_factory=tuple)


def prepare(database: Database, cohort: Cohort, context: Context, cache: Cache, bags: int = BAGS) -> Bench:
    plugins = [installed().get(name) for name in ANALYSES[database.id]]
    return Bench(database, cohort, measure_cohort(cohort, plugins, {}, context, cache), cache, bags)


def against_controls(group: str, variable_ids: Sequence[str]) -> Question:
    return Question(CONTROL, group, tuple(variable_ids))


def values(dataset: Dataset, group: str, variable_id: str) -> Array:
    return present(dataset.of_groups(group).column(variable_id))


def described(dataset: Dataset, groups: Sequence[str], variable_id: str) -> Cells:
    """Each group's mean and SD."""
    cells: Cells = {}
    for group in groups:
        found = values(dataset, group, variable_id)
        cells |= {f"{group} mean": mean(found), f"{group} SD": sd(found)}
    return cells


def t_test_of(dataset: Dataset, variable_id: str) -> float | None:
    """The p of Student's test between the controls and the people with Parkinson's disease."""
    return t_test_p(values(dataset, CONTROL, variable_id), values(dataset, PD, variable_id))


def auc_of(item: Answer) -> float | None:
    return None if item.outcome is None else item.outcome.auc.value


def note_of(*answers: Answer) -> Cells:
    """Why a classifier has no result."""
    return {"Note": next((item.note for item in answers if item.reason), "")}


def by_title(answers: Sequence[Answer]) -> dict[str, Answer]:
    """The curves of one ROC plot."""
    return {item.method.title: item for item in answers}
