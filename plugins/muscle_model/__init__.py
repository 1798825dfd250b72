"""A network that predicts muscle activity from movement (Chen 2019, chapter 7)."""

from gaitlab.api import API_VERSION, Message, Need, Plugin, Role, Task, joints, posture

from .analysis import Parameters, run
from .drawing import draw
from .quantities import DURATION, SCORES

PLUGIN = Plugin(
    id="muscle-model",
    version="1.1",
    api_version=API_VERSION,
    title="Muscle activity predicted from movement",
    short_title="Muscle model",
    summary="How well this person's muscle activity can be predicted from their joint angles and balance.",
    citation=f"{posture.THESIS}, chapter 7.",
    method=(
        "A network with one hidden layer maps the leg's joint angles, the centre of mass and the centre of pressure "
        "at each instant to the EMG envelopes, all at 100 Hz and scaled 0-1 over the trials. The data are cut into "
        "whole trials (from five trials on) or ten contiguous blocks. Each part in turn is held out, the next one "
        "decides when training stops, and the rest train. RMS error and correlation are taken over all held-out "
        "predictions, beside those of a ridge regression on the same parts."
    ),
    tasks=tuple(task for task in Task if task is not Task.STATIC),
    needs=(Need.channel(Role.EMG, Message("emg.a_channel")), joints.ANGLES),
    quantities=(*SCORES, DURATION),
    parameters=Parameters,
    run=run,
    fixed_labels=True,
    draw=draw,
    pools=True,
    quick=False,
    research=True,
    figure_height_in=7.0,
)
