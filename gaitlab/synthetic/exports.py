"""One small generated file in each text and WFDB format, with what a reader must find in it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gaitlab.model import Array, Role, Side, Trial
from gaitlab.synthetic.files import TITLE

RATE_HZ = 100.0
TIMES_S = np.arange(200) / RATE_HZ
# Two steps of each foot, peaking at 800 N on the left and 600 N on the right.
LEFT_N = 800 * np.clip(np.sin(2 * np.pi * TIMES_S), 0, None)
RIGHT_N = 600 * np.clip(-np.sin(2 * np.pi * TIMES_S), 0, None)
EMG_MV = 0.5 * np.sin(2 * np.pi * 25 * TIMES_S)
_TOLERANCE_SHARE = 1e-3  # some formats hold whole numbers only
_ZERO = np.zeros(len(TIMES_S))
_ROWS = np.arange(len(TIMES_S), dtype=float)


@dataclass(frozen=True)
class Expected:
    """``largest`` is the highest value, in SI units, of the first channel of this role and side.

    With no role, the file is a table of strides and ``largest`` is its longest stride.
    """

    format: str
    role: Role | None
    largest: float
    side: Side | None = None
    rate_hz: float = RATE_HZ
    duration_s: float = 2.0


def problems_with(trial: Trial, expected: Expected) -> list[str]:
    """How the trial differs from what was written; empty if it does not."""
    pairs = [("duration", trial.duration_s, expected.duration_s)]
    if expected.role is None:
        pairs.append(
            ("longest stride", max((stride.stride_s for stride in trial.strides), default=0), expected.largest)
        )
    elif channels := trial.find(expected.role, expected.side):
        pairs.append(("rate", channels[0].rate_hz, expected.rate_hz))
        pairs.append(("highest value", float(np.nanmax(channels[0].data)), expected.largest))
    else:
        return [f"it has no {expected.role} channel"]
    problems = []
    if trial.format != expected.format:
        problems.append(f"it was read as {trial.format}, not as {expected.format}")
    for what, got, due in pairs:
        if abs(got - due) > _TOLERANCE_SHARE * due:
            problems.append(f"its {what} is {got:g}, not {due:g}")
    return problems


def _lines(columns: Iterable[Array], separator: str) -> list[str]:
    return [separator.join(f"{value + 0.0:.7g}" for value in row) for row in np.column_stack(list(columns))]


def _write(path: Path, above: Sequence[str], columns: Iterable[Array], separator: str = "\t") -> Path:
    """In ``above``, a bar stands for the separator."""
    lines = [line.replace("|", separator) for line in above] + _lines(columns, separator)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def _plate(load: Array) -> list[Array]:
    """Fx to Mz of a load at x = 0.1 m and y = 0.05 m, with a little noise."""
    noise = 0.1 * np.sin(np.outer(np.arange(1, 7), _ROWS))
    return list(np.stack([0.1 * load, 0.05 * load, load, 0.05 * load, -0.1 * load, _ZERO]) + noise)


def _wfdb(folder: Path) -> tuple[Path, Expected]:
    np.column_stack([LEFT_N, RIGHT_N]).round().astype("<i2").tofile(folder / "synthetic.dat")
    lines = ["synthetic 2 100 200", *(f"synthetic.dat 16 1000 12 0 0 0 0 {side}-foot" for side in ("left", "right"))]
    path = folder / "synthetic.hea"
    path.write_text("\n".join([*lines, f"# {TITLE}\n"]), encoding="utf-8")
    return path, Expected("WFDB", Role.FOOT_SWITCH, 0.6, Side.RIGHT)


def _stride_table(folder: Path) -> tuple[Path, Expected]:
    row = np.array([1.25, 1.25, 0.5, 0.5, 40, 40, 0.75, 0.75, 60, 60, 0.25, 20])
    path = _write(folder / "synthetic.ts", [], [20 + 1.25 * np.arange(1, 9), *np.tile(row[:, None], 8)])
    return path, Expected("gaitndd stride table", None, 1.25, duration_s=30.0)


def _gaitpdb(folder: Path) -> tuple[Path, Expected]:
    path = _write(folder / "gaitpdb.txt", [], [TIMES_S, *[LEFT_N / 8] * 8, *[RIGHT_N / 8] * 8, LEFT_N, RIGHT_N])
    return path, Expected("gaitpdb insoles", Role.VERTICAL_FORCE, 600, Side.RIGHT)


def _table(folder: Path) -> tuple[Path, Expected]:
    above = [TITLE, "Time (ms)|Left force (kN)|Right force (kN)"]
    path = _write(folder / "table.csv", above, [1000 * TIMES_S, LEFT_N / 1000, RIGHT_N / 1000], ",")
    return path, Expected("table", Role.VERTICAL_FORCE, 800, Side.LEFT)


def _workbook(folder: Path) -> tuple[Path, Expected]:
    import openpyxl

    book = openpyxl.Workbook()
    for row in [[TITLE], ["Time (s)", "Fz left (N)", "Fz right (N)"], *np.c_[TIMES_S, LEFT_N, RIGHT_N].tolist()]:
        book.worksheets[0].append(row)
    path = folder / "table.xlsx"
    book.save(path)
    return path, Expected("table", Role.VERTICAL_FORCE, 800, Side.LEFT)


def _nexus(folder: Path) -> tuple[Path, Expected]:
    """A trial cropped to start at frame 51, which is at 1 s."""
    frames, still = 51 + _ROWS[:100], np.ones(100)
    events = ["Events", "50", "Subject,Context,Name,Time (s),Description", f"Synthetic,Left,Foot Strike,2.000,{TITLE}"]
    devices = [
        "Devices", "100", ",,Plate - Force,,,Plate - Moment,,,Plate - CoP,,,EMG - Voltage",
        "Frame,Sub Frame,Fx,Fy,Fz,Mx,My,Mz,Cx,Cy,Cz,L Soleus", ",,N,N,N,N.mm,N.mm,N.mm,mm,mm,mm,V",
    ]  # fmt: skip
    fx, fy, fz, mx, my, mz = (-output for output in _plate(LEFT_N))
    moments, point = [1000 * mx, 1000 * my, 1000 * mz], [_ZERO + 400, _ZERO + 250, _ZERO]
    devices += _lines([51 + _ROWS // 2, _ROWS % 2, fx, fy, fz, *moments, *point, EMG_MV / 1000], ",")
    outputs = ["Model Outputs", "50", ",,Synthetic:LKneeAngles,,", "Frame,Sub Frame,X,Y,Z", ",,deg,deg,deg"]
    outputs += _lines([frames, 0 * still, 60 * still, 2 * still, 3 * still], ",")
    markers = ["Trajectories", "50", ",,Synthetic:LHEE,,", "Frame,Sub Frame,X,Y,Z", ",,mm,mm,mm"]
    markers += _lines([frames, 0 * still, 300 * still, 200 * still, 50 * still], ",")
    path = _write(folder / "nexus.csv", [*events, "", *devices, "", *outputs, "", *markers], [np.empty(0)])
    return path, Expected("Vicon Nexus", Role.EMG, 0.0005, Side.LEFT)


def _bioware(folder: Path) -> tuple[Path, Expected]:
    above = [
        "BioWare Version 5.3.0.7 Export", "Device:" + "|9286A" * 3 + "|9281E" * 3, "Samples (#):" + "|200" * 6,
        "Rate (Hz):" + "|100.000000" * 6, "File Information", f"Description|{TITLE}", "abs time (s)" + "|Fz|Ax|Ay" * 2,
        "|N|m|m" * 2,
    ]  # fmt: skip
    columns = [TIMES_S, LEFT_N, _ZERO + 0.1, _ZERO + 0.05, RIGHT_N, _ZERO - 0.1, _ZERO + 0.05]
    return _write(folder / "bioware.txt", above, columns), Expected("Kistler BioWare", Role.FORCE_Z, 800)


def _amti(folder: Path) -> tuple[Path, Expected]:
    return _write(folder / "amti.asc", [], [TIMES_S, *_plate(LEFT_N)], ","), Expected("AMTI", Role.FORCE_Z, 800)


def _motive(folder: Path) -> tuple[Path, Expected]:
    """The plate has two samples to each camera frame, which share that frame's time."""
    above = [
        "Format Version|1.0|", f"Take Name|{TITLE}|", "Total Exported Frames|100|", "Coordinate Space|Local|",
        "Mocap Rate|50.00|", "Mocap Rate Multiple|2.00|", "", "MocapFrame|MocapTime|DeviceFrame|Fx|Fy|Fz|Mx|My|Mz",
    ]  # fmt: skip
    path = _write(folder / "motive.csv", above, [_ROWS // 2, _ROWS // 2 / 50, _ROWS, *_plate(LEFT_N)], ",")
    return path, Expected("OptiTrack Motive", Role.FORCE_Z, 800)


def _motive_markers(folder: Path) -> tuple[Path, Expected]:
    above = [
        f"Format Version|1.23|Take Name|{TITLE}|Export Frame Rate|100.000000|Length Units|Millimeters", "",
        "|Type" + "|Bone" * 3 + "|Marker" * 3, "|Name" + "|Body:LFoot" * 3 + "|Body:LHeel" * 3,
        "|ID" + "|1" * 3 + "|2" * 3, "|" + "|Position" * 6, "Frame|Time (Seconds)" + "|X|Y|Z" * 2,
    ]  # fmt: skip
    columns = [_ROWS, TIMES_S, *[_ZERO + 5] * 3, LEFT_N, _ZERO + 50, _ZERO + 200]
    return _write(folder / "take.csv", above, columns, ","), Expected("OptiTrack Motive", Role.MARKER, 0.8, Side.LEFT)


def _cortex(folder: Path) -> tuple[Path, Expected]:
    above = ["[Force Data]", "NumberOfForcePlates=1", "SampleRate=100.000000", "NumberOfSamples=200"]
    columns = [_ROWS + 1, 0.1 * LEFT_N, _ZERO, LEFT_N, _ZERO + 400, _ZERO + 250, _ZERO, LEFT_N]
    path = _write(folder / "cortex.forces", [*above, "#Sample|FX1|FY1|FZ1|X1|Y1|Z1|MZ1"], columns)
    return path, Expected("Motion Analysis Cortex", Role.COP_X, 0.4)


def _cortex_analogs(folder: Path) -> tuple[Path, Expected]:
    above = [
        "File_Type:|Analog R/C ASCII|Generation#:|2", "Board_Type:|National|Polarity:|Bipolar",
        f"Trial_Name:|{TITLE}|Trial#:|1|Duration(Sec.):|2.0|#Channels:|2", "BitDepth:|16|PreciseRate:|100.0", "", "",
        "Name|F1Z|R_Soleus", "Rate|100|100", "Range|10000|5000",
    ]  # fmt: skip
    path = _write(folder / "cortex.anc", above, [TIMES_S, LEFT_N.round(), (EMG_MV * 32768).round()])
    return path, Expected("Motion Analysis Cortex", Role.EMG, 2.5, Side.RIGHT)


def _trc(folder: Path) -> tuple[Path, Expected]:
    above = [
        f"PathFileType|4|(X/Y/Z)|{TITLE}", "DataRate|CameraRate|NumFrames|NumMarkers|Units", "100.00|100.00|200|2|mm",
        "Frame#|Time|R.Heel|||V.Sacral||", "||X1|Y1|Z1|X2|Y2|Z2", "",
    ]  # fmt: skip
    columns = [_ROWS + 1, TIMES_S, RIGHT_N, _ZERO + 50, _ZERO + 100, RIGHT_N, _ZERO + 950, _ZERO + 10]
    return _write(folder / "cortex.trc", above, columns), Expected("TRC markers", Role.MARKER, 0.6, Side.RIGHT)


def _opensim(folder: Path) -> tuple[Path, Expected]:
    names = [f"{plate}ground_force_{kind}{axis}" for plate in ("", "1_") for kind in "vp" for axis in "xyz"]
    above = [TITLE, "version=1", "nRows=200", "nColumns=13", "inDegrees=yes", "endheader", "|".join(["time", *names])]
    plates = [[0.1 * load, load, _ZERO, _ZERO + 0.4, _ZERO, _ZERO + 0.25] for load in (LEFT_N, RIGHT_N)]
    path = _write(folder / "opensim.mot", above, [TIMES_S, *plates[0], *plates[1]])
    return path, Expected("OpenSim", Role.FORCE_Y, 800)


def _half_rate(values: Array, padding: float) -> Array:
    return np.concatenate([values[::2], np.full(len(values) // 2, padding)])


def _emgworks(folder: Path) -> tuple[Path, Expected]:
    label = "Label: R SOLEUS: {} Sampling frequency: {:e} Number of points: {} start: 0.0 Unit: {} Domain Unit: s"
    above = [label.format("EMG 1", 100, 200, "V"), label.format("ACC.X 1", 50, 100, "g"), TITLE]
    columns = [TIMES_S, EMG_MV / 1000, _half_rate(TIMES_S, 0), _half_rate(_ZERO + 1, 0)]
    path = _write(folder / "emgworks.csv", [*above, 'X[s]|"R SOLEUS: EMG 1"|X[s]|"R SOLEUS: ACC.X 1"'], columns, ",")
    return path, Expected("Delsys", Role.ACCELERATION, 9.80665, Side.RIGHT, rate_hz=50.0)


def _discover(folder: Path) -> tuple[Path, Expected]:
    above = [
        "Application:|Trigno Discover (2.1.0.7)", f"Date/Time:|{TITLE}", "Collection Length (seconds):|2",
        "L Soleus (12345)|||", "sensor mode: 65|||", "EMG 1 Time Series (s)|EMG 1 (mV)|ACC X Time Series (s)|ACC X (G)",
        "|100 Hz||50 Hz", "|0.01 s||0.02 s||Type|Name|Label|Time (s)",
    ]  # fmt: skip
    columns = [TIMES_S, EMG_MV, _half_rate(TIMES_S, np.nan), _half_rate(_ZERO + 1, np.nan)]
    rows = [line.replace("nan", "") for line in _lines(columns, "|")]
    rows[0] += "||General|E1|E1|0.5"
    path = _write(folder / "discover.csv", above + rows, [np.empty(0)], ", ")
    return path, Expected("Delsys", Role.EMG, 0.0005, Side.LEFT)


def _moticon(folder: Path) -> tuple[Path, Expected]:
    names = [f"{side} {what}" for side in ("left", "right") for what in ("pressure 1[N/cm²]", "total force[N]")]
    above = ["# Sensor insoles: Left SN1, Right SN2", f"# Notes: {TITLE}", "|".join(["# time", *names])]
    path = _write(folder / "moticon.txt", above, [TIMES_S, LEFT_N / 100, LEFT_N, RIGHT_N / 100, RIGHT_N])
    return path, Expected("Moticon OpenGo", Role.PRESSURE_SENSOR, 60_000, Side.RIGHT)


def _loadsol(folder: Path) -> tuple[Path, Expected]:
    above = ["synthetic.pdo", f"comment {TITLE}", "|P1L001-R||P1R002-L|", "Time[secs]|Force[N]|Time[secs]|Force[N]|"]
    path = _write(folder / "loadsol.txt", above, [TIMES_S, RIGHT_N, TIMES_S, LEFT_N])
    return path, Expected("novel loadsol", Role.VERTICAL_FORCE, 800, Side.LEFT)


def _balance_board(folder: Path) -> tuple[Path, Expected]:
    above = [TITLE, "Time (s)|TopLeft (kg)|TopRight (kg)|BottomLeft (kg)|BottomRight (kg)"]
    path = _write(folder / "board.txt", above, [TIMES_S, _ZERO + 10, _ZERO + 30, _ZERO + 10, _ZERO + 30])
    return path, Expected("Wii Balance Board", Role.COP_X, 0.433 / 4)


EXPORTS: Mapping[str, Callable[[Path], tuple[Path, Expected]]] = {
    "WFDB": _wfdb,
    "gaitndd stride table": _stride_table,
    "gaitpdb": _gaitpdb,
    "CSV table": _table,
    "Excel table": _workbook,
    "Vicon Nexus": _nexus,
    "Kistler BioWare": _bioware,
    "AMTI": _amti,
    "Motive plate": _motive,
    "Motive markers": _motive_markers,
    "Cortex forces": _cortex,
    "Cortex analogs": _cortex_analogs,
    "TRC": _trc,
    "OpenSim": _opensim,
    "Delsys EMGworks": _emgworks,
    "Delsys Trigno Discover": _discover,
    "Moticon": _moticon,
    "loadsol": _loadsol,
    "Wii Balance Board": _balance_board,
}
