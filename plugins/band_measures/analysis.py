"""Peng et al. 2021, section II-E. The paper gives the bands; every setting here is our own choice."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitlab.api import Array, Context, Measure, Message, Result, Series, Trial, bilateral, filters, parameter

from . import methods
from .quantities import BANDS, QUANTITIES, Band

_RATE_HZ = bilateral.RATE_HZ
_PERIOD_BIN_S = 0.02  # the width of the symmetry index's histogram bins: two samples


@dataclass(frozen=True)
class Parameters:
    lags: int = parameter(
        10, "Past samples", "How many samples of 10 ms the causal index predicts from.", minimum=1, maximum=50
    )
    symbols: int = parameter(
        10, "Symbols", "Into how many levels the symmetry index divides the force.", minimum=2, maximum=30
    )
    longest_shift_s: float = parameter(
        1.5,
        "Longest shift",
        "How far one foot is shifted against the other for the cross-correlation. It must exceed a step's time.",
        unit="s",
        minimum=0.1,
        maximum=5,
    )
    wavelet: str = parameter(
        "db4", "Wavelet", "The wavelet of the 35 features.", choices=("db4", "haar", "db2", "sym4", "sym9", "coif1")
    )


def run(trials: Sequence[Trial], parameters: Parameters, context: Context) -> Result:
    pair = bilateral.load_pair(trials[0])
    longest = round(parameters.longest_shift_s * _RATE_HZ)
    shifts_s = np.arange(-longest, longest + 1) / _RATE_HZ
    measures: list[Measure] = []
    series = []
    for number, band in enumerate(BANDS):
        context.progress(number / len(BANDS))
        left = filters.bandpass(pair.left, _RATE_HZ, band.low_hz, band.high_hz, order=4)
        right = filters.bandpass(pair.right, _RATE_HZ, band.low_hz, band.high_hz, order=4)
        correlation = methods.cross_correlation(left, right, longest)
        symmetry = methods.symbolic_symmetry(left, right, parameters.symbols, round(_PERIOD_BIN_S * _RATE_HZ))
        measures += [
            *_causal(band, left, right, parameters.lags, context),
            band.symmetry_index.of(symmetry, reason=Message("research.no_cycles")),
            band.cross_correlation.of(correlation.max()),
            *_wavelet(band, left, right, parameters.wavelet),
        ]
        key = f"{band.key}_correlation"
        label = f"Cross-correlation, {band.label}"
        series.append(Series(key, label, shifts_s, correlation, "Delay of the right foot (s)", comparable=True))
    by_key = {measure.key: measure for measure in measures}
    return Result(tuple(by_key[quantity.key] for quantity in QUANTITIES), tuple(series), warnings=pair.warnings)


def _causal(band: Band, left: Array, right: Array, lags: int, context: Context) -> list[Measure]:
    to_right = methods.granger_index(left, right, lags)
    context.check()
    to_left = methods.granger_index(right, left, lags)
    mean = None if to_right is None or to_left is None else (to_right + to_left) / 2
    reason = Message("research.self_predicted")
    return [
        band.causal_index.of(mean, reason=reason),
        band.causal_from("left", "right").of(to_right, reason=reason),
        band.causal_from("right", "left").of(to_left, reason=reason),
    ]


def _wavelet(band: Band, left: Array, right: Array, wavelet: str) -> list[Measure]:
    of_left = methods.wavelet_features(left, _RATE_HZ, wavelet)
    of_right = methods.wavelet_features(right, _RATE_HZ, wavelet)
    measures = []
    for level, statistic in of_left:
        mean = (of_left[level, statistic] + of_right[level, statistic]) / 2
        measures.append(band.wavelet_feature(level, statistic).of(mean))
    return measures
