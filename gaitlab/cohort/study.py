"""A whole study: the tables of a cohort's measures, and its classifiers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import product

from gaitlab import __version__
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import Answer, Boundary, Question, boundary, classifier_table, classify
from gaitlab.cohort.comparisons import compare_conditions, compare_groups, describe_groups
from gaitlab.cohort.correlations import correlate_scores, correlation_matrix
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.methods import Method
from gaitlab.cohort.members import Problem
from gaitlab.cohort.progress import context_parts, stage
from gaitlab.cohort.retest import retest_reliability
from gaitlab.cohort.tables import Cells, make_table
from gaitlab.contract import Context
from gaitlab.model import ParameterError, Provenance, Table

_REFERENCE_GROUP = re.compile(r"controls?|ctrl|co|hc|healthy\b.*|normal|reference", re.IGNORECASE)
_MOST_NAMED_PEOPLE = 12  # in one problem's text

# How to read each table, by its key.
NOTES = {
    "groups": "A person counts once, with their first session. With many measures some p values are small by chance: "
    "go by the rank-sum q, which allows for that. The subsampled p is significant below 0.034.",
    "conditions": "The same people in two conditions, within each group. q allows for the number of tests.",
    "correlations": "A difference between the groups can make a correlation among all that neither group has. "
    "The p values do not allow for the number of tests. Go by Spearman's p: Peng's subsampled test calls about 14% "
    "of pure noise significant, not 5%.",
    "reliability": "Sessions are taken as repeats, so a real change between them counts as error. The minimal "
    "detectable change (95%) and the SEM are in the measure's unit.",
    "classifiers": "Each person is scored by a model that never saw them. An AUC of 0.5 is chance. The best of many "
    "attempts looks better than it will be on new people.",
    "summary": "Each person's first session.",
    "matrix": "Pearson's r among everyone.",
    "data": "One row for each person, condition and session.",
}


@dataclass(frozen=True, eq=False)
class Study:
    """``boundaries`` has an entry for each answer."""

    dataset: Dataset
    variable_ids: tuple[str, ...]
    statistics: tuple[Table, ...]
    problems: tuple[Problem, ...]
    answers: tuple[Answer, ...] = ()
    boundaries: tuple[Boundary | None, ...] = ()

    @property
    def tables(self) -> tuple[Table, ...]:
        """Those that have rows."""
        tables = (*self.statistics, classifier_table(self.dataset, self.answers), problem_table(self.problems))
        return tuple(table for table in tables if table.rows)

    def table(self, key: str) -> Table | None:
        return next((table for table in self.tables if table.key == key), None)

    @property
    def headline(self) -> str:
        sizes = ", ".join(f"{group}: {size}" for group, size in group_sizes(self.dataset).items())
        measured = {row.observation.person for row in self.dataset.rows if row.values}
        text = f"{len(measured)} of {len(self.dataset.people)} people have measures"
        return f"{text} ({sizes})." if sizes else f"{text}."


def group_sizes(dataset: Dataset) -> dict[str, int]:
    """Counting the people who have measures."""
    group_of = {row.observation.person: row.observation.group for row in dataset.rows if row.values}
    sizes = Counter(group_of.values())
    return {group: sizes[group] for group in dataset.groups}


def choose_measures(dataset: Dataset, patterns: Sequence[str]) -> tuple[str, ...]:
    """By id ("gait.cadence") or key ("cadence"), with "*" for anything. Raises ParameterError."""
    chosen: list[str] = []
    for pattern in patterns:
        names = (item.id for item in dataset.variables)
        found = [name for name in names if fnmatchcase(name, pattern) or fnmatchcase(name.partition(".")[2], pattern)]
        if dataset.variables and not found:
            raise ParameterError(f"Nobody has a measure '{pattern}'. There are: {', '.join(dataset.usual_ids)}.")
        chosen += found
    return tuple(dict.fromkeys(chosen)) or dataset.usual_ids


def make_study(dataset: Dataset, variable_ids: Sequence[str], context: Context) -> Study:
    ids = tuple(variable_ids)
    steps = (
        lambda part: compare_groups(dataset, ids, part),
        lambda part: compare_conditions(dataset, ids, part),
        lambda part: correlate_scores(dataset, ids, dataset.score_names, part),
        lambda part: retest_reliability(dataset, ids, part),
        lambda part: describe_groups(dataset, ids, part),
        lambda part: correlation_matrix(dataset, ids, part),
    )
    tables = [step(part) for step, part in context_parts(steps, stage(context, 0, 1, "Statistics"))]
    return Study(dataset, ids, (*tables, _data_table(dataset)), (*dataset.problems, *gaps(dataset)))


def reference_group(dataset: Dataset) -> str:
    """The group that sounds like controls, or else the first."""
    for group in dataset.groups:
        if _REFERENCE_GROUP.fullmatch(group):
            return group
    return dataset.groups[0] if dataset.groups else ""


def usual_condition(dataset: Dataset) -> str:
    """The condition that most people have measures in."""
    counts = Counter(row.observation.condition for row in dataset.first_sessions().rows if row.values)
    return counts.most_common(1)[0][0] if counts else ""


def with_classifiers(
    study: Study, questions: Sequence[Question], methods: Sequence[Method], context: Context, cache: Cache
) -> Study:
    """Earlier answers stay, so that the record shows every attempt."""
    done = {(item.question, item.method) for item in study.answers}
    jobs = [job for job in product(questions, methods) if job not in done]
    answers = classify(study.dataset, jobs, stage(context, 0, 0.95, "Cross-validating"), cache)
    drawn = [boundary(study.dataset, item, part) for item, part in context_parts(answers, context.part(0.95, 1))]
    return replace(study, answers=(*study.answers, *answers), boundaries=(*study.boundaries, *drawn))


def problem_table(problems: Sequence[Problem]) -> Table:
    ordered = sorted(problems, key=lambda problem: not problem.failure)
    return Table("problems", "Problems", ("Concerns", "Problem"), tuple((item.subject, item.text) for item in ordered))


def settings_table(dataset: Dataset) -> Table:
    """What gave the measures."""
    used: dict[str, Provenance] = {}
    for row in dataset.rows:
        used |= {result.provenance.analysis: result.provenance for result in row.results}
    rows = [("GaitLab", __version__, "")]
    for analysis, provenance in used.items():
        settings = "; ".join(f"{name} = {value}" for name, value in dataset.settings[analysis].items())
        rows.append((f"{provenance.title} ({analysis})", provenance.plugin_version, settings))
    return Table("settings", "Analyses", ("Analysis", "Version", "Settings"), tuple(rows))


def _data_table(dataset: Dataset) -> Table:
    rows: list[Cells] = []
    for row in dataset.rows:
        item = row.observation
        cells: Cells = {"Person": item.person, "Group": item.group, "Condition": item.condition}
        cells |= {"Session": item.session, "Recordings": "; ".join(recording.title for recording in item.recordings)}
        measures = {title: row.values.get(name) for name, title in dataset.titles.items()}
        # A score may have the name of a measure, as a walking speed from a stopwatch does.
        for name in dataset.score_names:
            title = f"{name} [score]" if name in measures else name
            cells[title] = item.scores.get(name)
        rows.append(cells | measures)
    return make_table("data", "Data", rows)


def gaps(dataset: Dataset) -> list[Problem]:
    """Groups too small to test, people in no group, and missing scores."""
    problems = []
    for group, size in group_sizes(dataset).items():
        if size < 2:
            who = "Only one person" if size else "Nobody"
            problems.append(Problem(group, f"{who} in this group has measures, so it is in no test."))
    first = dataset.first_sessions().rows
    loose = dataset.of_groups("").people
    if dataset.groups and loose:
        problems.append(Problem("Groups", f"In no group, so left out of comparisons: {_some(loose)}."))
    for name in dataset.score_names:
        scored = {row.observation.person: row.observation.group for row in first if name in row.observation.scores}
        # A scale for one disease is not missing in the other groups.
        expected = dataset.of_groups(*scored.values()).people or dataset.people
        if lacking := [person for person in expected if person not in scored]:
            problems.append(Problem(name, f"Missing for {len(lacking)} of {len(expected)}: {_some(lacking)}."))
    return problems


def _some(people: Sequence[str]) -> str:
    named = ", ".join(people[:_MOST_NAMED_PEOPLE])
    unnamed = len(people) - _MOST_NAMED_PEOPLE
    return f"{named} and {unnamed} more" if unnamed > 0 else named
