"""Postural sway in quiet standing (Chen 2019, chapter 4)."""

from gaitlab.api import API_VERSION, Need, Plugin, Task, posture

from .analysis import Parameters, run
from .findings import RULES
from .plots import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="sway",
    version="1.1",
    api_version=API_VERSION,
    title="Standing balance",
    short_title="Balance",
    summary="How far, how fast and how regularly the centre of pressure moves in quiet standing, and how that "
    "changes with the eyes closed, on foam or with support.",
    citation=f"{posture.THESIS}, chapter 4",
    method="Forces and moments are low-passed (second-order Butterworth, both ways), and the centre of pressure is "
    "taken from one plate or the net of those stood on. Unloaded time and stepping on and off are left out; if the "
    "stance changes, the longest unchanged one is analysed. The area is that of the 95% prediction ellipse. Spectra "
    "are Welch's, on Hann segments of half the length. Approximate entropy (m = 2, r = 0.2 SD) is taken after "
    "resampling to the entropy rate, and the Hurst exponent by dispersional analysis of the first difference over "
    "0.1 to 3.2 s. "
    "Repeated trials are averaged within a condition only; a Romberg ratio is eyes closed over eyes open.",
    tasks=(Task.STANDING,),
    needs=(Need.plate(),),
    quantities=QUANTITIES,
    parameters=Parameters,
    run=run,
    fixed_labels=True,
    draw=draw,
    findings=RULES,
    pools=True,
    order=30,
    figure_height_in=6.0,
)
