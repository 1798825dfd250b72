"""Ways to break a sound recording at a random place. Each takes the trial and a NumPy generator."""

from dataclasses import replace

import numpy as np
import scipy

from gaitlab.events.foot_paths import find_feet
from gaitlab.events.marker_events import marker_events
from gaitlab.events.plate_forces import foot_forces
from gaitlab.events.strides import times_of
from gaitlab.model import FEET, EventKind, Role

LEG = ("knee", "ankle", "heel", "toe", "foot")


def with_paths(trial, paths):
    return replace(
        trial, channels=tuple(replace(one, data=paths[one]) if one in paths else one for one in trial.channels)
    )


def markers(trial, side, sites):
    return [marker for site in sites for marker in trial.find(Role.MARKER, side, site)]


def _frame(trial, rng):
    frames = len(trial.find(Role.MARKER)[0].data)
    return int(rng.integers(0.1 * frames, 0.9 * frames))


def _frames(trial, seconds):
    return round(seconds * trial.find(Role.MARKER)[0].rate_hz)


def stick(trial, rng):
    """A light load beside the foot, or ahead of it, that comes before the foot or stays after it."""
    hits = [
        (side, hit) for side, own in foot_forces(trial).clean.items() for hit in own if hit.plate.moment is not None
    ]
    if not hits:
        return trial
    side, hit = hits[rng.integers(len(hits))]
    plate, foot = hit.plate, find_feet(trial)[side]
    rear, front = (
        foot.at(path, np.array([hit.start_s + 0.4 * hit.duration_s]))[0, :2] for path in (foot.rear, foot.front)
    )
    along = (front - rear) / np.linalg.norm(front - rear)
    across = rng.choice([-1, 1]) * np.array([-along[1], along[0]])
    place = (rear + front) / 2 + rng.uniform(0.13, 0.25) * across + rng.uniform(-0.1, 0.2) * along
    beyond_s, middle_s = rng.uniform(0.04, 0.3), hit.start_s + hit.duration_s / 2
    start_s, end_s = (hit.start_s - beyond_s, middle_s) if rng.random() < 0.5 else (middle_s, hit.end_s + beyond_s)
    load_n = rng.uniform(50, 160) * np.clip(np.minimum(plate.times_s - start_s, end_s - plate.times_s) / 0.04, 0, 1)
    arm = place - plate.centre[:2]
    force = plate.force + np.outer(load_n, [0, 0, 1])
    moment = plate.moment + np.outer(load_n, [arm[1], -arm[0], 0])
    loaded = replace(plate, force=force, moment=moment, cop=None)
    return replace(trial, plates=tuple(loaded if one is plate else one for one in trial.plates))


def held_values(trial, rng):
    sites = [LEG, ("heel",), ("toe",), ("heel", "toe")][rng.integers(4)]
    first = _frame(trial, rng)
    stop = first + _frames(trial, rng.uniform(0.05, 0.5))
    paths = {}
    for marker in markers(trial, FEET[rng.integers(2)], sites):
        paths[marker] = marker.data.copy()
        paths[marker][first:stop] = marker.data[first - 1]
    return with_paths(trial, paths)


def _exchanged(trial, pairs, rng):
    """From a frame on, up to it, or for a while; in half of the cases the change falls in a gap."""
    at = _frame(trial, rng)
    wrong = [slice(at, None), slice(0, at), slice(at, at + _frames(trial, rng.uniform(0.1, 1.0)))][rng.integers(3)]
    hidden = slice(at, at + _frames(trial, rng.uniform(0.02, 0.25) * rng.integers(2)))
    paths = {}
    for pair in pairs:
        for one, other in (pair, pair[::-1]):
            paths[one] = one.data.copy()
            paths[one][wrong] = other.data[wrong]
            paths[one][hidden] = np.nan
    return with_paths(trial, paths)


def legs_exchanged(trial, rng):
    pairs = [
        tuple(trial.find(Role.MARKER, side, site)[0] for side in FEET)
        for site in LEG
        if all(markers(trial, side, [site]) for side in FEET)
    ]
    return _exchanged(trial, pairs, rng)


def heel_and_toe_exchanged(trial, rng):
    side = FEET[rng.integers(2)]
    return _exchanged(trial, [(markers(trial, side, ["heel", "ankle"])[0], markers(trial, side, ["toe"])[0])], rng)


def _cut(trial, frames):
    rate_hz = trial.find(Role.MARKER)[0].rate_hz
    paths = {one: one.data[: round(frames * one.rate_hz / rate_hz)] for one in trial.channels}
    return replace(with_paths(trial, paths), plates=(), duration_s=frames / rate_hz)


def smoothed_end(trial, rng):
    """Cut anywhere, and filtered as by a program that pads the end with the last value or with its mirror image."""
    cut = _cut(trial, int(len(trial.find(Role.MARKER)[0].data) * rng.uniform(0.6, 0.95)))
    mode, count = ("edge", "reflect")[rng.integers(2)], _frames(trial, 0.3)
    paths = {}
    for marker in cut.find(Role.MARKER):
        end = marker.data[-2 * count :]
        sections = scipy.signal.butter(2, 6, fs=marker.rate_hz, output="sos")
        smooth = scipy.signal.sosfiltfilt(sections, np.pad(end, ((0, count), (0, 0)), mode), axis=0)[count:-count]
        blend = np.clip(np.linspace(0, 2, count), 0, 1)[:, None]
        paths[marker] = np.vstack([marker.data[:-count], blend * smooth + (1 - blend) * end[count:]])
    return with_paths(cut, paths)


def closing_step(trial, rng, side=None):
    """The last swing of one foot goes about half as far, and the recording ends soon after it."""
    side = side or FEET[rng.integers(2)]
    events = marker_events(trial)
    contact_s = times_of(events, EventKind.CONTACT, side)[-1]
    off_s = max(time_s for time_s in times_of(events, EventKind.OFF, side) if time_s < contact_s)
    first, share = _frames(trial, off_s), rng.uniform(0.35, 0.6)
    paths = {}
    for marker in markers(trial, side, LEG):
        paths[marker] = marker.data.copy()
        toe = markers(trial, side, ["toe"])[0].data
        paths[marker][first:, :2] -= (1 - share) * (toe[first:, :2] - toe[first, :2])
    return _cut(with_paths(trial, paths), min(_frames(trial, contact_s + 0.1), len(toe)))


TO_MARKERS = (held_values, legs_exchanged, heel_and_toe_exchanged, smoothed_end, closing_step)
