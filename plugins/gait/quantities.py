"""The measures of the gait analysis, in the order in which they are shown."""

from gaitlab.api import Depends, MeasureKind, Quantity, Worse

SPEED = Quantity(
    "speed", "Walking speed", "m/s", "The distance covered in a second.", main=True, worse=Worse.LOWER, finding=True
)
CADENCE = Quantity("cadence", "Cadence", "steps/min", "Steps in a minute, two to each stride.", main=True, decimals=1)
STRIDE_LENGTH = Quantity(
    "stride_length",
    "Stride length",
    "m",
    "The distance from one contact of a foot to its next.",
    main=True,
    worse=Worse.LOWER,
)
STEP_LENGTH = Quantity(
    "step_length", "Step length", "m", "How far this foot lands in front of the other.", worse=Worse.LOWER, finding=True
)
STEP_WIDTH = Quantity(
    "step_width", "Step width", "m", "The sideways distance between the heels: the base of support.", decimals=3
)
CONTACT_PITCH = Quantity(
    "contact_pitch",
    "Foot pitch at contact",
    "°",
    "How far the toes are up as the foot lands, from its pose in mid-stance. It is low in a drop foot or a shuffle.",
    decimals=1,
    worse=Worse.LOWER,
)
STRIDE_TIME = Quantity(
    "stride_time", "Stride time", "s", "From one contact of a foot to its next: one gait cycle.", main=True, decimals=3
)
STEP_TIME = Quantity("step_time", "Step time", "s", "From the other foot's contact to this foot's.", decimals=3)
STANCE_TIME = Quantity(
    "stance_time", "Stance time", "s", "How long the foot is on the ground.", decimals=3, supplementary=True
)
SWING_TIME = Quantity(
    "swing_time", "Swing time", "s", "How long the foot is in the air.", decimals=3, supplementary=True
)
DOUBLE_SUPPORT_TIME = Quantity(
    "double_support_time",
    "Double support time",
    "s",
    "How long both feet are on the ground in a stride.",
    decimals=3,
    worse=Worse.HIGHER,
    supplementary=True,
)
STANCE_PERCENT = Quantity(
    "stance_percent",
    "Stance",
    "%",
    "The share of the stride with the foot on the ground. It rises as walking slows, and is often lower on a side "
    "that is spared.",
    main=True,
    decimals=1,
    finding=True,
)
SWING_PERCENT = Quantity(
    "swing_percent", "Swing", "%", "The share of the stride with the foot in the air.", decimals=1, supplementary=True
)
SINGLE_SUPPORT_PERCENT = Quantity(
    "single_support_percent",
    "Single support",
    "%",
    "The share of the stride spent on this leg alone.",
    decimals=1,
    worse=Worse.LOWER,
)
DOUBLE_SUPPORT_PERCENT = Quantity(
    "double_support_percent",
    "Double support",
    "%",
    "The share of the stride with both feet on the ground, both periods together. It rises in slow or cautious gait.",
    main=True,
    finding=True,
    decimals=1,
    worse=Worse.HIGHER,
)
STRIDE_TIME_CV = Quantity(
    "stride_time_cv",
    "Stride time variability",
    "%",
    "The standard deviation of stride time as a share of its mean (CV), without turns and pauses. Higher means less "
    "steady walking.",
    main=True,
    finding=True,
    decimals=1,
    worse=Worse.HIGHER,
    depends_on=(Depends.POOLING,),
)
STRIDE_TIME_CV_WITH_TURNS = Quantity(
    "stride_time_cv_with_turns",
    "Stride time variability, turns included",
    "%",
    "The same with the strides that were taken for turns put back. Read this one if the person did not turn.",
    decimals=1,
    worse=Worse.HIGHER,
    depends_on=(Depends.POOLING, Depends.LENGTH),
    supplementary=True,
)
SWING_TIME_CV = Quantity(
    "swing_time_cv",
    "Swing time variability",
    "%",
    "The standard deviation of swing time as a share of its mean (CV).",
    decimals=1,
    worse=Worse.HIGHER,
    depends_on=(Depends.POOLING,),
)


def _symmetry(of: Quantity, main: bool = False) -> Quantity:
    meaning = f"The difference between left and right {of.label.lower()} as a share of their mean. 0 is symmetrical."
    return Quantity(
        f"{of.key}_symmetry",
        f"{of.label}, left-right difference",
        "%",
        meaning,
        main,
        decimals=1,
        kind=MeasureKind.DIFFERENCE,
        worse=Worse.HIGHER,
        finding=of in (STEP_TIME, SWING_TIME),
    )


PEAK1 = Quantity("peak1", "First force peak", "BW", "The highest force as the leg takes the weight, in body weights.")
DIP = Quantity(
    "dip",
    "Mid-stance dip",
    "BW",
    "The lowest force between the two peaks. It flattens out in slow walking.",
    supplementary=True,
)
PEAK2 = Quantity(
    "peak2", "Second force peak", "BW", "The highest force during push-off, in body weights.", worse=Worse.LOWER
)
LOADING_RATE = Quantity(
    "loading_rate", "Loading rate", "BW/s", "The first peak divided by the time from contact to it.", decimals=1
)
PUSH_OFF_RATE = Quantity(
    "push_off_rate",
    "Push-off rate",
    "BW/s",
    "The second peak divided by the time from it to foot-off.",
    decimals=1,
    worse=Worse.LOWER,
    supplementary=True,
)
PEAK_FORCE = Quantity(
    "peak_force",
    "Highest force",
    "N",
    "The highest force of a stance, averaged over the stances.",
    decimals=0,
    worse=Worse.NONE,
    supplementary=True,
)
STRIDE_COUNT = Quantity(
    "stride_count",
    "Strides used",
    "",
    "The strides behind these measures.",
    decimals=0,
    kind=MeasureKind.COUNT,
    worse=Worse.NONE,
)
STRIDES_LEFT_OUT = Quantity(
    "strides_left_out",
    "Strides left out",
    "",
    "Strides in turns, starts, stops, pauses and gaps, with bad contacts, or excluded by the assessor.",
    decimals=0,
    kind=MeasureKind.COUNT,
    worse=Worse.NONE,
)
TURN_COUNT = Quantity(
    "turn_count",
    "Turns",
    "",
    "The turns that inertial sensors on the legs showed. Their strides are left out.",
    decimals=0,
    kind=MeasureKind.COUNT,
    worse=Worse.NONE,
)
STANCE_COUNT = Quantity(
    "stance_count",
    "Stances with force",
    "",
    "The stances or plate hits behind the force measures.",
    decimals=0,
    kind=MeasureKind.COUNT,
    worse=Worse.NONE,
)

SYMMETRIES = {
    of: _symmetry(of, main=of is STEP_TIME) for of in (STEP_TIME, STANCE_TIME, SWING_TIME, STEP_LENGTH, PEAK_FORCE)
}
IN_BODY_WEIGHTS = (PEAK1, DIP, PEAK2, LOADING_RATE, PUSH_OFF_RATE)
ALL = (
    *(SPEED, CADENCE, STRIDE_LENGTH, STEP_LENGTH, STEP_WIDTH, CONTACT_PITCH),
    *(STRIDE_TIME, STEP_TIME, STANCE_TIME, SWING_TIME, DOUBLE_SUPPORT_TIME),
    *(STANCE_PERCENT, SWING_PERCENT, SINGLE_SUPPORT_PERCENT, DOUBLE_SUPPORT_PERCENT),
    *(STRIDE_TIME_CV, STRIDE_TIME_CV_WITH_TURNS, SWING_TIME_CV),
    *SYMMETRIES.values(),
    *(*IN_BODY_WEIGHTS, PEAK_FORCE),
    *(STRIDE_COUNT, STRIDES_LEFT_OUT, TURN_COUNT, STANCE_COUNT),
)
