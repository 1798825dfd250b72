"""Joint angles of different body models never stand in one column of a study."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gaitlab.cohort.dataset import Row
from gaitlab.cohort.members import Problem
from gaitlab.messages import Message
from gaitlab.reference._angle_models import models_of


def of_one_model(rows: Sequence[Row]) -> tuple[tuple[Row, ...], list[Problem]]:
    """The rows without the results whose angles come from any model but the commonest, and a word on those."""
    counts = Counter(filter(None, (models_of(result) for row in rows for result in row.results)))
    if len(counts) < 2:
        return tuple(rows), []
    allowed: list[object] = [frozenset(), counts.most_common(1)[0][0]]
    kept = (replace(row, results=tuple(one for one in row.results if models_of(one) in allowed)) for row in rows)
    titles = Counter(one.provenance.title for row in rows for one in row.results if models_of(one) not in allowed)
    problems = [Problem(title, Message("body.other_model_in_study", count=count)) for title, count in titles.items()]
    return tuple(kept), problems
