"""The sway measures of Chen 2019, chapter 4, for a whole stand or for one short phase of a movement."""

from dataclasses import replace

import numpy as np

from gaitlab.balance import sway
from gaitlab.dsp.entropy import approximate_entropy, hurst_exponent
from gaitlab.dsp.resampling import resample, sample_at
from gaitlab.messages import Message
from gaitlab.model import Array, Depends, Measure, Quantity, Worse

PHASE_S = 0.25  # Chen 2019, chapters 3 and 6: a phase lasts this long, or is rescaled to it
# The rest are our choice.
_PHASE_RATE_HZ = 100.0
_SHORTEST_FOR_REGULARITY_S = 10.0  # at 20 Hz this gives approximate entropy 200 samples
_DURATION_SLACK_S = 0.05  # a recording of 10 s may lack its last sample
_SHORTEST_BIN_S = 0.1  # in shorter bins the low-pass filter would decide the Hurst exponent
_LONGEST_BIN = 32  # times the shortest, so 3.2 s
_STILL_CM = 1e-7  # a range under this is rounding error
_AXES = {"ap": "front to back", "ml": "side to side"}


def _each_axis(general: Quantity) -> tuple[Quantity, ...]:
    """The front-to-back and the side-to-side version. The direction's name fills the {} in the meaning."""
    return tuple(
        replace(
            general,
            key=f"{general.key}_{axis}",
            label=f"{general.label}, {words}",
            meaning=general.meaning.format(words),
            depends_on=(Depends.FACING,),
        )
        for axis, words in _AXES.items()
    )


def _size(
    key: str,
    label: str,
    unit: str,
    meaning: str,
    main: bool = False,
    supplementary: bool = False,
    finding: bool = False,
) -> Quantity:
    """A measure of how much the person sways, where more is worse."""
    return Quantity(key, label, unit, meaning, main, worse=Worse.HIGHER, supplementary=supplementary, finding=finding)


def _pattern(key: str, label: str, unit: str, meaning: str) -> Quantity:
    """A measure of the sway's make-up, for which no direction is established as the worse."""
    return Quantity(key, label, unit, meaning, supplementary=True)


_VELOCITY = _size(
    "mean_velocity",
    "Mean sway velocity",
    "cm/s",
    "How fast the centre of pressure moves on average. Higher values mean more corrective activity.",
    main=True,
    finding=True,
)
_AREA = _size(
    "ellipse_area",
    "Sway area (95% ellipse)",
    "cm²",
    "The area in which the centre of pressure stays for 95% of the time. Larger values mean wider sway.",
    main=True,
    finding=True,
)
_RMS = _size("rms", "Sway size (RMS)", "cm", "The typical distance from the mean position, {}.", main=True)
_RANGE = _size("range", "Sway range", "cm", "The distance between the two farthest positions, {}.")
_DISTANCE = _size(
    "mean_distance",
    "Mean distance",
    "cm",
    "The average distance from the mean position, in any direction.",
    supplementary=True,
)
_PATH_LENGTH = Quantity(
    "path_length",
    "Path length",
    "cm",
    "The whole distance that the centre of pressure travels. It grows with the time analysed.",
    decimals=1,
    worse=Worse.HIGHER,
    depends_on=(Depends.LENGTH,),
)
_POWER = _size(
    "total_power",
    "Total power",
    "cm²",
    "The area under the sway's spectrum, both directions together.",
    supplementary=True,
)
_MEAN_FREQUENCY = Quantity(
    "mean_frequency",
    "Mean sway frequency",
    "Hz",
    "The centre of the sway's spectrum. Higher values mean quicker corrections; a longer stand reads lower.",
    main=True,
)
_ENTROPY = _pattern(
    "approximate_entropy",
    "Approximate entropy",
    "",
    "How irregular the sway is {}: near 0 it is predictable. Compare only values taken at the same rate.",
)
_HURST = _pattern(
    "hurst_exponent",
    "Hurst exponent",
    "",
    "Above 0.5 the sway {} tends to carry on in its direction; below 0.5 it tends to be reversed.",
)
_REGULARITY = (*_each_axis(_ENTROPY), *_each_axis(_HURST))

SWAY_QUANTITIES = (
    _VELOCITY,
    _AREA,
    *_each_axis(_RMS),
    *_each_axis(_RANGE),
    _DISTANCE,
    *_each_axis(replace(_DISTANCE, meaning="The average distance from the mean position, {}.")),
    *_each_axis(replace(_VELOCITY, meaning="How fast the centre of pressure moves {}.", main=False)),
    _PATH_LENGTH,
    _POWER,
    _MEAN_FREQUENCY,
    _pattern("peak_frequency", "Peak frequency", "Hz", "The frequency at which the sway is strongest."),
    _pattern("frequency_50", "50% frequency", "Hz", "Half of the sway's power lies below this frequency."),
    _pattern("frequency_75", "75% frequency", "Hz", "Three quarters of the sway's power lie below this frequency."),
    *_REGULARITY,
)


def sway_measures(path_cm: Array, rate_hz: float, entropy_hz: float) -> tuple[Measure, ...]:
    """The ``SWAY_QUANTITIES`` of ``path_cm``: (n, 2) as (forward, right) in cm, at ``rate_hz`` and without gaps.

    Approximate entropy is taken at ``entropy_hz``.
    """
    duration_s = len(path_cm) / rate_hz
    values = _size_and_spectrum(path_cm, rate_hz, duration_s)
    reasons = dict.fromkeys(SWAY_QUANTITIES, Message("balance.still"))
    if duration_s >= _SHORTEST_FOR_REGULARITY_S - _DURATION_SLACK_S:
        shortest = max(1, round(_SHORTEST_BIN_S * rate_hz))
        values |= _regularity(resample(path_cm, rate_hz, entropy_hz), path_cm, shortest, _LONGEST_BIN * shortest)
    else:
        too_short = Message("balance.too_short", needed_s=_SHORTEST_FOR_REGULARITY_S, duration_s=duration_s)
        reasons |= dict.fromkeys(_REGULARITY, too_short)
    return tuple(quantity.of(values.get(quantity.key), reason=reasons[quantity]) for quantity in SWAY_QUANTITIES)


def phase_quantities(key: str, label: str, when: str, main: tuple[str, ...] = ()) -> tuple[Quantity, ...]:
    """The sway quantities of one phase of a movement. Their keys begin with ``key``, and their labels with ``label``.

    ``when`` says in a sentence which time is meant. ``main`` has the general keys of those that go on page one.
    """
    quantities = []
    for general in SWAY_QUANTITIES:
        named_after_a_person = general in _each_axis(_HURST)
        name = general.label if named_after_a_person else general.label[0].lower() + general.label[1:]
        first_sentence = general.meaning.split(". ")[0].rstrip(".")
        own = replace(
            general,
            key=f"{key}_{general.key}",
            label=f"{label}: {name}",
            meaning=f"{first_sentence}. {when}",
            main=general.key in main,
            supplementary=general.key not in main,
            finding=False,
            worse=Worse.EITHER,  # in a movement, a COP that hardly moves is no better than one that moves far
            depends_on=tuple(cause for cause in general.depends_on if cause is not Depends.LENGTH),
        )
        quantities.append(own)
    return tuple(quantities)


def phase_measures(
    quantities: tuple[Quantity, ...], times_s: Array, path_cm: Array, start_s: float, end_s: float
) -> tuple[Measure, ...]:
    """The ``quantities`` of ``phase_quantities``, from ``start_s`` to ``end_s``, first rescaled to 250 ms at 100 Hz.

    ``path_cm`` is (n, 2) as (forward, right) in cm, and ``times_s`` is (n,) in s.
    """
    samples = round(PHASE_S * _PHASE_RATE_HZ) + 1
    phase = sample_at(times_s, path_cm, np.linspace(start_s, end_s, samples))
    if not np.isfinite(phase).all():
        return tuple(quantity.missing(Message("balance.gap_in_phase")) for quantity in quantities)
    values = _size_and_spectrum(phase, _PHASE_RATE_HZ, PHASE_S) | _regularity(phase, phase, 1, None)
    return tuple(
        quantity.of(values.get(plain.key), reason=Message("balance.still_in_phase"))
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
    for axis, along, moves in zip(_AXES, path.T, moving, strict=True):
        if moves:
            values[f"rms_{axis}"] = along.std()
            values[f"range_{axis}"] = np.ptp(along)
            values[f"mean_distance_{axis}"] = np.abs(along).mean()
            values[f"mean_velocity_{axis}"] = np.abs(np.diff(along)).sum() / duration_s
    return values


def _regularity(slow: Array, path: Array, shortest: int, longest: int | None) -> dict[str, float]:
    """Approximate entropy of ``slow``, and the Hurst exponent of ``path`` over those bin sizes."""
    values = {}
    for column, axis in enumerate(_AXES):
        if np.ptp(path[:, column]) > _STILL_CM:
            values[f"approximate_entropy_{axis}"] = approximate_entropy(slow[:, column])
            values[f"hurst_exponent_{axis}"] = hurst_exponent(np.diff(path[:, column]), shortest, longest)
    return values
