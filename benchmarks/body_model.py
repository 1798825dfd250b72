"""Modelling a visit's joints against ezc3d reading its files: ``python -m benchmarks.body_model DATA_FOLDER``."""

import argparse
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import ezc3d
import numpy as np

from benchmarks.measure import best_seconds, print_rows, under
from gaitlab.body import with_joints
from gaitlab.engine import prepare_visit
from gaitlab.model import AngleSource, BodySetup, Setup, Task, Trial
from gaitlab.readers import read_trial

VISITS = {"conventional model": "visits/five-trials", "landmark set": "model/ior-adults/01"}


def before_the_model(files: list[Path]) -> tuple[list[Trial], Trial]:
    """The visit's walks with their events, as the body model gets them, and its static."""
    trials = prepare_visit([read_trial(file) for file in files], [Setup(body=BodySetup(AngleSource.FILE))] * len(files))
    ours = Setup(body=BodySetup(AngleSource.MODEL))
    walks = [replace(trial, setup=ours) for trial in trials if trial.task is Task.WALK]
    return walks, next(trial for trial in trials if trial.task is Task.STATIC)


def repeated(walk: Trial, times: int) -> Trial:
    """The walk over and over, with its plate hits."""
    channels = tuple(replace(channel, data=np.concatenate([channel.data] * times)) for channel in walk.channels)
    plates = []
    for plate in walk.plates:
        moment, cop = (None if one is None else np.tile(one, (times, 1)) for one in (plate.moment, plate.cop))
        plates.append(replace(plate, force=np.tile(plate.force, (times, 1)), moment=moment, cop=cop))
    return replace(walk, duration_s=times * walk.duration_s, channels=channels, plates=tuple(plates))


def model(walks: list[Trial], static: Trial) -> None:
    for walk in walks:
        with_joints(replace(walk), static)  # a new object, so that nothing is remembered of it


def read_bare(files: list[Path]) -> None:
    for file in files:
        ezc3d.c3d(str(file))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    rows = []
    for name, folder in VISITS.items():
        files = sorted((data / folder).glob("*.c3d"))
        walks, static = before_the_model(files)
        ratio = best_seconds(partial(model, walks, static)) / best_seconds(partial(read_bare, files))
        rows.append(under(f"A visit, {name}, over ezc3d's reading", ratio, 1))
        short_s, long_s = (best_seconds(partial(model, [repeated(walks[0], times)], static)) for times in (5, 50))
        rows.append(under(f"Ten times the frames, {name}", long_s / short_s, 12))
    return print_rows(rows)


if __name__ == "__main__":
    sys.exit(main())
