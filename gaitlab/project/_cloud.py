"""Telling a folder that a cloud drive synchronises. Its copies on two PCs share no locks, and overwrite each other."""

import os
import re
from contextlib import suppress
from pathlib import Path

from gaitlab.filenames import real_path

# The usual names of each drive's own folder. A drive whose folder was renamed is missed.
_FOLDER_NAMES = {
    "OneDrive": r"OneDrive( ?- ?.+)?",
    "Dropbox": r"Dropbox( \(.+\)|-.+)?|.+ Dropbox",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Shared drives",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
    "Nextcloud": r"Nextcloud\d*",
    "ownCloud": r"ownCloud\d*",
    "Box": r"Box Sync|Box-Box",
}
_ONEDRIVE_VARIABLES = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")  # Windows sets them to its folders


def cloud_drive(folder: Path) -> str:
    """The name of the cloud drive that seems to synchronise this folder, or an empty string."""
    folder = real_path(folder)
    for drive, pattern in _FOLDER_NAMES.items():
        if any(re.fullmatch(pattern, part, re.IGNORECASE) for part in folder.parts):
            return drive
    roots = filter(None, map(os.environ.get, _ONEDRIVE_VARIABLES))
    if any(folder.is_relative_to(real_path(Path(root))) for root in roots):
        return "OneDrive"
    with suppress(OSError):
        for parent in (folder, *folder.parents):
            if (parent / ".dropbox").is_file():  # a folder of that name, in the user's home, is only its settings
                return "Dropbox"
            if (parent / ".stfolder").exists():
                return "Syncthing"
    return ""
