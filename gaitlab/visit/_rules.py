"""What a result's analysis declares about its findings."""

from dataclasses import fields, replace

from gaitlab.contract import FindingRules, Sign
from gaitlab.engine.catalog import installed
from gaitlab.model import FEET, Measure, Quantity, Result, Side, Worse

_NO_RULES = FindingRules()


def rules_of(result: Result) -> FindingRules:
    plugin = installed().find(result.provenance.analysis)
    return plugin.findings if plugin and plugin.findings else _NO_RULES


def makes_findings(result: Result) -> bool:
    """A lab's own analysis and the clinical tests always may."""
    rules, analysis = rules_of(result), result.provenance.analysis
    is_built_in = any(entry.name == analysis and entry.origin == "built-in" for entry in installed().entries)
    return bool(rules.signs or rules.describe) or not is_built_in


def signs_of(result: Result) -> list[Sign]:
    """Those declared, and then plain ones for each measure that can be a finding and has none, such as a lab's own."""
    rules = rules_of(result)
    signs = list(rules.signs)
    if rules is not _NO_RULES:
        return signs
    for key, measure in {measure.key: measure for measure in result.measures if measure.finding}.items():
        by_leg = any(result.value(key, side) is not None for side in FEET)
        ways = [measure.worse] if measure.worse in (Worse.LOWER, Worse.HIGHER) else [Worse.LOWER, Worse.HIGHER]
        signs += [Sign(key, _quantity(measure), way, key, "each" if by_leg else "together") for way in ways]
    return signs


def _quantity(measure: Measure) -> Quantity:
    return Quantity(**{field.name: getattr(measure, field.name) for field in fields(Quantity)})


def patterns_of(result: Result) -> list[Sign]:
    """The signs that are followed between visits and conditions."""
    return [sign for sign in rules_of(result).signs if sign.curve and not sign.last_resort]


def compared_keys(result: Result) -> list[str]:
    """The measures that are compared between visits and conditions, beside the main ones."""
    quantities = [*(sign.quantity for sign in patterns_of(result)), *rules_of(result).also_compared]
    return list(dict.fromkeys(quantity.key for quantity in quantities))


def with_one_value(result: Result) -> Result:
    """As page one shows it: without the legs' own values of a measure that has one value, such as the speed."""
    keys = {quantity.key for quantity in rules_of(result).one_value if result.value(quantity.key) is not None}
    measures = tuple(one for one in result.measures if one.key not in keys or one.side is Side.BOTH)
    return replace(result, measures=measures)
