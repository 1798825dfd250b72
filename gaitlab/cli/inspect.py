"""``gaitlab inspect``: what a recording holds."""

import argparse
from pathlib import Path

from gaitlab.cli.options import add_one_file, load_one_file
from gaitlab.cli.output import print_json, print_remarks, print_table
from gaitlab.readers._videos import videos_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_one_file(parser)


def run(arguments: argparse.Namespace) -> int:
    trial = load_one_file(arguments)
    if trial is None:
        return 1
    channels = [
        {
            "name": channel.name,
            "role": channel.role,
            "side": channel.side,
            "site": channel.site,
            "unit": channel.unit,
            "calibrated": bool(channel.calibrated),
            "rate": float(channel.rate_hz),
            "samples": len(channel.data),
        }
        for channel in trial.channels
    ]
    if arguments.json:
        print_json(
            {
                "trial": arguments.file,
                "format": trial.format,
                "duration": float(trial.duration_s),
                "clock_offset": float(trial.clock_offset_s),
                "task": trial.task,
                "device": trial.device,
                "checksum": trial.checksum,
                "synthetic": trial.synthetic,
                "plates": [int(plate.number) for plate in trial.plates],
                "strides": len(trial.strides),
                "warnings": trial.warnings,
                "notes": trial.notes,
                "channels": channels,
                "videos": [str(video) for video in videos_of(Path(arguments.file))],
            }
        )
        return 0
    print(f"{trial.name}: {trial.format}, {trial.duration_s:.2f} s, task: {trial.task.label}\n")
    if channels:
        print_table([name.capitalize() for name in channels[0]], [list(channel.values()) for channel in channels])
    print_remarks("Note", trial.notes)
    print_remarks("Warning", trial.warnings)
    return 0
