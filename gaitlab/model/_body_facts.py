"""Limits that follow from how people stand and walk, each in one place."""

ADULT_FROM_YEARS = 18  # our choice: the age from which a person counts as fully grown
MIN_SWING_S = 0.1  # our choice: a foot that is unloaded for less has not taken a step
MIN_LOAD_FOR_COP_N = 100.0  # our choice: under a smaller load a plate's centre of pressure is too noisy to go by
MIN_KNEE_FLEXION_DEG = -40.0  # our choice: a knee that seems to bend further backwards counts flexion as negative
