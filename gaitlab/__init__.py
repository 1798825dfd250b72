"""GaitLab: gait, balance and EMG assessment for physiotherapists."""

from gaitlab import _compat

_compat.install()

__version__ = "1.2.0"

INTENDED_USE = (
    "GaitLab helps a trained clinician describe a person's gait and balance. It is not a certified medical device and "
    "makes no diagnosis. Project folders are not encrypted: keep them where patient records may be kept."
)
