"""One trial from its marker, force, angle and analog files: on one clock, and with the plates in the markers' axes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitlab.dsp.resampling import sample_at
from gaitlab.messages import Gravity, Message, Term
from gaitlab.model import Array, BodyModel, Channel, Device, ForcePlate, Role, Trial
from gaitlab.model._body_facts import MIN_LOAD_FOR_COP_N
from gaitlab.readers.channels import of_plate
from gaitlab.readers.text.markers import FOOT_SITES
from gaitlab.readers.text.plates import Axes

# These limits are our choice.
_SAME_LENGTH_S = 0.025  # files that differ by less are equally long
_UNDER_A_FOOT_M = 0.2  # from the centre of pressure to the nearest foot marker
_COMPARED_SAMPLES = 200  # of each plate
# Each file is upright once it is read, so their axes can differ only by a turn about the vertical.
_TURNS = {
    0: Axes(),
    90: Axes((1, 0, 2), (-1, 1, 1)),
    180: Axes((0, 1, 2), (-1, -1, 1)),
    270: Axes((1, 0, 2), (1, -1, 1)),
}


def on_clock_of(trial: Trial, part: Trial) -> Trial | None:
    """The part with its times as the trial's clock reads them; None if the two have no time in common."""
    lead_s = part.clock_offset_s - trial.clock_offset_s
    same_length = abs(part.duration_s - trial.duration_s) < _SAME_LENGTH_S
    one_restarts = min(abs(part.clock_offset_s), abs(trial.clock_offset_s)) < _SAME_LENGTH_S
    if same_length and one_restarts and abs(lead_s) > _SAME_LENGTH_S:
        # A cropped trial, of which one export counts from the crop and the other from the start of the capture.
        doubt = Message("readers.parts_start_apart", lead_s=abs(lead_s))
        return replace(part, clock_offset_s=trial.clock_offset_s, warnings=(*part.warnings, doubt))
    overlaps = -part.duration_s < lead_s < trial.duration_s
    return part if overlaps else None


def join(parts: Sequence[Trial]) -> Trial:
    """The parts' signals, with time counted from the earliest sample of any. The first part's plates count."""
    offset_s = min(part.clock_offset_s for part in parts)
    channels: list[Channel] = []
    plates: list[ForcePlate] = []
    warnings: list[str] = []
    notes: list[str] = []
    for part in parts:
        delay_s = part.clock_offset_s - offset_s
        # A file of angles may repeat the forces from which they were computed.
        own = [channel for channel in part.channels if not (plates and of_plate(channel))]
        taken = {channel.name for channel in channels}
        for channel in own:
            name = f"{channel.name} (2)" if channel.name in taken else channel.name
            channels.append(replace(channel, name=name, start_s=channel.start_s + delay_s))
        if not plates:
            plates = [replace(plate, start_s=plate.start_s + delay_s) for plate in part.plates]
        warnings += part.warnings
        notes += part.notes
    from_other_model = any(part.body_model is BodyModel.OTHER for part in parts)
    trial = Trial(
        name="",
        format=Term(" with ".join(dict.fromkeys(part.format for part in parts))),
        duration_s=max(channel.end_s for channel in channels),
        channels=tuple(channels),
        plates=tuple(plates),
        device=Device.FORCE_PLATE if plates else parts[0].device,
        clock_offset_s=offset_s,
        body_model=BodyModel.OTHER if from_other_model else BodyModel.UNKNOWN,
        synthetic=any(part.synthetic for part in parts),
        warnings=tuple(dict.fromkeys(warnings)),
        notes=tuple(dict.fromkeys(notes)),
    )
    return _with_plates_under_feet(trial)


def _with_plates_under_feet(trial: Trial) -> Trial:
    """Turn the plates so that their loads lie under the feet. That they can be also shows that the files match."""
    feet = [marker for marker in trial.find(Role.MARKER) if marker.site in FOOT_SITES]
    distances_m = {}
    for angle_deg, turn in _TURNS.items():
        if (distance_m := _distance_to_feet_m(trial.plates, turn, feet)) is not None:
            distances_m[angle_deg] = distance_m
    if not distances_m:
        return trial
    fitting = [angle_deg for angle_deg, distance_m in distances_m.items() if distance_m < _UNDER_A_FOOT_M]
    if not fitting:
        doubt = Message("readers.loads_far_from_feet", gravity=Gravity.GRAVE, distance_m=distances_m[0])
        return replace(trial, warnings=(*trial.warnings, doubt))
    # Someone who stands near the origin fits any turn, so the files' own axes are kept if they fit.
    angle_deg = 0 if 0 in fitting else min(fitting, key=lambda angle_deg: distances_m[angle_deg])
    notes = trial.notes
    if angle_deg:
        notes += (Message("readers.plates_turned", angle_deg=angle_deg),)
    return replace(trial, plates=tuple(_in_the_lab(plate, _TURNS[angle_deg]) for plate in trial.plates), notes=notes)


def _distance_to_feet_m(plates: Sequence[ForcePlate], turn: Axes, feet: Sequence[Channel]) -> float | None:
    """The median distance from a firm load to the nearest foot marker; None if they are never seen together."""
    distances_m: list[float] = []
    for plate in plates:
        if plate.cop is None or not feet:
            continue
        firm = np.flatnonzero(plate.force[:, 2] > MIN_LOAD_FOR_COP_N)
        firm = firm[:: len(firm) // _COMPARED_SAMPLES + 1]
        load_at = _turned_points(plate.cop[firm], turn)
        nearest_m = np.full(len(firm), np.nan)
        for marker in feet:
            marker_at = sample_at(marker.times_s, marker.data[:, :2], plate.times_s[firm])
            nearest_m = np.fmin(nearest_m, np.linalg.norm(marker_at - load_at, axis=1))
        distances_m += nearest_m[np.isfinite(nearest_m)].tolist()
    return float(np.median(distances_m)) if distances_m else None


def _in_the_lab(plate: ForcePlate, turn: Axes) -> ForcePlate:
    """These formats give positions and moments about the lab's origin, which therefore serves as the centre."""
    if plate.cop is None:
        return replace(plate, force=turn.to_lab(plate.force), moment=None)
    moment = None if plate.moment is None else turn.to_lab(plate.moment)
    cop = _turned_points(plate.cop, turn)
    return replace(plate, force=turn.to_lab(plate.force), moment=moment, cop=cop, centre=np.zeros(3))


def _turned_points(points: Array, turn: Axes) -> Array:
    on_the_floor = np.pad(points, ((0, 0), (0, 1)))
    return turn.to_lab(on_the_floor)[:, :2]
