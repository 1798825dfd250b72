"""Markers that were frozen or mislabelled for part of a recording."""

from gaitlab.model import Trial


def repaired_markers(trial: Trial) -> Trial:
    """The trial with the markers that events and the body model are to use."""
    return trial
