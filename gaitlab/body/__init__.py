"""The body model: joint angles, moments and powers from the markers."""

from gaitlab.body._stage import with_joints

__all__ = ["with_joints"]
