"""Finished work, kept in the user's folder so that a cancelled run resumes. It holds no names of people."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from gaitlab import paths
from gaitlab.atomic import replacing
from gaitlab.model import WriteError, codec

_log = logging.getLogger(__name__)
T = TypeVar("T")


@dataclass(frozen=True)
class Cache:
    """With ``reuse`` off everything is computed afresh, and then kept as usual."""

    folder: Path = field(default_factory=lambda: paths.user_folder("cache", "groups"))
    reuse: bool = True

    def remember(self, digest: str, kind: type[T], compute: Callable[[], T]) -> T:
        """What was kept under the digest, or else what ``compute`` gives. A damaged entry is computed again."""
        path = self.folder / f"{digest}.json"
        if self.reuse:
            with suppress(Exception):
                return codec.loads(path.read_bytes(), kind)
        value = compute()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with replacing(path) as draft:
                draft.write_text(codec.dumps(value, messages=True), encoding="utf-8")
        except (OSError, WriteError) as error:
            _log.warning("A finished result could not be kept for reuse (%s)", type(error).__name__)
        return value
