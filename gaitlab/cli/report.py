"""``gaitlab report``: the files of one visit as a PDF, an Excel workbook, text or JSON."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby
from pathlib import Path

from gaitlab.cli.batch import Batch, add_batch_options
from gaitlab.cli.output import UsageError, complain
from gaitlab.engine import visit_warnings
from gaitlab.filenames import real_path
from gaitlab.model import GaitLabError, Patient, Visit, person_at
from gaitlab.project.intake.details import check_born_before
from gaitlab.report.assessment import PAPERS, Assessment, ReportOptions
from gaitlab.report.writing import SUFFIXES, write_report
from gaitlab.visit._planning import Run
from gaitlab.visit.pooling import alike_key

_ENDINGS = ".xlsx, .pdf, .txt or .json, or for a hospital's system .hl7 or .fhir.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_options(parser)
    add = parser.add_argument_group("the report").add_argument
    add("-o", "--output", required=True, type=Path, metavar="OUT", help=f"the file to write: {_ENDINGS}")
    add("--name", default="", metavar="TEXT", help="the patient's name")
    add("--record", default="", metavar="TEXT", help="the patient's record number")
    add("--family", default="", metavar="TEXT", help="the family name, for a hospital's system")
    add("--given", default="", metavar="TEXT", help="the given names, for a hospital's system")
    add("--born", type=_day, metavar="YYYY-MM-DD", help="the date of birth")
    add("--case", default="", metavar="TEXT", help="the visit's case number")
    add("--affected", choices=("left", "right", "both", "none"), default="", help="the affected side")
    add("--date", type=_day, metavar="YYYY-MM-DD", help="the day of the visit (default: today)")
    add("--assessor", default="", metavar="TEXT")
    add("--comment", default="", metavar="TEXT", help="the clinician's comment")
    add("--clinic", default="", metavar="TEXT")
    add("--logo", type=Path, metavar="PICTURE", help="the clinic's logo")
    add("--paper", type=str.capitalize, choices=PAPERS, default=PAPERS[0])
    add("--full", action="store_true", help="every measure, table and research analysis; --analysis implies it")
    add("--each-trial", action="store_true", help="also give each of the pooled trials a section")
    add("--anonymous", action="store_true", help="leave out all identifying details")


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a date such as 2025-03-31") from None


def run(arguments: argparse.Namespace) -> int:
    output: Path = arguments.output
    if output.suffix.lower() not in (*SUFFIXES, ".hl7"):
        raise UsageError(f"{output.name}: the report's name must end in {_ENDINGS}.")
    patient, visit = _patient_and_visit(arguments)
    if patient.born is not None:
        if arguments.age is not None:
            raise UsageError("Give --born or --age, not both.")
        arguments.age = person_at(patient, visit).age_years
    batch = Batch(arguments)
    batch.as_one_visit()
    if any(real_path(output) == real_path(Path(file)) for file in batch.named):
        raise UsageError(f"{output.name} is one of the recordings. Give the report another name.")
    is_printed = output.name.lower().endswith((".pdf", ".hl7", ".fhir.json"))
    is_short = is_printed and not (arguments.full or arguments.analysis or arguments.each_trial)
    runs = batch.runs(all_together=arguments.together)
    if is_short:
        _run_what_is_printed(batch, [run for run in runs if not run.plugin.research])
    else:
        for run in runs:
            batch.run(run.plugin, run.trials)
    results = tuple(outcome.result for outcome in batch.outcomes if outcome.result is not None)
    if not results:
        notes = dict.fromkeys(outcome.note for outcome in batch.outcomes if outcome.note)
        raise GaitLabError(" ".join([f"{output.name} was not written: there are no results to report.", *notes]))
    assessment = Assessment(
        patient,
        visit,
        results,
        tuple(trial for trial in batch.files if not trial.copy_of),
        failures=tuple(outcome.error for outcome in batch.outcomes if outcome.error),
        warnings=visit_warnings(list(batch.files)),
    )
    options = ReportOptions(
        clinic=arguments.clinic,
        logo=arguments.logo,
        paper=arguments.paper,
        anonymous=arguments.anonymous,
        analyses=tuple(arguments.analysis) or None,
        each_trial=arguments.each_trial,
        full=arguments.full or None,
    )
    write_report(assessment, output, options, batch.context)
    print(f"Wrote {output}")
    if batch.status:
        complain("The report lacks what failed, and says so on its first page.")
    return batch.status


def _patient_and_visit(arguments: argparse.Namespace) -> tuple[Patient, Visit]:
    name = arguments.name or f"{arguments.given} {arguments.family}".strip()
    patient = Patient(name, arguments.record, arguments.born, arguments.sex or "", arguments.affected)
    day = arguments.date or date.today()
    visit = Visit(day, arguments.assessor, arguments.mass, arguments.height, arguments.comment)
    check_born_before(patient, visit)
    patient = replace(patient, family_name=arguments.family, given_names=arguments.given)
    return patient, replace(visit, case_number=arguments.case)


def _run_what_is_printed(batch: Batch, runs: Sequence[Run]) -> None:
    """The short report shows no single trial that has an answer together with the others like it."""
    for _, of_analysis in groupby(runs, key=lambda run: run.plugin.id):
        answered: set[str] = set()
        for run in sorted(of_analysis, key=lambda run: not run.pool):
            if not run.pool and run.trials[0].checksum in answered:
                continue
            batch.run(run.plugin, run.trials)
            result = batch.outcomes[-1].result
            kinds = {alike_key(trial.task, trial.device, trial.setup.conditions) for trial in run.trials}
            if len(kinds) == 1 and result is not None and not result.unavailable:
                answered |= {source.checksum for source in result.provenance.sources}
