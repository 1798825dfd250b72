"""The joint angles, moments and powers of the lab's body model or GaitLab's, over the gait cycle."""

from gaitlab.api import API_VERSION, Need, Plugin, Task, joints

from .analysis import run
from .drawing import draw
from .findings import RULES
from .quantities import QUANTITIES

PLUGIN = Plugin(
    id=joints.ANALYSIS,
    version="1.2",
    api_version=API_VERSION,
    title="Joint angles, moments and powers",
    short_title="Joints",
    summary="How the pelvis, hips, knees and ankles move, and what loads they bear, over the gait cycle.",
    citation="Planes and signs: Vicon Nexus documentation, 'Lower body angles as output from Plug-in Gait'.",
    method=(
        "The angles, moments and powers are those of the body model named here; a lab's own are not filtered or "
        "computed again. Each stride is resampled to 101 points. Ranges and peaks are taken in each "
        "stride and then averaged. Moments and powers come only from strides that begin with a clean force-plate "
        "hit. Planes and directions are named only for Plug-in Gait's outputs, GaitLab's, or a stated model."
    ),
    tasks=(Task.WALK,),
    needs=(joints.ANGLES, Need.strides()),
    quantities=QUANTITIES,
    run=run,
    draw=draw,
    fixed_labels=True,
    findings=RULES,
    pools=True,
    order=15,
    figure_height_in=9.5,
)
