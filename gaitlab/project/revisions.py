"""Saying so when a newer analysis changes or drops a stored number, in the audit trail and in the next report."""

from gaitlab import __version__
from gaitlab.contract import Plugin
from gaitlab.model import Measure, Result, Side
from gaitlab.project.issued import REPORT_ISSUED
from gaitlab.project.records import Slot
from gaitlab.project.results import DamagedResult
from gaitlab.project.store import Project

REVISED = "Changed by a newer analysis"
_DROPPED = "Dropped by a newer analysis"


def audit_revision(project: Project, slot: Slot, fingerprint: str, new: Result) -> None:
    """Call it before ``new`` replaces the stored result. A change that follows from an edit has its own line."""
    old_fingerprint = project.results.fingerprint(slot)
    if _of_inputs(old_fingerprint) != _of_inputs(fingerprint):
        return
    try:
        old = project.results.load(slot)
    except DamagedResult:
        return
    if old is None or _version(old) == _version(new):
        return
    changes = _changed_numbers(old, new)
    if changes:
        of_what = "trials together" if slot.trial_id is None else new.provenance.sources[0].name
        detail = f"{new.provenance.title}, {of_what}, from {_version(old)} to {_version(new)}: {'; '.join(changes)}"
        project.audit_visit(slot.visit_id, REVISED, detail, slot.trial_id, change=False)


def audit_drop(project: Project, slot: Slot, plugin: Plugin, why: str = "") -> None:
    """Call it before a stored result is removed, or replaced by the error ``why``.

    A result that another release or version of the analysis computed gets a line with its numbers.
    """
    try:
        old = project.results.load(slot)
    except DamagedResult:
        return
    if old is None or (old.provenance.plugin_version, old.provenance.program_version) == (plugin.version, __version__):
        return
    numbers = "; ".join(f"{_name(measure)} {measure.text}" for measure in old.measures if measure.value is not None)
    of_what = "trials together" if slot.trial_id is None else old.provenance.sources[0].name
    reason = why or f"Version {plugin.version} in GaitLab {__version__} does not apply it to these recordings."
    detail = f"{old.provenance.title}, {of_what}, of {_version(old)}. {reason} It had: {numbers or 'no numbers'}"
    project.audit_visit(slot.visit_id, _DROPPED, detail, slot.trial_id, change=False)


def revision_notice(project: Project, visit_id: int) -> str:
    """What a report of this visit says of changed numbers; empty if there is nothing to say.

    A change to an earlier visit is said until a report of that visit, or of one in between, has been issued.
    """
    days = []
    last_report_line = 0
    for record in (project.visit(visit_id), *reversed(project.visits_before(visit_id))):
        if record.id != visit_id:
            last_report_line = max(last_report_line, _last_line(project, record.id, REPORT_ISSUED))
        if any(_last_line(project, record.id, action) > last_report_line for action in (REVISED, _DROPPED)):
            days.append(str(record.visit.day))
    if not days:
        return ""
    visits = f"visit of {days[0]}" if len(days) == 1 else f"{len(days)} visits from {days[-1]} to {days[0]}"
    return (
        f"A newer version of an analysis has changed stored results of the {visits}, so earlier reports may give "
        "other numbers. The audit trail has the old and new values."
    )


def _last_line(project: Project, visit_id: int, action: str) -> int:
    query = "SELECT ifnull(max(id), 0) FROM audit WHERE visit_id = ? AND action = ?"
    return int(project.database.row(query, visit_id, action)[0])


def _of_inputs(fingerprint: str) -> str:
    return fingerprint.partition("-")[0]


def _version(result: Result) -> str:
    return f"version {result.provenance.plugin_version} in GaitLab {result.provenance.program_version}"


def _changed_numbers(old: Result, new: Result) -> list[str]:
    """Those that read differently as they were printed. A measure that is new changes nothing that was said."""
    changes = []
    for before in old.measures:
        value = new.value(before.key, before.side)
        now = "not available" if value is None else before.format(value)
        if before.value is not None and now != before.text:
            changes.append(f"{_name(before)} {before.text} to {now}")
    return changes


def _name(measure: Measure) -> str:
    side = "" if measure.side is Side.BOTH else f", {measure.side}"
    unit = f" ({measure.unit})" if measure.unit else ""
    return f"{measure.label}{side}{unit}"
