"""The table of test-retest reliability."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.statistics.association import fisher_z_p
from gaitlab.cohort.statistics.reliability import Reliability, reliability
from gaitlab.cohort.tables import EVERYONE, Cells, estimate_cells, make_table, strata, with_everyone
from gaitlab.contract import Context
from gaitlab.model import Array, Table


def by_session(dataset: Dataset, variable_id: str) -> Array:
    """A complete table of people by sessions, from the rows of one condition.

    It has as many sessions as most of the people who came again have. Someone with more gives their first ones, and
    someone with fewer is left out.
    """
    series = defaultdict(list)
    for row in dataset.rows:
        if variable_id in row.values:
            series[row.observation.person].append(row.values[variable_id])
    counts = Counter(len(values) for values in series.values() if len(values) > 1)
    sessions = min(counts, key=lambda count: (-counts[count], count), default=2)
    complete = [values[:sessions] for values in series.values() if len(values) >= sessions]
    return np.array(complete).reshape(-1, sessions)


def has_retests(dataset: Dataset) -> bool:
    return len(dataset.first_sessions().rows) < len(dataset.rows)


def retest_reliability(dataset: Dataset, variable_ids: Sequence[str], context: Context) -> Table:
    """Among everyone and within each group. Each later group's ICC is compared with the first's by Fisher's z."""
    rows: list[Cells] = []
    for condition, stratum in strata(dataset):
        if not has_retests(stratum):
            continue
        for number, name in enumerate(variable_ids):
            context.progress(number / len(variable_ids))
            first: Reliability | None = None
            for group, part in with_everyone(stratum):
                found = reliability(by_session(part, name))
                head: Cells = {"Measure": dataset.titles[name], "Condition": condition, "Group": group}
                row = head | _cells(found, len(part.people))
                if first is not None:
                    row["Differs from first group, p (Fisher's z)"] = _difference_p(first, found)
                elif group != EVERYONE:
                    first = found
                rows.append(row)
    return make_table("reliability", "Test-retest reliability", rows)


def _difference_p(first: Reliability, second: Reliability) -> float | None:
    if first.sessions != second.sessions:  # the mean of more sessions is more reliable anyway
        return None
    return fisher_z_p(first.average.value, first.people, second.average.value, second.people)


def _cells(found: Reliability, listed: int) -> Cells:
    reason = "fewer than three people have two sessions" if found.people < 3 else "the values do not vary"
    return {
        "People": found.people,
        "Left out": listed - found.people,
        "Sessions": found.sessions,
        **estimate_cells("ICC(2,1)", found.single),
        "SEM": found.sem,
        "Minimal detectable change": found.detectable_change,
        "CV (%)": found.cv_percent,
        **estimate_cells("ICC(2,k)", found.average),
        "ICC(2,k) is": found.grade,
        "Note": f"not available: {reason}" if found.single.value is None else "",
    }
