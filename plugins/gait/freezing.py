"""The number of freezes and hesitations, and their share of the time. Only those that the assessor confirmed count."""

from collections.abc import Sequence

from gaitlab.api import Depends, MeasureKind, Message, Quantity, Result, Trial, Worse, freezes

_LONGEST_PIVOT_S = 2.0  # fitted: no healthy person of the PhysioNet walks stood longer

COUNT = Quantity(
    "freeze_count",
    "Freezes or hesitations",
    "",
    "The episodes in which the feet stopped moving forward, as confirmed or marked by the assessor.",
    decimals=0,
    worse=Worse.HIGHER,
    depends_on=(Depends.LENGTH,),
    finding=True,
)
TIME_PERCENT = Quantity(
    "freeze_time_percent",
    "Time frozen or hesitating",
    "%",
    "Those episodes' share of the time from the first stride to the last.",
    decimals=1,
    worse=Worse.HIGHER,
)
PROPOSED = Quantity(
    "freeze_proposed",
    "Possible freezes, not checked",
    "",
    "Stops in the middle of the walk that the assessor has neither confirmed nor rejected.",
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.RECORDING,
    supplementary=True,
)
ALL = (COUNT, TIME_PERCENT, PROPOSED)


def freezing_result(trials: Sequence[Trial]) -> Result:
    """Empty if no episode was proposed or marked: that none was found does not show that there was none."""
    confirmed = [span for trial in trials for span in trial.setup.edits.freezes]
    any_rejected = any(trial.setup.edits.not_freezes for trial in trials)
    undecided_s = [span.end_s - span.start_s for trial in trials for span in freezes.undecided(trial)]
    undecided = len(undecided_s)
    if not (confirmed or any_rejected or undecided):
        return Result()
    worth_a_warning = undecided and (confirmed or max(undecided_s) >= _LONGEST_PIVOT_S)
    warnings = (Message("gait.possible_freezes", count=undecided),) if worth_a_warning else ()
    if undecided and not confirmed:
        reason = Message("gait.freezes_undecided")
        return Result((COUNT.missing(reason), TIME_PERCENT.missing(reason), PROPOSED.of(undecided)), warnings=warnings)
    frozen_s = sum(span.end_s - span.start_s for span in confirmed)
    walking_s = sum(map(freezes.walking_s, trials))
    percent = 100 * frozen_s / walking_s if walking_s else None
    return Result((COUNT.of(len(confirmed)), TIME_PERCENT.of(percent), PROPOSED.of(undecided)), warnings=warnings)
