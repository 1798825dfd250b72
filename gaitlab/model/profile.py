"""A lab's saved answer to "what are this table's columns?"."""

from dataclasses import dataclass, replace

from gaitlab.model.kinds import Role, Side


@dataclass(frozen=True)
class ColumnMapping:
    """One column. ``role`` None leaves it out; ``unit`` is the unit as the file has it."""

    name: str
    role: Role | None
    unit: str = ""
    side: Side | None = None
    site: str = ""
    plate: int | None = None


@dataclass(frozen=True)
class Profile:
    """The columns in file order, and either the time column (counted from 0) or a rate.

    ``signature`` describes the layout that the profile was made for, so that it is recognised next time.
    ``counts_per_g`` and ``counts_per_deg_s`` are the sensitivities of inertial sensors that write raw counts.
    """

    name: str
    columns: tuple[ColumnMapping, ...]
    time_column: int | None = None
    time_unit: str = "s"
    rate_hz: float | None = None
    signature: str = ""
    counts_per_g: float | None = None
    counts_per_deg_s: float | None = None

    @property
    def signals(self) -> tuple[ColumnMapping, ...]:
        """The columns, with no role for the time column whatever it was given."""
        return tuple(
            replace(column, role=None) if index == self.time_column else column
            for index, column in enumerate(self.columns)
        )
