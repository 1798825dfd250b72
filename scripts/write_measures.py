"""Write docs/measures/ from the built-in analyses' own declarations: python -m scripts.write_measures"""

import textwrap
from collections.abc import Iterable, Sequence

from gaitlab import paths
from gaitlab.contract import ParameterInfo, Plugin, describe
from gaitlab.engine.catalog import installed

FOLDER = paths.bundled("docs") / "measures"
_INTRODUCTION = """# What each measure means

These are the texts that a tooltip or F1 gives for a measure. Those in bold are on a report's first page. A measure of
a muscle has the muscle's name added to its key. These pages are written by `python -m scripts.write_measures`."""


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] * len(columns)
    return "\n".join(_line(cells) for cells in (columns, rule, *rows))


def _line(cells: Sequence[str]) -> str:
    escaped = [cell.replace("|", "\\|") for cell in cells]
    return f"| {' | '.join(escaped)} |"


def _setting(info: ParameterInfo) -> tuple[str, str, str]:
    choices = f" Choices: {', '.join(info.choices)}." if info.choices else ""
    return f"{info.label}, `{info.name}`", f"{info.default} {info.unit}".strip(), info.help + choices


def _page(plugin: Plugin) -> list[str]:
    tasks = ", ".join(task.label for task in plugin.tasks)
    use = ", for research" if plugin.research else ""
    about = f"`{plugin.id}`{use}. Tasks: {tasks}. {plugin.summary}"
    measures = (
        (f"**{one.label}**" if one.main else one.label, one.unit, one.meaning, f"`{one.key}`")
        for one in plugin.quantities
    )
    parts = [f"# {plugin.title}", textwrap.fill(about, 120), _table(("Measure", "Unit", "Meaning", "Key"), measures)]
    settings = [_setting(info) for info in describe(plugin.parameters)]
    if settings:
        parts.append(_table(("Setting", "Default", "Meaning"), settings))
    return parts


def pages() -> dict[str, str]:
    """Each file's name and text."""
    built_in = [entry.plugin for entry in installed().entries if entry.origin == "built-in"]
    plugins = [plugin for plugin in installed().plugins if plugin in built_in]
    listed = (
        (f"[{one.title}]({one.id}.md)", "research" if one.research else "clinical", one.summary) for one in plugins
    )
    parts = {"README.md": [_INTRODUCTION, _table(("Analysis", "Use", "What it tells"), listed)]}
    parts |= {f"{plugin.id}.md": _page(plugin) for plugin in plugins}
    return {name: "\n\n".join(paragraphs) + "\n" for name, paragraphs in parts.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8", newline="\n")
