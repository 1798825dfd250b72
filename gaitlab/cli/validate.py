"""``gaitlab validate``: the papers' tables, recomputed from PhysioNet's data and set beside the published ones."""

import argparse
from pathlib import Path

from gaitlab.cli.output import UsageError, complain, print_json
from gaitlab.cli.progress import add_run_options, cancellable, check_output
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.physionet import DATABASES
from gaitlab.cohort.progress import stage
from gaitlab.cohort.validation import document
from gaitlab.cohort.validation.run import validate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for database in DATABASES:
        parser.add_argument(
            f"--{database.id}", type=Path, metavar="PATH", help=f"'{database.title}': a folder or a zip"
        )
    add_run_options(parser)


def run(arguments: argparse.Namespace) -> int:
    given = {database: getattr(arguments, database.id) for database in DATABASES}
    sources = {database: path for database, path in given.items() if path}
    if not sources:
        raise UsageError("Give --gaitndd PATH, --gaitpdb PATH or both: each a folder or a zip from PhysioNet.")
    check_output(arguments.output)
    with cancellable(arguments.workers) as context:
        validation = validate(sources, context.part(0, 0.98), Cache(reuse=not arguments.fresh), arguments.bags)
        if arguments.output and validation.sections:
            from gaitlab.report.groups import write_validation

            write_validation(validation, arguments.output, stage(context, 0.98, 1, "Writing"))
    if arguments.json:
        print_json(document.plain(validation))
    elif validation.sections:
        print(document.page(validation))
    failures = [problem for problem in validation.problems if problem.failure]
    for problem in failures:
        complain(f"{problem.subject}: {problem.text}")
    return int(bool(failures))
