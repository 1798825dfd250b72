"""``gaitlab plugins``: the analyses with their status and settings, and a start on one's own."""

import argparse
from dataclasses import asdict

from gaitlab import paths
from gaitlab.cli.output import print_json, print_remarks, print_table
from gaitlab.contract import describe
from gaitlab.engine.catalog import Entry, installed
from gaitlab.engine.example import write_example


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, with each analysis's settings and measures")
    parser.add_argument("--new", metavar="ID", help="write a working example into your plugin folder")
    parser.add_argument("--check", metavar="ID", help="run the contract checks on a plugin")


def run(arguments: argparse.Namespace) -> int:
    if arguments.new:
        print(f"Wrote {write_example(arguments.new)}\nCheck it with: gaitlab plugins --check {arguments.new}")
        return 0
    if arguments.check:
        return _check(arguments.check)
    entries = installed().entries
    if arguments.json:
        print_json({"folder": str(paths.user_folder("plugins")), "plugins": [_plain(entry) for entry in entries]})
        return 0
    print_table(("Id", "Version", "From", "Title", "Status"), [entry.columns() for entry in entries])
    print(f"\nYour own plugins go in {paths.user_folder('plugins')}")
    return 0


def _check(analysis: str) -> int:
    from gaitlab.testing import contract_problems

    broken = [entry.error for entry in installed().entries if entry.name == analysis and entry.error]
    problems = broken or contract_problems(installed().get(analysis))
    print_remarks("Problem", problems)
    print(f"{analysis}: {len(problems)} problem(s)" if problems else f"{analysis} keeps the plugin contract")
    return int(bool(problems))


def _plain(entry: Entry) -> dict[str, object]:
    plain: dict[str, object] = {"id": entry.name, "origin": entry.origin, "error": entry.error or None}
    plugin = entry.plugin
    if plugin is not None:
        plain |= {
            "title": plugin.title,
            "version": plugin.version,
            "summary": plugin.summary,
            "citation": plugin.citation,
            "research": plugin.research,
            "tasks": plugin.tasks,
            "parameters": [asdict(info) for info in describe(plugin.parameters)],
            "measures": [asdict(quantity) for quantity in plugin.quantities],
        }
    return plain
