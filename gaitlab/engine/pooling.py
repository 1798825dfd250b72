"""Whether trials are alike enough for their strides to be merged."""

from collections.abc import Sequence

from gaitlab.contract import Plugin
from gaitlab.model import Task, Trial


def merges_strides(plugin: Plugin) -> bool:
    """A walking analysis merges its trials' strides. The others keep unlike trials apart themselves."""
    return plugin.pools and plugin.tasks == (Task.WALK,)


def mixes_unlike(plugin: Plugin, trials: Sequence[Trial]) -> bool:
    """Whether these trials would never be pooled unasked."""
    kinds = {(trial.device, trial.setup.conditions.normal()) for trial in trials}
    return merges_strides(plugin) and len(kinds) > 1
