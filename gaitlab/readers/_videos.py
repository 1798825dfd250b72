"""Which videos go with a recording, by the names that the labs' programs give them, and how they are timed."""

import re
from contextlib import suppress
from pathlib import Path

from gaitlab.filenames import counting_order
from gaitlab.model import Trial

VIDEO_SUFFIXES = (".avi", ".mp4", ".mov", ".m4v", ".mkv", ".mpg", ".mpeg", ".wmv", ".mts")
# What follows the trial's name: Vicon's ".CAMERA.STAMP", Qualisys's "_Miqus_4_23051", or nothing.
_AFTER_THE_TRIAL = re.compile(r"\.(?P<vicon>[^.]+)\.\d{8,}|_(?:Miqus|Oqus)_\d+_(?P<qualisys>\d+)|", re.IGNORECASE)


def is_video(path: Path) -> bool:
    return path.suffix.lower() in VIDEO_SUFFIXES and not path.name.startswith(".")


def camera_of(video_name: str, trial_name: str) -> str | None:
    """The camera's id, which is empty if the name has none. None if the video is not of that trial."""
    video, trial = Path(video_name).stem.casefold(), trial_name.casefold()
    found = _AFTER_THE_TRIAL.fullmatch(video, len(trial)) if video.startswith(trial) else None
    return None if found is None else found["vicon"] or found["qualisys"] or ""


def videos_of(recording: Path) -> list[Path]:
    """The videos beside a recording that bear its name."""
    found = []
    with suppress(OSError):
        for path in recording.parent.iterdir():
            if is_video(path) and camera_of(path.name, recording.stem) is not None and path.is_file():
                found.append(path)
    return sorted(found, key=lambda path: counting_order(path.name))


def stated_offset_s(video_name: str, trial: Trial) -> float | None:
    """The video's time less the trial's, if the lab's program recorded both and the file says how they lie.

    A cropped C3D keeps its frames' numbers, and so its place in the video.
    """
    camera = camera_of(video_name, trial.name)
    if camera is None or not (camera or trial.movie_delays_s):
        return None
    delays_s = dict(zip((one.casefold() for one in trial.movie_ids), trial.movie_delays_s, strict=False))
    possible_s = {delays_s[camera]} if camera in delays_s else set(trial.movie_delays_s or (0.0,))
    return trial.clock_offset_s - possible_s.pop() if len(possible_s) == 1 else None
