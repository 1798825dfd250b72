"""``gaitlab events``: a walk's contacts and foot-offs."""

import argparse

from gaitlab.cli.options import add_one_file, load_one_file
from gaitlab.cli.output import print_json, print_remarks, print_table
from gaitlab.messages import Audience, Message
from gaitlab.model import EventKind, EventSource, Task


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_one_file(parser)
    parser.add_argument("--visit", metavar="FOLDER", help="prepare the file with the other recordings in this folder")


def run(arguments: argparse.Namespace) -> int:
    if arguments.task is None and arguments.source != EventSource.AUTO:
        arguments.task = Task.WALK  # to ask for steps from one source is to say that the person walked
    trial = load_one_file(arguments)
    if trial is None:
        return 1
    events = [event for event in trial.events if event.kind is not EventKind.OTHER]
    events.sort(key=lambda event: event.time_s)
    warnings = list(trial.warnings)
    if trial.task is not Task.WALK:
        warnings.append(Message("commands.not_a_walk", audience=Audience.OPERATOR, task=trial.task))
    if arguments.json:
        print_json(
            {
                "trial": arguments.file,
                "clock_offset": float(trial.clock_offset_s),
                "events": [
                    {"kind": event.kind, "side": event.side, "time": round(event.time_s, 6), "origin": event.origin}
                    for event in events
                ],
                "left_out": [
                    {"kind": span.kind, "side": span.side, "start": float(span.start_s), "end": float(span.end_s)}
                    for span in trial.spans
                ],
                "warnings": warnings,
            }
        )
        return 0
    lines = [(f"{event.time_s:.3f}", event.side, event.kind, event.origin) for event in events]
    print_table(("Time (s)", "Side", "Event", "From"), lines)
    left_out = [f"{span.start_s:.2f} to {span.end_s:.2f} s, {span.side}: {span.kind.label}" for span in trial.spans]
    print_remarks("Left out", left_out)
    print_remarks("Warning", warnings)
    return 0
