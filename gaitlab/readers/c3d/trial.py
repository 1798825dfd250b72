"""From a C3D file to a trial."""

from pathlib import Path

import numpy as np

from gaitlab.messages import Message, Term
from gaitlab.model import Device, ReadError, Role, Task, Trial
from gaitlab.readers.c3d._body_model import body_model, is_from_another_model
from gaitlab.readers.c3d._segments import segment_points
from gaitlab.readers.c3d.analogs import read_analogs
from gaitlab.readers.c3d.events import read_events
from gaitlab.readers.c3d.lab import find_lab
from gaitlab.readers.c3d.layout import Layout, read_layout
from gaitlab.readers.c3d.person import read_measurements, read_person, recording_day, subject_label
from gaitlab.readers.c3d.plates import read_plates
from gaitlab.readers.c3d.points import point_channels, sort_points
from gaitlab.readers.c3d.samples import read_samples
from gaitlab.readers.files import reading

SYNTHETIC_KEY = "GAITLAB:SYNTHETIC"


def read_c3d(path: str | Path) -> Trial:
    """Raises ReadError. Nothing but the trial's name depends on what the file is called."""
    path = Path(path)
    # A damaged file can hold any float at all.
    with reading(path), np.errstate(all="ignore"):
        return _trial(read_layout(path))


def _trial(layout: Layout) -> Trial:
    samples = read_samples(layout)
    points, point_notes, point_warnings = sort_points(layout.parameters, samples.points)
    has_feet = any(point.role is Role.MARKER and point.site in ("heel", "toe") for point in points)
    from_poses = [] if has_feet else segment_points(layout)
    if from_poses:
        points += from_poses
        point_notes.append(Message("c3d.markerless"))
    markers = [(point.site, point.data) for point in points if point.role is Role.MARKER]
    lab, lab_notes, lab_warnings = find_lab(layout.parameters, markers)
    plates = read_plates(layout, samples.analogs, lab)
    channels = (*read_analogs(layout, samples.analogs, plates.outputs), *point_channels(layout, points, lab))
    if not channels:
        raise ReadError(layout.path, "none of its markers is ever seen", "Reconstruct the trial and export it again.")
    events, event_notes, event_warnings = read_events(layout, channels)
    device = Device.MARKERS if markers else Device.UNKNOWN
    person = read_person(layout.parameters)
    return Trial(
        name=layout.path.name,
        format=Term("C3D"),
        duration_s=layout.duration_s,
        channels=channels,
        plates=tuple(plates.plates),
        events=events,
        device=Device.FORCE_PLATE if plates.plates else device,
        task=Task.STATIC if layout.parameters.count("SUBJECTS:IS_STATIC") else Task.OTHER,
        person=person,
        clock_offset_s=layout.clock_offset_s,
        synthetic=SYNTHETIC_KEY in layout.parameters.entries,
        warnings=(*layout.warnings, *point_warnings, *lab_warnings, *plates.warnings, *event_warnings),
        notes=(*lab_notes, *plates.notes, *point_notes, *event_notes),
        subject_label=subject_label(layout.parameters),
        recorded_on=recording_day(layout.parameters),
        body_model=body_model(channels, is_from_another_model(layout.parameters)),
        mass_in_file_kg=person.mass_kg,
        measurements_mm=read_measurements(layout.parameters),
        movie_delays_s=_movie_delays_s(layout),
        movie_ids=tuple(layout.parameters.texts("POINT:MOVIE_ID")),
    )


def _movie_delays_s(layout: Layout) -> tuple[float, ...]:
    """Nexus writes one for each video camera, in the order of their ids. Older programs write one, and no id."""
    delays_s = np.nan_to_num(layout.parameters.numbers("POINT:MOVIE_DELAY"), posinf=0.0, neginf=0.0)
    return tuple(delays_s.round(6).tolist())
