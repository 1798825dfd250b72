"""The EMG channels of a whole visit, and the lab's montages, which name them all at once."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from gaitlab.contract import Context
from gaitlab.emg._unnamed import looks_like_emg, may_be_emg
from gaitlab.messages import Message
from gaitlab.model import Channel, GaitLabError, Muscle, ReadError, Role, Task
from gaitlab.project._lab_lists import MONTAGES, lab_list, save_lab_list
from gaitlab.project.intake.protocols import in_recorded_order
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench

UNNAMED = Muscle("")


@dataclass(frozen=True, eq=False)
class VisitChannel:
    """A channel that could be EMG, by its name in any of a visit's trials.

    ``in_file`` is the muscle that the file gives it. ``stated`` has, by the id of each trial with this channel, what
    the user has said of it there, or None. ``sample`` is its signal in one trial, where it looks like EMG if anywhere.
    """

    name: str
    in_file: Muscle
    stated: Mapping[int, Muscle | None]
    sample: Channel
    looks_like_emg: bool

    @property
    def namings(self) -> list[Muscle]:
        """The different things that the user has said of it."""
        return list(dict.fromkeys(filter(None, self.stated.values())))

    @property
    def lacks_name(self) -> bool:
        return self.looks_like_emg and not self.in_file.name and None in self.stated.values()


@dataclass(frozen=True)
class Montage:
    """``muscles`` are by the channel's name. ``in_files`` has what the files that it was made for called them."""

    name: str
    muscles: Mapping[str, Muscle]
    in_files: Mapping[str, Muscle]

    def fits(self, channels: Sequence[VisitChannel]) -> bool:
        """Whether all its channels are there, and the files give none of them another muscle or side than then."""
        in_files = {channel.name: channel.in_file for channel in channels}
        return all(in_files.get(name) == self.in_files[name] for name in self.muscles)


@dataclass(frozen=True)
class _Saved:
    montages: tuple[Montage, ...] = ()


def visit_channels(
    workbench: Workbench, visit_id: int, context: Context, trial_id: int | None = None
) -> list[VisitChannel]:
    """In the files' order. With a ``trial_id``, those of that trial alone. Unreadable recordings are passed over."""
    found: dict[str, VisitChannel] = {}
    for record in in_recorded_order(workbench.project.trials(visit_id)):
        context.check()
        if trial_id not in (None, record.id):
            continue
        with suppress(ReadError):  # the trial's own view reports it
            for channel in filter(may_be_emg, workbench.as_read(record.id).channels):
                in_file = _in_file(channel, record.setup.edits.swap_sides)
                known = found.get(channel.name) or VisitChannel(channel.name, in_file, {}, channel, False)
                if not known.looks_like_emg and record.details.task is not Task.STATIC:
                    known = replace(known, sample=channel, looks_like_emg=looks_like_emg(channel))
                stated = {**known.stated, record.id: record.setup.muscles.get(channel.name)}
                found[channel.name] = replace(known, stated=stated)
    return list(found.values())


def named_setups(
    project: Project, channels: Sequence[VisitChannel], chosen: Mapping[str, Muscle | None]
) -> dict[int, dict[str, object]]:
    """Each trial's new ``muscles``, by its id, once the ``chosen`` ones are stated. None leaves it to the file.

    A channel that is not chosen keeps its naming. If it has just one, the trials that lack it get it too.
    """
    trial_ids = {trial_id for channel in channels for trial_id in channel.stated}
    muscles = {trial_id: dict(project.trial(trial_id).setup.muscles) for trial_id in sorted(trial_ids)}
    for channel in channels:
        for own in (muscles[trial_id] for trial_id in channel.stated):
            if channel.name not in chosen:
                if len(channel.namings) == 1:
                    own.setdefault(channel.name, channel.namings[0])
            elif muscle := chosen[channel.name]:
                own[channel.name] = muscle
            else:
                own.pop(channel.name, None)
    return {trial_id: {"muscles": own} for trial_id, own in muscles.items()}


def naming_text(muscles: Mapping[str, Muscle | None]) -> list[Message]:
    """Such as "EMG 1 is left soleus"."""
    said = []
    for channel, muscle in muscles.items():
        if muscle is None:
            said.append(Message("muscles.as_in_file", channel=channel))
        elif muscle.no_muscle:
            said.append(Message("muscles.is_none", channel=channel))
        else:
            name = " ".join(filter(None, (muscle.side, muscle.name)))
            said.append(Message("muscles.is", channel=channel, muscle=name))
    return said


def saved_montages(project: Project) -> tuple[Montage, ...]:
    """The newest first. Raises GaitLabError."""
    return lab_list(project, MONTAGES, _Saved).montages


def save_montage(project: Project, montage: Montage) -> None:
    """It replaces one of the same name."""
    what = Message("muscles.montage_saved", name=montage.name, channels=naming_text(montage.muscles))
    with project.database.transaction():
        save_lab_list(project, MONTAGES, _Saved((montage, *_others(project, montage.name))), what)


def delete_montage(project: Project, name: str) -> None:
    with project.database.transaction():
        save_lab_list(project, MONTAGES, _Saved(_others(project, name)), Message("muscles.montage_deleted", name=name))


def _others(project: Project, name: str) -> tuple[Montage, ...]:
    try:
        return tuple(montage for montage in saved_montages(project) if montage.name != name)
    except GaitLabError:  # they are damaged, which the user was told
        return ()


def _in_file(channel: Channel, is_swapped: bool) -> Muscle:
    if channel.role is not Role.EMG:
        return UNNAMED
    return Muscle(channel.site, channel.side.other if channel.side and is_swapped else channel.side)
