"""What the muscle model reports."""

from gaitlab.api import MeasureKind, Quantity, Worse

# The scores judge the model, not the person, so neither direction is worse.
RMS = Quantity(
    "rms_error",
    "Network RMS error",
    "",
    "How far the network's prediction lies from the measured envelope on data that it never saw. The envelope runs "
    "from 0 to 1, and lower is better.",
    decimals=3,
    worse=Worse.NONE,
)
CORRELATION = Quantity(
    "correlation",
    "Network correlation",
    "",
    "How well the network's prediction rises and falls with the measured envelope on data that it never saw; 1 is "
    "perfect.",
    worse=Worse.NONE,
)
LINEAR_RMS = Quantity(
    "linear_rms_error",
    "Linear RMS error",
    "",
    "The same error for a plain linear model. The network adds something only where its error is lower.",
    decimals=3,
    worse=Worse.NONE,
)
LINEAR_CORRELATION = Quantity(
    "linear_correlation", "Linear correlation", "", "The same correlation for a linear model.", worse=Worse.NONE
)
DURATION = Quantity(
    "data_duration",
    "Data used",
    "s",
    "For how long the EMG and the movement were both known.",
    decimals=1,
    worse=Worse.NONE,
    kind=MeasureKind.DURATION,
)
SCORES = (RMS, CORRELATION, LINEAR_RMS, LINEAR_CORRELATION)
