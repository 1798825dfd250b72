"""A copy of a C3D recording with the events that GaitLab uses, for the lab's other programs."""

from gaitlab.export._copy import save_c3d_copy

__all__ = ["save_c3d_copy"]
