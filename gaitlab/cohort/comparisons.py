"""Tables that compare groups of people, and conditions of the same people.

A person counts once, with their first session. Groups are compared within each condition, and conditions within each
group. A q value is a p value adjusted for the false discovery rate over the measures of its table.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.statistics import differences as tests
from gaitlab.cohort.statistics import samples
from gaitlab.cohort.statistics.subsampling import subsampled_rank_sum_p
from gaitlab.cohort.tables import Cells, condition_name, make_table, strata
from gaitlab.contract import Context
from gaitlab.model import Array, Table


def group_values(dataset: Dataset, variable_id: str) -> dict[str, Array]:
    """Each group's values, without the missing ones."""
    return {group: samples.present(dataset.of_groups(group).column(variable_id)) for group in dataset.groups}


def describe_groups(dataset: Dataset, variable_ids: Sequence[str], context: Context) -> Table:
    rows: list[Cells] = []
    for condition, part in strata(dataset.first_sessions()):
        for name in variable_ids:
            context.check()
            for group in part.groups or ("",):
                head: Cells = {"Measure": dataset.titles[name], "Condition": condition, "Group": group}
                rows.append(head | _description(part.of_groups(group).column(name)))
    return make_table("summary", "Summary", rows)


def _description(column: Array) -> Cells:
    values = samples.present(column)
    low = median = high = None
    if values.size:
        low, median, high = np.percentile(values, [25, 50, 75]).tolist()
    return {
        "People": values.size,
        "Missing": column.size - values.size,
        "Mean": samples.mean(values),
        "SD": samples.sd(values),
        "Median": median,
        "Lower quartile": low,
        "Upper quartile": high,
        "Normality p (Kolmogorov-Smirnov)": samples.kolmogorov_smirnov_p(values),
        "Normality p (Jarque-Bera)": samples.jarque_bera_p(values),
    }


def compare_groups(dataset: Dataset, variable_ids: Sequence[str], context: Context) -> Table:
    """Every pair of groups. With three groups or more, also the tests of all together and Bonferroni's correction."""
    rows: list[Cells] = []
    for condition, part in strata(dataset.first_sessions()):
        for number, name in enumerate(variable_ids):
            context.progress(number / len(variable_ids))
            rows += _pairs({"Measure": dataset.titles[name], "Condition": condition}, group_values(part, name))
    _add_q(rows, "Rank-sum p", "Rank-sum q")
    return make_table("groups", "Groups compared", rows)


def _pairs(head: Cells, groups: dict[str, Array]) -> list[Cells]:
    values = list(groups.values())
    testable = sum(group.size > 1 for group in values)
    comparisons = testable * (testable - 1) // 2
    overall: Cells = {}
    if len(groups) > 2:
        overall = {"ANOVA p": tests.anova_p(values), "Kruskal-Wallis p": tests.kruskal_wallis_p(values)}
    rows = []
    for (a, first), (b, second) in combinations(groups.items(), 2):
        t_test = tests.t_test_p(first, second)
        rank_sum = tests.rank_sum_p(first, second)
        row: Cells = {**head, "Group A": a, "Group B": b, "People A": first.size, "People B": second.size}
        row |= {"Mean A": samples.mean(first), "Mean B": samples.mean(second)}
        row |= {"Rank-sum p": rank_sum, "Rank-sum q": None, "t-test p": t_test}
        row["Welch p"] = tests.t_test_p(first, second, equal_variances=False)
        row["AUC (B above A)"] = None if rank_sum is None else tests.auc(first, second)
        row["Subsampled p (harmonic mean)"] = subsampled_rank_sum_p(first, second)
        if overall:
            row |= overall
            row["t-test p, Bonferroni"] = tests.bonferroni(t_test, comparisons)
            row["Rank-sum p, Bonferroni"] = tests.bonferroni(rank_sum, comparisons)
        few = [group for group in (a, b) if groups[group].size < 2]
        row["Note"] = f"no test: fewer than two people of {few[0]} have a value" if few else _note_if_constant(rank_sum)
        rows.append(row)
    return rows


def by_condition(dataset: Dataset, variable_id: str) -> Array:
    """People by conditions, NaN where a person lacks one."""
    people = dataset.people
    conditions = dataset.conditions
    table = np.full((len(people), len(conditions)), np.nan)
    for row in dataset.first_sessions().rows:
        person = people.index(row.observation.person)
        condition = conditions.index(row.observation.condition)
        table[person, condition] = row.values.get(variable_id, np.nan)
    return table


def compare_conditions(dataset: Dataset, variable_ids: Sequence[str], context: Context) -> Table:
    """Every pair of conditions, among the people of a group who did both."""
    rows: list[Cells] = []
    for group in dataset.groups or ("",):
        part = dataset.of_groups(group)
        if len(part.conditions) < 2:
            continue
        for number, name in enumerate(variable_ids):
            context.progress(number / len(variable_ids))
            table = by_condition(part, name)
            columns = zip(part.conditions, table.T, strict=True)
            done = {condition: column for condition, column in columns if np.isfinite(column).any()}
            rows += _paired({"Measure": dataset.titles[name], "Group": group}, done)
    _add_q(rows, "p", "q")
    return make_table("conditions", "Conditions compared", rows)


def _paired(head: Cells, conditions: dict[str, Array]) -> list[Cells]:
    pairs = list(combinations(conditions, 2))
    overall = tests.repeated_anova_p(samples.complete(*conditions.values())) if len(pairs) > 1 else None
    rows = []
    for a, b in pairs:
        first, second = samples.complete(conditions[a], conditions[b]).T
        test = tests.paired_test(first, second)
        row: Cells = {**head, "Condition A": condition_name(a), "Condition B": condition_name(b), "People": first.size}
        row |= {"Mean A": samples.mean(first), "Mean B": samples.mean(second)}
        row |= {"Mean change": samples.mean(second - first), "SD of change": samples.sd(second - first)}
        row |= {"Test": test.test, "p": test.p, "q": None, "Normality p": test.normality_p}
        if len(pairs) > 1:
            row |= {"Repeated-measures ANOVA p": overall, "p, Bonferroni": tests.bonferroni(test.p, len(pairs))}
        row["Note"] = "no test: fewer than two people did both" if first.size < 2 else _note_if_constant(test.p)
        rows.append(row)
    return rows


def _note_if_constant(p: float | None) -> str:
    return "no test: the values do not vary" if p is None else ""


def _add_q(rows: Sequence[Cells], p_column: str, q_column: str) -> None:
    cells = [row[p_column] for row in rows]
    p_values = [cell if isinstance(cell, float) else None for cell in cells]
    for row, q in zip(rows, tests.false_discovery_q(p_values), strict=True):
        row[q_column] = q
