"""The EMG analysis's measures. Each muscle gets its own copy of one, such as ``iemg_soleus``."""

from gaitlab.api import Depends, MeasureKind, Quantity, Worse

USABLE = Quantity(
    "usable_channels",
    "Usable EMG channels",
    "",
    "How many muscles have a signal that could be analysed.",
    main=True,
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.COUNT,
)
FLAGGED = Quantity(
    "flagged_channels",
    "Flagged EMG channels",
    "",
    "How many EMG channels were flat, clipped, swamped by mains hum or otherwise unfit for some or all measures. "
    "The warnings name them.",
    main=True,
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.COUNT,
)
BURSTS = Quantity(
    "burst_count",
    "Bursts",
    "",
    "How many separate bursts of activity were found.",
    decimals=0,
    worse=Worse.NONE,
    kind=MeasureKind.COUNT,
)
ONSET = Quantity(
    "onset_time",
    "First onset",
    "s",
    "When the muscle first switched on in the recording.",
    decimals=3,
    worse=Worse.NONE,
    kind=MeasureKind.RECORDING,
)
DURATION = Quantity("burst_duration", "Burst duration", "ms", "How long a burst lasted on average.", decimals=0)
ACTIVE = Quantity(
    "active_percent",
    "Time active",
    "%",
    "The share of the gait cycle, or without strides of the recording, that the muscle spends in bursts.",
    decimals=0,
)
PEAK = Quantity(
    "peak_amplitude",
    "Peak EMG",
    "mV",
    "The strongest 50 ms of activity. It depends on the electrodes and the amplifier, so do not compare it between "
    "muscles or visits.",
    decimals=3,
    worse=Worse.NONE,
    depends_on=(Depends.MAKE,),
    supplementary=True,
)
IEMG = Quantity(
    "iemg",
    "Integrated EMG",
    "mV·s",
    "The area under the rectified signal in one trial: total activity. It grows with the trial's length.",
    decimals=3,
    worse=Worse.NONE,
    depends_on=(Depends.MAKE, Depends.LENGTH),
    supplementary=True,
)
IEMG_STRIDE = Quantity(
    "stride_iemg",
    "Integrated EMG per stride",
    "mV·s",
    "The area under the rectified signal in one stride.",
    decimals=3,
    worse=Worse.NONE,
    depends_on=(Depends.MAKE,),
    supplementary=True,
)
PEAK_PHASE = Quantity(
    "peak_phase",
    "Peak in the gait cycle",
    "% of cycle",
    "Where in the gait cycle the muscle works hardest, on average. The same side's foot lands at 0% and 100%.",
    decimals=0,
)
MEAN_DYNAMIC = Quantity(
    "mean_percent_dynamic",
    "Mean EMG, of dynamic peak",
    "%",
    "Average activity as a share of this muscle's peak in the movement trials that were analysed together.",
    decimals=1,
)
MEAN_MAXIMAL = Quantity(
    "mean_percent_maximal",
    "Mean EMG, of maximal contraction",
    "%",
    "Average activity as a share of this muscle's peak in the static maximal contraction.",
    decimals=1,
)
PEAK_MAXIMAL = Quantity(
    "peak_percent_maximal",
    "Peak EMG, of maximal contraction",
    "%",
    "The peak during movement as a share of the peak in the static maximal contraction. Over 100% means that the "
    "static trial did not bring out the muscle's maximum.",
    decimals=0,
)
QUANTITIES = (
    USABLE,
    FLAGGED,
    BURSTS,
    ONSET,
    DURATION,
    ACTIVE,
    PEAK,
    IEMG,
    IEMG_STRIDE,
    PEAK_PHASE,
    MEAN_DYNAMIC,
    MEAN_MAXIMAL,
    PEAK_MAXIMAL,
)
