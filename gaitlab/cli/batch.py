"""Analysing the files of a command line. A file or an analysis that fails does not stop the others."""

import argparse
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from gaitlab.cli._folders import named_files
from gaitlab.cli.options import add_reading_options, setups
from gaitlab.cli.output import UsageError, complain
from gaitlab.contract import Context, Plugin, describe
from gaitlab.engine import prepare_visit
from gaitlab.engine._copies import counts_once
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.messages import Audience, Gravity, Message
from gaitlab.model import GaitLabError, ParameterError, Result, Setup, Task, Trial
from gaitlab.readers import read_trial, recording_files
from gaitlab.readers.inertial import inertial_warnings
from gaitlab.visit._planning import Run, planned_runs

STATIC_NOTE = Message("commands.static", gravity=Gravity.REMARK, audience=Audience.OPERATOR)

_MOST_WORKERS = 256
# Warnings whose advice says how --sensor makes the recording usable.
_SENSOR_QUESTIONS = ("worn.not_placed", "worn.no_acceleration_unit", "worn.no_angular_rate_unit", "worn.wrong_counts")


@dataclass(frozen=True)
class Outcome:
    """A result or an error, for the files as the user named them. A file that failed has no analysis.

    Nor has a static calibration or a copy of another file, which is only listed, with a ``note``.
    """

    files: tuple[str, ...]
    analysis: str | None
    result: Result | None = None
    error: str | None = None
    note: str = ""


def workers(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= _MOST_WORKERS:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 to {_MOST_WORKERS}")
    return int(text)


def add_batch_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="C3D, text or WFDB recordings, or a folder of them")
    add("--analysis", action="append", default=[], metavar="ID", help="default: the quick ones that fit each file")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="a setting; ID.NAME for one analysis only")
    add("--together", action="store_true", help="analyse all the files as one visit")
    add("--workers", type=workers, default=os.cpu_count() or 1, metavar="N", help="threads (default: all cores)")
    add_reading_options(parser)


class Batch:
    """Checks the command line, then reads the files. ``outcomes`` grows as analyses are run."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.context = Context(workers=arguments.workers)
        self.outcomes: list[Outcome] = []
        self._catalog = installed()
        try:
            self._chosen = [self._catalog.get(analysis) for analysis in dict.fromkeys(arguments.analysis)]
        except GaitLabError as error:
            raise UsageError(str(error)) from error
        self._settings = analysis_settings(arguments.set, self._chosen or self._catalog.plugins)
        self.named = named_files(arguments.files)
        if arguments.join and len(self.named) > 1:
            raise UsageError("--join adds a file to one trial, so give only one FILE with it.")
        self._is_one_visit = False
        self._read: list[tuple[str, Trial, Setup]] = []
        seen: dict[Path, str] = {}
        for file, setup in zip(self.named, setups(arguments, len(self.named)), strict=True):
            if seen.setdefault(recording_files(file)[0], file) != file:
                continue  # another file of a recording that is already read
            try:
                raw = read_trial(file, profile=setup.profile, rate_hz=setup.rate_hz, joined=arguments.join)
            except GaitLabError as error:
                self._fail((file,), None, str(error))
            else:
                self._read.append((file, raw, setup))

    def as_one_visit(self) -> None:
        """Prepare the files together, as the recordings of one visit. Otherwise each is a visit of its own."""
        self._is_one_visit = True
        vars(self).pop("files", None)

    @cached_property
    def files(self) -> dict[Trial, str]:
        """The prepared trials, each with its file as the user named it."""
        if not self._is_one_visit:
            return {prepare_trial(raw, setup): file for file, raw, setup in self._read}
        trials = prepare_visit([raw for _, raw, _ in self._read], [setup for _, _, setup in self._read])
        return {trial: file for trial, (file, _, _) in zip(trials, self._read, strict=True)}

    @property
    def status(self) -> int:
        return int(any(outcome.error for outcome in self.outcomes))

    def plan(self) -> dict[str, list[Trial]]:
        """Each analysis to run, in order, with its trials."""
        planned: dict[str, list[Trial]] = {}
        for run in self.runs():
            if not run.pool:
                planned.setdefault(run.plugin.id, []).extend(run.trials)
        return planned

    def runs(self, all_together: bool = False) -> list[Run]:
        """What to run, in order. Each file that is in no run gets an outcome that says why."""
        trials = list(self.files)
        if self._is_one_visit and not all(trial.task is Task.STATIC for trial in trials):
            # A visit's static is there to calibrate the others, whichever analyses were asked for.
            wanted = any(Task.STATIC in plugin.tasks for plugin in self._chosen or self._catalog.plugins)
            trials = [trial for trial in trials if wanted or trial.task is not Task.STATIC]
        runs = planned_runs(self._catalog, trials, self._chosen, all_together=all_together)
        planned = {trial for run in runs for trial in run.trials}
        for trial, file in self.files.items():
            if trial not in planned:
                self._say_why_not(trial, file)
        return runs

    def _say_why_not(self, trial: Trial, file: str) -> None:
        if trial.copy_of:
            self.outcomes.append(Outcome((file,), None, note=counts_once(trial.name, trial.copy_of)))
        elif trial.task is Task.STATIC:
            self.outcomes.append(Outcome((file,), None, note=STATIC_NOTE))
        else:
            unanswered = [warning for warning in trial.warnings if Message.of(warning).code in _SENSOR_QUESTIONS]
            warnings = unanswered or list(inertial_warnings(trial.channels))
            if warnings:
                error = Message("commands.nothing_fits_sensors", trial=trial.name, warnings=warnings)
            else:
                error = Message("commands.nothing_fits", trial=trial.name)
            self._fail((file,), None, error)

    def run(self, plugin: Plugin, trials: Sequence[Trial]) -> None:
        files = tuple(self.files[trial] for trial in trials)
        try:
            result = run_analysis(plugin, trials, self._settings.get(plugin.id), self.context)
            self.outcomes.append(Outcome(files, plugin.id, result))
        except GaitLabError as error:
            self._fail(files, plugin.id, str(error))

    def _fail(self, files: tuple[str, ...], analysis: str | None, error: str) -> None:
        complain(error)
        self.outcomes.append(Outcome(files, analysis, error=error))


def analysis_settings(texts: Sequence[str], plugins: Sequence[Plugin]) -> Mapping[str, Mapping[str, str]]:
    """Each analysis's share of the --set options. A value that none of them accepts is a usage error."""
    settings: dict[str, dict[str, str]] = {}
    infos = []
    for plugin in plugins:
        infos += [(plugin, info) for info in describe(plugin.parameters)]
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise UsageError(f"--set needs NAME=VALUE, not '{text}'.")
        owners = [(plugin, info) for plugin, info in infos if name.strip() in (info.name, f"{plugin.id}.{info.name}")]
        if not owners:
            known = ", ".join(sorted({info.name for _, info in infos})) or "none"
            raise UsageError(f"There is no setting '{name}'. The settings are: {known}.")
        accepted = False
        for plugin, info in owners:
            settings.setdefault(plugin.id, {})[info.name] = value
            with suppress(ParameterError):
                info.parse(value)
                accepted = True
        if not accepted:
            _, first_info = owners[0]
            first_info.parse(value)  # raises the error that says what is wrong with the value
    return settings
