"""The wording that release 1.0 offered on rows and references. Its home is ``present.wording``: use that instead."""

from importlib import import_module
from typing import Any

from gaitlab.model import Side


def _worded(function: str, *arguments: Any) -> str:
    # Looked up when it is called, because ``present`` imports this package.
    return str(getattr(import_module("gaitlab.present.wording"), function)(*arguments))


class ReferenceWording:
    def place(self, value: float) -> str:
        return _worded("ordinal_percentile", self, value)

    def short_place(self, value: float) -> str:
        return _worded("short_percentile", self, value)


class RowWording:
    def text(self, side: Side) -> str:
        return _worded("value_text", self, side)

    def signed(self, difference: float) -> str:
        return _worded("difference_text", self, difference)

    @property
    def missing_text(self) -> str:
        return _worded("missing_text", self)

    @property
    def reference_text(self) -> str:
        return _worded("reference_text", self)

    @property
    def place_text(self) -> str:
        return _worded("percentile_text", self)

    @property
    def last_text(self) -> str:
        return _worded("last_visit_text", self)

    @property
    def change_text(self) -> str:
        return _worded("change_text", self)

    @property
    def verdict_text(self) -> str:
        return _worded("verdict_text", self)
