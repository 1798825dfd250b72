"""The first look at the files that a user has chosen."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gaitlab import readers
from gaitlab.contract import Context
from gaitlab.model import ReadError
from gaitlab.project.intake.batches import Batch, split
from gaitlab.project.integrity import mend
from gaitlab.project.store import Project


@dataclass(frozen=True)
class Arrival:
    """``mended`` are recordings that the project had lost. They are back in place, so nobody is asked about them."""

    batches: Sequence[Batch]
    mended: Sequence[Path]


def look_at(project: Project, chosen: Sequence[Path], context: Context) -> Arrival:
    mended = []
    for path in readers.collect(chosen):
        context.check()
        with suppress(ReadError):  # its import will say why
            if mend(project, path):
                mended.append(path)
    return Arrival(split(chosen, context, without=mended), mended)
