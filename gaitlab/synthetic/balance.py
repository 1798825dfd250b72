"""Standing, gait initiation and pushes on one force plate, with known answers. The person faces +x."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gaitlab.balance.centre_of_pressure import net_support
from gaitlab.dsp.filters import bandpass
from gaitlab.model import Array, Channel, Device, ForcePlate, Person, Role, Side, Trial
from gaitlab.synthetic.emg import emg_channel
from gaitlab.synthetic.walk import WEIGHT_N_PER_KG

# Each muscle's true latency in seconds from the onset.
INITIATION_LATENCIES_S = {"tibialis anterior": -0.05, "gluteus medius": 0.02, "rectus femoris": 0.15}
PERTURBATION_LATENCIES_S = {"tibialis anterior": 0.08, "rectus femoris": 0.1, "rectus abdominis": 0.12}

# Ways for a shift to go from 0 to 1 as its phase does.
SHAPES: Mapping[str, Callable[[Array], Array]] = {
    "cosine": lambda phase: (1 - np.cos(np.pi * phase)) / 2,
    "cubic": lambda phase: phase**2 * (3 - 2 * phase),
    "minimum jerk": lambda phase: phase**3 * (10 - 15 * phase + 6 * phase**2),
    "skewed": lambda phase: (1 - np.cos(np.pi * phase**1.25)) / 2,
    "linear": lambda phase: phase,
}
_PENDULUM_M = 0.9  # the height of the centre of mass, which turns a lean into a shear force
_TO_THE_STANCE_FOOT_M = 0.09  # sideways, from between the feet
_TO_THE_TOES_M = 0.14
_LEAN_N_PER_M = 1500  # a push of 60 N moves the centre of pressure by 4 cm
_PUSHED_KG = 15  # the shoulders, which the accelerometer sits on
_BURST_S = 0.3


def ramp(times_s: Array, start_s: float, length_s: float, shape: str = "cosine") -> Array:
    """0 until ``start_s``, and 1 from ``length_s`` later."""
    return SHAPES[shape](np.clip((times_s - start_s) / length_s, 0, 1))


def standing(
    duration_s: float = 30.0, *, sway_cm: float = 0.4, mass_kg: float = 70.0, rate_hz: float = 100.0, seed: int = 0
) -> Trial:
    """Quiet standing with an RMS sway of ``sway_cm`` front to back, and half of that side to side."""
    force, cop = _quiet(duration_s, sway_cm, mass_kg, rate_hz, seed)
    return _trial("Synthetic standing", force, cop, rate_hz, mass_kg)


def initiation(
    onset_s: float = 3.0,
    *,
    swing: Side = Side.RIGHT,
    backward_cm: float = 3.5,
    sideways_cm: float = 3.0,
    anticipation_s: float = 0.45,
    emg: bool = True,
    sway_cm: float = 0.3,
    mass_kg: float = 70.0,
    rate_hz: float = 1000.0,
    seed: int = 0,
) -> Trial:
    """A first step off the plate. The swing heel lifts ``anticipation_s`` after the onset, its toes 0.25 s later."""
    duration_s = onset_s + anticipation_s + 1.5
    force, cop = _quiet(duration_s, sway_cm, mass_kg, rate_hz, seed)
    times = np.arange(len(cop)) / rate_hz
    heel_off_s = onset_s + anticipation_s
    towards_swing = 1 if swing is Side.LEFT else -1
    # The centre of pressure first moves back and to the swing foot, then over to the other foot.
    shift = np.outer(ramp(times, onset_s, anticipation_s), [-backward_cm, towards_swing * sideways_cm]) / 100
    shift[:, 1] -= towards_swing * (sideways_cm / 100 + _TO_THE_STANCE_FOOT_M) * ramp(times, heel_off_s, 0.25)
    force[:, :2] -= mass_kg * WEIGHT_N_PER_KG * shift / _PENDULUM_M * (1, 0.4)
    # It then runs forwards along that foot, which leaves the plate.
    shift[:, 0] += (backward_cm / 100 + _TO_THE_TOES_M) * ramp(times, heel_off_s + 0.3, 0.55)
    force *= 1 - ramp(times, heel_off_s + 0.6, 0.2)[:, None]
    bursts = _muscles(INITIATION_LATENCIES_S if emg else {}, swing, [onset_s], duration_s, rate_hz, seed)
    return _trial("Synthetic gait initiation", force, cop + shift, rate_hz, mass_kg, bursts)


def perturbation(
    onsets_s: Sequence[float] = (2.0,),
    *,
    push_n: float = 60.0,
    rise_s: float = 0.08,
    accelerometer: bool = True,
    trigger: bool = False,
    emg: bool = True,
    sway_cm: float = 0.3,
    mass_kg: float = 70.0,
    rate_hz: float = 1000.0,
    seed: int = 0,
) -> Trial:
    """Backward pushes at the shoulders, each of which peaks ``rise_s`` after its onset."""
    duration_s = max(onsets_s) + 3.0
    force, cop = _quiet(duration_s, sway_cm, mass_kg, rate_hz, seed)
    times = np.arange(len(cop)) / rate_hz
    push, switch = np.zeros((2, len(times)))
    for onset_s in onsets_s:
        push += ramp(times, onset_s, rise_s) - ramp(times, onset_s + rise_s, 2 * rise_s)
        switch[(times >= onset_s) & (times < onset_s + 0.1)] = 5.0
        lean = push_n / _LEAN_N_PER_M * (ramp(times, onset_s + 0.03, 0.3) - ramp(times, onset_s + 0.4, 1.2))
        cop[:, 0] -= lean
        force[:, 0] += 0.3 * mass_kg * WEIGHT_N_PER_KG * lean / _PENDULUM_M
    force[:, 0] += push_n * push
    channels = _muscles(PERTURBATION_LATENCIES_S if emg else {}, Side.RIGHT, onsets_s, duration_s, rate_hz, seed)
    if accelerometer:
        noise = 0.03 * np.random.default_rng([seed, 1]).standard_normal(len(times))
        acceleration = noise - push_n / _PUSHED_KG * push
        channels.append(Channel("Accelerometer", Role.ACCELERATION, "m/s2", rate_hz, acceleration))
    if trigger:
        channels.append(Channel("Trigger", Role.TRIGGER, "V", rate_hz, switch))
    return _trial("Synthetic perturbation", force, cop, rate_hz, mass_kg, channels)


def excerpt(
    plate: ForcePlate, start_s: float, length_s: float, cop_m: Array | None = None, shear_n: Array | None = None
) -> Trial:
    """Part of a real stand, with (n, 2) signals added to its centre of pressure and its shear force."""
    first = round(start_s * plate.rate_hz)
    part = slice(first, first + round(length_s * plate.rate_hz))
    force = plate.force[part].copy()
    if shear_n is not None:
        force[:, :2] += shear_n
    cop = net_support([plate]).cop[part]
    if cop_m is not None:
        cop = cop + cop_m
    made = _trial("Real sway with a synthetic addition", force, cop, plate.rate_hz, None)
    return replace(made, plates=(replace(made.plates[0], forward=plate.forward),))


def turned(trial: Trial, quarters: int) -> Trial:
    """The trial with its plates turned anticlockwise, so that after one quarter the person faces +y."""
    rotation = np.linalg.matrix_power(np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]]), quarters % 4)
    plates = (
        replace(plate, force=plate.force @ rotation, moment=plate.moment @ rotation, forward=None)
        for plate in trial.plates
        if plate.moment is not None
    )
    return replace(trial, plates=tuple(plates), channels=tuple(c for c in trial.channels if c.plate is None))


def among_empty_plates(trial: Trial, noise_n: float = 15.0, seed: int = 0) -> Trial:
    """The trial's plate as the third of four. The others carry only noise, and the first an offset of 45 N too."""
    random, own = np.random.default_rng([seed, 2]), trial.plates[0]
    plates = []
    for number in range(1, 5):
        force, moment = noise_n * random.standard_normal((2, *own.force.shape))
        if number == 1:
            force[:, 2] += 45
        empty = ForcePlate(number, own.rate_hz, force, 0.2 * moment)
        plates.append(replace(own if number == 3 else empty, number=number, centre=np.array([0.6 * number, 0, 0])))
    return replace(trial, plates=tuple(plates), channels=tuple(c for c in trial.channels if c.plate is None))


def _quiet(duration_s: float, sway_cm: float, mass_kg: float, rate_hz: float, seed: int) -> tuple[Array, Array]:
    """Force and COP: a slow drift plus quicker corrections, which the shear force mirrors."""
    random = np.random.default_rng(seed)
    count, run_in = round(duration_s * rate_hz), round(20 * rate_hz)

    def band(low_hz: float, high_hz: float) -> Array:
        noise = bandpass(random.standard_normal((count + 2 * run_in, 2)), rate_hz, low_hz, high_hz)[run_in:-run_in]
        return (noise - noise.mean(axis=0)) / noise.std(axis=0)

    drift, corrections = band(0.03, 0.3), 0.4 * band(0.3, 1.2) + 0.03 * band(1.2, 4.0)
    scale = np.array([1.0, 0.5]) * sway_cm / 100 / (drift + corrections).std(axis=0)
    weight_n = mass_kg * WEIGHT_N_PER_KG
    shear = -weight_n * corrections * scale / _PENDULUM_M
    force = np.column_stack([shear, np.full(count, weight_n)]) + 0.2 * random.standard_normal((count, 3))
    return force, (drift + corrections) * scale


def _muscles(
    latencies_s: Mapping[str, float],
    side: Side,
    onsets_s: Sequence[float],
    duration_s: float,
    rate_hz: float,
    seed: int,
) -> list[Channel]:
    channels = []
    for number, (muscle, latency_s) in enumerate(latencies_s.items(), start=1):
        bursts = [(onset_s + latency_s, onset_s + latency_s + _BURST_S) for onset_s in onsets_s]
        channels.append(emg_channel(muscle, side, bursts, duration_s, rate_hz, seed=100 * seed + number))
    return channels


def _trial(
    name: str, force: Array, cop: Array, rate_hz: float, mass_kg: float | None, others: Sequence[Channel] = ()
) -> Trial:
    moment = np.cross(np.pad(cop, ((0, 0), (0, 1))), force)
    outputs = []
    for letter, kind, unit, values in (("F", "force", "N", force), ("M", "moment", "N.m", moment)):
        for axis, along_axis in zip("xyz", values.T, strict=True):
            outputs.append(Channel(f"{letter}{axis}", Role(f"{kind}_{axis}"), unit, rate_hz, along_axis, plate=1))
    return Trial(
        name,
        "synthetic",
        len(force) / rate_hz,
        (*outputs, *others),
        (ForcePlate(1, rate_hz, force, moment),),
        device=Device.FORCE_PLATE,
        person=Person(mass_kg=mass_kg),
        synthetic=True,
    )
