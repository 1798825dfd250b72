"""What the standing balance analysis reports."""

from gaitlab.api import MeasureKind, Quantity, Worse, posture

DURATION = Quantity(
    "analysed_duration",
    "Time analysed",
    "s",
    "The time spent standing that the measures cover. Compare only stands of about the same length.",
    decimals=1,
    worse=Worse.NONE,
    kind=MeasureKind.DURATION,
)
ENTROPY_RATE = Quantity(
    "entropy_rate",
    "Rate used for entropy",
    "Hz",
    "The sway is resampled to this rate for approximate entropy, so that devices agree.",
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.RECORDING,
    supplementary=True,
)
WEIGHT_SHARE = Quantity(
    "weight_share",
    "Share of body weight",
    "%",
    "How much of the weight this foot carries, when each foot is on its own plate.",
    main=True,
    decimals=1,
)
# By the key of the measure whose ratio it is.
ROMBERG = {
    "mean_velocity": Quantity(
        "romberg_ratio",
        "Romberg ratio, velocity",
        "",
        "Sway velocity with the eyes closed over that with the eyes open. Above 1, balance leans on vision.",
        main=True,
        worse=Worse.HIGHER,
    ),
    "ellipse_area": Quantity(
        "romberg_ratio_area",
        "Romberg ratio, area",
        "",
        "Sway area with the eyes closed over that with the eyes open. It varies more between trials than velocity.",
        worse=Worse.HIGHER,
    ),
}
QUANTITIES = (*posture.SWAY_QUANTITIES, WEIGHT_SHARE, *ROMBERG.values(), DURATION, ENTROPY_RATE)
