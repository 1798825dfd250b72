"""The EMG analysis's settings and measures. Each muscle gets its own copy of a measure, such as ``iemg_soleus``."""

from dataclasses import dataclass

from gaitlab.api import Depends, MeasureKind, Quantity, Worse, muscles, parameter

DYNAMIC, MAXIMAL = "dynamic", "maximal"


@dataclass(frozen=True)
class Parameters:
    low_hz: float = parameter(
        10.0, "Band, low edge", "Raise it to remove more movement artefact.", unit="Hz", minimum=5, maximum=100
    )
    high_hz: float = parameter(
        500.0, "Band, high edge", "Lowered where the sampling rate needs it.", unit="Hz", minimum=150, maximum=2000
    )
    smoothing: str = parameter(
        "lowpass", "Envelope", "How the rectified signal is smoothed.", choices=("lowpass", "average")
    )
    lowpass_hz: float = parameter(
        50.0, "Envelope low-pass", "Used with the 'lowpass' envelope.", unit="Hz", minimum=2, maximum=100
    )
    average_ms: float = parameter(
        50.0, "Envelope moving average", "Used with the 'average' envelope.", unit="ms", minimum=5, maximum=100
    )
    threshold_sd: float = parameter(
        2.0, "Onset threshold", "How far the envelope must rise over its baseline.", unit="SD", minimum=1, maximum=50
    )
    least_ms: float = parameter(
        30.0, "Shortest burst", "Activity that is briefer is ignored.", unit="ms", minimum=10, maximum=1000
    )
    floor_percent: float = parameter(
        10.0,
        "Weakest burst in a walk",
        "Between its bursts a muscle stays above its standing level. Activity under this share of its peak is rest.",
        unit="%",
        minimum=0,
        maximum=50,
    )
    normalise_to: str = parameter(
        DYNAMIC,
        "100% on the gait-cycle curves",
        "The peak of the dynamic trials, or of the trials marked as a maximal contraction.",
        choices=(DYNAMIC, MAXIMAL),
    )
    start_s: float = parameter(0.0, "From", "Analyse from this time.", unit="s", minimum=0, per_trial=True)
    end_s: float = parameter(
        0.0, "To", "Analyse up to this time; 0 means to the end.", unit="s", minimum=0, per_trial=True
    )

    @property
    def emg(self) -> muscles.EmgSettings:
        return muscles.EmgSettings(
            low_hz=self.low_hz,
            high_hz=self.high_hz,
            lowpass_hz=self.lowpass_hz,
            average_s=self.average_ms / 1000 if self.smoothing == "average" else 0.0,
            threshold_sd=self.threshold_sd,
            least_s=self.least_ms / 1000,
        )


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
