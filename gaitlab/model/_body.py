"""What GaitLab's body model is told, and what it says of its own work."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from gaitlab.model.arrays import Array, freeze_fields
from gaitlab.model.kinds import Side

# From a toddler to the largest adult, in mm: our choice.
MEASUREMENT_RANGES_MM = {
    "leg_length": (200.0, 1300.0),
    "knee_width": (35.0, 250.0),
    "ankle_width": (25.0, 150.0),
    "asis_trochanter": (15.0, 140.0),
    "asis_width": (90.0, 500.0),
    "marker_diameter": (4.0, 35.0),
}
USUAL_MARKER_DIAMETER_MM = 14.0  # our choice: the commonest size in the public Plug-in Gait recordings


class AngleSource(StrEnum):
    AUTO = "auto"  # the lab's own angles if the file has them, or else GaitLab's
    FILE = "file"
    MODEL = "model"


@dataclass(frozen=True)
class BodySetup:
    """What the user has told the body model. None means that nobody has said.

    ``measurements_mm`` has keys such as "left_leg_length", "right_knee_width" and "left_ankle_width".
    ``foot_flat`` says whether the soles are taken to be level in the static.
    ``markers`` maps the names of a set that GaitLab does not know to places, such as "left_medial_knee".
    """

    angles: AngleSource = AngleSource.AUTO
    marker_diameter_mm: float | None = None
    foot_flat: bool | None = None
    measurements_mm: Mapping[str, float] = field(default_factory=dict)
    markers: Mapping[str, str] = field(default_factory=dict)

    def completed(self, lab: "BodySetup") -> "BodySetup":
        """What is left open here of the marker diameter, the foot's pose and the names is taken from the ``lab``."""
        return replace(
            self,
            marker_diameter_mm=self.marker_diameter_mm or lab.marker_diameter_mm,
            foot_flat=lab.foot_flat if self.foot_flat is None else self.foot_flat,
            markers={**lab.markers, **self.markers},
        )


@dataclass(frozen=True)
class Modelling:
    """What GaitLab's body model made of a walk. All the texts are messages.

    ``given`` names the model and what it was given, for the report. ``unjudged`` maps the key of each curve that
    gets no band and no verdict to the reason. ``refusal`` says why there are no angles at all.
    """

    given: tuple[str, ...] = ()
    unjudged: Mapping[str, str] = field(default_factory=dict)
    refusal: str = ""
    warnings: tuple[str, ...] = ()  # these concern the joints alone, so they are not among the trial's


@dataclass(frozen=True, eq=False)
class Segment:
    """The pelvis, or a thigh, shank or foot, in each frame of the markers, in lab axes.

    ``proximal`` and ``distal`` (n, 3) are its ends in m: joint centres, but for the toe and the pelvis's front.
    ``axes`` (n, 3, 3) has the forward, leftward and upward axes as columns, as they point when the person stands.
    """

    name: str
    side: Side | None
    proximal: Array
    distal: Array
    axes: Array

    def __post_init__(self) -> None:
        freeze_fields(self, "proximal", "distal", "axes")
