"""The timing, distances and force of walking."""

from gaitlab.api import EventKind, Message, Need, Plugin, Task, Trial

from . import freezing
from .analysis import Parameters, run
from .drawing import draw
from .findings import RULES
from .quantities import ALL


def _has_steps(trial: Trial) -> bool:
    """A single plate hit is no stride, but it has a force curve."""
    return bool(trial.strides) or any(event.kind is EventKind.CONTACT for event in trial.events)


PLUGIN = Plugin(
    id="gait",
    version="1.2",
    api_version=1,
    title="Gait",
    summary="Speed, cadence, the phases of the stride, their symmetry and variability, and the force under each foot.",
    citation=(
        "Phases after Perry J, Burnfield JM. Gait Analysis: Normal and Pathological Function, 2nd ed., 2010. Force "
        "landmarks after Su B, Song R, Guo L, Yen CW. Biomed Signal Process Control 2015;18."
    ),
    method=(
        "A stride runs from one contact of a foot to its next. Strides in turns, starts, stops, pauses and gaps, "
        "with bad contacts, or excluded by the assessor are left out, and the rest are averaged over all passes. "
        "Cadence is 120 divided by the mean stride time. Variability is the SD over the mean. A left-right difference "
        "is |L - R| over the mean of L and R. Lengths come from the foot markers, with a treadmill belt's travel "
        "added, or from an inertial sensor's path between two foot-flats; without either, speed is the distance over "
        "the time that were typed in. Force is zeroed on the "
        "swings. Its peaks are the highest force in each half of a stance, and the dip is the lowest between them. "
        "Without markers or gyroscopes, a turn is told from a break in the rhythm. "
        "A freeze or hesitation counts, and its strides "
        "are left out, only when the assessor has confirmed or marked it."
    ),
    tasks=(Task.WALK,),
    needs=(Need(Message("contract.a_stride"), _has_steps),),
    quantities=(*ALL, *freezing.ALL),
    parameters=Parameters,
    run=run,
    draw=draw,
    fixed_labels=True,
    findings=RULES,
    pools=True,
    order=10,
)
