"""A protocol is the order in which a lab records its trials, so that a visit's can be labelled at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from gaitlab import paths
from gaitlab.atomic import write_whole
from gaitlab.filenames import counting_order
from gaitlab.model import Conditions, ParameterError, ReadError, Task, WriteError, codec
from gaitlab.project.records import TrialRecord

BALANCE_REPEATS = 3  # as in the Balance Data Set, which the bundled sway bands come from


@dataclass(frozen=True)
class Step:
    task: Task
    conditions: Conditions


@dataclass(frozen=True)
class Protocol:
    name: str
    steps: tuple[Step, ...]

    @staticmethod
    def of(name: str, trials: Sequence[TrialRecord]) -> "Protocol":
        """The way that these trials are labelled."""
        return Protocol(name, tuple(Step(trial.details.task, trial.setup.conditions) for trial in trials))

    def trials_among(self, trials: Sequence[TrialRecord]) -> list[TrialRecord]:
        """Those that are used and of one of its tasks."""
        tasks = {step.task for step in self.steps}
        return [trial for trial in trials if trial.setup.used and trial.details.task in tasks]

    def labels(self, trials: Sequence[TrialRecord]) -> dict[int, dict[str, object]]:
        """Each trial's new task and conditions, by its id. What no step states, such as an aid, is left as it is.

        Raises ParameterError unless there is one trial for each step: one missed trial would mislabel all the rest.
        """
        if len(trials) != len(self.steps):
            raise ParameterError(
                f"This protocol has {len(self.steps)} trials, not {len(trials)}. Select the trials that it is for, "
                "or set their conditions by hand."
            )
        stated: set[str] = set()
        for step in self.steps:
            stated |= {name for name, value in vars(step.conditions).items() if value}
        labels: dict[int, dict[str, object]] = {}
        for trial, step in zip(trials, self.steps, strict=True):
            values = {name: getattr(step.conditions, name) for name in stated}
            labels[trial.id] = {"conditions": replace(trial.setup.conditions, **values)}
            if trial.details.task is not step.task:
                labels[trial.id]["task"] = step.task
        return labels


@dataclass(frozen=True)
class _Saved:
    protocols: tuple[Protocol, ...]


def in_recorded_order(trials: Sequence[TrialRecord]) -> list[TrialRecord]:
    """By name, because few files state their time of day, and a lab's software numbers them as it records."""
    return sorted(trials, key=lambda trial: counting_order(trial.details.name))


def balance_protocol() -> Protocol:
    """The four conditions of the modified Clinical Test of Sensory Interaction on Balance, in their usual order."""
    steps = []
    for surface, eyes in product(("firm", "foam"), ("open", "closed")):
        steps += [Step(Task.STANDING, Conditions(eyes=eyes, surface=surface))] * BALANCE_REPEATS
    return Protocol("Balance: eyes open, then closed; firm, then foam; three times each", tuple(steps))


def saved_protocols() -> tuple[Protocol, ...]:
    """This user's own. Raises ReadError."""
    try:
        return codec.loads(_file().read_bytes(), _Saved).protocols
    except FileNotFoundError:
        return ()
    except (OSError, ValueError, TypeError, ExceptionGroup) as error:
        raise ReadError(_file(), "the saved protocols cannot be read", "Delete it, and save them again.") from error


def save_protocol(protocol: Protocol) -> None:
    """It replaces one of the same name. Raises GaitLabError."""
    if not protocol.name or not protocol.steps:
        raise ParameterError("A protocol needs a name and at least one trial.")
    others = [one for one in saved_protocols() if one.name != protocol.name]
    try:
        _file().parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(_file(), "its folder cannot be made", "Check that you may write there.") from error
    write_whole(_file(), codec.dumps(_Saved((*others, protocol))).encode())


def _file() -> Path:
    return paths.user_folder("protocols.json")
