"""The response to a push or a moving platform (Chen 2019, chapter 3)."""

from gaitlab.api import API_VERSION, Plugin, Task, posture

from .analysis import run
from .findings import RULES
from .onsets import Parameters
from .plots import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="perturbation",
    version="1.1",
    api_version=API_VERSION,
    title="Response to a perturbation",
    short_title="Perturbation",
    summary="How the centre of pressure moves just before and just after a push, and how soon each muscle responds.",
    citation=f"{posture.THESIS}, chapter 3",
    method="Each onset comes from an accelerometer, a trigger, an event in the file or the plate's shear force, "
    "whichever of these first gives one. In an accelerometer or the shear force it is where a fitted rise leaves the "
    "baseline. The sway measures are taken over the 250 ms before it (anticipatory) and after it (compensatory), from "
    "the low-passed centre of pressure at 100 Hz. A trial's perturbations are averaged, and then the trials of each "
    "condition. The onset detection was checked on simulated trials only.",
    tasks=(Task.PERTURBATION,),
    quantities=QUANTITIES,
    parameters=Parameters,
    run=run,
    fixed_labels=True,
    draw=draw,
    findings=RULES,
    pools=True,
    order=50,
    figure_height_in=7.0,
)
