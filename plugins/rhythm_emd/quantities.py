"""The five series, and the three measures of each."""

from itertools import chain
from typing import NamedTuple

from gaitlab.api import Quantity, Worse

IMFS = 5  # as in Ren et al. 2017


class Kind(NamedTuple):
    """``field`` is the series' name in ``cycles.RhythmSeries``."""

    field: str
    label: str
    unit: str


KINDS = {
    "stride": Kind("stride_s", "Stride time", "s"),
    "swing": Kind("swing_s", "Swing time", "s"),
    "stance": Kind("stance_s", "Stance time", "s"),
    "swing_percent": Kind("swing_percent", "Swing share", "%"),
    "stance_percent": Kind("stance_percent", "Stance share", "%"),
}


def quantities_of(key: str) -> tuple[Quantity, Quantity, Quantity]:
    """The energy ratio, the published W and Kendall's W of one series."""
    _, label, unit = KINDS[key]
    return (
        Quantity(
            f"{key}_energy_ratio",
            f"{label}: quick against slow fluctuation",
            "",
            f"How far the quick fluctuations of the {label.lower()} outweigh the slow ones. At 0 they are equal; "
            "a higher value means that more of the change comes from one stride to the next.",
            worse=Worse.HIGHER,
        ),
        Quantity(
            f"{key}_w",
            f"{label}: W as published",
            f"{unit}²",
            f"How much the five time scales of the {label.lower()} differ in size. It mostly measures how variable "
            "the walk is, and despite its name it is not Kendall's W.",
            decimals=7 if unit == "s" else 3,
            worse=Worse.HIGHER,
        ),
        Quantity(
            f"{key}_w_ranked",
            f"{label}: Kendall's W",
            "",
            f"How steadily the five time scales of the {label.lower()} keep their order of size through the walk, "
            "from 0 (no order) to 1 (always the same). It does not depend on how variable the walk is.",
        ),
    )


QUANTITIES = tuple(chain.from_iterable(map(quantities_of, KINDS)))
