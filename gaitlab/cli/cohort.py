"""``gaitlab cohort``: a study of the people in a folder or a project."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path

from gaitlab.cli.batch import analysis_settings
from gaitlab.cli.options import number_between
from gaitlab.cli.output import UsageError, print_json, print_remarks, print_table
from gaitlab.cli.progress import add_run_options, cancellable, check_output
from gaitlab.cohort import folder, patients
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import Question
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.methods import METHODS
from gaitlab.cohort.members import Cohort
from gaitlab.cohort.progress import stage
from gaitlab.cohort.runner import measure_cohort
from gaitlab.cohort.sheet import folded, read_sheet
from gaitlab.cohort.study import (
    NOTES,
    Study,
    choose_measures,
    make_study,
    reference_group,
    usual_condition,
    with_classifiers,
)
from gaitlab.cohort.tables import brief, cell_text, records
from gaitlab.contract import Context, Plugin
from gaitlab.engine.catalog import installed
from gaitlab.filenames import real_path
from gaitlab.model import GaitLabError, Setup, Task
from gaitlab.project.database import DATABASE_NAME
from gaitlab.project.store import Project

_TABLES_OF_TESTS = ("groups", "conditions", "correlations", "reliability", "classifiers")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="a folder of recordings, a project, or a PhysioNet download")
    add("--sheet", type=Path, metavar="FILE", help="groups and scores (default: groups.xlsx or groups.csv in FOLDER)")
    add("--analysis", action="append", default=[], metavar="ID", help="default: gait")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="a setting; ID.NAME for one analysis only")
    add("--measure", action="append", default=[], metavar="KEY", help="such as cadence or 'stride_*'; default: all")
    add_run_options(parser)
    add = parser.add_argument_group("classifiers").add_argument
    add("--classifier", action="append", default=[], choices=list(METHODS), metavar="ID", help=", ".join(METHODS))
    add("--against", metavar="GROUP", help="what every other group is told from (default: the controls, or the first)")
    add("--in-condition", metavar="NAME", help="the condition to classify in (default: the commonest)")
    add = parser.add_argument_group("the recordings in a folder").add_argument
    add("--task", choices=[task.value for task in Task], help="what the people did, if it is not recognised")
    add("--profile", metavar="NAME|FILE", help="a saved lab profile that says what the columns are")
    add("--rate", type=number_between(1, 1e6, "Hz"), metavar="HZ", help="the sampling rate of tables without times")


def run(arguments: argparse.Namespace) -> int:
    output = arguments.output
    check_output(output)
    sheet = arguments.sheet or folder.find_sheet(arguments.folder)
    if output and sheet and real_path(output) == real_path(sheet):
        raise UsageError(f"{output.name} is the sheet of groups. Give the workbook another name.")
    try:
        plugins = [installed().get(name) for name in dict.fromkeys(arguments.analysis or ["gait"])]
    except GaitLabError as error:
        raise UsageError(str(error)) from error
    settings = analysis_settings(arguments.set, plugins)
    cache = Cache(reuse=not arguments.fresh)
    with cancellable(arguments.workers) as context:
        with _people(arguments, sheet, plugins, context) as cohort:
            dataset = measure_cohort(cohort, plugins, settings, stage(context, 0, 0.7, "Analysing"), cache)
        study = make_study(dataset, choose_measures(dataset, arguments.measure), context.part(0.7, 0.8))
        methods = [replace(METHODS[name], bags=arguments.bags) for name in dict.fromkeys(arguments.classifier)]
        if methods:
            questions = _questions(dataset, study.variable_ids, arguments)
            study = with_classifiers(study, questions, methods, context.part(0.8, 0.95), cache)
        if output:
            from gaitlab.report.groups import write_study

            write_study(study, output, stage(context, 0.95, 1, "Writing"))
    if arguments.json:
        _print_json(study)
    else:
        _print(study)
    return int(not dataset.variables or any(problem.failure for problem in study.problems))


@contextmanager
def _people(
    arguments: argparse.Namespace, sheet: Path | None, plugins: Sequence[Plugin], context: Context
) -> Iterator[Cohort]:
    if (arguments.folder / DATABASE_NAME).is_file():
        with Project(arguments.folder, look_only=True, context=context.part(0, 0)) as project:
            if sheet:
                choices, problems = patients.choices_from(read_sheet(sheet), project.patients())
            else:
                choices = [patients.Choice(record.id) for record in project.patients()]
                problems = []
            tasks = set(chain.from_iterable(plugin.tasks for plugin in plugins))
            yield patients.from_project(project, choices, tasks, problems)
        return
    setup = Setup(task=arguments.task and Task(arguments.task), rate_hz=arguments.rate)
    if arguments.profile:
        from gaitlab.readers.profiles import load_profile

        setup = replace(setup, profile=load_profile(arguments.profile))
    with folder.opened(arguments.folder, sheet, context, setup) as cohort:
        yield cohort


def _named(text: str | None, names: Sequence[str], default: str, kind: str) -> str:
    if text is None:
        return default
    for name in names:
        if folded(name) == folded(text):
            return name
    known = ", ".join(name for name in names if name) or "none"
    raise UsageError(f"There is no {kind} '{text}'. The {kind}s are: {known}.")


def _questions(dataset: Dataset, variable_ids: tuple[str, ...], arguments: argparse.Namespace) -> list[Question]:
    other = _named(arguments.against, dataset.groups, reference_group(dataset), "group")
    condition = _named(arguments.in_condition, dataset.conditions, usual_condition(dataset), "condition")
    # With one group or none there is still a question, whose answer says why it cannot be asked.
    sought = [group for group in dataset.groups if group != other] or ["(no second group)"]
    return [Question(other, group, variable_ids, condition) for group in sought]


def _print_json(study: Study) -> None:
    tables = {table.key: records(table) for table in study.tables if table.key != "problems"}
    problems = [asdict(problem) for problem in study.problems]
    print_json({"measures": study.dataset.titles, "settings": study.dataset.settings, **tables, "problems": problems})


def _print(study: Study) -> None:
    """The main columns of the main tables; the JSON and the workbook have everything."""
    print_remarks("People", [study.headline])
    tests = [table for table in study.tables if table.key in _TABLES_OF_TESTS]
    summary = [table for table in study.tables if table.key == "summary"]
    for table in tests or summary:
        print(f"\n{table.title}\n{NOTES[table.key]}")
        shown = brief(table)
        print_table(shown.columns, [list(map(cell_text, row)) for row in shown.rows])
    if study.problems:
        print()
    print_remarks("Problem", (f"{problem.subject}: {problem.text}" for problem in study.problems))
