"""``gaitlab check``: whether anything in a project is damaged. It changes nothing, and a window may be open."""

import argparse
from pathlib import Path

from gaitlab.cli.output import print_remarks
from gaitlab.cli.progress import cancellable
from gaitlab.model import Cancelled, GaitLabError
from gaitlab.project.integrity import NOTHING_DAMAGED, check_project
from gaitlab.project.store import Project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a project folder")


def run(arguments: argparse.Namespace) -> int:
    with cancellable(1) as context:
        try:
            with Project(arguments.project, look_only=True, context=context.part(0, 0.1)) as project:
                damaged = check_project(project, context.part(0.1, 1))
        except Cancelled:
            raise GaitLabError("Cancelled.") from None
    if not damaged:
        print(NOTHING_DAMAGED)
        return 0
    print_remarks("Damaged", map(str, damaged))
    return 1
