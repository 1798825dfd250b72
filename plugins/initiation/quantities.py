"""What the gait initiation analysis reports."""

from dataclasses import dataclass, replace
from itertools import product

from gaitlab.api import Depends, MeasureKind, Quantity, Worse, posture


@dataclass(frozen=True)
class Moment:
    """A time that the user can drag. Projects store the edit under ``mark_key``, so that must never change."""

    mark_key: str
    quantity: Quantity


def _clock_time(key: str, label: str, meaning: str) -> Quantity:
    return Quantity(key, label, "s", meaning, decimals=3, worse=Worse.NONE, kind=MeasureKind.RECORDING)


ONSET = _clock_time(
    "onset_time", "Onset", "When the centre of pressure starts its anticipatory shift, from the start of the recording."
)
HEEL_OFF = _clock_time(
    "heel_off_time",
    "Heel-off",
    "When the anticipatory shift reaches its extreme, which is taken as the stepping heel lifting.",
)
TOE_OFF = _clock_time(
    "toe_off_time",
    "Toe-off",
    "When the centre of pressure has arrived under the stance foot, which is taken as the stepping foot leaving.",
)
AT_ONSET = Moment("Onset", ONSET)
AT_HEEL_OFF = Moment("Heel-off", HEEL_OFF)
AT_TOE_OFF = Moment("Toe-off", TOE_OFF)
MOMENTS = (AT_ONSET, AT_HEEL_OFF, AT_TOE_OFF)

BACKWARD = Quantity(
    "displacement_ap",
    "Backward shift",
    "cm",
    "How far the centre of pressure moves back from onset to heel-off. This shift tips the body forward.",
    main=True,
    decimals=1,
    worse=Worse.LOWER,  # Chen 2019, chapter 5: smaller in Parkinson's disease
    depends_on=(Depends.FACING,),
)
SIDEWAYS = Quantity(
    "displacement_ml",
    "Sideways shift",
    "cm",
    "How far the centre of pressure moves towards the stepping foot from onset to heel-off. This shift sends the "
    "body over the stance foot.",
    main=True,
    decimals=1,
    worse=Worse.LOWER,  # Chen 2019, chapter 5: smaller in Parkinson's disease
    depends_on=(Depends.FACING,),
)
PEAK_SPEED = Quantity(
    "shift_peak_speed",
    "Peak speed of the shift",
    "cm/s",
    "How fast the anticipatory shift is at most.",
    decimals=1,
    worse=Worse.LOWER,
)
ANTICIPATION = Quantity(
    "anticipation_duration",
    "Anticipation phase",
    "ms",
    "The time from onset to heel-off, in which the step is prepared.",
    main=True,
    decimals=0,
)
UNLOADING = Quantity(
    "unloading_duration",
    "Unloading phase",
    "ms",
    "The time from heel-off to toe-off, in which the weight passes to the stance foot.",
    main=True,
    decimals=0,
)
STEPPING = Quantity(
    "stepping_duration",
    "Stepping phase",
    "ms",
    "The time from toe-off until the weight has left the plate: the swing, and the move onto the leading foot.",
    decimals=0,
)
SWING_SIDE = Quantity(
    "swing_side",
    "Starts with this foot",
    "% of trials",
    "The share of the trials in which this foot takes the first step. In one trial it is 100 or 0.",
    decimals=0,
    worse=Worse.NONE,
    depends_on=(Depends.FACING,),
)

AXES = {"ap": "front to back", "ml": "side to side"}
METHOD_NAMES = {
    "displacement": "displacement past 3 SD",
    "velocity": "velocity past 3 SD",
    "peak_velocity": "10% of peak velocity",
    "velocity_2sd": "velocity past 2 SD",
}
_IN_THE_THESIS = {
    "displacement": "method 1",
    "velocity": "method 2",
    "peak_velocity": "method 3",
    "velocity_2sd": "the rule in chapter 6",
}
_COMPARED_IN_CHAPTER_5 = ("displacement", "velocity", "peak_velocity")


def _onset_by(method: str, axis: str) -> Quantity:
    onset = _clock_time(
        f"onset_{method}_{axis}",
        f"Onset by {METHOD_NAMES[method]}, {AXES[axis]}",
        f"The onset by {_IN_THE_THESIS[method]} of the thesis, for comparison. Sway can set it off early.",
    )
    return replace(onset, depends_on=(Depends.FACING,), supplementary=True)


def _displacement_by(method: str, axis: str) -> Quantity:
    return Quantity(
        f"displacement_by_{method}_{axis}",
        f"Shift from {METHOD_NAMES[method]}, {AXES[axis]}",
        "cm",
        f"How far the centre of pressure moves from the onset by {_IN_THE_THESIS[method]} of the thesis to heel-off.",
        worse=Worse.LOWER,
        depends_on=(Depends.FACING,),
        supplementary=True,
    )


# By (method, axis).
ONSET_BY = {pair: _onset_by(*pair) for pair in product(METHOD_NAMES, AXES)}
DISPLACEMENT_BY = {pair: _displacement_by(*pair) for pair in product(_COMPARED_IN_CHAPTER_5, AXES)}

BEFORE = posture.phase_quantities("before", "Before onset", "Taken over the 250 ms before the onset.")
DURING = posture.phase_quantities("shift", "Onset to heel-off", "Taken from onset to heel-off, rescaled to 250 ms.")

CLOCK_TIMES = (ONSET, HEEL_OFF, TOE_OFF, *ONSET_BY.values())
QUANTITIES = (
    BACKWARD,
    SIDEWAYS,
    ANTICIPATION,
    UNLOADING,
    STEPPING,
    PEAK_SPEED,
    SWING_SIDE,
    *CLOCK_TIMES,
    *DISPLACEMENT_BY.values(),
    *BEFORE,
    *DURING,
)
