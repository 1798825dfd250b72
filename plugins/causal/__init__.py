"""Causal decomposition of the force under both feet (Peng et al. 2021)."""

from gaitlab.api import API_VERSION, Plugin, Task, bilateral

from .analysis import Parameters, run
from .plots import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="causal",
    version="1.1",
    api_version=API_VERSION,
    title="Coupling between the feet (causal decomposition)",
    short_title="Coupling",
    summary="Shows how strongly the quick, medium and slow oscillations of the force under one foot are tied to "
    "those under the other; it describes the signals and does not show that one leg controls the other.",
    method="The force under each foot is resampled to 100 Hz, low-passed at 25 Hz and z-scored, with pauses and gaps "
    "cut out. Ensemble empirical mode decomposition (EEMD, 10 siftings) splits it into three oscillations (IMFs), and "
    "the phase coherence of each left-right pair is found. Each IMF in turn is subtracted from one foot, which is "
    "then decomposed again. The variance-weighted distance between the old and new coherences is the causal strength "
    "towards that foot. The result depends on the noise that EEMD adds: compare only results with the same settings.",
    citation="Peng X et al. (2021). Gait analysis by causal decomposition. IEEE Transactions on Neural Systems and "
    "Rehabilitation Engineering 29. doi:10.1109/TNSRE.2021.3082936",
    tasks=(Task.WALK,),
    needs=(bilateral.NEED,),
    parameters=Parameters,
    quantities=QUANTITIES,
    run=run,
    fixed_labels=True,
    draw=draw,
    quick=False,
    research=True,
    order=220,
    figure_height_in=7.5,
)
