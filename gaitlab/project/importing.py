"""Adding files and folders to a visit. A file that fails does not stop the others."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from gaitlab.contract import Context
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, MappingNeeded, Profile, Side, Task, Trial
from gaitlab.project import _videos
from gaitlab.project.intake import unfinished
from gaitlab.project.integrity import mend
from gaitlab.project.removal import describe
from gaitlab.project.workbench import Workbench


class Outcome(Enum):
    IMPORTED = auto()
    FAILED = auto()
    NEEDS_MAPPING = auto()
    IN_THIS_VISIT = auto()
    ELSEWHERE = auto()


@dataclass(frozen=True)
class Imported:
    """``message`` says what was found or what went wrong; ``remarks`` are the trial's warnings and notes."""

    path: Path
    outcome: Outcome
    message: str
    remarks: tuple[str, ...] = ()
    trial_id: int | None = None
    profile: Profile | None = None


def import_recordings(
    workbench: Workbench,
    visit_id: int,
    paths: Iterable[Path],
    context: Context,
    *,
    profile: Profile | None = None,
    despite_copy: bool = False,
) -> list[Imported]:
    """A recording that is elsewhere in the project is held back, unless ``despite_copy``.

    One that is in this visit already is never added again: pooling would count its strides twice.
    """
    from gaitlab import readers
    from gaitlab.readers._videos import is_video
    from gaitlab.readers._worn.answers import is_answer, lacks_places
    from gaitlab.readers._worn.gravity import lacks_units

    files = sorted(readers.collect(paths), key=is_video)  # a video needs its trial to be there
    outcomes = []
    for done, path in enumerate(files):
        context.progress(done / len(files), path.name)
        try:
            if is_video(path):
                outcomes.append(
                    Imported(path, Outcome.IMPORTED, _videos.attach_by_name(workbench.project, visit_id, path))
                )
                unfinished.strike(workbench.project, {visit_id: [path]})
                continue
            raw = readers.read_trial(path, profile=profile)
            context.check()
            asks_units = profile is None and is_answer(raw.setup.profile) and lacks_units(raw.warnings)
            if asks_units or lacks_places(raw.setup.profile):
                message = Message("worn.units_wanted" if asks_units else "worn.places_wanted", file=path.name)
                outcomes.append(Imported(path, Outcome.NEEDS_MAPPING, message, profile=raw.setup.profile))
                continue
            outcome = _copy_of(workbench, visit_id, path, raw, despite_copy) or _add(workbench, visit_id, path, raw)
            if outcome.outcome is not Outcome.ELSEWHERE:
                unfinished.strike(workbench.project, {visit_id: [path]})
            outcomes.append(outcome)
        except MappingNeeded as error:  # its advice is for the command line; here a button follows
            outcomes.append(Imported(path, Outcome.NEEDS_MAPPING, str(MappingNeeded(error.path, error.cause))))
        except GaitLabError as error:
            outcomes.append(Imported(path, Outcome.FAILED, str(error)))
    workbench.plan(visit_id, context)
    return [one if one.trial_id is None else _described(workbench, one, one.trial_id) for one in outcomes]


def _copy_of(workbench: Workbench, visit_id: int, path: Path, raw: Trial, despite_copy: bool) -> Imported | None:
    project = workbench.project
    if any(trial.visit_id == visit_id for trial in mend(project, path)):
        message = f"{path.name}: the project had lost this recording. It is mended, with its edits."
        return Imported(path, Outcome.IN_THIS_VISIT, message)
    copies = project.trials_with(raw.checksum)
    if same := [copy for copy in copies if copy.visit_id == visit_id]:
        message = f"{path.name}: this visit has the same recording already, as {same[0].details.name}."
        videos = _videos.attach_namesakes(project, visit_id, same[0].id, path)
        return Imported(path, Outcome.IN_THIS_VISIT, " ".join([message, "It was not imported again.", *videos]))
    if not copies or despite_copy:
        return None
    patient_id = project.visit(visit_id).patient_id
    others = [copy for copy in copies if project.visit(copy.visit_id).patient_id != patient_id]
    whose = "another patient" if others else "another visit of this patient"
    where = describe(project, "trial", (others or copies)[0].id)
    message = f"{path.name}: the same recording is filed under {whose} ({where}). It was not imported."
    return Imported(path, Outcome.ELSEWHERE, f"{message} Check that it is the right file.", profile=raw.setup.profile)


def _add(workbench: Workbench, visit_id: int, path: Path, raw: Trial) -> Imported:
    trial_id = workbench.add_trial(visit_id, path, raw)
    videos = _videos.attach_namesakes(workbench.project, visit_id, trial_id, path)
    return Imported(path, Outcome.IMPORTED, "", tuple(videos), trial_id)


def _described(workbench: Workbench, added: Imported, trial_id: int) -> Imported:
    """What was found in a trial. That is known only once all the files are in, since they are prepared together."""
    path = added.path
    try:
        trial = workbench.trial(trial_id)
    except GaitLabError as error:
        return Imported(path, Outcome.FAILED, str(error))
    with_remedy = {remedy.warning for remedy in trial.remedies}  # these are shown with their remedy
    warnings = [warning for warning in trial.warnings if warning not in with_remedy]
    remarks = (*warnings, *trial.notes, *added.remarks)
    return Imported(path, Outcome.IMPORTED, f"{path.name}: {found_in(trial)}.", remarks, trial_id)


def found_in(trial: Trial) -> str:
    """Such as "walk, 121 s, 18 channels, 93 left and 94 right strides used, 6 left out"."""
    parts = ["task not recognised" if trial.task is Task.OTHER else trial.task.label, f"{trial.duration_s:.4g} s"]
    for count, name in ((len(trial.channels), "channel"), (len(trial.plates), "force plate")):
        if count:
            parts.append(f"1 {name}" if count == 1 else f"{count} {name}s")
    if trial.task is Task.WALK:
        left, right = len(trial.used_strides(Side.LEFT)), len(trial.used_strides(Side.RIGHT))
        parts += [f"{left} left and {right} right strides used, {len(trial.strides) - left - right} left out"]
    return ", ".join(parts)
