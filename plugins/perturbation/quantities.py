"""What the perturbation analysis reports."""

from gaitlab.api import MeasureKind, Quantity, Worse, posture

ONSET = Quantity(
    "onset_time",
    "Onset",
    "s",
    "When the first perturbation begins, from the start of the recording.",
    decimals=3,
    worse=Worse.NONE,
    kind=MeasureKind.RECORDING,
)
COUNT = Quantity(
    "perturbation_count",
    "Perturbations",
    "",
    "How many perturbations a trial holds.",
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.COUNT,
)
PEAK = Quantity(
    "peak_displacement",
    "Peak displacement",
    "cm",
    "The farthest that the centre of pressure gets from where it was, in the second after the onset. It depends on "
    "how hard the push was, so compare only like pushes.",
    main=True,
    decimals=1,
    worse=Worse.HIGHER,
)
TO_PEAK = Quantity(
    "time_to_peak", "Time to peak", "ms", "The time from the onset to the peak displacement.", main=True, decimals=0
)
BEFORE = posture.phase_quantities(
    "anticipatory", "Anticipatory", "Taken over the 250 ms before the onset.", main=("path_length",)
)
AFTER = posture.phase_quantities(
    "compensatory", "Compensatory", "Taken over the 250 ms after the onset.", main=("path_length",)
)
OF_THE_PLATE = (PEAK, TO_PEAK, *BEFORE, *AFTER)
QUANTITIES = (ONSET, COUNT, *OF_THE_PLATE)
