"""How much a walk resembles the groups of two public databases. Research, and not a diagnosis."""

from gaitlab.api import API_VERSION, Need, Plugin, Task

from .analysis import run
from .models import DESIGNS
from .plots import draw

PLUGIN = Plugin(
    id="screening",
    version="1.1",
    api_version=API_VERSION,
    title="Resemblance to public groups (not a diagnosis)",
    short_title="Resemblance",
    summary="Shows where this walk falls among the controls and the patient groups of two public databases. It is "
    "for research: any cause of an uneven gait can raise a score, so it says nothing about what a person has.",
    method="The walk is analysed with the default settings, and its measures go into stored classifiers that were "
    "trained on PhysioNet's gait databases: those of Wu, Ren, Su and Peng, and one that combines all the measures. "
    "Each gives a score from 0 (like the controls) to 1 (like the patient group). Sensitivity and specificity are "
    "cross-validated by person, for scores above 0.5. A model declines a walk whose device, length or measures are "
    "unlike those that it was trained on.",
    citation="Wu and Krishnan 2010, Ren et al. 2017, Su et al. 2015 and Peng et al. 2021. Data: Hausdorff, Yogev, "
    "Frenkel-Toledo et al., PhysioNet (gaitndd and gaitpdb).",
    tasks=(Task.WALK,),
    needs=(Need.strides(),),
    quantities=tuple(design.quantity for design in DESIGNS),
    run=run,
    fixed_labels=True,
    draw=draw,
    quick=False,
    research=True,
    on_request=True,
    order=300,
    figure_height_in=5.5,
)
