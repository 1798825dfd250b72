"""The anticipatory shift before a first step (Chen 2019, chapters 5 and 6)."""

from gaitlab.api import API_VERSION, Need, Plugin, Task, posture

from .analysis import Parameters, run
from .findings import RULES
from .plots import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="initiation",
    version="1.1",
    api_version=API_VERSION,
    title="Gait initiation",
    short_title="Initiation",
    summary="How the person prepares a first step: when the centre of pressure starts to move back and towards the "
    "stepping foot, how far it goes, how long each phase lasts, and when the muscles switch on.",
    citation=f"{posture.THESIS}, chapters 5 and 6",
    method="The centre of pressure (COP) is low-passed (second-order Butterworth, both ways) and taken at 100 Hz. The "
    "anticipatory shift is the sweep against the direction of the step. Its onset comes from matching bell-shaped "
    "velocities to it once the person's own sway has been modelled. The thesis's onsets are given beside it: "
    "displacement past 3 SD of the first quiet second, velocity past 3 or 2 SD, and velocity past 10% of its peak, "
    "each held for 50 ms. "
    "Heel-off is the COP's extreme and toe-off the end of its move to the stance foot; both are "
    "inferred from the COP, not seen. Repeated trials are averaged within a condition only.",
    tasks=(Task.INITIATION,),
    needs=(Need.plate(),),
    quantities=QUANTITIES,
    parameters=Parameters,
    run=run,
    fixed_labels=True,
    draw=draw,
    findings=RULES,
    pools=True,
    order=40,
    figure_height_in=7.5,
)
