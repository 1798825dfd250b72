"""Gait rhythm after Wu and Krishnan (2010)."""

from gaitlab.api import Need, Plugin, Task

from .analysis import Parameters, run
from .drawing import draw
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id="rhythm",
    version="1.1",
    api_version=1,
    title="Gait rhythm",
    short_title="Rhythm",
    summary="How even stride, swing and stance times are from one stride to the next, over a long walk.",
    citation=(
        "Wu Y, Krishnan S. Statistical analysis of gait rhythm in patients with Parkinson's disease. "
        "IEEE Trans Neural Syst Rehabil Eng 2010;18(2):150-158."
    ),
    method=(
        "The start of a long walk is dropped. In strides whose time lies beyond the outlier limit from the median, "
        "stride, swing and stance time are replaced by their medians. Mean and spread are those of a Gaussian Parzen "
        "density, fitted to a histogram with Scott's bin count. A reversal (the paper's 'signal turn') is a pair of "
        "successive turning points that differ by at least the threshold: this gives the paper's table, and its "
        "printed equation does not. The stance threshold is 0.05 s by default, not the printed 3.54 s. Long-range "
        "order is the exponent of detrended fluctuation analysis over boxes of 6 strides to a quarter of the walk. "
        "'Both' is the mean of the two feet."
    ),
    tasks=(Task.WALK,),
    needs=(Need.strides(),),
    quantities=tuple(QUANTITIES.values()),
    parameters=Parameters,
    run=run,
    fixed_labels=True,
    draw=draw,
    order=20,
    figure_height_in=6.0,
)
