"""Taking a visit's trials through the stages, and doing no step twice."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from gaitlab.engine._copies import first_copied
from gaitlab.engine._dependencies import Listing, statics_for, visit_digests, walks_alike
from gaitlab.engine._statics import fitting_static
from gaitlab.engine._whose import body_of, signs_of_two_people
from gaitlab.model import Role, Setup, Trial

T = TypeVar("T")
# For one recording: by the name of a step, what it was last given and what it made of that.
Memory = dict[str, tuple[tuple[Any, ...], Any]]


@dataclass(frozen=True)
class Stage:
    """One step from a trial as it was read to the trial that the analyses get.

    ``run`` takes the trial from the stage before, followed by what ``inputs`` picks for it from the visit. It must
    depend on nothing else, because it is run again only when one of these differs. Whatever ``inputs`` takes from
    other trials must be covered by ``visit_digests``.
    """

    name: str
    version: int
    run: Callable[..., Trial]
    inputs: Callable[["Preparation", int], tuple[Any, ...]]


class Preparation:
    """A visit's trials, each known by its place. A stage is run when its outcome is first asked for."""

    def __init__(
        self, stages: Sequence[Stage], raws: Sequence[Trial], setups: Sequence[Setup], memories: Sequence[Memory]
    ) -> None:
        self.setups = tuple(setups)
        self._stages = stages
        self._raws = tuple(raws)
        self._memories = memories
        self._done: list[dict[str, Trial]] = [{} for _ in raws]

    def prepared(self, place: int) -> Trial:
        return self.after(self._stages[-1].name, place)

    def after(self, stage_name: str, place: int) -> Trial:
        """The trial as that stage leaves it."""
        done = self._done[place]
        trial = self._raws[place]
        for stage in self._stages:
            if stage.name not in done:
                done[stage.name] = self.remembered(place, stage.name, stage.run, trial, *stage.inputs(self, place))
            trial = done[stage.name]
            if stage.name == stage_name:
                return trial
        raise KeyError(stage_name)

    def remembered(self, place: int, step: str, work: Callable[..., T], *inputs: Any) -> T:
        """What ``work`` makes of the inputs, which for each trial and step is kept until they change."""
        memory = self._memories[place]
        if step not in memory or memory[step][0] != inputs:
            memory[step] = inputs, work(*inputs)
        outcome: T = memory[step][1]
        return outcome

    def read(self, place: int) -> Trial:
        """The trial after the first stage, which is all that the other trials see of it."""
        return self.after(self._stages[0].name, place)

    @cached_property
    def listings(self) -> tuple[Listing, ...]:
        listings = []
        for place, setup in enumerate(self.setups):
            trial = self.read(place)
            original = self._originals[place]
            copy_of = "" if original is None else self._raws[original].name
            has_markers = bool(trial.find(Role.MARKER))
            listings.append(Listing(trial.name, trial.checksum, setup, trial.task, has_markers, copy_of))
        return tuple(listings)

    @cached_property
    def digests(self) -> list[str]:
        return visit_digests(self.listings)

    def statics(self, place: int) -> tuple[Trial, ...]:
        """The statics of the trial's person. The first is the one that the user chose, or that fits its conditions."""
        in_visit = statics_for(self.listings, place)
        own = [other for other in in_visit if self.same_person(place, other)]
        before = [self.read(other) for other in own if other < place]
        after = [self.read(other) for other in own if other > place]
        wanted = self.setups[place].static
        chosen = [self.read(other) for other in in_visit if wanted and self.listings[other].checksum == wanted]
        first = chosen[0] if chosen else fitting_static(self.read(place), before, after)
        if first is None:
            return ()
        return first, *(static for static in (*before, *after) if static is not first)

    def fellow_walks(self, place: int) -> list[int]:
        """The places of the same person's other walks under the same conditions."""
        return [other for other in walks_alike(self.listings, place) if self.same_person(place, other)]

    def same_person(self, place: int, other: int) -> bool:
        return not signs_of_two_people(body_of(self.read(place)), body_of(self.read(other)))

    @cached_property
    def _originals(self) -> list[int | None]:
        """For each trial, the place of the earlier one that it is a copy of. Trials that are not used play no part."""
        originals: list[int | None] = []
        counted: list[int] = []
        for place, raw in enumerate(self._raws):
            if not self.setups[place].used:
                originals.append(None)
                continue
            found = self.remembered(place, "original", first_copied, raw, *(self._raws[other] for other in counted))
            originals.append(None if found is None else counted[found])
            if found is None:
                counted.append(place)
        return originals
