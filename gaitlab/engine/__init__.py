"""Finds plugins, prepares a visit, runs an analysis and stamps its provenance."""

from gaitlab.engine._visit import prepare_visit

__all__ = ["prepare_visit"]
