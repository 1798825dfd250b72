"""The options of every command that reads a recording."""

import argparse
import math
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from gaitlab.cli._body import add_body_options, body_setup
from gaitlab.cli._folders import load_in_visit
from gaitlab.cli.output import UsageError, complain, print_json
from gaitlab.engine.loading import load_trial
from gaitlab.model import (
    CONDITION_CHOICES,
    BodyModel,
    Conditions,
    Device,
    EventSource,
    GaitLabError,
    Person,
    Polarity,
    Setup,
    Task,
    Trial,
)
from gaitlab.model.setup import AGE_RANGE_YEARS, HEIGHT_RANGE_M, MASS_RANGE_KG

_SEXES = {"f": "female", "m": "male"}


def number_between(low: float, high: float, unit: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not a number from {low:g} to {high:g} {unit}")
        return value

    return parse


def _height_m(text: str) -> float:
    """Metres, or centimetres: no person's height can be read as both."""
    low, high = HEIGHT_RANGE_M
    try:
        return number_between(100 * low, 100 * high, "cm")(text) / 100
    except argparse.ArgumentTypeError:
        return number_between(low, high, "m")(text)


def _sex(text: str) -> str:
    return _SEXES.get(text.lower(), text.lower())


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the recording and the person").add_argument
    add("--task", choices=[task.value for task in Task], help="what the person did, if it is not recognised")
    add("--source", choices=[source.value for source in EventSource], default="auto", help="where events come from")
    add("--device", choices=[device.value for device in Device], help="what recorded it, if the file does not say")
    add(
        "--body-model",
        choices=[BodyModel.CONVENTIONAL.value, BodyModel.OTHER.value],
        help="what gave the joint angles: Plug-in Gait or its kin, or another model with the same axes and signs",
    )
    add_body_options(add)
    add("--polarity", choices=[one.value for one in Polarity], help="which foot sensors read lower under load")
    add("--profile", metavar="NAME|FILE", help="a saved lab profile that says what the columns are")
    add(
        "--sensor",
        action="append",
        default=[],
        metavar="NAME=PLACE",
        help="where an inertial sensor was worn: left-foot, right-foot, left-shank, right-shank, lower-back, "
        "elsewhere. For raw counts, also counts-per-g=NUMBER and counts-per-deg-s=NUMBER",
    )
    add("--rate", type=number_between(1, 1e6, "Hz"), metavar="HZ", help="the sampling rate of a table without times")
    add(
        "--join",
        action="append",
        default=[],
        metavar="FILE",
        help="another file of the same trial, such as its forces",
    )
    add("--mass", type=number_between(*MASS_RANGE_KG, "kg"), metavar="KG", help="body mass")
    add("--height", type=_height_m, metavar="M", help="body height in m, or in cm")
    add("--age", type=number_between(*AGE_RANGE_YEARS, "years"), metavar="YEARS")
    add("--sex", type=_sex, choices=list(_SEXES.values()))
    add(
        "--condition",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=f"one of {', '.join(field.name for field in fields(Conditions))}; "
        "give one value for all files, or one for each with commas between",
    )


def setups(arguments: argparse.Namespace, files: int) -> list[Setup]:
    """Each file's setup, from the reading options."""
    profile = None
    if arguments.profile and arguments.sensor:
        raise UsageError("Give --profile or --sensor, not both.")
    if arguments.profile or arguments.sensor:
        from gaitlab.readers._worn.answers import from_texts
        from gaitlab.readers.profiles import load_profile

        try:
            profile = from_texts(arguments.sensor) if arguments.sensor else load_profile(arguments.profile)
        except GaitLabError as error:
            raise UsageError(str(error)) from error
    setup = Setup(
        task=arguments.task and Task(arguments.task),
        person=Person(arguments.mass, arguments.height, arguments.age, arguments.sex or ""),
        event_source=EventSource(arguments.source),
        device=arguments.device and Device(arguments.device),
        polarity=arguments.polarity and Polarity(arguments.polarity),
        body_model=arguments.body_model and BodyModel(arguments.body_model),
        profile=profile,
        rate_hz=arguments.rate,
        body=body_setup(arguments),
    )
    stated: list[dict[str, Any]] = [{} for _ in range(files)]
    for text in arguments.condition:
        name, _, listed = text.partition("=")
        values = listed.split(",")
        if len(values) not in (1, files):
            raise UsageError(f"--condition {name} has {len(values)} values for {files} file(s).")
        if len(values) == 1:
            values *= files
        for conditions, value in zip(stated, values, strict=True):
            conditions[name] = _condition(name, value.strip())
    return [replace(setup, conditions=Conditions(**conditions)) for conditions in stated]


def _condition(name: str, text: str) -> object:
    names = [field.name for field in fields(Conditions)]
    if name not in names:
        raise UsageError(f"There is no condition '{name}'. The conditions are: {', '.join(names)}.")
    if name == "added_load_kg":
        try:
            return number_between(0, 200, "kg")(text)
        except argparse.ArgumentTypeError as error:
            raise UsageError(f"--condition {name}: {error}.") from error
    if name == "maximal_contraction":
        return _one_of(("yes", "no"), name, text) == "yes"
    if name in CONDITION_CHOICES:
        return _one_of(CONDITION_CHOICES[name], name, text)
    return text


def _one_of(allowed: tuple[str, ...], name: str, text: str) -> str:
    if text.lower() not in allowed:
        raise UsageError(f"--condition {name} must be one of: {', '.join(allowed)}.")
    return text.lower()


def add_one_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a C3D, text or WFDB recording")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_reading_options(parser)


def load_one_file(arguments: argparse.Namespace) -> Trial | None:
    """The trial; or None, once the user has been told why not."""
    setup = setups(arguments, 1)[0]
    try:
        if getattr(arguments, "visit", None):
            return load_in_visit(arguments.file, setup, arguments.join, arguments.visit)
        return load_trial(arguments.file, setup, arguments.join)
    except GaitLabError as error:
        complain(error)
        if arguments.json:
            print_json({"trial": arguments.file, "error": str(error)})
        return None
