"""The EMG analysis's settings."""

from dataclasses import dataclass

from gaitlab.api import muscles, parameter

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
    onset_method: str = parameter(
        "likelihood",
        "Onset timing",
        "By the likeliest start of the burst's rise, or where the envelope crosses the threshold, as in the thesis. "
        "The crossing comes late when a burst rises slowly.",
        choices=muscles.ONSET_METHODS,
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
            onset_method=self.onset_method,
        )
