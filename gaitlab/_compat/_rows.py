"""The wording that release 1.0 offered on rows and references. Its home is ``present.wording``."""

from typing import Any

from gaitlab.model import Side
from gaitlab.present import wording


class Reference:
    def place(self: Any, value: float) -> str:
        return wording.ordinal_percentile(self, value)

    def short_place(self: Any, value: float) -> str:
        return wording.short_percentile(self, value)


class MeasureRow:
    missing_text = property(wording.missing_text)
    reference_text = property(wording.reference_text)
    place_text = property(wording.percentile_text)
    last_text = property(wording.last_visit_text)
    change_text = property(wording.change_text)
    verdict_text = property(wording.verdict_text)

    def text(self: Any, side: Side) -> str:
        return wording.value_text(self, side)

    def signed(self: Any, difference: float) -> str:
        return wording.difference_text(self, difference)
