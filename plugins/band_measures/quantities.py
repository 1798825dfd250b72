"""The three bands, and the measures of each."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

from gaitlab.api import Depends, MeasureKind, Quantity, Worse

LEVELS = ("d1", "d2", "d3", "d4", "d5", "d6", "a6")
STATISTICS = {"max": "SD", "min": "SD", "mean": "SD", "variance": "SD²", "energy": "SD²/s"}


class Band(NamedTuple):
    key: str
    low_hz: float
    high_hz: float

    @property
    def label(self) -> str:
        return f"{self.low_hz:g}-{self.high_hz:g} Hz"

    @property
    def causal_index(self) -> Quantity:
        meaning = "How much one foot's recent past helps to predict the other, averaged over both directions."
        return self._quantity("causal_index", "Causal index", f"{meaning} 0 is not at all.")

    def causal_from(self, source: str, target: str) -> Quantity:
        meaning = f"How much the {source} foot's recent past helps to predict the {target} foot. 0 is not at all."
        return self._quantity(f"causal_{source}_to_{target}", f"Causal index, {source} to {target}", meaning)

    @property
    def symmetry_index(self) -> Quantity:
        meaning = "How much the feet differ in the time that their force takes to return to each level."
        meaning += " Much of it is chance, so compare only walks of the same length."
        meaning += " 0 is alike and 100 wholly unlike."
        quantity = self._quantity("symmetry_index", "Symmetry index", meaning, "%", 1)
        return replace(quantity, worse=Worse.HIGHER, kind=MeasureKind.DIFFERENCE, depends_on=(Depends.LENGTH,))

    @property
    def cross_correlation(self) -> Quantity:
        meaning = "How alike the feet's forces are when one is shifted in time to fit the other best. 1 is the same."
        return replace(self._quantity("cross_correlation", "Cross-correlation", meaning), worse=Worse.LOWER)

    def wavelet_feature(self, level: str, statistic: str) -> Quantity:
        word = {"max": "maximum", "min": "minimum"}.get(statistic, statistic)
        meaning = (
            f"The {word} of the wavelet coefficients at level {level.upper()} (D1 is the quickest), averaged over "
            "the feet. It is meant for comparing groups and has no clinical reading of its own."
        )
        label = f"Wavelet {level.upper()} {word}"
        quantity = self._quantity(f"{level}_{statistic}", label, meaning, STATISTICS[statistic])
        return replace(quantity, worse=Worse.NONE, supplementary=True)

    def _quantity(self, key: str, label: str, meaning: str, unit: str = "", decimals: int = 3) -> Quantity:
        return Quantity(f"{self.key}_{key}", f"{label}, {self.label}", unit, meaning, decimals=decimals)


BANDS = (Band("low", 0, 6), Band("mid", 6, 13), Band("high", 13, 25))  # Peng et al. 2021, section II-E
_DIRECTIONS = (("left", "right"), ("right", "left"))

QUANTITIES = (
    *(band.causal_index for band in BANDS),
    *(band.causal_from(*direction) for band, direction in product(BANDS, _DIRECTIONS)),
    *(band.symmetry_index for band in BANDS),
    *(band.cross_correlation for band in BANDS),
    *(band.wavelet_feature(level, statistic) for band, level, statistic in product(BANDS, LEVELS, STATISTICS)),
)
