"""Results and reference sets with values chosen by the test."""

from dataclasses import replace
from datetime import date

from gaitlab.model import Conditions, Device, Provenance, Quantity, Result, Side, Source, Task, Visit
from gaitlab.reference.model import Band, Group, ReferenceSet
from gaitlab.visit.results import VisitResults

STRIDE = Quantity("stride_time", "Stride time", "s", "One gait cycle.", main=True, decimals=3)
VELOCITY = Quantity("mean_velocity", "Mean sway velocity", "cm/s", "How fast.", main=True)


def source(name="a", **changes):
    return replace(
        Source(name, f"sum of {name}", "table", Device.INSOLE, Task.WALK, 120.0, strides_used=200), **changes
    )


def walk(left=1.1, right=1.1, *sources, parameters=None, version="1.0", quantity=STRIDE, analysis="gait", **changes):
    measures = (quantity.of(left, Side.LEFT, "no strides"), quantity.of(right, Side.RIGHT, "no strides"))
    made = Provenance(analysis, "Gait", False, version, "1.0", parameters or {}, sources or (source(**changes),))
    return Result(measures, provenance=made)


def stand(velocity=1.0, eyes="open", surface="firm", lowpass_hz=10.0, more=(), **changes):
    usual = {"device": Device.FORCE_PLATE, "task": Task.STANDING, "duration_s": 60.0, "strides_used": 0}
    one = source(**{**usual, "conditions": Conditions(eyes=eyes, surface=surface), **changes})
    made = Provenance("sway", "Standing balance", False, "1.0", "1.0", {"lowpass_hz": lowpass_hz}, (one,))
    return Result((VELOCITY.of(velocity), *more), provenance=made)


def visit(day, *results):
    return VisitResults(Visit(date(2025, 1, day)), results)


def reference(name="Own", bundled=False, key="stride_time", **changes):
    band = Band(key, "s", True, 40, (5, 50, 95), (1.0, 1.1, 1.3))
    group = Group("gait", Device.INSOLE, (90, 150), ages=(50, 80), plugin_version="1.0", bands=(band,))
    return ReferenceSet(name, "A test", "Nobody", "None", "None", 40, (replace(group, **changes),), bundled)
