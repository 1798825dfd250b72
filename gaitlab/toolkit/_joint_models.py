"""Which body model a trial's joint curves come from, and what GaitLab's own model says of them."""

from collections.abc import Sequence

from gaitlab.contract import Need
from gaitlab.messages import Message
from gaitlab.model import BodyModel, Role, Trial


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
        if trial.modelling is not None:
            reasons = {**trial.modelling.unjudged, **reasons}
    return reasons
