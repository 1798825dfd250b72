"""The sway measures of Chen 2019, chapter 4, for a whole stand or for one short phase of a movement."""

from dataclasses import replace

import numpy as np

from gaitlab.balance import sway
from gaitlab.dsp.entropy import approximate_entropy, hurst_exponent
from gaitlab.dsp.resampling import resample, sample_at
from gaitlab.model import Array, Measure, Quantity

PHASE_S = 0.25
_PHASE_RATE_HZ = 100.0
_SHORTEST_FOR_REGULARITY_S = 10.0
_SHORTEST_BIN_S = 0.1
_STILL_CM = 1e-7
_AXES = (("ap", "front to back"), ("ml", "side to side"))


def _each_axis(key: str, label: str, unit: str, meaning: str, main: bool = False) -> tuple[Quantity, ...]:
    return tuple(
        Quantity(f"{key}_{axis}", f"{label}, {words}", unit, meaning.format(words), main) for axis, words in _AXES
    )


SWAY_QUANTITIES = (
    Quantity(
        "mean_velocity",
        "Mean sway velocity",
        "cm/s",
        "How fast the centre of pressure moves on average. Higher values mean more corrective activity.",
        main=True,
    ),
    Quantity(
        "ellipse_area",
        "Sway area (95% ellipse)",
        "cm²",
        "The area in which the centre of pressure stays for 95% of the time. Larger values mean wider sway.",
        main=True,
    ),
    *_each_axis("rms", "Sway size (RMS)", "cm", "The typical distance from the mean position, {}.", main=True),
    *_each_axis("range", "Sway range", "cm", "The distance between the two farthest positions, {}."),
    Quantity("mean_distance", "Mean distance", "cm", "The average distance from the mean position, in any direction."),
    *_each_axis("mean_distance", "Mean distance", "cm", "The average distance from the mean position, {}."),
    *_each_axis("mean_velocity", "Mean sway velocity", "cm/s", "How fast the centre of pressure moves {}."),
    Quantity(
        "path_length",
        "Path length",
        "cm",
        "The whole distance that the centre of pressure travels. It grows with the time analysed.",
        decimals=1,
    ),
    Quantity("total_power", "Total power", "cm²", "The area under the sway's spectrum, both directions together."),
    Quantity(
        "mean_frequency",
        "Mean sway frequency",
        "Hz",
        "The centre of the sway's spectrum. Higher values mean quicker corrections; a longer stand reads lower.",
        main=True,
    ),
    Quantity("peak_frequency", "Peak frequency", "Hz", "The frequency at which the sway is strongest."),
    Quantity("frequency_50", "50% frequency", "Hz", "Half of the sway's power lies below this frequency."),
    Quantity("frequency_75", "75% frequency", "Hz", "Three quarters of the sway's power lie below this frequency."),
    *_each_axis(
        "approximate_entropy",
        "Approximate entropy",
        "",
        "How irregular the sway is {}: near 0 it is predictable. Compare only values taken at the same rate.",
    ),
    *_each_axis(
        "hurst_exponent",
        "Hurst exponent",
        "",
        "Above 0.5 the sway {} tends to carry on in its direction; below 0.5 it tends to be reversed.",
    ),
)


def sway_measures(path_cm: Array, rate_hz: float, entropy_hz: float) -> tuple[Measure, ...]:
    """The measures of a (forward, right) path without gaps. Approximate entropy is taken at ``entropy_hz``."""
    duration_s = len(path_cm) / rate_hz
    values = _size_and_spectrum(path_cm, rate_hz, duration_s)
    reasons = {}
    if duration_s >= _SHORTEST_FOR_REGULARITY_S - 0.05:
        shortest = max(1, round(_SHORTEST_BIN_S * rate_hz))
        values |= _regularity(resample(path_cm, rate_hz, entropy_hz), path_cm, shortest, 32 * shortest)
    else:
        short = f"needs {_SHORTEST_FOR_REGULARITY_S:g} s of standing, this has {duration_s:.1f} s"
        reasons = {quantity.key: short for quantity in SWAY_QUANTITIES[-4:]}
    still = "the centre of pressure does not move; check the plate"
    return tuple(q.of(values.get(q.key), reason=reasons.get(q.key, still)) for q in SWAY_QUANTITIES)


def phase_quantities(key: str, label: str, when: str, main: tuple[str, ...] = ()) -> tuple[Quantity, ...]:
    """The sway quantities of a phase: keys begin with ``key``, and ``when`` says in a sentence which time is meant."""
    return tuple(
        replace(
            quantity,
            key=f"{key}_{quantity.key}",
            label=f"{label}: {quantity.label[0].lower()}{quantity.label[1:]}".replace("hurst", "Hurst"),
            meaning=f"{quantity.meaning.split('. ')[0].rstrip('.')}. {when}",
            main=quantity.key in main,
        )
        for quantity in SWAY_QUANTITIES
    )


def phase_measures(
    quantities: tuple[Quantity, ...], times_s: Array, path_cm: Array, start_s: float, end_s: float
) -> tuple[Measure, ...]:
    """``phase_quantities`` measured between two times, which are first rescaled to 250 ms at 100 Hz."""
    phase = sample_at(times_s, path_cm, np.linspace(start_s, end_s, round(PHASE_S * _PHASE_RATE_HZ) + 1))
    if not np.isfinite(phase).all():
        return tuple(quantity.missing("the plate has no signal for part of this phase") for quantity in quantities)
    values = _size_and_spectrum(phase, _PHASE_RATE_HZ, PHASE_S) | _regularity(phase, phase, 1, None)
    return tuple(
        quantity.of(values.get(plain.key), reason="the centre of pressure does not move in this phase")
        for quantity, plain in zip(quantities, SWAY_QUANTITIES, strict=True)
    )


def _size_and_spectrum(path: Array, rate_hz: float, duration_s: float) -> dict[str, float]:
    path = path - path.mean(axis=0)
    moving = np.ptp(path, axis=0) > _STILL_CM
    if not moving.any():
        return {}
    frequencies, power = sway.spectrum(path, rate_hz)
    values = {
        "path_length": sway.path_length(path),
        "mean_velocity": sway.path_length(path) / duration_s,
        "ellipse_area": sway.ellipse_area(path) if moving.all() else np.nan,
        "mean_distance": np.linalg.norm(path, axis=1).mean(),
        "total_power": np.trapezoid(power.sum(axis=1), frequencies),
        "mean_frequency": sway.mean_frequency(frequencies, power),
        "peak_frequency": frequencies[1 + np.argmax(power[1:].sum(axis=1))],
        "frequency_50": sway.frequency_below(frequencies, power, 0.5),
        "frequency_75": sway.frequency_below(frequencies, power, 0.75),
    }
    for (axis, _), along, moves in zip(_AXES, path.T, moving, strict=True):
        if moves:
            values[f"rms_{axis}"] = along.std()
            values[f"range_{axis}"] = np.ptp(along)
            values[f"mean_distance_{axis}"] = np.abs(along).mean()
            values[f"mean_velocity_{axis}"] = np.abs(np.diff(along)).sum() / duration_s
    return values


def _regularity(slow: Array, path: Array, shortest: int, longest: int | None) -> dict[str, float]:
    """Approximate entropy of ``slow``, and the Hurst exponent of ``path`` over those bin sizes."""
    values = {}
    for column, (axis, _) in enumerate(_AXES):
        if np.ptp(path[:, column]) > _STILL_CM:
            values[f"approximate_entropy_{axis}"] = approximate_entropy(slow[:, column])
            values[f"hurst_exponent_{axis}"] = hurst_exponent(np.diff(path[:, column]), shortest, longest)
    return values
