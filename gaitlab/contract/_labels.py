"""Marking a result's labels as the analysis's own words, which an anonymous report may print."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar

from gaitlab.contract.context import Context
from gaitlab.messages import Message, Term
from gaitlab.model import Measure, Result, Series, Table, Trial

Run = Callable[[Sequence[Trial], Any, Context], Result]
Labelled = TypeVar("Labelled", Measure, Series, Table)


def with_fixed_labels(run: Run) -> Run:
    """``run``, with each plain label of its result made a term. Cells, reasons and warnings stay as they are."""

    @wraps(run)
    def marked(trials: Sequence[Trial], parameters: Any, context: Context) -> Result:
        result = run(trials, parameters, context)
        if not isinstance(result, Result):
            return result  # the engine says what is wrong with it
        tables = [replace(table, columns=tuple(map(_term, table.columns))) for table in result.tables]
        return replace(
            result,
            measures=tuple(_with_terms(one, "key", "label", "unit", "meaning") for one in result.measures),
            series=tuple(_with_terms(one, "key", "label", "unit", "x_label") for one in result.series),
            tables=tuple(_with_terms(one, "key", "title") for one in tables),
        )

    return marked


def _with_terms(item: Labelled, *names: str) -> Labelled:
    terms: dict[str, Any] = {name: _term(getattr(item, name)) for name in names}
    return replace(item, **terms)


def _term(label: str) -> str:
    return label if isinstance(label, Message | Term) else Term(label)
