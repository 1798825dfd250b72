"""The warnings that concern a visit as a whole, and none of its results alone."""

from collections.abc import Sequence

from gaitlab.engine._copies import counts_once
from gaitlab.engine._whose import mixed_people_warning, strangers_among
from gaitlab.messages import Message
from gaitlab.model import Trial


def visit_warnings(trials: Sequence[Trial]) -> tuple[Message, ...]:
    """What a report must say of a visit as a whole: that it may mix people, and which recordings it has twice.

    Args:
        trials: The visit's used trials, as ``prepare_visit`` gives them.
    """
    strangers = [(trial.name, signs) for trial, signs in strangers_among(trials).items()]
    copies = [(trial.name, trial.copy_of) for trial in trials if trial.copy_of]
    return warnings_from(strangers, copies)


def warnings_from(
    strangers: Sequence[tuple[str, Sequence[str]]], copies: Sequence[tuple[str, str]]
) -> tuple[Message, ...]:
    """The same from what a project stores: each stranger's name and signs, and each copy's name and its original's."""
    mixed = [mixed_people_warning(strangers)] if strangers else []
    return (*mixed, *(counts_once(copy, original) for copy, original in copies))
