"""``gaitlab analyze``: measures as a table or as JSON."""

import argparse
from collections.abc import Sequence

from gaitlab.cli.batch import Batch, Outcome, add_batch_options
from gaitlab.cli.output import print_json, print_remarks, print_table
from gaitlab.engine.catalog import installed
from gaitlab.messages import Message
from gaitlab.model import Measure, Person, Result, codec
from gaitlab.present.table import measure_columns
from gaitlab.present.wording import missing_text
from gaitlab.visit.rows import MeasureRow, measure_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_options(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")


def run(arguments: argparse.Namespace) -> int:
    batch = Batch(arguments)
    if arguments.together:
        batch.as_one_visit()
    runs = batch.runs(all_together=arguments.together)
    pooled = {run.plugin.id for run in runs if run.pool and arguments.together}
    for run in runs:
        if bool(run.pool) == (run.plugin.id in pooled):
            batch.run(run.plugin, run.trials)
    outcomes = sorted(batch.outcomes, key=lambda outcome: batch.named.index(outcome.files[0]))
    if arguments.json:
        print_json({"results": [_plain(outcome) for outcome in outcomes]})
    else:
        for outcome in outcomes:
            if outcome.result is not None:
                _print(outcome.files, outcome.result)
            elif outcome.note:
                print(f"{outcome.files[0]}: {outcome.note}\n")
    return batch.status


def _plain(outcome: Outcome) -> dict[str, object]:
    result = outcome.result or Result()
    warnings = [_not_available(result)] if result.unavailable else []
    if outcome.note:
        warnings.append(outcome.note)
    return {
        "trial": ", ".join(outcome.files),
        "trials": outcome.files,
        "analysis": outcome.analysis,
        "parameters": dict(result.provenance.parameters),
        "warnings": [*warnings, *result.warnings],
        "error": outcome.error,
        "measures": [_plain_measure(measure) for measure in result.measures],
        "onsets": [{"key": mark.key, "label": mark.label, "time": float(mark.time_s)} for mark in result.marks],
        "tables": codec.to_plain(result.tables),
        "provenance": outcome.result and codec.to_plain(result.provenance),
    }


def _not_available(result: Result) -> str:
    return Message("visit.not_available", reason=Message.of(result.unavailable))


def _plain_measure(measure: Measure) -> dict[str, object]:
    return {
        "key": measure.key,
        "label": measure.label,
        "side": measure.side,
        "value": measure.value,
        "unit": measure.unit,
        "reason": measure.reason or None,
    }


def _print(files: tuple[str, ...], result: Result) -> None:
    research = " (research measures)" if result.provenance.research else ""
    print(f"{', '.join(files)}: {result.provenance.title}{research}")
    if result.unavailable:
        print_remarks("Not available", [result.unavailable])
    else:
        _print_measures(measure_rows(result, Person()))
        plugin = installed().get(result.provenance.analysis)
        if plugin.settle is not None:  # the user has not seen what the analysis chose
            print_remarks("Setting", [f"{name} = {value}" for name, value in result.provenance.parameters.items()])
    print_remarks("Warning", result.warnings)
    print()


def _print_measures(rows: Sequence[MeasureRow]) -> None:
    columns = measure_columns(rows)
    lines = []
    for index, row in enumerate(rows):
        missing = missing_text(row)
        values = [column.text(index) for column in columns]
        lines.append([row.label, *values, row.unit, f"not available: {missing}" if missing else ""])
    print_table(["Measure", *(column.title for column in columns), "Unit", ""], lines)
