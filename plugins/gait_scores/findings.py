"""A score speaks only for an angle that is far out and fits no pattern, and the index only where no angle does."""

from gaitlab.api import FindingRules, Sign, Worse, joints, scores

_MARGIN_DEG = joints.ANGLE_ERROR_DEG
_MARGIN_POINTS = 10.0  # our choice: one SD of the controls

_OF_ANGLES = (
    Sign(score.key, score, Worse.HIGHER, legs="each", margin=_MARGIN_DEG, curve=angle.key, last_resort=True)
    for angle, score in reversed(scores.GVS.items())  # from the foot up
)
RULES = FindingRules(
    signs=(
        *_OF_ANGLES,
        Sign("joint_angles", scores.GDI, Worse.LOWER, legs="each", margin=_MARGIN_POINTS, last_resort=True),
    ),
)
