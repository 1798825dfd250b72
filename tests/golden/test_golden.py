import pytest

from gaitlab.engine.catalog import installed
from scripts import write_golden


@pytest.mark.parametrize("analysis", [plugin.id for plugin in installed().plugins])
def test_a_number_moves_only_with_its_analysis_version(analysis):
    plugin = installed().get(analysis)
    version, before = write_golden.recorded(plugin)
    assert version == plugin.version, f"run python -m scripts.write_golden {analysis}"
    assert any(value is not None for value in before.values())
    assert write_golden.moved(before, write_golden.computed(plugin)) == [], "raise the analysis's version"


def test_a_changed_lost_or_withheld_number_is_noticed():
    before = {"same": 1.0, "changed": 1.0, "lost": 1.0, "withheld": 1.0, "still missing": None}
    now = {"same": 1.0 + 1e-9, "changed": 1.001, "withheld": None, "still missing": None, "new": 2.0}
    assert write_golden.moved(before, now) == ["changed", "lost", "withheld"]
