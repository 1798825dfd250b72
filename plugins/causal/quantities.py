"""The measures of each of the three bands."""

from itertools import chain
from typing import NamedTuple

from gaitlab.api import Quantity, Worse

BANDS = ("quick", "medium", "slow")


class BandQuantities(NamedTuple):
    mean: Quantity
    left_to_right: Quantity
    right_to_left: Quantity
    coherence: Quantity
    power_share: Quantity
    frequency: Quantity


def _quantities(number: int, band: str) -> BandQuantities:
    def towards(source: str, target: str) -> Quantity:
        return Quantity(
            f"d{number}_{source}_to_{target}",
            f"Causal strength, {band} band, {source} to {target}",
            "",
            f"How much the feet's phase locking changes when the {band} oscillation is taken out of the {target} "
            f"foot's force, from 0 to 1. The method reads this as the {source} foot's influence on the {target}.",
            decimals=3,
            worse=Worse.NONE,
        )

    caution = " This band is mostly the added noise, so a smoother force gives a higher value." if number == 1 else ""
    return BandQuantities(
        Quantity(
            f"d{number}_mean",
            f"Causal strength, {band} band",
            "",
            f"How much the feet's phase locking rests on the {band} oscillation of the force, from 0 to 1, averaged "
            f"over both directions. Compare it only with results that have the same noise settings.{caution}",
            decimals=3,
            worse=Worse.NONE,
        ),
        towards("left", "right"),
        towards("right", "left"),
        Quantity(
            f"imf{number}_coherence",
            f"Phase coherence, {band} band",
            "",
            f"How steadily the {band} oscillations of the two feet keep time with each other, from 0 to 1. Noise "
            "that is shared by both feet raises it.",
            decimals=3,
            worse=Worse.NONE,
        ),
        Quantity(
            f"imf{number}_power_share",
            f"Share of power, {band} band",
            "%",
            f"The {band} oscillation's share of the power of the three oscillations together. The stride's own rise "
            "and fall is mostly slower than all three.",
            decimals=1,
            worse=Worse.NONE,
        ),
        Quantity(
            f"imf{number}_frequency",
            f"Mean frequency, {band} band",
            "Hz",
            f"How many times a second the {band} oscillation swings, weighted by its power. The bands are found in "
            "each recording, so this says what the band is.",
            decimals=1,
            worse=Worse.NONE,
        ),
    )


# None is better or worse one way: each follows the added noise as much as the walk.
BY_BAND = tuple(_quantities(number, band) for number, band in enumerate(BANDS, start=1))
QUANTITIES = tuple(chain.from_iterable(zip(*BY_BAND, strict=True)))  # each measure, then its three bands
