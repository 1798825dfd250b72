"""A visit's videos, and the stills that were taken from them for the report. Neither is ever read into memory."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from gaitlab.messages import Message
from gaitlab.model import ReadError
from gaitlab.project._errors import ProjectError
from gaitlab.project.store import Project


@dataclass(frozen=True)
class Video:
    """``trial_id`` is None for a video of the whole visit. A ``still`` is a picture, and its ``name`` is its caption.

    The video's time is the trial's plus ``offset_s``, which is None until the user has matched the two.
    """

    id: int
    visit_id: int
    trial_id: int | None
    name: str
    checksum: str
    file: str
    offset_s: float | None
    still: bool


def videos(project: Project, visit_id: int) -> list[Video]:
    """But for those of deleted trials."""
    return [video for video in _not_deleted(project, visit_id) if not video.still]


def stills(project: Project, visit_id: int) -> list[Video]:
    return [video for video in _not_deleted(project, visit_id) if video.still]


def all_of_visit(project: Project, visit_id: int) -> list[Video]:
    return _where(project, "visit_id = ?", visit_id)


def attach(project: Project, visit_id: int, trial_id: int | None, path: Path, caption: str = "") -> bool:
    """File a copy of a video, or of a still with its ``caption``. False if the trial has it already.

    Attaching it again mends a copy that the project has lost.
    """
    from gaitlab.readers.files import checksum_of

    checksum = checksum_of([path])
    if not path.stat().st_size:
        raise ReadError(path, "the file is empty", "Export or copy the video again.")
    same = [video for video in all_of_visit(project, visit_id) if video.checksum == checksum]
    is_new = all(video.trial_id != trial_id for video in same)
    if not is_new and is_intact(project, same[0]):
        return False
    name = PurePosixPath(same[0].file).name if same else f"video{path.suffix.lower()}"
    project.holds.claim(project.visit(visit_id).patient_id)  # before the long copy
    with project.files.adding("files", checksum, {name: path}) as folder:
        if checksum_of([project.files.path(f"{folder}/{name}")]) != checksum:
            raise ProjectError(path, "the file changed while it was copied", "Attach it once it is complete.")
        with project.database.transaction():
            if is_new:
                project.database.write(
                    "INSERT INTO videos (visit_id, trial_id, name, checksum, file, still) VALUES (?, ?, ?, ?, ?, ?)",
                    *(visit_id, trial_id, caption or path.name, checksum, f"{folder}/{name}", bool(caption)),
                )
            action = ("Still added" if caption else "Video attached") if is_new else "Video mended"
            detail = f"{caption or path.name}, SHA-256 {checksum}"
            project.audit_visit(visit_id, action, detail, trial_id, change=is_new)
    return is_new


def attach_by_name(project: Project, visit_id: int, path: Path) -> str:
    """Attach a video to the trial whose name it bears, or else to the visit. Gives a message that says which."""
    from gaitlab.readers._videos import camera_of

    named = [trial for trial in project.trials(visit_id) if camera_of(path.name, trial.details.name) is not None]
    trial = max(named, key=lambda one: len(one.details.name), default=None)
    attach(project, visit_id, None if trial is None else trial.id, path)
    if trial is None:
        return Message("video.of_the_visit", name=path.name)
    return Message("video.of_a_trial", name=path.name, trial=trial.details.name)


def attach_namesakes(project: Project, visit_id: int, trial_id: int, recording: Path) -> list[str]:
    """Attach the videos that lie beside a recording under its name. Gives what there is to say of them."""
    from gaitlab.readers._videos import videos_of

    attached = 0
    problems = []
    for path in videos_of(recording):
        try:
            attached += attach(project, visit_id, trial_id, path)
        except (ReadError, ProjectError) as error:  # the recording itself is in
            problems.append(Message("video.not_attached", problem=str(error)))
    return [Message("video.attached", count=attached), *problems] if attached else [*problems]


def match(project: Project, video: Video, trial_id: int | None, offset_s: float | None) -> None:
    """Time a video against a trial, whose it then is. With no ``offset_s``, the file's own timing holds again."""
    with project.database.transaction():
        query = "UPDATE videos SET trial_id = ?, offset_s = ? WHERE id = ?"
        project.database.write(query, trial_id, offset_s, video.id)
        offset = "the file's own" if offset_s is None else f"{offset_s:.3f} s"
        project.audit_visit(video.visit_id, "Video matched", f"{video.name}: offset {offset}", trial_id)


def remove(project: Project, video: Video) -> None:
    """For good."""
    with project.database.transaction():
        project.files.release(str(PurePosixPath(video.file).parent))
        project.database.write("DELETE FROM videos WHERE id = ?", video.id)
        action = "Still removed" if video.still else "Video removed"
        project.audit_visit(video.visit_id, action, f"SHA-256 {video.checksum}", video.trial_id)
    project.files.sweep()


def is_intact(project: Project, video: Video) -> bool:
    from gaitlab.readers.files import checksum_of

    try:
        return checksum_of([project.files.path(video.file)]) == video.checksum
    except ReadError:
        return False


def _not_deleted(project: Project, visit_id: int) -> Iterable[Video]:
    is_deleted = "EXISTS (SELECT 1 FROM trials WHERE trials.id = trial_id AND deleted_at NOT NULL)"
    return _where(project, f"visit_id = ? AND NOT {is_deleted}", visit_id)


def _where(project: Project, condition: str, value: int) -> list[Video]:
    columns = "id, visit_id, trial_id, name, checksum, file, offset_s, still"
    rows = project.database.rows(f"SELECT {columns} FROM videos WHERE {condition} ORDER BY id", value)
    return [Video(*row) for row in rows]
