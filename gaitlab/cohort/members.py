"""Who is in a study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gaitlab.model import Setup


@dataclass(frozen=True)
class Recording:
    """A project's copy has the ``checksum`` that it was imported with."""

    path: Path
    setup: Setup = field(default_factory=Setup)
    name: str = ""
    checksum: str = ""

    @property
    def title(self) -> str:
        return self.name or self.path.name


@dataclass(frozen=True)
class Observation:
    """One person in one condition and session: one row of a study. Its recordings are analysed together.

    ``scores`` holds the clinical scores that are known, by name. ``visit``, if given, lists its recordings together
    with the statics that may calibrate them, in the order in which they were made.
    """

    person: str
    group: str
    recordings: tuple[Recording, ...]
    condition: str = ""
    session: str = ""
    scores: Mapping[str, float] = field(default_factory=dict)
    visit: tuple[Recording, ...] = ()


@dataclass(frozen=True)
class Problem:
    """Something that was left out or is missing. It is reported and stops nothing.

    ``failure`` marks a file or an analysis that failed, as opposed to a gap in what was recorded or written down.
    """

    subject: str
    text: str
    failure: bool = False


@dataclass(frozen=True)
class Cohort:
    """A person's observations are in the order of their sessions."""

    observations: tuple[Observation, ...]
    problems: tuple[Problem, ...] = ()
