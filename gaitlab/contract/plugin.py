"""The declaration of an analysis."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gaitlab.contract._findings import FindingRules
from gaitlab.contract._labels import with_fixed_labels
from gaitlab.contract.context import Context
from gaitlab.contract.parameters import NoParameters, describe, resolve
from gaitlab.messages import Message, Term
from gaitlab.model import FEET, Quantity, Result, Role, Task, Trial

if TYPE_CHECKING:
    from matplotlib.figure import Figure

API_VERSION = 1
ID_PATTERN = r"[a-z][a-z0-9_-]*"


@dataclass(frozen=True)
class Need:
    """Something that a trial must have.

    ``what`` is a message or a string that completes the reason "needs ...". ``met(trial)`` says whether it has it.
    ``why_not(trial)`` may give a whole reason that says more. Trials whose ``kind`` of it differs are never pooled.
    """

    what: str
    met: Callable[[Trial], bool]
    why_not: Callable[[Trial], str] | None = None
    kind: Callable[[Trial], Hashable] | None = None

    @staticmethod
    def channel(role: Role, what: str) -> "Need":
        """At least one channel of that ``role``. ``what`` names it for the user."""
        return Need(what, lambda trial: bool(trial.find(role)))

    @staticmethod
    def both_feet(roles: Sequence[Role], what: str) -> "Need":
        """For each foot, a channel of one of these ``roles``. ``what`` names them for the user."""
        return Need(what, lambda trial: all(any(trial.find(role, side) for role in roles) for side in FEET))

    @staticmethod
    def strides() -> "Need":
        """At least one whole stride, whether it is used or left out."""
        return Need(Message("contract.a_stride"), lambda trial: bool(trial.strides))

    @staticmethod
    def plate() -> "Need":
        """At least one force plate or balance board."""
        return Need(Message("contract.a_plate"), lambda trial: bool(trial.plates))


@dataclass(frozen=True, kw_only=True)
class Plugin:
    """A plugin module exposes one of these as ``PLUGIN``.

    ``id`` is its name in commands and stored results, and ``title`` its heading. ``version`` rises whenever a number
    changes, and ``api_version`` is the API_VERSION that it was written for. ``citation`` names its source. It takes
    trials whose task is among ``tasks`` and that meet all ``needs``. ``quantities`` declares its measures, and
    ``parameters`` is a frozen dataclass of its settings.

    ``run`` is pure: the same trials and parameters give the same result. It raises NotAvailable when it has no
    answer at all. It gets one trial, or with ``pools`` any number of a visit's trials. ``draw`` uses the result
    alone; the figure has a constrained layout and is about 9 inches wide and ``figure_height_in`` high.

    ``short_title`` is for its tab. ``summary`` tells a clinician what the analysis shows, and ``method`` how it is
    computed. ``quick`` analyses start on import. ``research`` ones are marked as such and come last; otherwise
    ``order`` sorts them. ``on_request`` ones run, and enter a report, only when they are chosen by name.

    ``settle`` fills in settings that are left to the analysis, so that the provenance names what was used. A plugin
    that reads files which can change returns a digest of them from ``outside_data``: its results are out of date
    when that changes. ``findings`` says how page one speaks of the results.

    ``fixed_labels`` vouches that the plain keys, labels, units, titles and column names of its results hold nothing
    that a user typed, so that an anonymous report may print them. A label that does hold a name must be a message.
    """

    id: str
    version: str
    api_version: int
    title: str
    summary: str
    citation: str
    tasks: tuple[Task, ...]
    quantities: tuple[Quantity, ...]
    run: Callable[[Sequence[Trial], Any, Context], Result]
    draw: Callable[[Result, "Figure"], None]
    short_title: str = ""
    method: str = ""
    needs: tuple[Need, ...] = ()
    parameters: type[Any] = NoParameters
    pools: bool = False
    quick: bool = True
    research: bool = False
    on_request: bool = False
    order: int = 100
    figure_height_in: float = 5.5
    settle: Callable[[Sequence[Trial], Any], Any] | None = None
    outside_data: Callable[[], str] | None = None
    fixed_labels: bool = False
    findings: FindingRules | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch(ID_PATTERN, self.id):
            raise ValueError(f"the id '{self.id}' must be lower-case letters, digits, '-' and '_'")
        describe(self.parameters)
        resolve(self.parameters, {})
        if self.fixed_labels:
            object.__setattr__(self, "run", with_fixed_labels(self.run))

    def unmet(self, trial: Trial) -> str:
        """Why this analysis cannot run on the ``trial``, as a message; empty if it can."""
        if trial.task not in self.tasks:
            return Message("contract.other_task", tasks=self.tasks, task=trial.task)
        for need in self.needs:
            if not need.met(trial):
                return (need.why_not and need.why_not(trial)) or Message("contract.needs", what=_worded(need))
        return ""

    def unmet_together(self, trials: Sequence[Trial]) -> list[str]:
        """Why each of the ``trials`` is left out of a pooled result. Of a need's kinds, the commonest is kept."""
        reasons = [trial.impossible or self.unmet(trial) for trial in trials]
        for need in self.needs:
            kinds = {place: need.kind(trial) for place, trial in enumerate(trials) if need.kind and not reasons[place]}
            counts = Counter(kinds.values())
            for place, kind in kinds.items():
                if kind != counts.most_common(1)[0][0]:
                    reasons[place] = Message("contract.other_kind", what=_worded(need))
        return reasons


def _worded(need: Need) -> str:
    """A declaration is the same for every patient, so it is a term and no user's text."""
    return need.what if isinstance(need.what, Message) else Term(need.what)
