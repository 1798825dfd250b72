"""What page one says of quiet standing."""

from gaitlab.api import FindingRules, Sign, Worse, posture

_BY_KEY = {quantity.key: quantity for quantity in posture.SWAY_QUANTITIES}
_VELOCITY, _AREA = _BY_KEY["mean_velocity"], _BY_KEY["ellipse_area"]

RULES = FindingRules(
    signs=(
        Sign("fast_sway", _VELOCITY, Worse.HIGHER, "sway_velocity"),
        Sign("wide_sway", _AREA, Worse.HIGHER, "sway_area", part_of="fast_sway"),
    ),
    lead=(_VELOCITY,),  # it is the measure of the Romberg ratio
)
