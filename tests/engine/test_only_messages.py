"""A plain string among a recording's warnings would be lost from an anonymous report, and from a translation."""

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.messages import Message, Term
from gaitlab.model import ReadError


@pytest.mark.parametrize("folder", ["awkward", "text", "misleading"])
def test_every_warning_note_and_reason_is_a_message_and_every_format_a_term(data, folder):
    plugins = [plugin for plugin in installed().plugins if plugin.id in ("gait", "kinematics", "sway")]
    said = []
    for path in sorted((data / folder).glob("*.*")):
        try:
            trial = load_trial(path)
        except ReadError:
            continue
        assert isinstance(trial.format, Term), path.name
        said += [*trial.warnings, *trial.notes, trial.impossible]
        for plugin in plugins:
            result = run_analysis(plugin, [trial])
            said += [*result.warnings, *result.remarks, result.unavailable, *result.unjudged.values()]
            said += [measure.reason for measure in result.measures]
    assert any(said)
    assert [text for text in said if text and not isinstance(text, Message)] == []
