"""The body model as a stage of preparing a visit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gaitlab.body import _dynamics, _feet, _pelvis, _static_fit
from gaitlab.body._account import account_of
from gaitlab.body._ankle_axis import overstated_ankles
from gaitlab.body._geometry import seen
from gaitlab.body._leg import joint_angles_deg
from gaitlab.body._markers import Markers, markers_of
from gaitlab.body._measurements import measurements_for
from gaitlab.body._recognition import strays, upside_down
from gaitlab.body._skeleton import Skeleton, skeleton_of
from gaitlab.events.plate_forces import foot_forces
from gaitlab.events.plausibility._joint_range import within_joint_range
from gaitlab.messages import Message
from gaitlab.model import (
    AngleSource,
    Array,
    BodyModel,
    Channel,
    Edits,
    Modelling,
    NotAvailable,
    Role,
    Segment,
    Side,
    Task,
    Trial,
)
from gaitlab.readers.c3d._body_model import OWN_OUTPUT

_OUTPUTS = {
    Role.JOINT_ANGLE: ("Angles", "deg"),
    Role.JOINT_MOMENT: ("Moment", "N.m/kg"),
    Role.JOINT_POWER: ("Power", "W/kg"),
}
_FEWEST_FRAMES = 10  # our choice: too few for any stride


def with_joints(walk: Trial, static: Trial | None = None) -> Trial:
    """A walk with the joint angles, moments and powers that its markers give, and each stride's pitch at contact.

    Args:
        walk: A prepared trial, with its events and strides. ``walk.setup.body`` says whose angles are wanted: unless
            it asks for the model's, those of the file stay. A trial that is no marker walk comes back as it is.
        static: The static trial of the same person and markers, if there is one.

    Returns:
        The trial. If the model ran, its outputs are channels with Plug-in Gait's order and signs, in degrees, N.m/kg
        and W/kg, in place of the file's. ``modelling`` then says what it was given, or why it gave nothing.
    """
    if walk.task is not Task.WALK or walk.impossible or not walk.find(Role.MARKER):
        return walk
    markers = markers_of(walk)
    standing = None if static is None else _standing(static, walk)
    warnings = []
    if markers and (astray := strays(markers)):
        labels = [markers.labels[key] for key in astray]
        warnings.append(Message("body.strays", labels=labels, count=len(labels)))
        markers, standing = markers.without(astray), standing and standing.without(astray)
    if markers and standing and upside_down(standing) and not upside_down(markers):
        warnings.append(Message("body.static_exchanged"))
        static, standing = None, None
    misfits = _static_fit.misfits(standing, markers) if markers and standing else []
    if _static_fit.of_another_body(misfits):
        warnings.append(Message("body.other_static", reasons=[misfit.reason for misfit in misfits[:2]]))
        static, standing, misfits = None, None, []
    if markers is not None and markers.frames >= _FEWEST_FRAMES:
        feet_as_in_static = all(misfit.segment != "foot" for misfit in misfits)
        walk = _feet.with_contact_pitch(walk, markers, standing if feet_as_in_static else None)

    # The angles that a C3D copy carries are not the lab's, and are computed anew.
    recorded = tuple(channel for channel in walk.channels if not channel.name.endswith(OWN_OUTPUT))
    if len(recorded) < len(walk.channels):
        walk = replace(walk, channels=recorded)
    wanted = walk.setup.body.angles
    if wanted is AngleSource.FILE or (wanted is AngleSource.AUTO and _has_own_angles(walk)):
        return walk
    walk = replace(walk, channels=tuple(channel for channel in walk.channels if channel.role not in _OUTPUTS))
    if markers is None or markers.frames < _FEWEST_FRAMES:
        return replace(walk, modelling=Modelling(refusal=Message("body.unknown_set")))
    sizes = measurements_for(walk, static, markers)
    try:
        with np.errstate(invalid="ignore", divide="ignore"):  # a gap is NaN all the way through
            skeleton = skeleton_of(walk, markers, standing, sizes)
            channels = (*_angles(skeleton, markers), *_kinetics(walk, skeleton, markers))
    except NotAvailable as reason:
        return replace(walk, modelling=Modelling(refusal=Message("body.no_pelvis", reason=Message.of(str(reason)))))
    walk = replace(walk, channels=(*walk.channels, *channels))
    overstated = list(overstated_ankles(walk, markers)) if skeleton.model is BodyModel.CONVENTIONAL else []
    account = account_of(skeleton, sizes, walk.setup.body, misfits, overstated)
    faults = dict.fromkeys(channel.fault for channel in channels if channel.role is Role.JOINT_MOMENT)
    if Message("body.no_mass") in faults:
        warnings.append(Message("body.enter_mass", reason=Message("body.no_mass")))
    modelled = replace(
        walk,
        body_model=skeleton.model,
        modelling=replace(account, warnings=(*warnings, *account.warnings)),
        segments=_segments(skeleton),
    )
    return within_joint_range(modelled)


def _standing(static: Trial, walk: Trial) -> Markers | None:
    """The static's markers, with the names that were mapped for the walk.

    Whoever swaps a walk's sides seldom thinks of its static, so it follows the walk if its own pelvis shows the need.
    """
    names = {**walk.setup.body.markers, **static.setup.body.markers}
    setup = replace(static.setup, body=replace(static.setup.body, markers=names))
    standing = markers_of(replace(static, task=Task.STATIC, setup=setup))
    if standing is None or not upside_down(standing):
        return standing
    like_the_walk = replace(setup, edits=Edits(swap_sides=walk.setup.edits.swap_sides))
    return markers_of(replace(static, task=Task.STATIC, setup=like_the_walk))


def _has_own_angles(walk: Trial) -> bool:
    return any(channel.site in ("hip", "knee", "ankle") for channel in walk.find(Role.JOINT_ANGLE))


def _output(role: Role, site: str, side: Side, data: Array, markers: Markers) -> Channel:
    kind, unit = _OUTPUTS[role]
    name = f"{side[0].upper()}{site.title().replace(' ', '')}{kind}{OWN_OUTPUT}"
    return Channel(name, role, unit, markers.rate_hz, data, side, site=site, start_s=markers.start_s)


def _angles(skeleton: Skeleton, markers: Markers) -> Iterator[Channel]:
    room = _pelvis.room_axes(skeleton.pelvis, markers)
    for side, leg in skeleton.legs.items():
        for site, angles_deg in joint_angles_deg(leg, skeleton.pelvis.axes, room).items():
            channel = _output(Role.JOINT_ANGLE, site, side, angles_deg, markers)
            yield channel if seen(angles_deg).any() else replace(channel, fault=skeleton.lacks.get(side, ""))


def _kinetics(walk: Trial, skeleton: Skeleton, markers: Markers) -> Iterator[Channel]:
    """Without a body mass, or a centre of pressure, the channels are empty and their ``fault`` says so."""
    legs = [leg for leg in skeleton.legs.values() if seen(leg.foot).any()]
    if not legs or not walk.plates:
        return
    forces = foot_forces(walk)
    mass_kg = walk.person.mass_kg or np.nan
    for leg in legs:
        load = next((channel for channel in forces.channels if channel.side is leg.side), None)
        if load is None:
            force = moment = np.full((markers.frames, 3), np.nan)
        else:
            force, moment = _dynamics.ground_load(forces.clean[leg.side], load, markers.times_s)
        fault = ""
        if not np.any(np.abs(moment.sum(axis=1) + force.sum(axis=1)) > 0):
            fault = Message("body.no_pressure_centre")
        elif np.isnan(mass_kg):
            fault = Message("body.no_mass")
        pelvis = skeleton.pelvis.axes
        joints = _dynamics.moments_and_powers(leg, pelvis, force / mass_kg, moment / mass_kg, markers.rate_hz)
        for site, (moments, powers) in joints.items():
            yield replace(_output(Role.JOINT_MOMENT, site, leg.side, moments, markers), fault=fault)
            yield replace(_output(Role.JOINT_POWER, site, leg.side, powers, markers), fault=fault)


def _segments(skeleton: Skeleton) -> tuple[Segment, ...]:
    between_hips = np.mean([leg.hip for leg in skeleton.legs.values()], axis=0)
    pelvis = Segment("pelvis", None, between_hips, skeleton.pelvis.origin, skeleton.pelvis.axes)
    return (pelvis, *(segment for leg in skeleton.legs.values() for segment in leg.segments()))
