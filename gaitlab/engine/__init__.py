"""Finds plugins, prepares a visit, runs an analysis and stamps its provenance."""

from gaitlab.engine._visit import prepare_visit
from gaitlab.engine._whole_visit import visit_warnings

__all__ = ["prepare_visit", "visit_warnings"]
