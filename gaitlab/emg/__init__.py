"""Muscle activity: envelopes, bursts, onsets and the quality of a channel."""
