"""Generated freezes: a walk is held still in a double support, where its feet may tremble."""

from dataclasses import replace

import numpy as np

from gaitlab.model import EventKind, Role, Side

TREMBLE_HZ = 5.0


def frozen(trial, events, after_s, duration_s, tremble=0.0):
    """The trial as a reader would give it, and the freeze's start.

    ``tremble`` is the share of its load that a foot loses in each beat; a marker then moves by 1 cm times that.
    """
    contact = next(event for event in events if event.kind is EventKind.CONTACT and event.time_s > after_s)
    start_s = contact.time_s + 0.06
    channels = []
    for channel in trial.channels:
        if channel.role not in (Role.VERTICAL_FORCE, Role.MARKER):
            continue
        at = round(start_s * channel.rate_hz)
        beats = np.sin(2 * np.pi * TREMBLE_HZ * np.arange(round(duration_s * channel.rate_hz)) / channel.rate_hz)
        beats *= 1 if channel.side is Side.LEFT else -1
        if channel.role is Role.MARKER:
            held = channel.data[at] + 0.01 * tremble * beats[:, None]
        else:
            held = channel.data[at] * np.maximum(1 + tremble * beats, 0)
        channels.append(replace(channel, data=np.concatenate([channel.data[:at], held, channel.data[at:]])))
    longer_s = trial.duration_s + duration_s
    return replace(trial, channels=tuple(channels), plates=(), events=(), duration_s=longer_s), start_s
