"""``gaitlab export``: a copy of a C3D recording with the events that GaitLab uses."""

import argparse
from pathlib import Path

from gaitlab.cli._folders import load_in_visit
from gaitlab.cli.options import add_reading_options, setups
from gaitlab.cli.output import UsageError, print_remarks
from gaitlab.engine.loading import load_trial
from gaitlab.export import save_c3d_copy
from gaitlab.model import AngleSource, EventKind, EventSource, GaitLabError, Task


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a C3D recording; it is never changed")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.c3d", help="the copy")
    parser.add_argument("--anonymous", action="store_true", help="leave the person's name out of the copy")
    parser.add_argument("--visit", metavar="FOLDER", help="prepare the file with the other recordings in this folder")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output.suffix.lower() != ".c3d":
        raise UsageError(f"The copy's name must end in .c3d, which {arguments.output.name} does not.")
    if arguments.task is None and arguments.source != EventSource.AUTO:
        arguments.task = Task.WALK  # to ask for steps from one source is to say that the person walked
    (setup,) = setups(arguments, 1)
    if arguments.visit:
        trial = load_in_visit(arguments.file, setup, (), arguments.visit)
    else:
        trial = load_trial(arguments.file, setup)
    with_angles = arguments.angles == AngleSource.MODEL
    if with_angles and not trial.segments:
        reason = trial.modelling.refusal if trial.modelling else "needs a walk with markers"
        raise GaitLabError(f"{trial.name}: the copy cannot carry joint angles, as the body model {reason}.")
    save_c3d_copy(arguments.file, trial, arguments.output, anonymous=arguments.anonymous, angles=with_angles)
    steps = sum(event.kind is not EventKind.OTHER for event in trial.events)
    print(f"Saved {arguments.output} with {steps} contacts and foot-offs.")
    print_remarks("Warning", trial.warnings)
    return 0
