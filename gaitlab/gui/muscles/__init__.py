"""Naming a visit's EMG channels: the table, and the offer after an import."""
