"""The gait variable scores and Gait Profile Score (Baker et al. 2009), and the Gait Deviation Index (Schwartz and
Rozumalski 2008), with the controls that they are taken against.

A limb is a (9, 51) array: the ``ANGLES`` in degrees, at every second percent of one gait cycle.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from gaitlab import paths
from gaitlab.messages import Message, Term
from gaitlab.model import Array, BodyModel, Quantity, Worse, codec
from gaitlab.model._body_facts import ADULT_FROM_YEARS as ADULT_FROM_YEARS  # for the plugin
from gaitlab.toolkit.joints import BY_KEY

ANALYSIS = "gait-scores"
CONTROLS_SETTING = "controls"  # the parameter in which a result names its controls
POINTS = 51
_STORED_DECIMALS = 6
# In the order of the GDI's features.
ANGLES = (
    *(BY_KEY["pelvic_tilt"], BY_KEY["pelvic_obliquity"], BY_KEY["pelvic_rotation"]),
    *(BY_KEY["hip_flexion"], BY_KEY["hip_adduction"], BY_KEY["hip_rotation"]),
    *(BY_KEY["knee_flexion"], BY_KEY["ankle_dorsiflexion"], BY_KEY["foot_progression"]),
)

GDI = Quantity(
    "gdi",
    "Gait Deviation Index",
    "",
    "How like the controls' this leg's nine angles are. The controls score 100 on average, and each 10 points less is "
    "one of their SDs further away.",
    main=True,
    decimals=1,
    worse=Worse.LOWER,
    finding=True,
)
GPS = Quantity(
    "gps",
    "Gait Profile Score",
    "°",
    "How far the nine angles lie from the controls' mean curves, as a root mean square. For both legs together, the "
    "pelvis counts once.",
    main=True,
    decimals=1,
    worse=Worse.HIGHER,
)
GVS = {
    angle: Quantity(
        f"gvs_{angle.key}",
        f"{angle.label} score",
        "°",
        f"The gait variable score: how far {angle.label.lower()} lies from the controls' mean curve, as a root mean "
        "square over the cycle. It does not say which way.",
        decimals=1,
        worse=Worse.HIGHER,
        finding=True,
    )
    for angle in ANGLES
}


@dataclass(frozen=True)
class Controls:
    """Healthy people's ``mean`` limb, and the mean and SD of the logarithm of their distances from it.

    ``mean`` is (9, 51), in degrees. ``log_distance_mean`` and ``log_distance_sd`` scale the GDI. The other fields say
    whom the controls fit: their ``name``, the number of ``people``, the ``body_model`` of their angles, whether they
    walked on a ``treadmill``, and their youngest and oldest ``ages`` in years.
    """

    name: str
    people: int
    body_model: BodyModel
    treadmill: bool
    ages: tuple[float, float] | None
    mean: tuple[tuple[float, ...], ...]
    log_distance_mean: float
    log_distance_sd: float

    def __post_init__(self) -> None:
        if np.shape(self.mean) != (len(ANGLES), POINTS) or not np.isfinite(self.mean).all():
            raise ValueError("the controls need a mean curve of each of the nine angles")
        if not (np.isfinite(self.log_distance_mean) and self.log_distance_sd > 0):
            raise ValueError("the controls must differ from each other")

    def describe(self) -> str:
        """Their name, number and ages, as a message."""
        name = Term(self.name) if self == published_controls() else self.name
        if self.ages is None:
            return Message("scores.controls", name=name, people=self.people)
        youngest, oldest = self.ages
        return Message("scores.controls_aged", name=name, people=self.people, youngest=youngest, oldest=oldest)


def resampled(curve: Array) -> Array:
    """A ``curve`` of shape (points,), from 0 to 100% of the cycle, at 51 points and in its own unit.

    A model may lack a frame at either end (NaN): the nearest one stands in.
    """
    percent = np.linspace(0, 100, len(curve))
    known = np.isfinite(curve)
    return np.interp(np.linspace(0, 100, POINTS), percent[known], curve[known])


def variable_scores(limb: Array, mean: Array) -> Array:
    """The nine GVS in degrees, shape (9,), of a ``limb`` against the controls' ``mean``, both (9, 51) in degrees.

    Leading axes, such as one of strides, are kept.
    """
    return np.asarray(np.sqrt(np.mean((limb - mean) ** 2, axis=-1)))


def profile_score(gvs: Array) -> Array:
    """The Gait Profile Score in degrees: the root mean square of ``gvs``, shape (..., 9), over its last axis."""
    return np.asarray(np.sqrt(np.mean(gvs**2, axis=-1)))


def overall_profile_score(left_gvs: Array, right_gvs: Array) -> float:
    """The Gait Profile Score of both legs in degrees, from ``left_gvs`` and ``right_gvs``, each of shape (9,).

    As in Baker's calculator, the pelvis of the left side alone counts.
    """
    of_the_leg = [angle.site != "pelvis" for angle in ANGLES]
    return float(profile_score(np.concatenate([left_gvs, right_gvs[of_the_leg]])))


def log_distance(limb: Array, mean: Array) -> Array:
    """The natural logarithm of the distance of a ``limb`` from the ``mean`` limb, in the GDI's 15 features.

    Both are (9, 51), in degrees. Leading axes of ``limb`` are the shape of the result.
    """
    in_features = np.tensordot(limb - mean, _features(), axes=2)
    distance = np.linalg.norm(in_features, axis=-1)
    return np.asarray(np.log(np.maximum(distance, np.finfo(float).eps)))


def deviation_index(limb: Array, controls: Controls) -> Array:
    """The Gait Deviation Index of a ``limb``, (..., 9, 51) in degrees. The ``controls`` score 100, with an SD of 10."""
    z_score = (log_distance(limb, np.array(controls.mean)) - controls.log_distance_mean) / controls.log_distance_sd
    return 100 - 10 * z_score


def controls_from(
    name: str, limbs: Array, body_model: BodyModel, treadmill: bool, ages: tuple[float, float] | None
) -> Controls:
    """Controls from healthy people's ``limbs``, of shape (people, limbs of each, 9, 51) in degrees.

    ``name``, ``body_model``, ``treadmill`` and ``ages`` (the youngest and oldest, in years) are kept as given.
    """
    mean = np.round(limbs.mean(axis=(0, 1)), _STORED_DECIMALS)
    log_distances = log_distance(limbs, mean)
    log_mean = round(float(log_distances.mean()), _STORED_DECIMALS)
    log_sd = round(float(log_distances.std(ddof=1)), _STORED_DECIMALS)
    return Controls(name, len(limbs), body_model, treadmill, ages, tuple(map(tuple, mean.tolist())), log_mean, log_sd)


@cache
def published_controls() -> Controls:
    """The Gillette children, against whom the GDI was defined."""
    return codec.loads(paths.resource("gait_scores", "controls.json").read_bytes(), Controls)


def own_controls() -> tuple[Controls, ...]:
    """The controls in the lab's own reference sets. A damaged set is passed over."""
    found: list[Controls] = []
    for path in sorted(paths.user_folder("reference").glob("*.json")):
        try:
            status = path.stat()
        except OSError:
            continue
        found += _controls_in(path, (status.st_mtime_ns, status.st_size))
    return tuple(found)


def own_controls_digest() -> str:
    """A digest that changes whenever the lab's controls do, for ``Plugin.outside_data``."""
    return _digest(own_controls())


@lru_cache(maxsize=4)
def _digest(controls: tuple[Controls, ...]) -> str:
    return hashlib.sha256("".join(map(codec.dumps, controls)).encode()).hexdigest()


@lru_cache(maxsize=64)
def _controls_in(path: Path, _version: tuple[int, int]) -> Sequence[Controls]:
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        return [codec.from_plain(plain, Controls) for plain in stored["controls"]]
    except (OSError, ValueError, LookupError, TypeError, ExceptionGroup, RecursionError):
        return []  # the list of reference sets says which file is damaged


@cache
def _features() -> Array:
    """(9, 51, 15)."""
    features = np.array(json.loads(paths.resource("gait_scores", "features.json").read_bytes()))
    return features.T.reshape(len(ANGLES), POINTS, -1)
