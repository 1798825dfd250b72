"""The one way from a visit's recordings to the trials that the analyses get."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.engine._preparation import Memory, Preparation
from gaitlab.model import Setup, Trial


def prepare_visit(raws: Sequence[Trial], setups: Sequence[Setup | None] | None = None) -> tuple[Trial, ...]:
    """Prepare the recordings of one visit for ``run_analysis``.

    Each trial gets its task, is calibrated from the static of its conditions, and has its events found and checked
    with the help of the person's other walks. A trial's hand edits never change another trial.

    Args:
        raws: The trials as ``readers.read_trial`` gives them, in the order in which they were recorded.
        setups: What the user has said of each trial, in the same order. None means that nothing was said.

    Returns:
        One prepared trial for each that was given, in the same order. One that is the same recording as an earlier
        one names that in ``copy_of``, and must not be counted again.
    """
    visit = preparation(raws, [None] * len(raws) if setups is None else setups)
    return tuple(visit.prepared(place) for place in range(len(raws)))


def preparation(
    raws: Sequence[Trial], setups: Sequence[Setup | None], memories: Sequence[Memory] | None = None
) -> Preparation:
    """``prepare_visit`` for one trial at a time. With the ``memories`` of an earlier call, only changes are redone."""
    from gaitlab.engine._stages import STAGES  # slow to import, so not before the window shows

    completed = [as_read(setup or Setup(), raw) for raw, setup in zip(raws, setups, strict=True)]
    return Preparation(STAGES, raws, completed, [{} for _ in raws] if memories is None else memories)


def stage_versions() -> str:
    from gaitlab.engine._stages import STAGES

    return " ".join(f"{stage.name}={stage.version}" for stage in STAGES)


def as_read(setup: Setup, raw: Trial) -> Setup:
    """The reader may have found a saved profile or marker set, a rate or a subject file, which count from now on."""
    return replace(
        setup,
        profile=setup.profile or raw.setup.profile,
        rate_hz=setup.rate_hz or raw.setup.rate_hz,
        body=setup.body.completed(raw.setup.body),
        subject_file_mm=setup.subject_file_mm or raw.setup.subject_file_mm,
    )
