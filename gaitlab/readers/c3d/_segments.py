"""A markerless system's segment poses (Theia's ROTATION group), as points of the legs and the pelvis."""

import numpy as np

from gaitlab.model import Array, ReadError, Role, Side
from gaitlab.model.units import si_factor
from gaitlab.readers import limits
from gaitlab.readers.c3d._header import EXPORT_AGAIN, block_start
from gaitlab.readers.c3d.layout import Layout
from gaitlab.readers.c3d.points import Point

POSE_VALUES = 17  # a 4 x 4 matrix by column, then a number that is negative if the segment was not seen
LONGEST_HEEL_OFFSET_M = 0.2  # from the ankle; our choice
# Each segment's origin is the joint at its upper end.
_SITES = {"thigh": "hip", "shank": "knee", "foot": "ankle", "toes": "toe"}


def segment_points(layout: Layout) -> list[Point]:
    """The points that were ever seen, in the file's units and axes; none if the file has no poses."""
    poses = _read_poses(layout)
    metres = si_factor(layout.parameters.text("POINT:UNITS"), "m") or 0.001
    points = []
    if "pelvis" in poses:
        points.append(_point(None, "pelvis", poses["pelvis"][:, :3, 3]))
    for side, letter in ((Side.LEFT, "l"), (Side.RIGHT, "r")):
        for segment, site in _SITES.items():
            if f"{letter}_{segment}" in poses:
                points.append(_point(side, site, poses[f"{letter}_{segment}"][:, :3, 3]))
        # Theia states where the heel is in the foot's own axes, in metres.
        heel_m = layout.parameters.numbers(f"THEIA3D:{letter.upper()}_HEEL")
        if f"{letter}_foot" in poses and len(heel_m) == 3 and np.linalg.norm(heel_m) < LONGEST_HEEL_OFFSET_M:
            heel = poses[f"{letter}_foot"] @ np.append(heel_m / metres, 1.0)
            points.append(_point(side, "heel", heel[:, :3]))
    return [point for point in points if np.isfinite(point.data).any()]


def _point(side: Side | None, site: str, positions: Array) -> Point:
    name = f"{side} {site}" if side else site
    return Point(name, "", Role.MARKER, positions.copy(), side, site)


def _read_poses(layout: Layout) -> dict[str, Array]:
    """Each segment's (frames, 4, 4) pose, by its name without "_4X4"."""
    parameters = layout.parameters
    segments = parameters.count("ROTATION:USED") or 0
    start = block_start(parameters.count("ROTATION:DATA_START"))
    if not segments or start < layout.data_start:
        return {}
    per_frame = parameters.count("ROTATION:RATIO") or 1
    values = layout.frames * per_frame * segments * POSE_VALUES
    if start + 4 * values > layout.path.stat().st_size:
        raise ReadError(layout.path, "the file is cut off in its segment poses", EXPORT_AGAIN)
    limits.check_size(layout.path, 1, values)
    with layout.path.open("rb") as file:
        file.seek(start)
        stored = parameters.processor.floats(file.read(4 * values))
    stored = stored.reshape(layout.frames, per_frame, segments, POSE_VALUES)[:, 0]
    poses = {}
    for index, label in enumerate(parameters.texts("ROTATION:LABELS")[:segments]):
        matrices = stored[:, index, :-1].reshape(-1, 4, 4).transpose(0, 2, 1).astype(np.float64)
        unseen = (stored[:, index, -1] < 0) | ~np.isfinite(matrices).all(axis=(1, 2))
        matrices[unseen] = np.nan
        poses[label.lower().removesuffix("_4x4")] = matrices
    return poses
