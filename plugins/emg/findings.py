"""Muscle activity is shown and never judged."""

from gaitlab.api import FindingRules

from .quantities import USABLE

RULES = FindingRules(shown_only={USABLE: "muscles"})
