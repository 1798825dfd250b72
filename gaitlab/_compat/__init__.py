"""What exists only because an earlier release offered it. No other code imports this package's modules."""

from gaitlab._compat._hook import install

__all__ = ["install"]
