"""Evenly sampled signals. Time is in seconds from the file's first sample; a missing sample is NaN."""

from dataclasses import dataclass

import numpy as np

from gaitlab.model.arrays import Array, freeze_fields
from gaitlab.model.kinds import Role, Side


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal: ``data`` of shape (n,) or (n, 3), sampled at ``rate_hz`` from ``start_s`` on.

    ``name`` is the file's. ``role`` says what it measures, and ``side`` on which side of the body. Its ``unit`` is the
    one that ``Role`` gives if it is ``calibrated``.
    ``site`` is the muscle, joint or landmark in plain lower-case words without the side ("soleus", "knee", "heel").
    ``plate`` is the number of the force plate that the channel belongs to. ``sign_changed`` marks a foot's force that
    the file holds as negative under load, and the reader turned over. ``fault`` says why samples that the file has
    were made NaN.
    """

    name: str
    role: Role
    unit: str
    rate_hz: float
    data: Array
    side: Side | None = None
    calibrated: bool = True
    site: str = ""
    plate: int | None = None
    start_s: float = 0.0
    sign_changed: bool = False
    fault: str = ""

    def __post_init__(self) -> None:
        freeze_fields(self, "data")

    @property
    def times_s(self) -> Array:
        return self.start_s + np.arange(len(self.data)) / self.rate_hz

    @property
    def end_s(self) -> float:
        return self.start_s + len(self.data) / self.rate_hz


@dataclass(frozen=True, eq=False)
class ForcePlate:
    """One plate or balance board, in lab axes: right-handed, z up. A component that the file lacks is all NaN.

    It is sampled at ``rate_hz`` from ``start_s`` on. ``number`` counts from 1, and ``side`` is the foot that it is
    meant for, as with a treadmill's belt.
    ``force`` (n, 3) is the ground's reaction on the person in N, so z is positive under load. ``moment`` (n, 3) is
    that reaction's moment in N.m about ``centre``, the middle of the plate's top surface, which makes the centre
    of pressure ``centre[:2] + (-My, Mx) / Fz``. ``cop`` (n, 2), in m, is there only when the file gives it.
    ``corners`` (4, 3) and ``centre`` (3,) are None when the file does not say where the plate lies; positions are
    then relative to the plate. ``forward`` is "+x", "-x", "+y" or "-y" if the format fixes where the person faces.
    """

    number: int
    rate_hz: float
    force: Array
    moment: Array | None = None
    cop: Array | None = None
    centre: Array | None = None
    corners: Array | None = None
    side: Side | None = None
    forward: str | None = None
    start_s: float = 0.0

    def __post_init__(self) -> None:
        freeze_fields(self, "force", "moment", "cop", "centre", "corners")

    @property
    def times_s(self) -> Array:
        return self.start_s + np.arange(len(self.force)) / self.rate_hz

    def centre_of_pressure(self) -> Array:
        """The (n, 2) centre of pressure in m: the file's own, or else from the moments. NaN where it is not known.

        It is mostly noise under a small load, so keep only the samples that are loaded enough for the purpose.
        """
        if self.cop is not None and np.isfinite(self.cop).any():
            return self.cop
        return self.cop_from_moments()

    def cop_from_moments(self) -> Array:
        """The centre of pressure that the moments give, whether or not the file has its own."""
        load_n = self.force[:, 2:]
        return self.cop_times_load() / np.where(load_n > 0, load_n, np.nan)

    def cop_times_load(self) -> Array:
        """``cop_from_moments`` before the division, in N.m. In this form it can be filtered, and added over plates."""
        if self.moment is None:
            return np.full((len(self.force), 2), np.nan)
        centre_m = np.zeros(2) if self.centre is None else self.centre[:2]
        about_centre = np.column_stack([-self.moment[:, 1], self.moment[:, 0]])
        return centre_m * self.force[:, 2:] + about_centre
