"""Empirical mode decomposition of gait rhythm (Ren et al. 2017)."""

from gaitlab.api import API_VERSION, Need, Plugin, Task

from .analysis import Parameters, run
from .plots import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="rhythm-emd",
    version="1.1",
    api_version=API_VERSION,
    title="Time scales of the gait rhythm (EMD)",
    short_title="Time scales",
    summary="Shows whether the timing of the strides mostly jumps from one stride to the next or drifts slowly over "
    "many strides; a less steady walk has more of the quick kind.",
    method="The stride, swing and stance times of each foot, and swing and stance as a percentage of the stride, are "
    "taken stride by stride. Outliers are replaced by the median. Empirical mode decomposition (PyEMD, with a fixed "
    "number of siftings) splits each series into five oscillations (IMFs), from the quickest to the slowest, and the "
    "Hilbert transform gives their amplitudes. The energy ratio is (E1 + E2 - E4 - E5) / (E4 + E5). W is given as "
    "published, from the amplitudes themselves, and as Kendall's W, from their ranks. The feet are averaged.",
    citation="Ren P et al. (2017). Gait rhythm fluctuation analysis for neurodegenerative diseases by empirical mode "
    "decomposition. IEEE Transactions on Biomedical Engineering 64(1), 52-60.",
    tasks=(Task.WALK,),
    needs=(Need.strides(),),
    parameters=Parameters,
    quantities=QUANTITIES,
    run=run,
    fixed_labels=True,
    draw=draw,
    quick=False,
    research=True,
    order=200,
    figure_height_in=7.0,
)
