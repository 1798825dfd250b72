"""Walking from inertial sensors on the feet: their axes, the events, each stride's length and the turns."""

from gaitlab.inertial._walk import WornWalk, worn_walk

__all__ = ["WornWalk", "worn_walk"]
