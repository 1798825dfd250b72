"""What the signal view needs of a trial. No Qt: this is worked out on the pool."""

from dataclasses import dataclass

from gaitlab.gui.signals.lanes import Lane, pages_of
from gaitlab.gui.signals.skeleton import Skeleton, skeleton_of
from gaitlab.model import Span, Task, Trial
from gaitlab.toolkit import freezes

Pages = dict[str, tuple[Lane, ...]]


@dataclass(frozen=True)
class Prepared:
    trial: Trial
    pages: Pages
    skeleton: Skeleton | None
    proposed: list[Span]


def prepare(trial: Trial) -> Prepared:
    proposed = freezes.undecided(trial) if trial.task is Task.WALK else []
    return Prepared(trial, pages_of(trial), skeleton_of(trial), proposed)
