"""The discrete measures of Su et al.'s Table 1, and the wavelets and bands of their Table 2."""

from itertools import product
from typing import NamedTuple

from gaitlab.api import MeasureKind, Quantity, Worse

WAVELETS = ("sym9", "db14", "coif1", "bior4.4", "sym4", "coif4", "db4", "db11", "db12", "db13", "db15", "db16")
BANDS = {
    "a4": "broad shape",
    "d4": "coarse detail",
    "d3": "medium detail",
    "d2": "fine detail",
    "d1": "finest detail",
}


class Feature(NamedTuple):
    """``field`` is the feature's name in ``Stride`` or in ``cycles.StanceForce``."""

    key: str
    field: str
    label: str
    unit: str

    @property
    def quantity(self) -> Quantity:
        return Quantity(
            f"{self.key}_asymmetry",
            f"{self.label} asymmetry",
            "",
            f"How much the {self.label.lower()} differs between a left step and the next right one, as a share of "
            "their sum. 0 is none; 0.05 means that one is about 10% larger, whichever side that is.",
            decimals=3,
            worse=Worse.HIGHER,
            kind=MeasureKind.DIFFERENCE,
        )


TIMES = (
    Feature("step_time", "step_s", "Step time", "s"),
    Feature("stance_time", "stance_s", "Stance time", "s"),
    Feature("swing_time", "swing_s", "Swing time", "s"),
    Feature("double_stance_time", "loading_s", "Double-stance time", "s"),
)
FORCES = (
    Feature("peak1", "peak1", "First force peak", "N"),
    Feature("dip", "dip", "Mid-stance force", "N"),
    Feature("peak2", "peak2", "Second force peak", "N"),
    Feature("loading_rate", "loading_rate", "Loading rate", "N/s"),
    Feature("push_off_rate", "push_off_rate", "Push-off rate", "N/s"),
)

_SCALE = "0 is the same shape, 1 is no likeness and 2 is the opposite shape."

PAIR_COUNT = Quantity(
    "pair_count",
    "Pairs of strides",
    "",
    "How many left strides had a usable right stride after them.",
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.COUNT,
)
PROFILE = Quantity(
    "alpha_profile",
    "Force curve asymmetry",
    "",
    f"How much the whole force curve differs in shape between left and right. {_SCALE}",
    decimals=3,
    worse=Worse.HIGHER,
    kind=MeasureKind.DIFFERENCE,
)


def band_quantity(band: str, wavelet: str) -> Quantity:
    return Quantity(
        f"alpha_{band}_{wavelet.replace('.', '_')}",
        f"Asymmetry of {BANDS[band]} ({band.upper()}, {wavelet})",
        "",
        f"How much the {BANDS[band]} of the force curve differs between left and right. {_SCALE}",
        decimals=3,
        worse=Worse.HIGHER,
        kind=MeasureKind.DIFFERENCE,
        supplementary=True,
    )


QUANTITIES = (
    PAIR_COUNT,
    *(feature.quantity for feature in (*TIMES, *FORCES)),
    PROFILE,
    *(band_quantity(band, wavelet) for wavelet, band in product(WAVELETS, BANDS)),
)
