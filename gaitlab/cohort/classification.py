"""Cross-validating classifiers that tell two groups of a study apart."""

import hashlib
import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab import __version__
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.crossvalidation import Flags, Outcome, Sample, score
from gaitlab.cohort.learning.methods import VERSION, Method
from gaitlab.cohort.progress import context_parts
from gaitlab.cohort.statistics.differences import auc
from gaitlab.cohort.statistics.samples import present, varies
from gaitlab.cohort.tables import Cells, estimate_cells, make_table
from gaitlab.contract import Context
from gaitlab.model import Array, NotAvailable, Table

_log = logging.getLogger(__name__)
_GRID = 80  # points along each axis of a decision boundary
_PLOT_MARGIN = 0.06  # around the people, as a share of their range
_CHANCE_AUC = 0.5
_MOST_NAMED_PEOPLE = 3  # a cell that would list more gives their number instead
_MOST_NAMED_MEASURES = 12


@dataclass(frozen=True)
class Question:
    """Can these measures tell the group ``sought`` from the group ``other``, in one condition?"""

    other: str
    sought: str
    variable_ids: tuple[str, ...]
    condition: str = ""


@dataclass(frozen=True)
class Answer:
    """One classifier's outcome, or the reason why there is none. ``left_out`` lack most of the measures."""

    question: Question
    method: Method
    outcome: Outcome | None
    reason: str = ""
    left_out: tuple[str, ...] = ()

    @property
    def note(self) -> str:
        if self.reason:
            return f"not available: {self.reason}"
        if not self.left_out:
            return ""
        who = ", ".join(self.left_out) if len(self.left_out) <= _MOST_NAMED_PEOPLE else f"{len(self.left_out)} people"
        return f"left out for lack of measures: {who}"


@dataclass(frozen=True, eq=False)
class Boundary:
    """People on two measures, and a classifier's ``scores`` (y by x) over their plane. It is a picture, not a test."""

    variable_ids: tuple[str, str]
    points: Array
    labels: Flags
    x: Array
    y: Array
    scores: Array


@dataclass(frozen=True, eq=False)
class _Kept:
    scores: Array


def sample_for(dataset: Dataset, question: Question) -> Sample:
    """Each person's first session. Someone who lacks more than half of the measures is left out."""
    part = dataset.in_condition(question.condition).first_sessions().of_groups(question.other, question.sought)
    features = part.matrix(question.variable_ids)
    known = np.isfinite(features).sum(axis=1)
    kept = (known > 0) & (known >= len(question.variable_ids) / 2)
    observations = [row.observation for row, keep in zip(part.rows, kept, strict=True) if keep]
    labels = np.array([observation.group == question.sought for observation in observations], dtype=bool)
    return Sample(tuple(observation.person for observation in observations), features[kept], labels)


def answer(dataset: Dataset, question: Question, method: Method, context: Context, cache: Cache) -> Answer:
    sample = sample_for(dataset, question)
    try:
        if not np.isfinite(sample.features).any():
            raise NotAvailable("nobody in these groups has the measures")
        highest = np.fmax.reduce(sample.features)  # unlike nanmax, silent about a measure that nobody has
        lowest = np.fmin.reduce(sample.features)
        if not (highest > lowest).any():
            raise NotAvailable("the measures do not vary")
        kept = cache.remember(_digest(sample, method), _Kept, lambda: _Kept(method.validate(sample, context).scores))
        asked = dataset.in_condition(question.condition).of_groups(question.other, question.sought).people
        left_out = tuple(person for person in asked if person not in sample.people)
        return Answer(question, method, Outcome(sample.labels, kept.scores), left_out=left_out)
    except NotAvailable as reason:
        return Answer(question, method, None, str(reason))
    except (ValueError, IndexError, ArithmeticError) as error:
        _log.exception("The classifier %s failed", method.id)
        return Answer(question, method, None, f"it cannot be trained on these measures ({error})".splitlines()[0])


def _digest(sample: Sample, method: Method) -> str:
    rounds = []
    for folds in method.rounds(sample):
        rounds.append([held_out.tolist() for held_out in folds])
    described = repr((__version__, VERSION, method.id, method.bags, sample.labels.tolist(), rounds))
    return hashlib.sha256(described.encode() + sample.features.tobytes()).hexdigest()


def classify(
    dataset: Dataset, jobs: Sequence[tuple[Question, Method]], context: Context, cache: Cache
) -> tuple[Answer, ...]:
    """One after another: the fits are so small that threads would only wait for each other."""
    return tuple(
        answer(dataset, question, method, part, cache) for (question, method), part in context_parts(jobs, context)
    )


def boundary(dataset: Dataset, item: Answer, context: Context) -> Boundary | None:
    """The classifier trained on everyone, on the two measures that part the groups best. None without two that vary."""
    sample = sample_for(dataset, item.question)
    places = _best_two(sample)
    if item.outcome is None or len(places) < 2:
        return None
    points = sample.features[:, places]
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    margin = _PLOT_MARGIN * (high - low)
    x, y = np.linspace(low - margin, high + margin, _GRID).T
    grid = np.column_stack([axis.ravel() for axis in np.meshgrid(x, y)])
    trained = item.method.train(points, sample.labels, 0, context)
    scores = score(trained, grid).reshape(_GRID, _GRID)
    first, second = (item.question.variable_ids[place] for place in places)
    return Boundary((first, second), points, sample.labels, x, y, scores)


def _best_two(sample: Sample) -> list[int]:
    """The places of the two measures whose AUC is furthest from chance, among those that vary."""
    from_chance = {}
    for place, column in enumerate(sample.features.T):
        if varies(present(column)):
            area = auc(present(column[~sample.labels]), present(column[sample.labels]))
            from_chance[place] = 0.0 if area is None else abs(area - _CHANCE_AUC)
    best_first = sorted(from_chance, key=lambda place: -from_chance[place])
    return sorted(best_first[:2])


def outcome_cells(outcome: Outcome) -> Cells:
    return {
        **estimate_cells("AUC", outcome.auc),
        **estimate_cells("Sensitivity", outcome.sensitivity),
        **estimate_cells("Specificity", outcome.specificity),
        **estimate_cells("Accuracy", outcome.accuracy),
    }


def classifier_table(dataset: Dataset, answers: Sequence[Answer]) -> Table:
    rows: list[Cells] = []
    for item in answers:
        question = item.question
        row: Cells = {"Classifier": item.method.title, "Condition": question.condition}
        row |= {"Group sought": question.sought, "Against": question.other}
        if item.outcome is not None:
            labels = item.outcome.labels
            row |= {"People sought": int(labels.sum()), "People against": int((~labels).sum())}
            row |= outcome_cells(item.outcome)
        row["Validation"] = item.method.scheme.title
        titles = [dataset.titles[name] for name in question.variable_ids]
        row["Measures"] = "; ".join(titles) if len(titles) <= _MOST_NAMED_MEASURES else f"{len(titles)} measures"
        rows.append(row | {"Note": item.note})
    return make_table("classifiers", "Classifiers", rows)
