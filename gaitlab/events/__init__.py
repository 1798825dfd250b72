"""Gait events from force, foot switches and markers; strides and their quality; the task of a trial.

A visit's walks go through three steps: ``repaired_markers`` and ``walk_evidence`` for each, and then ``checked_walk``
for each with the evidence of all.
"""

from gaitlab.events._marker_repair import repaired_markers
from gaitlab.events._visit import WalkEvidence, walk_evidence
from gaitlab.events.plausibility import checked_walk

VERSION = 2  # raise it whenever a change can move an event or leave out another stride

__all__ = ["VERSION", "WalkEvidence", "checked_walk", "repaired_markers", "walk_evidence"]
