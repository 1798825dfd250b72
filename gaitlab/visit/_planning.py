"""Which analyses are run on which of a visit's trials, for the window and the commands alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaitlab.contract import Plugin
from gaitlab.engine.catalog import Catalog
from gaitlab.model import Trial
from gaitlab.visit.pooling import WHOLE_VISIT, pools


@dataclass(frozen=True)
class Run:
    """One analysis of one trial, or of several that share the key ``pool``."""

    plugin: Plugin
    trials: tuple[Trial, ...]
    pool: str = ""


def planned_runs(
    catalog: Catalog, trials: Sequence[Trial], chosen: Sequence[Plugin] = (), *, all_together: bool = False
) -> list[Run]:
    """For each analysis in turn, a run for each of its trials and then one for each of their pools.

    Without ``chosen`` analyses, each trial gets the automatic ones. A chosen one is planned for every trial, so that
    the user reads why it has no answer for some. ``all_together`` makes one pool, even of unlike trials. A copy of
    another trial is in no run.
    """
    counted = [trial for trial in trials if not trial.copy_of]
    analyses = {trial: chosen or catalog.automatic(trial) for trial in counted}
    runs = []
    for plugin in chosen or catalog.plugins:
        own = [trial for trial in counted if any(plugin is one for one in analyses[trial])]
        runs += [Run(plugin, (trial,)) for trial in own]
        groups = {WHOLE_VISIT: own} if all_together and plugin.pools else pools(plugin, own)
        runs += [Run(plugin, tuple(group), key) for key, group in groups.items() if len(group) > 1]
    return runs
