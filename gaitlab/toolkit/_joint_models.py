"""Which body model a trial's joint curves come from, and what GaitLab's own model says of them."""

from collections.abc import Sequence

from gaitlab.contract import Need
from gaitlab.messages import Message
from gaitlab.model import FEET, BodyModel, Role, Trial


def _model(trial: Trial) -> tuple[BodyModel, bool]:
    """A lab's own run of the conventional model may have offsets that ours lacks, so the two count as different."""
    return trial.body_model, trial.modelling is not None


def _refusal(trial: Trial) -> str:
    return "" if trial.modelling is None else trial.modelling.refusal


ANGLES = Need(Message("joints.angles"), lambda trial: bool(trial.find(Role.JOINT_ANGLE)), _refusal, _model)


def model_warnings(trials: Sequence[Trial]) -> list[Message]:
    """What GaitLab's body model doubted or could not compute in these ``trials``, each said once."""
    warnings = [warning for trial in trials if trial.modelling for warning in trial.modelling.warnings]
    return list(dict.fromkeys(map(Message.of, warnings)))


def unjudged(trials: Sequence[Trial]) -> dict[str, str]:
    """Why a curve of these ``trials`` gets no band and no verdict, by the curve's key.

    The key "gait_scores" stands for the scores that sum all nine angles.
    """
    reasons: dict[str, str] = {}
    for trial in trials:
        for key, reason in trial.modelling.unjudged.items() if trial.modelling else ():
            reasons[key] = _for_all_legs(reasons.get(key, reason), reason)
    return reasons


def _for_all_legs(first: str, second: str) -> str:
    """One reason that holds for the legs of both. A reason that names no ``sides`` holds for both legs."""
    one, other = (set(Message.of(reason).arguments.get("sides", FEET)) for reason in (first, second))
    if one >= other:
        return first
    return second if other > one else Message(Message.of(first).code, sides=FEET)
