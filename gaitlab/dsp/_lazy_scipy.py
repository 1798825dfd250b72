"""SciPy's parts, each imported when it is first used. Even ``import scipy`` alone slows a short command."""

import importlib
from typing import Any


def __getattr__(part: str) -> Any:
    if part.startswith("_"):
        raise AttributeError(part)
    return importlib.import_module(f"scipy.{part}")
