"""The tests that a clinician times or scores by hand. Only totals are kept: the items belong to their authors."""

from dataclasses import dataclass

from gaitlab.model.errors import ParameterError
from gaitlab.model.traits import Worse

CLINICAL_TESTS = "clinical-tests"  # the analysis that their result goes by


@dataclass(frozen=True)
class ClinicalTest:
    """``unit``, the range and ``worse`` are of the number that is typed. ``advice`` is for one that is refused.

    A walk over ``distance_m`` is typed as a time and reported as a speed.
    """

    key: str
    name: str
    unit: str
    lowest: float
    highest: float
    worse: Worse
    decimals: int = 1
    distance_m: float | None = None
    advice: str = ""

    def check(self, value: float | None) -> float:
        """Raises ParameterError for what cannot be a result of this test."""
        if value is not None and self.lowest <= value <= self.highest and (self.decimals or value == round(value)):
            return value
        kind = "number" if self.decimals else "whole number"
        limits = f"{self.lowest:g} to {self.highest:g} {self.unit}".rstrip()
        raise ParameterError(f"{self.name}: type a {kind} from {limits}. {self.advice}".rstrip())


@dataclass(frozen=True)
class ClinicalScore:
    """It holds its test whole, so that a visit reads the same wherever it goes. With no value: tried, but unable."""

    test: ClinicalTest
    value: float | None

    def __post_init__(self) -> None:
        if self.value is not None:
            self.test.check(self.value)
