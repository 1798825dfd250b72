"""The options that speak to the body model."""

import argparse
import math
from collections.abc import Callable
from dataclasses import replace

from gaitlab.cli.output import UsageError
from gaitlab.model import FEET, AngleSource, BodySetup
from gaitlab.model._body import MEASUREMENT_RANGES_MM

_OF_EACH_LEG = ("leg_length_mm", "knee_width_mm", "ankle_width_mm")
_NAMES = ("marker_diameter_mm", "foot_flat", *_OF_EACH_LEG)


def add_body_options(add: Callable[..., object]) -> None:
    add(
        "--angles",
        choices=[source.value for source in AngleSource],
        default=AngleSource.AUTO.value,
        help="whose joint angles: the file's, or GaitLab's from the markers; auto takes the file's if it has them",
    )
    add(
        "--body",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="for GaitLab's angles: marker_diameter_mm=14, foot_flat=yes|no, and leg_length_mm, knee_width_mm and "
        "ankle_width_mm, each as one value or LEFT,RIGHT",
    )


def body_setup(arguments: argparse.Namespace) -> BodySetup:
    """Raises UsageError."""
    body = BodySetup(AngleSource(arguments.angles))
    for text in arguments.body:
        name, _, value = (part.strip() for part in text.partition("="))
        if name not in _NAMES:
            raise UsageError(f"--body has no '{name}'. It takes: {', '.join(_NAMES)}.")
        if name == "foot_flat":
            if value.lower() not in ("yes", "no"):
                raise UsageError("--body foot_flat must be yes or no.")
            body = replace(body, foot_flat=value.lower() == "yes")
        elif name == "marker_diameter_mm":
            body = replace(body, marker_diameter_mm=_millimetres(name, value))
        else:
            body = replace(body, measurements_mm={**body.measurements_mm, **_of_each_leg(name, value)})
    return body


def _of_each_leg(name: str, text: str) -> dict[str, float]:
    values = text.split(",")
    if len(values) > len(FEET):
        raise UsageError(f"--body {name} takes one value, or two as LEFT,RIGHT.")
    left_and_right = values[0], values[-1]
    kind = name.removesuffix("_mm")
    return {f"{side}_{kind}": _millimetres(name, value) for side, value in zip(FEET, left_and_right, strict=True)}


def _millimetres(name: str, text: str) -> float:
    least_mm, most_mm = MEASUREMENT_RANGES_MM[name.removesuffix("_mm")]
    try:
        value_mm = float(text)
    except ValueError:
        value_mm = math.nan
    if not least_mm <= value_mm <= most_mm:
        raise UsageError(f"--body {name}: '{text}' is not a number from {least_mm:g} to {most_mm:g} mm.")
    return value_mm
