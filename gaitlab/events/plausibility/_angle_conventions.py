"""A file's joint angles that are not in the unit, or do not have the signs, that they are taken to have."""

from dataclasses import replace

import numpy as np

from gaitlab.events._marker_repair import MODEL_OUTPUTS
from gaitlab.messages import Gravity, Message, Term
from gaitlab.model import Array, BodyModel, Channel, Role, Trial
from gaitlab.model._body_facts import MIN_KNEE_FLEXION_DEG

_OUTLIER_PERCENT = 5  # our choice: so many frames at either extreme may come from a stray marker


def without_misread_angles(walk: Trial) -> Trial:
    """The walk with a warning, and with those curves blanked, since they would give false findings."""
    if not walk.strides:
        return walk
    largest = _largest_size(walk)
    if 0 < largest <= np.pi:
        warning = Message("plausibility.radians", gravity=Gravity.GRAVE, largest=largest)
        return _blanked(walk, (Role.JOINT_ANGLE,), warning, Message("plausibility.radians_fault"))
    # A model that the user has not stated is taken for another one if its knee does this.
    if walk.setup.body_model not in (BodyModel.CONVENTIONAL, BodyModel.OTHER):
        return walk
    least_deg = min((np.percentile(flexion, _OUTLIER_PERCENT) for flexion in _knee_flexions(walk)), default=0.0)
    if least_deg >= MIN_KNEE_FLEXION_DEG:
        return walk
    field = Term("Body model", "Field")
    warning = Message("plausibility.knee_backwards", gravity=Gravity.GRAVE, angle_deg=least_deg, field=field)
    return _blanked(walk, MODEL_OUTPUTS, warning, Message("plausibility.knee_backwards_fault"))


def _angles(walk: Trial, *sites: str) -> list[Channel]:
    channels = (channel for site in sites for channel in walk.find(Role.JOINT_ANGLE, site=site))
    return [channel for channel in channels if channel.calibrated and np.isfinite(channel.data).any()]


def _largest_size(walk: Trial) -> float:
    """Of any angle of a hip or a knee. Nobody takes steps with all of them within 3°."""
    sizes = [np.nanpercentile(np.abs(channel.data), 100 - _OUTLIER_PERCENT) for channel in _angles(walk, "hip", "knee")]
    return float(max(sizes, default=0.0))


def _knee_flexions(walk: Trial) -> list[Array]:
    flexions = [knee.data[:, 0] for knee in _angles(walk, "knee") if knee.data.shape[1:] == (3,)]
    return [flexion[np.isfinite(flexion)] for flexion in flexions if np.isfinite(flexion).any()]


def _blanked(walk: Trial, roles: tuple[Role, ...], warning: Message, fault: Message) -> Trial:
    channels = tuple(
        replace(channel, data=np.full_like(channel.data, np.nan), fault=fault) if channel.role in roles else channel
        for channel in walk.channels
    )
    return replace(walk, channels=channels, warnings=(warning, *walk.warnings))
