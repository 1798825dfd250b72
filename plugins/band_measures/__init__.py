"""The four methods that Peng et al. 2021 compare causal decomposition with."""

from gaitlab.api import API_VERSION, Plugin, Task, bilateral

from .analysis import Parameters, run
from .plots import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="band-measures",
    version="1.1",
    api_version=API_VERSION,
    title="Likeness of the feet by frequency band",
    short_title="Bands",
    summary="Shows how alike the two feet's forces are, and how well one foot's predicts the other's, in the slow, "
    "medium and quick parts of the signal; these are the conventional measures beside causal decomposition.",
    method="The force under each foot is prepared as for causal decomposition and split by zero-phase Butterworth "
    "filters into 0-6, 6-13 and 13-25 Hz. The paper only names its first three methods, so their usual definitions "
    "are used. The causal index is Granger's: the log ratio of a foot's prediction error without and with the other "
    "foot's past. The symmetry index codes each signal as equally frequent symbols and compares the feet's histograms "
    "of the time between returns to a symbol. Cross-correlation is the highest normalised value within the longest "
    "shift. The wavelet features are the maximum, minimum, mean, variance and energy per second of six detail levels "
    "and the approximation, averaged over the feet.",
    citation="Peng X et al. (2021). Gait analysis by causal decomposition, section II-E. IEEE Transactions on Neural "
    "Systems and Rehabilitation Engineering 29. doi:10.1109/TNSRE.2021.3082936",
    tasks=(Task.WALK,),
    needs=(bilateral.NEED,),
    parameters=Parameters,
    quantities=QUANTITIES,
    run=run,
    fixed_labels=True,
    draw=draw,
    quick=False,
    research=True,
    order=230,
    figure_height_in=6.5,
)
