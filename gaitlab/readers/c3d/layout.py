"""What a C3D file says it holds, checked against itself and against its size before any sample is read."""

import math
from dataclasses import dataclass
from pathlib import Path

from gaitlab.messages import Message
from gaitlab.model import ReadError
from gaitlab.readers import limits
from gaitlab.readers.c3d._frames import declared_frames, first_frame_on_clock, frame_rate_hz, frames_to_read
from gaitlab.readers.c3d._header import BLOCK, EXPORT_AGAIN, Header, block_start, damaged, parse_header
from gaitlab.readers.c3d.numbers import LARGEST_WORD, Processor
from gaitlab.readers.c3d.parameters import Parameters, parse_parameters

# These limits are our choice.
LONGEST_PARAMETER_SECTION = 4096 * BLOCK
SAME_SCALE_SHARE = 1e-3  # what rounding can account for


@dataclass(frozen=True)
class Layout:
    path: Path
    header: bytes
    parameters: Parameters
    data_start: int
    point_scale: float
    points: int
    analogs: int
    samples_per_frame: int
    first_frame: int
    frames: int
    point_rate_hz: float
    warnings: tuple[str, ...]

    @property
    def floating(self) -> bool:
        return self.point_scale < 0

    @property
    def frame_values(self) -> int:
        return 4 * self.points + self.analogs * self.samples_per_frame

    @property
    def frame_bytes(self) -> int:
        return self.frame_values * (4 if self.floating else 2)

    @property
    def analog_rate_hz(self) -> float:
        return self.point_rate_hz * self.samples_per_frame

    @property
    def duration_s(self) -> float:
        return self.frames / self.point_rate_hz

    @property
    def clock_offset_s(self) -> float:
        """The file's clock reads 0 at frame 1, also when the trial was cropped to start later."""
        return max(self.first_frame - 1, 0) / self.point_rate_hz


def is_c3d(head: bytes) -> bool:
    """Whether a file that starts with these bytes is a C3D file, sound or not."""
    if len(head) < 2 or head[0] == 0 or head[1] != ord("P"):
        return False
    # Text can have a "P" in second place too, but it has no zero bytes.
    return b"\0" in head[2:BLOCK]


def read_layout(path: Path) -> Layout:
    size = path.stat().st_size
    limits.check_file_size(path, size)
    block, header, parameters, data_start = _read_description(path)
    if size <= data_start:
        raise ReadError(path, "the file is cut off before its first sample", EXPORT_AGAIN)

    scale, scale_warnings = _point_scale(path, header.point_scale, parameters)
    floating = scale < 0
    value_bytes = 4 if floating else 2
    rotations_start = block_start(parameters.count("ROTATION:DATA_START"))
    data_end = rotations_start if data_start < rotations_start < size else size
    room = data_end - data_start
    first_frame, declared = declared_frames(header, parameters)
    points, analogs, per_frame = _frame_shape(path, header, parameters, declared, room // value_bytes)
    frame_bytes = (4 * points + analogs * per_frame) * value_bytes
    if frame_bytes:
        open_ended = header.last_frame == LARGEST_WORD
        frames, frame_warnings = frames_to_read(path, declared, room, frame_bytes, open_ended)
    elif declared and parameters.count("ROTATION:USED"):  # a markerless system's segment poses, and nothing else
        frames, frame_warnings = declared, []
    else:
        raise ReadError(path, "it holds no markers and no analog channels", EXPORT_AGAIN)
    rate_hz, rate_warnings = frame_rate_hz(path, header.rate_hz, parameters, points, per_frame if analogs else 0)
    limits.check_size(path, points + analogs, frames, rate_hz)
    limits.check_size(path, 1, frames * (3 * points + analogs * per_frame))
    damage = _check_complete(path, parameters, points, analogs, floating)
    first_frame = first_frame_on_clock(parameters, first_frame, declared, rate_hz)
    warnings = (*scale_warnings, *frame_warnings, *rate_warnings, *damage)
    return Layout(
        path, block, parameters, data_start, scale, points, analogs, per_frame, first_frame, frames, rate_hz, warnings
    )


def _read_description(path: Path) -> tuple[bytes, Header, Parameters, int]:
    """The first block, what it says, the parameters, and the byte at which the samples start."""
    with path.open("rb") as file:
        block = file.read(BLOCK)
        if not is_c3d(block):
            raise ReadError(path, "it is not a C3D file" if block else "the file is empty", EXPORT_AGAIN)
        section_start = block_start(block[0])
        file.seek(section_start)
        section = file.read(LONGEST_PARAMETER_SECTION)
    if len(block) < BLOCK or len(section) < 4:
        raise ReadError(path, "the file is cut off in its header", EXPORT_AGAIN)
    if section[3] not in tuple(Processor):
        raise damaged(path, "it does not say how its numbers are stored")
    processor = Processor(section[3])
    header = parse_header(block, processor)
    data_start = block_start(header.data_block)
    if data_start > section_start:
        return block, header, parse_parameters(section[: data_start - section_start], processor), data_start
    parameters = parse_parameters(section, processor)
    data_start = block_start(parameters.count("POINT:DATA_START"))
    if data_start <= section_start:
        raise damaged(path, "it does not say where its samples start")
    return block, header, parameters, data_start


def _check_complete(path: Path, parameters: Parameters, points: int, analogs: int, floating: bool) -> list[str]:
    """Refuse a file that has lost what turns its samples into units. Floats without scales are in units already."""
    scales = parameters.numbers("ANALOG:SCALE")
    needed = ["POINT:LABELS"] if points else []
    if analogs:
        needed += ["ANALOG:SCALE", "ANALOG:OFFSET", "ANALOG:GEN_SCALE"]
    if parameters.broken and not all(key in parameters.entries for key in needed):
        raise damaged(path, "its description of its markers and channels breaks off")
    if len(scales) < analogs and not floating:
        raise damaged(path, f"it gives a scale for only {len(scales)} of its {analogs} analog channels")
    if parameters.broken or 0 < len(scales) < analogs:
        return [Message("c3d.description_damaged")]
    return []


def _point_scale(path: Path, in_header: float, parameters: Parameters) -> tuple[float, list[str]]:
    """Negative if the samples are floats; otherwise what an integer coordinate is multiplied by."""
    given = [scale for scale in (parameters.number("POINT:SCALE"), in_header) if scale and math.isfinite(scale)]
    if not given:
        raise damaged(path, "it does not say whether its samples are whole numbers")
    if max(given) < 0 or math.isclose(given[0], given[-1], rel_tol=SAME_SCALE_SHARE):
        return given[0], []
    if min(given) < 0:
        raise damaged(path, f"it gives two different scales for its markers, {given[0]:g} and {given[-1]:g}")
    return given[0], [Message("c3d.scales_differ", first=given[0], second=given[-1])]


def _frame_shape(path: Path, header: Header, parameters: Parameters, frames: int, room: int) -> tuple[int, int, int]:
    """Points, analog channels and samples a frame. Where the file contradicts itself, its size decides."""
    per_frame = header.samples_per_frame
    analogs_in_header, left_over = divmod(header.analog_values, per_frame)
    used_points, used_analogs = parameters.count("POINT:USED"), parameters.count("ANALOG:USED")
    points = header.points if used_points is None else used_points
    analogs = analogs_in_header if used_analogs is None else used_analogs
    candidates = [(points, analogs, per_frame), (header.points, analogs_in_header, per_frame)]
    if candidates[0] == candidates[1] and not left_over:
        return candidates[0]
    if used_analogs:
        candidates.append((points, used_analogs, max(header.analog_values // used_analogs, 1)))
    for points, analogs, per_frame in candidates:
        spare = room - frames * (4 * points + analogs * per_frame)
        if 0 <= spare <= BLOCK:
            return points, analogs, per_frame
    raise damaged(path, "its header and its parameters disagree on how many markers and channels it has")
