"""Adding a file to a stored trial: a marker file's forces or angles, where their names did not show the link."""

from dataclasses import replace
from pathlib import Path

from gaitlab.model import Edits
from gaitlab.project import removal
from gaitlab.project.workbench import Workbench


def join_file(workbench: Workbench, trial_id: int, path: Path) -> int:
    """Store the trial and the file as one new trial, and give its id. Raises ReadError, and then nothing has changed.

    The trials that it replaces are deleted in the way that can be undone, so that no stride counts twice.
    """
    from gaitlab import readers

    project = workbench.project
    old = project.trial(trial_id)
    stored = project.files.path(old.file)
    raw = replace(readers.read_trial(stored, joined=[path]), name=old.details.name)
    if raw.checksum == old.checksum:
        return trial_id
    setup = replace(old.setup, profile=None, rate_hz=None)
    if raw.clock_offset_s != workbench.trial(trial_id).clock_offset_s:
        setup = replace(setup, edits=Edits(swap_sides=setup.edits.swap_sides))  # their times no longer hold
    copies = project.trials_with(readers.checksum(path))
    replaced = {trial_id, *(copy.id for copy in copies if copy.visit_id == old.visit_id)}
    joined_id = workbench.add_trial(old.visit_id, stored, raw, setup, joined=[path])
    for number in replaced:
        removal.delete(project, "trial", number)
    return joined_id
