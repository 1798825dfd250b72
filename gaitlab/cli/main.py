"""The ``gaitlab`` command. Exit status: 0 done, 1 a file or an analysis failed, 2 usage."""

import argparse
import gc
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from gaitlab import __version__
from gaitlab.cli.output import UsageError, complain
from gaitlab.logs import log_file, start_logging
from gaitlab.model import GaitLabError, ParameterError

# Each is a module of this package with add_arguments(parser) and run(arguments).
COMMANDS = {
    "inspect": "show what a recording holds",
    "events": "list the contacts and foot-offs of a walk",
    "analyze": "run analyses and print their measures",
    "report": "write an Excel or PDF report",
    "export": "save a copy of a C3D recording with the events that GaitLab uses",
    "check": "check a project for damage",
    "plugins": "list the analyses, or start one of your own",
    "cohort": "compare groups, correlate with scores, cross-validate classifiers",
    "validate": "recompute the published tables from the PhysioNet data",
    "selftest": "check this installation and write a log of the check",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows console may not know a patient's alphabet
            if not stream.isatty() and not os.environ.get("PYTHONIOENCODING"):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # not Windows' code page, in a pipe
    start_logging()
    try:
        if words and words[0] in COMMANDS:
            return _command(words[0], words[1:])
        return _window(words)
    except (UsageError, ParameterError) as error:
        complain(error)
        return 2
    except GaitLabError as error:
        complain(error)
    except KeyboardInterrupt:
        complain("Cancelled.")
    except BrokenPipeError:
        sys.stdout = io.StringIO()  # the reader has gone, as with "| head"; nothing more can be said
    except Exception as error:
        logging.getLogger(__name__).exception("A command failed")
        complain(f"Unexpected error ({type(error).__name__}: {error}). Details are in {log_file()}.")
    return 1


def _command(name: str, words: Sequence[str]) -> int:
    module = _imported(f"gaitlab.cli.{name}")
    parser = argparse.ArgumentParser(prog=f"gaitlab {name}", description=COMMANDS[name], allow_abbrev=False)
    module.add_arguments(parser)
    return int(module.run(parser.parse_intermixed_args(words)))


def _imported(name: str) -> ModuleType:
    """What is imported stays for good. Keeping it from the garbage collector saves a tenth of a short command."""
    if name in sys.modules:
        return sys.modules[name]
    gc.disable()
    try:
        return importlib.import_module(name)
    finally:
        gc.freeze()
        gc.enable()


def _window(words: Sequence[str]) -> int:
    commands = [f"  {name:10}{purpose}" for name, purpose in COMMANDS.items()]
    parser = argparse.ArgumentParser(
        prog="gaitlab",
        usage="gaitlab [PROJECT] [FILE...] [--demo]\n       gaitlab COMMAND ...",
        description="Gait, balance and EMG assessment. Without a command, opens the window.",
        epilog="\n".join(["commands (each has its own --help):", *commands]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("project", nargs="?", metavar="PROJECT", help="a project folder; a new one is created")
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="recordings or their folders, to import")
    parser.add_argument("--demo", action="store_true", help="open a generated patient, labelled synthetic")
    parser.add_argument("--version", action="version", version=f"GaitLab {__version__}")
    if words and words[0].isalpha() and not Path(words[0]).exists():
        parser.error(f"'{words[0]}' is neither a command ({', '.join(COMMANDS)}) nor a project folder")
    arguments = parser.parse_args(words)

    from gaitlab.gui.app import run_window

    return run_window(arguments.project and Path(arguments.project), arguments.demo, arguments.files)
