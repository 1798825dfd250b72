"""A walk on insoles whose contacts and foot-offs are known exactly."""

from dataclasses import replace

import numpy as np
import scipy

from gaitlab.model import Array, Channel, Device, Event, EventKind, Origin, Person, Role, Side, Trial

# A generated person's weight. It is a round figure on purpose: nothing is measured with it.
WEIGHT_N_PER_KG = 9.81


def stance_force(phase: Array) -> Array:
    """Vertical force in body weights over a stance from 0 to 1: two peaks and a dip."""
    return 1.08 * np.sin(np.pi * phase) + 0.33 * np.sin(3 * np.pi * phase) + 0.03 * np.sin(5 * np.pi * phase)


def insole_walk(
    duration_s: float = 150.0,
    *,
    stride_s: float = 1.1,
    stride_sd_s: float = 0.02,
    stance: tuple[float, float] = (0.62, 0.62),
    load: tuple[float, float] = (1.0, 1.0),
    mass_kg: float = 70.0,
    rate_hz: float = 100.0,
    noise_n: float = 2.0,
    seed: int = 0,
) -> tuple[Trial, tuple[Event, ...]]:
    """The trial, as a reader would give it, and its true events. ``stance`` and ``load`` are (left, right)."""
    random = np.random.default_rng(seed)
    times = np.arange(round(duration_s * rate_hz)) / rate_hz
    step_count = round(2.5 * duration_s / stride_s) + 8  # with some to spare at both ends
    step_sd_s = stride_sd_s / np.sqrt(2)  # a stride is two independent steps
    steps_s = stride_s / 2 + step_sd_s * random.standard_normal(step_count)
    contacts = np.cumsum(steps_s) - 1.25 * stride_s  # the walk is under way before time 0
    channels, events = [], []
    for foot, side in enumerate((Side.LEFT, Side.RIGHT)):
        own = contacts[foot::2]
        offs = own[:-1] + stance[foot] * np.diff(own)
        cycle = np.clip(np.searchsorted(own, times, side="right") - 1, 0, len(offs) - 1)
        phase = np.clip((times - own[cycle]) / (offs - own[:-1])[cycle], 0, 1)
        force = load[foot] * mass_kg * WEIGHT_N_PER_KG * stance_force(phase)
        force += noise_n * random.standard_normal(len(times))
        channels.append(Channel(f"{side.capitalize()} vertical force", Role.VERTICAL_FORCE, "N", rate_hz, force, side))
        for kind, moments in ((EventKind.CONTACT, own), (EventKind.OFF, offs)):
            events += [Event(kind, side, float(moment), Origin.FILE) for moment in moments if 0 < moment < times[-1]]
    trial = Trial(
        "Synthetic walk",
        "synthetic",
        duration_s,
        tuple(channels),
        device=Device.INSOLE,
        person=Person(mass_kg=mass_kg),
        synthetic=True,
    )
    return trial, tuple(sorted(events, key=lambda event: event.time_s))


def driver_and_follower(seed: int = 0) -> tuple[Array, Array]:
    """40 s at 100 Hz of a 12 Hz oscillator, and of a slower one that also takes up the first's output 30 ms later."""
    random = np.random.default_rng(seed)
    delay = 3  # samples

    def oscillator(band_hz: tuple[float, float]) -> Array:
        sections = scipy.signal.butter(2, band_hz, "band", fs=100, output="sos")
        return scipy.signal.sosfilt(sections, random.standard_normal(4000 + delay))

    driver, own = oscillator((10, 14)), oscillator((3, 6))
    return driver[delay:], own[delay:] + 0.5 * driver[:-delay]


def with_feet(left: Array, right: Array) -> Trial:
    """Any two signals at 100 Hz, as the forces under the feet."""
    trial, _ = insole_walk(len(left) / 100)
    return replace(trial, channels=(replace(trial.channels[0], data=left), replace(trial.channels[1], data=right)))
