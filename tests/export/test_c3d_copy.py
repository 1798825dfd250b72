"""The C3D copy, judged by the c3d package and by ezc3d as well as by our own reader."""

import os
import re
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import c3d
import ezc3d
import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.engine.loading import load_trial
from gaitlab.events.edits import move_event
from gaitlab.export import _copy, _writing, save_c3d_copy
from gaitlab.export._names import without_name
from gaitlab.model import Edits, Event, EventKind, EventSource, Origin, Setup, Side, WriteError
from gaitlab.readers import read_trial
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.overground import write_overground
from gaitlab.synthetic.walk import insole_walk


@pytest.fixture
def source(tmp_path):
    write_overground(tmp_path / "walk.c3d")
    return tmp_path / "walk.c3d"


@pytest.fixture
def target(tmp_path):
    return tmp_path / "copy.c3d"


@pytest.fixture
def in_this_process(monkeypatch, tmp_path):
    """Starting a process for each of many files would take a minute."""
    monkeypatch.chdir(tmp_path)

    def write_in(folder, contents):
        _writing._write(folder, contents)
        os.chdir(tmp_path)
        _writing._mend(folder / "copy.c3d", contents)
        return folder / "copy.c3d"

    monkeypatch.setattr(_copy, "write_in", write_in)


def frames_of(path):
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [np.array(part) for part in zip(*c3d.Reader(file).read_frames(), strict=True)]


def test_the_command_writes_the_events_of_the_chosen_source_on_the_files_clock(data, target):
    source = data / "c3d/PiG_Motion-FlatFoot-Full.c3d"
    before = source.read_bytes()
    assert main(["export", str(source), "-o", str(target), "--source", "markers"]) == 0
    assert source.read_bytes() == before
    trial = load_trial(source, Setup(event_source=EventSource.MARKERS))
    group = ezc3d.c3d(str(target))["parameters"]["EVENT"]
    names = list(zip(group["CONTEXTS"]["value"], group["LABELS"]["value"], strict=True))
    times_s = group["TIMES"]["value"][1][[name == ("Left", "Foot Strike") for name in names]]
    wanted_s = np.add(trial.event_times(EventKind.CONTACT, Side.LEFT), trial.clock_offset_s)
    assert trial.clock_offset_s > 1 and times_s == pytest.approx(wanted_s, abs=1e-4)


@pytest.mark.parametrize("name", ["561xxa01_anonym.C3D", "encodings/sgi_int.c3d", "type-4a.c3d", "Qualisys.c3d"])
def test_another_reader_finds_the_same_samples_and_residuals(in_this_process, data, target, name):
    source = data / "c3d" / name
    save_c3d_copy(source, load_trial(source), target)
    for found, wanted in zip(frames_of(target), frames_of(source), strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-5, atol=1e-6)


def test_every_public_file_is_copied_without_its_name(in_this_process, data, target):
    sources = [path for path in data.rglob("*") if path.suffix.lower() == ".c3d"]
    assert len(sources) > 40
    for source in sources:
        trial = read_trial(source)
        save_c3d_copy(source, trial, target, anonymous=True)
        if trial.subject_label:
            as_a_word = re.escape(trial.subject_label.encode()) + rb"(?![a-z])"
            assert not re.search(as_a_word, target.read_bytes(), re.IGNORECASE), source.name


def test_the_name_goes_from_wherever_it_stands_and_other_words_stay():
    parameters = {
        "SUBJECTS:NAMES": ["Mark Power"],
        "POINT:LABELS": ["Mark Power:LHEE", "Mark Power:LAnklePower", "MP_RHEE"],
        "POINT:TYPE_GROUPS": ["POWER"],
        "POINT:DESCRIPTIONS": ["Marker", "MarkPower_walk01", "file R-1234"],
        "PROCESSING_MARK_POWER:BODYMASS": np.array([70.0]),
        "SUBJECT:DOB": np.array([1, 2, 1950]),
        "SUBJECT:ADDRESS": ["1 Street"],
        "MANUFACTURER:ORIGINAL_FILENAME": ["mp.mvn"],
    }
    cleaned = without_name(parameters, ["R-1234"])
    assert cleaned.pop("PROCESSING_ANONYMOUS:BODYMASS") == 70
    assert cleaned == {
        "SUBJECTS:NAMES": ["Anonymous"],
        "POINT:LABELS": ["Anonymous:LHEE", "Anonymous:LAnklePower", "MP_RHEE"],
        "POINT:TYPE_GROUPS": ["POWER"],
        "POINT:DESCRIPTIONS": ["Marker", "Anonymous_walk01", "file Anonymous"],
    }


def test_an_edit_after_a_swap_of_sides_stays_with_its_markers(in_this_process, source, target):
    swapped = Edits(swap_sides=True)
    contact = next(one for one in load_trial(source, Setup(edits=swapped)).events if one.kind is EventKind.CONTACT)
    edits = move_event(swapped, contact, contact.time_s + 0.03)
    save_c3d_copy(source, load_trial(source, Setup(edits=edits)), target)
    first_s = read_trial(target).event_times(EventKind.CONTACT, contact.side.other)[0]
    assert first_s == pytest.approx(contact.time_s + 0.03, abs=1e-4)


def test_more_events_than_one_parameter_holds_are_all_kept(in_this_process, data, target):
    source = data / "systems/slow-treadmill.c3d"
    events = tuple(Event(EventKind.CONTACT, Side.LEFT, 0.06 * number, Origin.EDITED) for number in range(300))
    save_c3d_copy(source, replace(read_trial(source), events=events), target)
    assert len(read_trial(target).events) == 300


def test_a_copy_that_lost_something_is_refused(in_this_process, monkeypatch, source, target):
    write = _writing._write
    monkeypatch.setattr(_writing, "_write", lambda folder, one: write(folder, replace(one, analogs=0 * one.analogs)))
    target.write_text("kept")
    with pytest.raises(WriteError, match="differs in the analog channels"):
        save_c3d_copy(source, load_trial(source), target)
    assert target.read_text() == "kept"


def test_a_crash_of_the_writer_is_a_message(monkeypatch, source, target):
    submit = ProcessPoolExecutor.submit
    monkeypatch.setattr(ProcessPoolExecutor, "submit", lambda pool, *_: submit(pool, os._exit, 1))
    with pytest.raises(WriteError, match="Nothing was saved"):
        save_c3d_copy(source, load_trial(source), target)
    assert not target.exists()


def test_the_source_and_other_formats_are_refused(source, target, tmp_path, capsys):
    before = source.read_bytes()
    assert main(["export", str(source), "-o", str(source)]) == 1
    assert source.read_bytes() == before and "the recording itself" in capsys.readouterr().err
    table = write_csv(insole_walk(10)[0], tmp_path / "insoles.csv")
    assert main(["export", str(table), "-o", str(target)]) == 1
    assert not target.exists() and "only a C3D recording" in capsys.readouterr().err
