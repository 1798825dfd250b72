"""Peng et al. 2021, section II-B. The noise settings are ours: the paper gives its own only in a supplement."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.api import (
    FEET,
    Array,
    Context,
    Measure,
    Message,
    NotAvailable,
    Quantity,
    Result,
    Series,
    Side,
    Trial,
    bilateral,
    emd,
    parameter,
)

from .quantities import BANDS, BY_BAND, QUANTITIES
from .strength import Coupling, coupling

_SIFTINGS = 10  # our choice
_DECOMPOSITIONS = 2 + 2 * len(BANDS)  # each foot once, and again without each of its IMFs
_EXCERPT_S = 4.0  # three or four strides
_CUT_S = 1.5 / bilateral.RATE_HZ  # a longer step between two samples is where a stretch was cut out


@dataclass(frozen=True)
class Parameters:
    noise_ratio: float = parameter(
        0.4,
        "Noise ratio",
        "The size of the added noise, as a share of the signal's SD. It changes the result.",
        minimum=0.01,
        maximum=2,
    )
    ensemble_size: int = parameter(
        100, "Ensemble size", "How many noisy copies are averaged. It changes the result.", minimum=1, maximum=5000
    )
    seed: int = parameter(
        0, "Seed", "The same seed gives the same noise.", minimum=0, maximum=2**31 - 1, incidental=True
    )
    shared_noise: bool = parameter(
        True,
        "Same noise for both feet",
        "As in the method's original code. Without it, the strength in the quick band is close to 0 for everyone.",
    )
    engine: str = parameter(
        "fast",
        "Engine",
        "Both give the same numbers. 'pyemd' is the much slower library that 'fast' is checked against.",
        choices=emd.ENGINES,
        incidental=True,
    )


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    pair = bilateral.load_pair(trials[0])
    steps = itertools.count()

    def decompose(signal: Array, foot: int) -> Array:
        step = next(steps)
        return emd.eemd(
            signal,
            imfs=len(BANDS),
            siftings=_SIFTINGS,
            noise_ratio=parameters.noise_ratio,
            ensemble_size=parameters.ensemble_size,
            seed=parameters.seed,
            stream=0 if parameters.shared_noise else foot,
            engine=parameters.engine,
            context=context.part(step / _DECOMPOSITIONS, (step + 1) / _DECOMPOSITIONS),
        ).imfs

    found = coupling(pair.left, pair.right, decompose)
    if not found.imfs.any(axis=-1).all():
        raise NotAvailable(Message("research.few_oscillations"))
    code = "research.shared_noise" if parameters.shared_noise else "research.separate_noise"
    caution = Message(code, ratio=parameters.noise_ratio, size=parameters.ensemble_size)
    return Result(_measures(found), _excerpt(pair, found), warnings=(caution, *pair.warnings))


def _measures(found: Coupling) -> tuple[Measure, ...]:
    power = found.imfs.var(axis=-1)
    shares = 100 * power / power.sum(axis=1, keepdims=True)
    frequencies_hz = _mean_frequencies_hz(found.imfs)
    measures = []
    for number, band in enumerate(BY_BAND):
        to_left, to_right = found.towards[:, number]
        measures += [
            band.mean.of((to_left + to_right) / 2),
            band.left_to_right.of(to_right),
            band.right_to_left.of(to_left),
            band.coherence.of(found.coherence[number]),
            *_by_side(band.power_share, shares[:, number]),
            *_by_side(band.frequency, frequencies_hz[:, number]),
        ]
    order = [quantity.key for quantity in QUANTITIES]
    return tuple(sorted(measures, key=lambda measure: order.index(measure.key)))


def _mean_frequencies_hz(imfs: Array) -> Array:
    """The Hilbert phase's mean rate of turning, weighted by power."""
    analytic = emd.analytic(imfs)
    turns = analytic[..., 1:] * analytic[..., :-1].conj()
    radians_per_sample = np.average(np.angle(turns), weights=np.abs(turns), axis=-1)
    return radians_per_sample * bilateral.RATE_HZ / (2 * np.pi)


def _by_side(quantity: Quantity, values: Array) -> list[Measure]:
    left, right = values
    return [quantity.of(left, Side.LEFT), quantity.of(right, Side.RIGHT), quantity.of(values.mean())]


def _excerpt(pair: bilateral.LoadPair, found: Coupling) -> tuple[Series, ...]:
    """A few seconds from the middle of the longest unbroken stretch."""
    cuts = np.flatnonzero(np.diff(pair.times_s) > _CUT_S) + 1
    stretch = max(np.split(np.arange(len(pair.times_s)), cuts), key=len)
    length = round(_EXCERPT_S * bilateral.RATE_HZ)
    first = max(0, (len(stretch) - length) // 2)
    shown = stretch[first : first + length]
    times_s = pair.times_s[shown]
    series = []
    for side, load, imfs in zip(FEET, (pair.left, pair.right), found.imfs, strict=True):
        series.append(Series("load", "Load", times_s, load[shown], unit="SD", side=side))
        for number, (band, imf) in enumerate(zip(BANDS, imfs, strict=True), start=1):
            series.append(Series(f"imf{number}", band.capitalize(), times_s, imf[shown], unit="SD", side=side))
    return tuple(series)
