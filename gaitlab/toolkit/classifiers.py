"""Trained models as JSON, applied with numpy alone.

A model is a list of steps, each a dictionary with a ``kind`` and its numbers. The steps turn a table of people by
measures into one score a person, from 0 to 1. Nothing in a model is ever run as code.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gaitlab.model import Array, Side

__all__ = ["Step", "apply", "measure_id", "normal_scores", "quadratic_kernel"]

Step = Mapping[str, Any]

_BOUNDARY = 0.5  # a member with a higher score votes for the group that is sought


def measure_id(analysis: str, key: str, side: Side = Side.BOTH) -> str:
    """How models name the measure of that ``analysis``, ``key`` and ``side``.

    It is "gait.cadence" for both sides, and "gait.stride_time.left" for one.
    """
    return f"{analysis}.{key}" if side is Side.BOTH else f"{analysis}.{key}.{side}"


def apply(steps: Sequence[Step], features: ArrayLike) -> Array:
    """The scores from 0 to 1, shape (people,), that a model's ``steps`` give.

    ``features`` is (people, measures), each in its measure's unit, with NaN for a missing value.
    """
    values = np.atleast_2d(np.asarray(features, dtype=float))
    for step in steps:
        values = _STEPS[step["kind"]](step, values)
    return values


def quadratic_kernel(first: Array, second: Array) -> Array:
    """(x·y + 1)² for each row x of ``first`` (n, measures) and y of ``second`` (m, measures), as shape (n, m)."""
    return (first @ second.T + 1) ** 2


def normal_scores(features: Array, knots: Array) -> Array:
    """Each value's place among its column's evenly spaced quantiles, as a standard normal score; 0 if missing.

    ``features`` and the result are (people, measures), and ``knots`` is (measures, quantiles). A value beyond the knots
    counts as the outermost, so one wild value cannot decide.
    """
    quantiles = knots.shape[1]
    levels = scipy.special.ndtri((np.arange(quantiles) + 0.5) / quantiles)
    columns = []
    for column, own_knots in zip(features.T, knots, strict=True):
        # Read from both ends, so that a value on a run of equal knots gets the run's middle.
        from_below = np.interp(column, own_knots, levels)
        from_above = -np.interp(-column, -own_knots[::-1], levels)
        columns.append((from_below + from_above) / 2)
    return np.nan_to_num(np.column_stack(columns))


def _logistic(step: Step, values: Array) -> Array:
    return scipy.special.expit(values @ np.array(step["weights"]) + step["bias"])


def _quadratic(step: Step, values: Array) -> Array:
    return _logistic(step, quadratic_kernel(values, np.array(step["vectors"])))


def _network(step: Step, values: Array) -> Array:
    hidden = np.tanh(values @ np.array(step["hidden_weights"]) + step["hidden_biases"])
    return _logistic(step, hidden)


def _tree(step: Step, values: Array) -> Array:
    """``value`` is a branch's threshold or a leaf's score; a leaf has no ``left``, which is then negative."""
    left, right, measure, value = (np.array(step[name]) for name in ("left", "right", "measure", "value"))
    node = np.zeros(len(values), dtype=int)
    while (branching := left[node] >= 0).any():
        below = values[np.arange(len(values)), measure[node]] <= value[node]
        child = np.where(below, left[node], right[node])
        node = np.where(branching, child, node)
    return value[node]


def _members(step: Step, values: Array) -> Array:
    return np.array([apply(member, values) for member in step["members"]])


_STEPS: Mapping[str, Callable[[Step, Array], Array]] = {
    "fill": lambda step, values: np.where(np.isnan(values), step["values"], values),
    "scale": lambda step, values: (values - step["mean"]) / step["sd"],
    "normal_scores": lambda step, values: normal_scores(values, np.array(step["knots"])),
    "project": lambda step, values: (values - step["mean"]) @ np.array(step["axes"]).T,
    "logistic": _logistic,
    "quadratic": _quadratic,
    "network": _network,
    "tree": _tree,
    "mean": lambda step, values: _members(step, values).mean(axis=0),
    "vote": lambda step, values: (_members(step, values) > _BOUNDARY).mean(axis=0),
}
