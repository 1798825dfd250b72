"""The gait variable scores, the Gait Profile Score and the Gait Deviation Index."""

from gaitlab.api import API_VERSION, Message, Need, Plugin, Task, joints, scores

from .analysis import QUANTITIES, run
from .controls import Parameters, with_controls_named
from .drawing import draw
from .findings import RULES

PLUGIN = Plugin(
    id=scores.ANALYSIS,
    version="1.0",
    api_version=API_VERSION,
    title="Gait scores",
    short_title="Scores",
    summary="How far each leg's joint angles lie from those of healthy controls, joint by joint and in all.",
    citation=(
        "Baker R et al. The Gait Profile Score and Movement Analysis Profile. Gait Posture 2009;30:265-269. "
        "Schwartz MH, Rozumalski A. The Gait Deviation Index. Gait Posture 2008;28:351-357."
    ),
    method=(
        "Nine angles of a leg are taken at 51 points of each stride. A gait variable score is one angle's root mean "
        "square difference from the controls' mean curve, and the Gait Profile Score is the root mean square of the "
        "nine. The Gait Deviation Index is 100 less ten times the z-score of the logarithm of the distance from the "
        "controls, in 15 features that were derived from children. Each stride is scored, and the scores are averaged."
    ),
    tasks=(Task.WALK,),
    needs=(
        joints.ANGLES,
        Need(Message("joints.named_angles"), joints.has_named_angles),
        Need.strides(),
    ),
    quantities=QUANTITIES,
    parameters=Parameters,
    settle=with_controls_named,
    outside_data=scores.own_controls_digest,
    run=run,
    draw=draw,
    fixed_labels=True,
    findings=RULES,
    pools=True,
    order=16,
    figure_height_in=3.4,
)
