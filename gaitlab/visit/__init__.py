"""What a visit says: which trials pool, the rows, change since earlier visits, and the reading of it all."""

from gaitlab.visit._reading import VisitReading, read_visit

__all__ = ["VisitReading", "read_visit"]
