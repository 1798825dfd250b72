"""The C3D copy, judged by the c3d package and by ezc3d as well as by our own reader."""

import re
import tempfile
import warnings
from dataclasses import replace

import c3d
import ezc3d
import numpy as np
import pytest

from gaitlab.cli.main import main
from gaitlab.engine.loading import load_trial
from gaitlab.events.edits import move_event
from gaitlab.export import _copy, save_c3d_copy
from gaitlab.export._contents import read_contents
from gaitlab.export._names import without_name
from gaitlab.model import Edits, Event, EventKind, EventSource, Origin, Setup, Side, WriteError
from gaitlab.readers import read_trial
from gaitlab.readers.c3d.layout import read_layout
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
def test_another_reader_finds_the_same_samples_and_residuals(data, target, name):
    source = data / "c3d" / name
    save_c3d_copy(source, load_trial(source), target)
    for found, wanted in zip(frames_of(target), frames_of(source), strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-5, atol=1e-6)


def test_every_public_file_is_copied_without_its_name(data, target):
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


def test_an_edit_after_a_swap_of_sides_stays_with_its_markers(source, target):
    swapped = Edits(swap_sides=True)
    contact = next(one for one in load_trial(source, Setup(edits=swapped)).events if one.kind is EventKind.CONTACT)
    edits = move_event(swapped, contact, contact.time_s + 0.03)
    save_c3d_copy(source, load_trial(source, Setup(edits=edits)), target)
    first_s = read_trial(target).event_times(EventKind.CONTACT, contact.side.other)[0]
    assert first_s == pytest.approx(contact.time_s + 0.03, abs=1e-4)


def test_more_events_than_one_parameter_holds_are_all_kept(data, target):
    source = data / "systems/slow-treadmill.c3d"
    events = tuple(Event(EventKind.CONTACT, Side.LEFT, 0.06 * number, Origin.EDITED) for number in range(300))
    save_c3d_copy(source, replace(read_trial(source), events=events), target)
    assert len(read_trial(target).events) == 300


def test_a_copy_that_lost_something_is_refused(monkeypatch, source, target):
    write = _copy.c3d_bytes
    monkeypatch.setattr(_copy, "c3d_bytes", lambda one: write(replace(one, analogs=0 * one.analogs)))
    target.write_text("kept")
    with pytest.raises(WriteError, match="differs in the analog channels"):
        save_c3d_copy(source, load_trial(source), target)
    assert target.read_text() == "kept"


def test_nothing_is_written_but_beside_the_target(monkeypatch, source, tmp_path):
    """Whatever lies on disk while the copy is checked is what a kill would leave."""
    temporary, chosen = tmp_path / "temporary", tmp_path / "chosen"
    temporary.mkdir()
    chosen.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    on_disk = []
    monkeypatch.setattr(_copy, "losses", lambda *_: on_disk.extend(tmp_path.glob("*/*")))
    save_c3d_copy(source, read_trial(source), chosen / "copy.c3d")
    assert [path.parent for path in on_disk] == [chosen]


@pytest.mark.parametrize("name", ["c3d/HC002D06.c3d", "c3d/PlugInC3D.c3d", "c3d/Qualisys.c3d"])
def test_each_text_keeps_its_dimensions(data, target, name):
    def dimensions(path):
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            groups = [(group, members) for group, members in c3d.Reader(file).group_items() if "EVENT" not in group]
            found = {f"{group}:{key}": one for group, members in groups for key, one in members.param_items()}
            return {key: list(one.dimensions) for key, one in found.items() if one.bytes_per_element == -1}

    save_c3d_copy(data / name, read_trial(data / name), target)
    found, wanted = dimensions(target), dimensions(data / name)
    one_for_each_channel = re.compile(r"(POINT|ANALOG):(LABELS|DESCRIPTIONS)|ANALOG:UNITS")
    keys = [key for key in wanted if not one_for_each_channel.match(key)]
    assert keys and [found[key] for key in keys] == [wanted[key] for key in keys]
    if "SUBJECTS:NAMES" in wanted:
        assert found["SUBJECTS:NAMES"][1:] == [1]


@pytest.mark.parametrize("name", ["c3d/HC002D06.c3d", "c3d/many_analogs.c3d", "c3d/Kistler.c3d", "systems/theia.c3d"])
def test_ezc3d_finds_the_same_samples(data, target, name):
    save_c3d_copy(data / name, read_trial(data / name), target)
    found, wanted = (ezc3d.c3d(str(path))["data"] for path in (target, data / name))
    for kind in ("points", "analogs", "rotations"):
        if wanted[kind].size:
            np.testing.assert_allclose(found[kind], wanted[kind], rtol=1e-5, atol=1e-6)


def test_an_anonymous_copy_has_the_body_but_no_id_or_diagnosis(data, target):
    source = data / "misleading/person-as-text.c3d"
    save_c3d_copy(source, read_trial(source), target, anonymous=True)
    assert not re.search(rb"(?i)diagnos|ID_PATIENT|Example", target.read_bytes())
    assert read_trial(target).person == read_trial(source).person


def test_only_what_is_known_to_be_safe_stays():
    parameters = {
        "CLINIC:NOTE": ["left hemiplegia"],
        "POINT:COMMENT": ["left hemiplegia"],
        "PROCESSING:CASE": np.array([4711.0]),
        "SUBJECTS:HEIGHT": ["tall, like his father"],
        "SUBJECTS:PATIENT_ID": ["K-4711"],
        "SUBJECTS:AGE": ["93"],
        "TRIAL:DATE": np.array([2024, 5, 6]),
        "ANALOG:DESCRIPTIONS": ["EMG of K-4711"],
        "EVENT:DESCRIPTIONS": ["she freezes"],
        "EVENT:LABELS": ["Foot Strike", "Mrs Foot turns"],
    }
    assert without_name(parameters, ["Ann Foot"]) == {
        "ANALOG:DESCRIPTIONS": ["EMG of Anonymous"],
        "EVENT:DESCRIPTIONS": [""],
        "EVENT:LABELS": ["Foot Strike", "Mrs Anonymous turns"],
    }


@pytest.mark.parametrize(("first_frame", "frames"), [(1, 70_000), (40_000, 30_000), (1, 40_000)])
def test_frames_beyond_what_the_header_can_count(source, target, first_frame, frames):
    contents = read_contents(read_layout(source))
    points = np.random.default_rng(0).uniform(1, 2, (1, frames, 3))
    parameters = {"POINT:LABELS": ["LHEE"], "POINT:UNITS": ["m"]}
    one_marker = {"points": points, "residuals": np.zeros((1, frames)), "analogs": np.empty((0, 0))}
    target.write_bytes(_copy.c3d_bytes(replace(contents, parameters=parameters, first_frame=first_frame, **one_marker)))
    layout = read_layout(target)
    assert (layout.first_frame, layout.frames, layout.warnings) == (first_frame, frames, ())
    np.testing.assert_allclose(read_contents(layout).points, points, rtol=1e-6)


def test_the_source_and_other_formats_are_refused(source, target, tmp_path, capsys):
    before = source.read_bytes()
    assert main(["export", str(source), "-o", str(source)]) == 1
    assert source.read_bytes() == before and "the recording itself" in capsys.readouterr().err
    table = write_csv(insole_walk(10)[0], tmp_path / "insoles.csv")
    assert main(["export", str(table), "-o", str(target)]) == 1
    assert not target.exists() and "only a C3D recording" in capsys.readouterr().err
