"""Muscle activity from surface EMG (Chen 2019, chapters 2, 3 and 6)."""

from gaitlab.api import API_VERSION, Message, Need, Plugin, Role, Task, posture

from .analysis import run
from .drawing import draw
from .findings import RULES
from .quantities import QUANTITIES
from .settings import Parameters

PLUGIN = Plugin(
    id="emg",
    version="1.1",
    api_version=API_VERSION,
    title="Muscle activity (EMG)",
    short_title="EMG",
    summary="When each muscle switches on and off, how hard it works, and its pattern over the gait cycle.",
    citation=f"{posture.THESIS}, chapters 2, 3 and 6.",
    method=(
        "The EMG is band-passed, rectified and smoothed. The baseline is taken from the quietest parts of the "
        "recording. A burst is a stretch over the baseline's mean by the onset threshold that also stands clear of "
        "the baseline and, in a walk, reaches a share of the muscle's peak. Its onset is the likeliest start of a step "
        "or ramp in the unsmoothed signal, or else the threshold's crossing, and can be moved by hand. "
        "Integrated EMG is the area under the rectified signal. Peaks and "
        "gait-cycle curves use a 50 ms moving average, as a share of the highest value in the movement trials "
        "analysed together or in a static maximal contraction. Flat and mains-ridden channels are left out; clipped "
        "ones give timing only, and ready-made envelopes amplitude only."
    ),
    tasks=tuple(task for task in Task if task is not Task.STATIC),
    needs=(Need.channel(Role.EMG, Message("emg.a_channel")),),
    quantities=QUANTITIES,
    parameters=Parameters,
    run=run,
    fixed_labels=True,
    draw=draw,
    findings=RULES,
    pools=True,
    order=60,
    figure_height_in=7.5,
)
