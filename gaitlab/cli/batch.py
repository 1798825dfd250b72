"""Analysing the files of a command line. A file or an analysis that fails does not stop the others."""

import argparse
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gaitlab.cli.options import add_reading_options, setups
from gaitlab.cli.output import UsageError, complain
from gaitlab.contract import Context, Plugin, describe
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.people import with_static
from gaitlab.engine.runner import run_analysis
from gaitlab.model import GaitLabError, ParameterError, Result, Task, Trial
from gaitlab.readers import recording_files
from gaitlab.readers.inertial import inertial_warnings

_GIVE_TASK = "If the person walked or stood, say so with --task."
STATIC_NOTE = "A static calibration trial, which is not analysed. If it is a balance test, say so with --task standing."

_MOST_WORKERS = 256


@dataclass(frozen=True)
class Outcome:
    """A result or an error, for the files as the user named them. A file that failed has no analysis.

    Nor has a static calibration, which is only listed, with a ``note``.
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
    add("files", nargs="+", metavar="FILE", help="C3D, text or WFDB recordings")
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
        self.files: dict[Trial, str] = {}
        self._catalog = installed()
        try:
            self._chosen = [self._catalog.get(analysis) for analysis in dict.fromkeys(arguments.analysis)]
        except GaitLabError as error:
            raise UsageError(str(error)) from error
        self._settings = analysis_settings(arguments.set, self._chosen or self._catalog.plugins)
        if arguments.join and len(arguments.files) > 1:
            raise UsageError("--join adds a file to one trial, so give only one FILE with it.")
        named_as: dict[Path, str] = {}
        for file, setup in zip(arguments.files, setups(arguments, len(arguments.files)), strict=True):
            if named_as.setdefault(recording_files(file)[0], file) != file:
                continue  # another file of a recording that is already read
            try:
                self.files[load_trial(file, setup, arguments.join)] = file
            except GaitLabError as error:
                self._fail((file,), None, str(error))

    def as_one_visit(self) -> None:
        """Let each walk or test take what it leaves open about its person from their static calibration."""
        trials = list(self.files)
        self.files = {with_static(trial, trials): file for trial, file in self.files.items()}

    @property
    def status(self) -> int:
        return int(any(outcome.error for outcome in self.outcomes))

    def plan(self) -> dict[str, list[Trial]]:
        """Each analysis to run, in order, with its trials."""
        planned: dict[str, list[Trial]] = {plugin.id: [] for plugin in self._chosen or self._catalog.plugins}
        for trial, file in self.files.items():
            plugins = self._chosen or self._catalog.automatic(trial)
            if not plugins and trial.task is Task.STATIC:
                self.outcomes.append(Outcome((file,), None, note=STATIC_NOTE))
            elif not plugins:
                advice = " ".join(inertial_warnings(trial.channels)) or _GIVE_TASK
                self._fail((file,), None, f"{trial.name}: no analysis fits this recording. {advice}")
            for plugin in plugins:
                planned[plugin.id].append(trial)
        return {analysis: trials for analysis, trials in planned.items() if trials}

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
