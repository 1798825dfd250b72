"""What a ``Quantity`` declares, so that nothing has to be guessed from its key or label. The values are stored."""

from enum import StrEnum


class Worse(StrEnum):
    """Which way a value moves when the patient gets worse."""

    LOWER = "lower"
    HIGHER = "higher"
    EITHER = "either"  # a departure from the usual, whichever way
    NONE = "none"  # says nothing of better or worse


class MeasureKind(StrEnum):
    VALUE = "value"  # describes the person
    DIFFERENCE = "difference"  # between left and right; with Worse.HIGHER it has no sign, and less is never unusual
    COUNT = "count"  # how many strides, pushes or bursts were used or left out
    DURATION = "duration"  # how many seconds of the recording were analysed
    RECORDING = "recording"  # any other fact of the recording, such as when the step began

    @property
    def describes_person(self) -> bool:
        return self in (MeasureKind.VALUE, MeasureKind.DIFFERENCE)


class Depends(StrEnum):
    """What, besides the person, a value depends on."""

    MAKE = "make"  # the make of the sensor
    LENGTH = "length"  # a total, which grows with the length of the recording
    POOLING = "pooling"  # a variability: over several walks it includes the differences between them
    FACING = "facing"  # the direction that the person faced, which tells front and back from left and right
