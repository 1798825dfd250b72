"""Which tabs a visit has, and the pages of each. A tab with nothing to show is not there."""

from gaitlab.model import Device, Task
from gaitlab.project.snapshot import Snapshot
from gaitlab.project.workbench import Status

SUMMARY, TRIALS, CHECK, RESULTS = "Summary", "Trials", "Check", "Results"
EXAMINATION, COMPARE, RESEARCH = "Examination", "Compare", "Research"
TABS = SUMMARY, TRIALS, CHECK, RESULTS, EXAMINATION, COMPARE, RESEARCH

# A tab of one page shares its name with it. An analysis's page is known by its id, which has no capitals.
SIGNALS, PASSES = "Signals and events", "Passes"

Plan = dict[str, dict[str, str]]  # each tab's pages, with their titles


def tabs_of(snapshot: Snapshot, has_videos: bool, suits_research: bool) -> Plan:
    plan: Plan = {tab: {} for tab in TABS}
    plan[SUMMARY][SUMMARY] = SUMMARY
    plan[EXAMINATION][EXAMINATION] = EXAMINATION
    if snapshot.trials:
        plan[TRIALS][TRIALS] = TRIALS
    if snapshot.trials or has_videos:
        plan[CHECK][SIGNALS] = SIGNALS
    walks = [trial.details for trial in snapshot.trials if trial.details.task is Task.WALK]
    if any(walk.device is not Device.INERTIAL for walk in walks):  # foot sensors give no curves to overlay
        plan[CHECK][PASSES] = "All passes"
    if snapshot.earlier:
        plan[COMPARE][COMPARE] = COMPARE
    if suits_research or any(map(_is_research, snapshot.statuses)):
        plan[RESEARCH][RESEARCH] = "Overview"
    for status in snapshot.statuses:
        plan[RESEARCH if _is_research(status) else RESULTS][status.slot.analysis] = status.short_title
    return {tab: pages for tab, pages in plan.items() if pages}


def _is_research(status: Status) -> bool:
    if status.plugin is not None:
        return status.plugin.research
    return status.result is not None and status.result.provenance.research
