"""Left-right asymmetry of timing, force and the force's wavelet bands (Su et al. 2015)."""

from gaitlab.api import API_VERSION, Need, Plugin, Task

from .analysis import Parameters, run
from .plots import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="asymmetry",
    version="1.1",
    api_version=API_VERSION,
    title="Step-by-step asymmetry (wavelets)",
    short_title="Asymmetry",
    summary="Shows how much each left step differs from the right step after it, in timing, in force and in the "
    "shape of the force curve, including fine differences that the mean curves hide.",
    method="Each left stride is paired with the right stride that begins within it. For times, force peaks, the dip "
    "and the loading and push-off rates, asymmetry is the mean over pairs of |left - right| / (left + right). For "
    "shape, each stride's force is resampled to 100 points from contact to contact and split by a four-level wavelet "
    "transform (symmetric padding) into a broad shape (A4) and four bands of detail (D4 coarsest, D1 finest). "
    "Asymmetry is 1 minus the correlation of left with right, averaged over pairs. The band values are on another "
    "scale than the paper's, so its means are no reference for them.",
    citation="Su BL, Song R, Guo LY, Yen CW (2015). Characterizing gait asymmetry via frequency sub-band components "
    "of the ground reaction force. Biomedical Signal Processing and Control 18.",
    tasks=(Task.WALK,),
    needs=(Need.strides(),),
    parameters=Parameters,
    quantities=QUANTITIES,
    run=run,
    fixed_labels=True,
    draw=draw,
    pools=True,
    research=True,
    order=210,
    figure_height_in=7.5,
)
