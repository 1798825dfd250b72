"""Record what each analysis gives on the generated trials: python -m scripts.write_golden [ANALYSIS ...]

The same provenance must give the same numbers, so a number may only move together with its analysis's version.
"""

import json
import math
import sys
from pathlib import Path

from gaitlab.contract import Plugin
from gaitlab.engine.catalog import installed
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Scalar
from gaitlab.testing import sample_trials

FOLDER = Path(__file__).resolve().parents[1] / "tests" / "golden"
RELATIVE_TOLERANCE = 1e-5  # well under any printed digit, and well over what another processor rounds differently
ABSOLUTE_TOLERANCE = 1e-9
QUICK_SETTINGS: dict[str, dict[str, Scalar]] = {"causal": {"ensemble_size": 10}}

Values = dict[str, float | None]


def computed(plugin: Plugin) -> Values:
    """Every measure of every generated trial that the analysis fits, as "trial / key / side"."""
    values: Values = {}
    for trial in sample_trials():
        if plugin.unmet(trial):
            continue
        result = run_analysis(plugin, [trial], QUICK_SETTINGS.get(plugin.id))
        for measure in result.measures:
            values[f"{trial.name} / {measure.key} / {measure.side}"] = measure.value
    return values


def recorded(plugin: Plugin) -> tuple[str, Values]:
    """The version and the values on record; no version if there is no record yet."""
    path = FOLDER / f"{plugin.id}.json"
    if not path.is_file():
        return "", {}
    record = json.loads(path.read_text(encoding="utf-8"))
    return record["version"], record["values"]


def moved(before: Values, now: Values) -> list[str]:
    """The measures on record that are gone or have another value. A new measure moves nothing."""
    return [name for name, value in before.items() if name not in now or not _same(value, now[name])]


def _same(before: float | None, now: float | None) -> bool:
    if before is None or now is None:
        return before is now
    return math.isclose(before, now, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)


def main(analyses: list[str]) -> int:
    catalog = installed()
    plugins = [catalog.get(name) for name in analyses] or catalog.plugins
    refused = False
    for plugin in plugins:
        version, before = recorded(plugin)
        now = computed(plugin)
        changed = moved(before, now)
        if changed and version == plugin.version:
            print(f"{plugin.id}: raise its version first. {len(changed)} values moved, such as {changed[0]}")
            refused = True
            continue
        text = json.dumps({"version": plugin.version, "values": now}, indent=1)
        (FOLDER / f"{plugin.id}.json").write_text(text + "\n", encoding="utf-8", newline="\n")
    return int(refused)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
