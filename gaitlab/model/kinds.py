"""The closed vocabularies. Their values are stored in projects and printed as JSON, so they never change."""

from enum import StrEnum

from gaitlab.messages import Term


class Side(StrEnum):
    """The side of the body. ``BOTH`` is for what belongs to neither, or to the two together."""

    LEFT = "left"
    RIGHT = "right"
    BOTH = "both"

    @property
    def other(self) -> "Side":
        return {Side.LEFT: Side.RIGHT, Side.RIGHT: Side.LEFT}.get(self, self)


FEET = (Side.LEFT, Side.RIGHT)


class Task(StrEnum):
    """What the person did in a trial. It decides which analyses run."""

    WALK = "walk"
    STANDING = "standing"
    INITIATION = "initiation"
    PERTURBATION = "perturbation"
    STATIC = "static"  # the pose that calibrates the lab's body model; no analysis takes it
    OTHER = "other"

    @property
    def label(self) -> str:
        return Term.words(self)


class Device(StrEnum):
    """What measured the feet. Reference values hold for one kind of device only."""

    INSOLE = "insole"
    FOOT_SWITCH = "foot_switch"
    FORCE_PLATE = "force_plate"
    BALANCE_BOARD = "balance_board"
    MARKERS = "markers"
    INERTIAL = "inertial"  # accelerometers and gyroscopes worn on the feet or shanks
    UNKNOWN = "unknown"


class BodyModel(StrEnum):
    """The model behind a file's joint angles. Normal curves and gait scores hold for one model only."""

    CONVENTIONAL = "conventional"  # the conventional gait model: Plug-in Gait and its kin
    OTHER = "other"
    UNKNOWN = "unknown"  # the file has no joint angles, or does not show where they came from
    LANDMARK = "landmark"  # GaitLab's own for landmark and cluster sets: a rigid fit of each segment


class Role(StrEnum):
    """What a channel measures, and in which unit when it is calibrated."""

    VERTICAL_FORCE = "vertical_force"  # N under one foot (an insole, a belt), positive when loaded
    FOOT_SWITCH = "foot_switch"  # uncalibrated; higher when loaded
    PRESSURE_SENSOR = "pressure_sensor"  # one cell of an insole
    FORCE_X = "force_x"  # N; a plate's own outputs, in its own axes. Analyses read Trial.plates instead
    FORCE_Y = "force_y"
    FORCE_Z = "force_z"
    MOMENT_X = "moment_x"  # N.m
    MOMENT_Y = "moment_y"
    MOMENT_Z = "moment_z"
    COP_X = "cop_x"  # m
    COP_Y = "cop_y"
    PLATE_OUTPUT = "plate_output"  # any other raw output of a plate
    EMG = "emg"  # V; ``site`` is the muscle
    ACCELERATION = "acceleration"  # m/s2
    ANGULAR_RATE = "angular_rate"  # deg/s about one axis of a worn sensor; ``site`` is where it was worn
    TRIGGER = "trigger"
    MARKER = "marker"  # m, shape (n, 3), lab axes with z up
    CENTRE_OF_MASS = "centre_of_mass"  # m, shape (n, 3), lab axes with z up
    JOINT_ANGLE = "joint_angle"  # deg, shape (n,) or (n, 3) in the vendor's component order
    JOINT_MOMENT = "joint_moment"  # N.m/kg or N.m, as ``unit`` says
    JOINT_POWER = "joint_power"  # W/kg or W, as ``unit`` says
    FORE_AFT_FORCE = "fore_aft_force"  # N on one foot from the plates, positive forwards
    SIDEWAYS_FORCE = "sideways_force"  # N on one foot from the plates, positive towards the other foot
    OTHER = "other"


class EventKind(StrEnum):
    """A foot's contact with the ground, or its leaving it."""

    CONTACT = "contact"
    OFF = "off"
    OTHER = "other"  # a file's own marker of anything else; see Event.label


class Origin(StrEnum):
    """Where an event came from."""

    FILE = "file"
    FORCE = "force"
    MARKERS = "markers"
    INERTIAL = "inertial"
    EDITED = "edited"


class EventSource(StrEnum):
    """Where the user wants a walk's events to come from. ``AUTO`` leaves it to the program."""

    AUTO = "auto"
    FILE = "file"
    FORCE = "force"
    MARKERS = "markers"


class Polarity(StrEnum):
    """Which of the sensors under the feet read lower under load. The sides are the file's, before any swap."""

    NORMAL = "normal"
    INVERTED = "inverted"
    LEFT_INVERTED = "left-inverted"
    RIGHT_INVERTED = "right-inverted"

    @property
    def inverted(self) -> tuple[Side, ...]:
        return tuple(side for side in FEET if self in (Polarity.INVERTED, f"{side}-inverted"))

    @property
    def label(self) -> str:
        """What the sensors read under load."""
        feet = self.inverted
        if len(feet) == 1:
            return f"lower, the file's {feet[0]} only"
        return "lower" if feet else "higher"


class SpanKind(StrEnum):
    """Why a stretch of time, or a stride in it, is left out."""

    TURN = "turn"
    PAUSE = "pause"
    BAD_CONTACT = "bad_contact"
    GAP = "gap"
    FAULT = "fault"
    ORDER = "order"
    EXCLUDED = "excluded"
    START_STOP = "start_stop"
    FREEZE = "freeze"
    SATURATION = "saturation"
    LABELS = "labels"
    RUN = "run"

    @property
    def label(self) -> str:
        return Term.words(self)
