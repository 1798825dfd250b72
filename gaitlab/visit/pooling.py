"""Which of a visit's trials are analysed together without being asked."""

from collections.abc import Sequence

from gaitlab.contract import Plugin
from gaitlab.engine.pooling import merges_strides
from gaitlab.model import Conditions, Device, Task, Trial, codec

WHOLE_VISIT = "visit"


def alike_key(task: Task, device: Device, conditions: Conditions) -> str:
    """Equal for trials that were recorded alike. Projects store it."""
    return f"{task} {device} {codec.dumps_stated(conditions.normal())}"


def pool_keys(plugin: Plugin, task: Task, device: Device, conditions: Conditions) -> tuple[str, ...]:
    """Trials that share a key are pooled.

    A walking analysis pools only like with like. The others also pool the whole visit, to set its conditions side
    by side.
    """
    if not plugin.pools or task not in plugin.tasks:
        return ()
    alike = alike_key(task, device, conditions)
    return (alike,) if merges_strides(plugin) else (WHOLE_VISIT, alike)


def pools(plugin: Plugin, trials: Sequence[Trial]) -> dict[str, list[Trial]]:
    """The distinct groups of two or more trials that the plugin can pool."""
    groups: dict[str, list[Trial]] = {}
    for trial in trials:
        if plugin.unmet(trial):
            continue
        for key in pool_keys(plugin, trial.task, trial.device, trial.setup.conditions):
            groups.setdefault(key, []).append(trial)
    distinct = {}
    for key, group in groups.items():
        repeats_whole_visit = key != WHOLE_VISIT and group == groups.get(WHOLE_VISIT)
        if len(group) > 1 and not repeats_whole_visit:
            distinct[key] = group
    return distinct
