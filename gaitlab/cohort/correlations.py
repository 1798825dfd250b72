"""Tables of how the measures follow the clinical scores, and each other. A person counts once."""

import math
from collections.abc import Iterator, Sequence

from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.statistics.association import correlate
from gaitlab.cohort.statistics.samples import present
from gaitlab.cohort.statistics.subsampling import subsampled_spearman
from gaitlab.cohort.tables import EVERYONE, Cells, make_table, strata, with_everyone
from gaitlab.contract import Context
from gaitlab.model import Array, Table


def correlate_scores(dataset: Dataset, variable_ids: Sequence[str], scores: Sequence[str], context: Context) -> Table:
    """Among everyone and within each group: a difference between groups can make a correlation that neither has."""
    parts = list(_scored_parts(dataset, scores))
    rows: list[Cells] = []
    for number, name in enumerate(variable_ids):
        for condition, group, part, score in parts:
            context.progress(number / len(variable_ids))
            head: Cells = {"Measure": dataset.titles[name], "Score": score, "Condition": condition, "Group": group}
            rows.append(head | _cells(part.column(name), part.score(score)))
    return make_table("correlations", "Correlations with scores", rows)


def _scored_parts(dataset: Dataset, scores: Sequence[str]) -> Iterator[tuple[str, str, Dataset, str]]:
    """The condition, the group, its people and the score of each row that a measure gets."""
    for condition, stratum in strata(dataset.first_sessions()):
        for score in scores:
            for group, part in with_everyone(stratum):
                repeats_a_group = group == EVERYONE and not _across_groups(part, score)
                if present(part.score(score)).size and not repeats_a_group:
                    yield condition, group, part, score


def _across_groups(dataset: Dataset, score: str) -> bool:
    """Whether everyone together says more than one group's own row."""
    scored = dataset.where(lambda observation: score in observation.scores)
    return len(dataset.groups) < 2 or not scored.groups or len({row.observation.group for row in scored.rows}) > 1


def _cells(values: Array, scores: Array) -> Cells:
    plain = correlate(values, scores)
    ranked = correlate(values, scores, ranked=True)
    fused = subsampled_spearman(values, scores)
    reason = "fewer than three people have both" if plain.count < 3 else "one of the two does not vary"
    return {
        "People": plain.count,
        "Missing": values.size - plain.count,
        "Spearman rho": ranked.r,
        "rho, 95% from": ranked.low,
        "rho, 95% to": ranked.high,
        "Spearman p": ranked.p,
        "Pearson r": plain.r,
        "r, 95% from": plain.low,
        "r, 95% to": plain.high,
        "Pearson p": plain.p,
        "Subsampled rho": None if fused is None else fused.rho,
        "Subsampled p (harmonic mean)": None if fused is None else fused.p,
        "Note": f"no test: {reason}" if plain.r is None else "",
    }


def correlation_matrix(dataset: Dataset, variable_ids: Sequence[str], context: Context) -> Table:
    """Pearson's r between the measures, among everyone."""
    import pandas

    rows: list[Cells] = []
    titles = [dataset.titles[name] for name in variable_ids]
    for condition, part in strata(dataset.first_sessions()):
        context.check()
        matrix = pandas.DataFrame(part.matrix(variable_ids)).corr(min_periods=3).to_numpy().tolist()
        for title, line in zip(titles, matrix, strict=True):
            cells = {other: r if math.isfinite(r) else None for other, r in zip(titles, line, strict=True)}
            rows.append({"Measure": title, "Condition": condition, **cells})
    return make_table("matrix", "Correlations between measures", rows)
