"""A generated walker's feet and the forces under them, along +x, from footprints that are known exactly."""

from dataclasses import dataclass

import numpy as np

from gaitlab.model import Array
from gaitlab.synthetic.walk import WEIGHT_N_PER_KG, stance_force

FOOT_M = 0.25
# The foot's motion, in round figures from healthy walking. Phases are shares of the stride.
_FULL_STRIDE_M = 1.3  # a shorter stride pushes off and lifts less, in proportion
_PUSH_OFF_DEG = -55.0
_LIFT_M = 0.03
_FOOT_FLAT_PHASE = 0.11
_HEEL_RISE_PHASE = 0.3
# The shear forces, in body weights.
_BRAKING = 0.18
_INWARDS = 0.05
# The centre of pressure, from the back of the sole.
_HEEL_M = 0.02
_BALL_M = 0.17
_TIP_M = FOOT_M - 0.02
# From the back of the sole: forwards, outwards and up.
_MARKERS_M = {"HEE": (-0.01, 0.0, 0.04), "TOE": (0.18, 0.0, 0.04), "ANK": (0.05, 0.04, 0.075)}


@dataclass(frozen=True)
class Walker:
    """Pairs are (left, right). ``landing_deg`` is how far the toes are up at contact: below 0 for a toe-walker.

    A foot with ``drop_foot`` lands on its toes too, but then lowers its heel. ``drag`` is the share of the stride in
    which the toes already slide forwards while they still bear load.
    """

    stride_s: float = 1.08
    step_m: tuple[float, float] = (0.65, 0.65)
    width_m: float = 0.11
    stance: tuple[float, float] = (0.61, 0.61)
    landing_deg: tuple[float, float] = (20.0, 20.0)
    knee_swing_deg: tuple[float, float] = (60.0, 60.0)
    variability: float = 0.015
    mass_kg: float = 70.0
    height_m: float = 1.72
    drop_foot: tuple[bool, bool] = (False, False)
    drag: tuple[float, float] = (0.0, 0.0)

    @property
    def stride_m(self) -> float:
        return sum(self.step_m)

    @property
    def speed_m_s(self) -> float:
        return self.stride_m / self.stride_s


@dataclass(frozen=True, eq=False)
class Leg:
    """``index`` is 0 for the left. ``prints_m`` is the x of the back of the sole at each of ``contacts_s``."""

    walker: Walker
    index: int
    contacts_s: Array
    prints_m: Array

    @property
    def outwards(self) -> int:
        return 1 - 2 * self.index

    @property
    def stance(self) -> float:
        return self.walker.stance[self.index]

    @property
    def offs_s(self) -> Array:
        return self.contacts_s[:-1] + self.stance * np.diff(self.contacts_s)

    def cycle(self, times_s: Array) -> tuple[Array, Array]:
        """The number of the stride at each time, and the share of it that has passed."""
        return np.divmod(np.interp(times_s, self.contacts_s, np.arange(len(self.contacts_s))), 1)

    def markers(self, times_s: Array) -> dict[str, Array]:
        """A rigid foot that rocks about its heel while the toes are up, and about its tip while the heel is."""
        number, phase = self.cycle(times_s)
        moved = _eased(_progress(phase, self.stance - self.walker.drag[self.index], 1))
        x = np.interp(number + moved, np.arange(len(self.prints_m)), self.prints_m)
        lift = _LIFT_M * self._vigour * np.sin(np.pi * _progress(phase, self.stance, 1))
        pitch = np.radians(self._pitch_deg(phase))
        pivot = np.where(pitch < 0, FOOT_M, 0.0)
        paths = {}
        for name, (ahead, aside, up) in _MARKERS_M.items():
            forwards = x + pivot + (ahead - pivot) * np.cos(pitch) - up * np.sin(pitch)
            sideways = np.full(len(x), self.outwards * (self.walker.width_m / 2 + aside))
            upwards = lift + (ahead - pivot) * np.sin(pitch) + up * np.cos(pitch)
            paths["LR"[self.index] + name] = np.column_stack([forwards, sideways, upwards])
        return paths

    def reaction(self, times_s: Array) -> tuple[Array, Array]:
        """The (n, 3) force on the foot and the (n, 3) centre of pressure."""
        number, phase = self.cycle(times_s)
        share = _progress(phase, 0, self.stance)
        forwards = -_BRAKING * np.sin(2 * np.pi * share)
        sideways = -_INWARDS * self.outwards * np.sin(np.pi * share)
        body_weights = np.column_stack([forwards, sideways, stance_force(share)])

        first_m = _HEEL_M if self.walker.landing_deg[self.index] >= 0 else _BALL_M
        x = self.prints_m[number.astype(int)] + first_m + (_TIP_M - first_m) * share
        y = np.full(len(x), self.outwards * self.walker.width_m / 2)
        centre = np.column_stack([x, y, np.zeros(len(x))])
        return self.walker.mass_kg * WEIGHT_N_PER_KG * body_weights, centre

    @property
    def _vigour(self) -> float:
        return min(self.walker.stride_m / _FULL_STRIDE_M, 1.0)

    def _pitch_deg(self, phase: Array) -> Array:
        """How far the toes are up: the foot settles after landing, rolls over its tip, and swings back."""
        landing = self.walker.landing_deg[self.index]
        flat = 0.0 if self.walker.drop_foot[self.index] else min(landing, 0.0)
        push = _PUSH_OFF_DEG * self._vigour
        settling = (1 - _progress(phase, 0, _FOOT_FLAT_PHASE)) ** 1.5
        rising = _progress(phase, _HEEL_RISE_PHASE, self.stance) ** 4
        in_stance = flat + (landing - flat) * settling + (push - flat) * rising

        swing = _progress(phase, self.stance, 1)
        # The foot leaves the ground still turning as fast as it did on it.
        turning = 4 * (push - flat) * (1 - self.stance) / (self.stance - _HEEL_RISE_PHASE)
        momentum = turning * swing * (1 - swing) ** 6
        in_swing = push + (landing - push) * _eased(swing) + momentum
        return np.where(swing > 0, in_swing, in_stance)


def _progress(phase: Array, start: float, end: float) -> Array:
    """0 until the start, rising evenly to 1 at the end."""
    return np.clip((phase - start) / (end - start), 0, 1)


def _eased(progress: Array) -> Array:
    """From 0 to 1 too, but starting and ending at rest."""
    return (1 - np.cos(np.pi * progress)) / 2


def legs_of(walker: Walker, duration_s: float, random: np.random.Generator) -> tuple[Leg, Leg]:
    """The walk is under way before time 0. The first contact after it is the left foot's, at about x = 0."""
    count = 2 * round(1.2 * duration_s / walker.stride_s) + 10  # steps, with some to spare at both ends
    step_times_s = walker.stride_s / 2 * (1 + walker.variability * random.standard_normal(count))
    step_lengths_m = np.resize(walker.step_m, count) * (1 + walker.variability * random.standard_normal(count))
    contacts_s, prints_m = np.cumsum(step_times_s), np.cumsum(step_lengths_m)
    first = 4  # the steps before this one are taken before time 0
    contacts_s += 0.3 * walker.stride_s - contacts_s[first]
    prints_m -= prints_m[first]
    return Leg(walker, 0, contacts_s[::2], prints_m[::2]), Leg(walker, 1, contacts_s[1::2], prints_m[1::2])
