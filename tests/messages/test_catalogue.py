"""The source and the catalogue agree, also in branches that no other test reaches."""

import ast
from pathlib import Path
from string import Formatter

import pytest

from gaitlab.messages import _catalogue

ROOT = Path(__file__).resolve().parents[2]
NOT_SENTENCES = ("terms", "lists")


@pytest.fixture(scope="module")
def nodes():
    files = [file for folder in ("gaitlab", "plugins") for file in (ROOT / folder).rglob("*.py")]
    return [(file, node) for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]


def fields_of(code):
    entry = _catalogue.entry(code)
    return {
        field for text in (entry.text, entry.one, entry.advice) for _, field, _, _ in Formatter().parse(text) if field
    }


def test_each_message_has_an_entry_and_gives_its_fields(nodes):
    calls = [(file, node) for file, node in nodes if isinstance(node, ast.Call)]
    made = [(file, call) for file, call in calls if getattr(call.func, "id", "") == "Message"]
    assert made
    for file, call in made:
        if isinstance(call.args[0], ast.Constant):
            given = {keyword.arg for keyword in call.keywords}
            lacking = fields_of(call.args[0].value) - given
            assert None in given or not lacking, f"{file.name}:{call.lineno} does not give {lacking}"


def test_each_entry_is_used(nodes):
    literals = {node.value for _, node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    starts = [node.values[0] for _, node in nodes if isinstance(node, ast.JoinedStr) and node.values]
    families = tuple(start.value for start in starts if isinstance(start, ast.Constant) and "." in start.value)
    subjects = [file.stem for file in _catalogue.folder().glob("*.toml") if file.stem not in NOT_SENTENCES]
    codes = [f"{subject}.{key}" for subject in subjects for key in _catalogue.subject(subject)]
    assert [code for code in codes if code not in literals and not code.startswith(families)] == []
