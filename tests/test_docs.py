import json
import re
import sys
from pathlib import Path

import pytest

from gaitlab import INTENDED_USE
from gaitlab.cli.main import main
from gaitlab.engine.catalog import installed
from gaitlab.readers import load_profile
from gaitlab.testing import contract_problems
from scripts import write_measures

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def links_of(page):
    targets = (target.partition("#") for target in re.findall(r"\]\((?!https?:)([^)]+)\)", text_of(page)))
    return [((page.parent / file).resolve() if file else page, anchor) for file, _, anchor in targets]


def first_block(page, language):
    return re.search(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)[1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for target, anchor in links_of(page):
        assert target.is_file(), target
        headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]


def test_every_page_is_linked_to():
    assert set(PAGES[1:]) <= {target for page in PAGES for target, _ in links_of(page)}


def test_the_menus_and_buttons_that_the_manual_names_are_in_the_window():
    window = "".join(map(text_of, (ROOT / "gaitlab" / "gui").rglob("*.py"))).replace("&", "")
    bold = [name for page in PAGES for name in re.findall(r"\*\*(.+?)\*\*", " ".join(text_of(page).split()))]
    in_menus = [name for name in bold if name.startswith(("File >", "Edit >", "View >", "Tools >", "Help >"))]
    with_dialogs = [name for name in bold if name.endswith("…")]
    names = {part.rstrip("…") for name in in_menus + with_dialogs for part in name.split(" > ")}
    assert len(names) > 30
    assert [name for name in names if f'"{name}"' not in window and f'"{name}…"' not in window] == []


def test_the_intended_use_is_stated():
    assert INTENDED_USE in " ".join(text_of("docs/README.md").split())


def test_the_measures_pages_say_what_the_analyses_declare():
    installed(reload=True)
    written = {path.name: text_of(path) for path in write_measures.FOLDER.iterdir()}
    assert written == write_measures.pages(), "run python -m scripts.write_measures"


def test_the_plugin_example_keeps_the_contract():
    exec(first_block("docs/plugins.md", "python"), names := {})
    assert contract_problems(names["PLUGIN"]) == []


def test_the_script_example_says_and_writes_what_the_command_does(data, tmp_path, monkeypatch, capsys):
    folder, ours, theirs = str(data / "visits" / "five-trials"), tmp_path / "script.json", tmp_path / "command.json"
    monkeypatch.setattr(sys, "argv", ["assess.py", folder, str(ours)])
    exec(first_block("docs/scripting.md", "python"), names := {})
    printed = capsys.readouterr().out
    assert main(["report", folder, "--age", str(names["person"].age_years), "-o", str(theirs)]) == 0

    written, expected = (json.loads(path.read_text(encoding="utf-8")) for path in (ours, theirs))
    assert written["measures"] == [one for one in expected["measures"] if one["analysis"] in names["analyses"]]
    assert written["findings"] == expected["findings"]
    assert 1.14 <= float(re.match(r"Speed: (\S+) m/s", printed)[1]) <= 1.21  # the range of the four walks
    assert written["nothing_outside"] in printed


def test_the_profile_example_loads(tmp_path):
    (path := tmp_path / "ours.json").write_text(first_block("docs/formats/text.md", "json"), encoding="utf-8")
    assert load_profile(path).columns[1].site == "tibialis anterior"


def test_the_architecture_names_every_package():
    packages = [path.parent.name for path in (ROOT / "gaitlab").glob("*/__init__.py")]
    table = text_of("docs/architecture.md")
    assert len(packages) > 15 and [name for name in packages if f"`{name}`" not in table] == []
