"""Each reader, on a file that is generated in its format; and the C3D writer."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from gaitlab.engine.loading import load_trial
from gaitlab.events.edits import move_event
from gaitlab.export import save_c3d_copy
from gaitlab.model import Edits, Role, Setup, Side
from gaitlab.readers import read_trial
from gaitlab.selftest.check import Check, near, require
from gaitlab.synthetic.exports import EXPORTS, problems_with
from gaitlab.synthetic.overground import write_overground


def checks() -> Iterator[Check]:
    yield Check("Read C3D", _c3d)
    yield Check("Save a C3D copy", _c3d_copy)
    yield Check("Read compressed WFDB", _flac)
    for name in EXPORTS:
        yield Check(f"Read {name}", partial(_export, name))


def _export(name: str, folder: Path) -> str:
    path, expected = EXPORTS[name](folder)
    problems = problems_with(read_trial(path, saved_profiles=False), expected)
    require(not problems, "; ".join(problems))
    return "as written"


def _c3d(folder: Path) -> str:
    path = folder / "ходьба é.c3d"  # a name that a Windows code page cannot hold
    written = write_overground(path)
    trial = read_trial(path)
    require(trial.plates and trial.find(Role.MARKER, Side.LEFT) and trial.find(Role.EMG), "channels are missing")
    require(len(trial.events) == len(written), f"{len(trial.events)} events were read of {len(written)}")
    read_s = max(event.time_s for event in trial.events)
    written_s = max(event.time_s for event in written)
    return near("last event (s)", read_s, written_s, 0.001)


def _c3d_copy(folder: Path) -> str:
    source = folder / "walk.c3d"
    target = folder / "копия é.c3d"
    write_overground(source)
    last = load_trial(source).events[-1]
    moved_s = last.time_s - 0.02
    save_c3d_copy(source, load_trial(source, Setup(edits=move_event(Edits(), last, moved_s))), target)
    return near("moved event (s)", read_trial(target).events[-1].time_s, moved_s, 0.001)


def _flac(folder: Path) -> str:
    """It needs a library of its own, which a build can lose."""
    import wfdb

    counts = np.arange(200, dtype=np.int16)[:, None]
    signal = {"d_signal": counts, "fmt": ["516"], "adc_gain": [1], "baseline": [0]}
    wfdb.wrsamp("flac", 100, ["N"], ["left force"], write_dir=str(folder), **signal)
    (channel,) = read_trial(folder / "flac.hea").channels
    return near("last sample (N)", float(channel.data[-1]), 199, 0.001)
