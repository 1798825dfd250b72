"""AMTI's ASCII export: Fx, Fy, Fz, Mx, My and Mz with no headings, after a column of seconds or alone.

Nothing in the file names it, so it is known by the physics of a plate, and always comes with a warning.
"""

import numpy as np

from gaitlab.messages import Message
from gaitlab.model import Array, ColumnMapping, Profile, Trial
from gaitlab.readers.channels import FORCES, MOMENTS
from gaitlab.readers.text.mapped import assemble
from gaitlab.readers.text.numbers import read_numbers
from gaitlab.readers.text.plates import Z_DOWN
from gaitlab.readers.text.recognition import rising_column
from gaitlab.readers.text.sizes import BODY_LOAD_N, peak
from gaitlab.readers.text.table import Table
from gaitlab.readers.text.timebase import usual_step

_OUTPUTS = tuple(
    ColumnMapping(f"{letter}{axis}", role, unit, plate=1)
    for letter, roles, unit in (("F", FORCES, "N"), ("M", MOMENTS, "N.m"))
    for axis, role in zip("xyz", roles, strict=True)
)

# These limits are our choice.
_LONGEST_STEP_S = 0.1  # between two samples
_MAX_PULL_SHARE = 0.1  # of the peak load; nobody pulls on a plate, so less than 0 is drift
_LOADED_SHARE = 0.5  # of the peak load
_UNLOADED_SHARE = 0.01  # of the peak load
_MAX_SHEAR_SHARE = 0.5  # of the load
_LEVERS_M = (0.002, 0.6)  # moment over load: from the least sway to a large plate's corner
_MAX_TWIST_SHARE = 0.6  # of that lever; the moment about the vertical comes from the shear alone
_MIN_UNLOADED_SAMPLES = 10
_MAX_UNLOADED_RANGE_SHARE = 0.2  # of the loaded moments
_MAX_UNLOADED_LEVER_M = 0.02  # the empty plate's moments, over the peak load
_MIN_STANDING_SAMPLES = 100  # for a correlation
_MIN_CROSS_CORRELATION = 0.6  # summed over both axes
_MAX_SAMPLES = 500_000  # that are looked at


def read(table: Table, rate_hz: float | None) -> Trial | None:
    if table.has_header or table.width not in (6, 7):
        return None
    numbers = read_numbers(table)
    if (profile := profile_of(table, numbers.columns)) is None:
        return None
    assembly = assemble(table, profile, numbers, "AMTI", rate_hz)
    code = "text_files.amti_with_time" if table.width == 7 else "text_files.amti"
    assembly.warnings.append(Message(code))
    return assembly.trial(Z_DOWN)


def profile_of(table: Table, columns: Array) -> Profile | None:
    if table.has_header or table.width not in (6, 7):
        return None
    timed = rising_column(columns) is not None
    if table.width != (7 if timed else 6) or not _is_plate(columns[-6:]):
        return None
    if not timed:
        return Profile("", _OUTPUTS)
    if usual_step(columns[0]) > _LONGEST_STEP_S:
        return None
    return Profile("", (ColumnMapping("Time", None), *_OUTPUTS), time_column=0)


def _is_plate(outputs: Array) -> bool:
    """Whether these are a person's forces and moments. The same columns could hold a centre of pressure instead."""
    outputs = outputs[:, np.isfinite(outputs).all(axis=0)][:, :_MAX_SAMPLES]
    fz = outputs[2]
    load_n = peak(fz)
    if not BODY_LOAD_N[0] < load_n < BODY_LOAD_N[1] or fz.min() < -_MAX_PULL_SHARE * load_n:
        return False
    loaded = fz > _LOADED_SHARE * load_n
    per_newton = outputs[:, loaded] / fz[loaded]
    shear_share = peak(per_newton[0:2])
    lever_m = peak(per_newton[3:5])
    twist_m = peak(per_newton[5])
    if not 0 < shear_share < _MAX_SHEAR_SHARE or not _LEVERS_M[0] < lever_m < _LEVERS_M[1]:
        return False
    if twist_m >= _MAX_TWIST_SHARE * lever_m + _LEVERS_M[0]:
        return False
    unloaded = np.abs(fz) < _UNLOADED_SHARE * load_n
    if unloaded.sum() <= _MIN_UNLOADED_SAMPLES:
        return _sways_like_moments(outputs)
    # With no load, moments are slight noise; a centre of pressure is wild, or held at one value.
    idle = outputs[3:5, unloaded]
    is_noise = 0 < np.ptp(idle, axis=1).sum() < _MAX_UNLOADED_RANGE_SHARE * lever_m * load_n
    return bool(is_noise and peak(idle) < _MAX_UNLOADED_LEVER_M * load_n)


def _sways_like_moments(outputs: Array) -> bool:
    """In standing, shear along x goes with the moment about y, where it would go with a centre of pressure along x."""
    samples = outputs.shape[1]
    if samples < _MIN_STANDING_SAMPLES:
        return False
    lag = max(samples // 300, 1)  # changes over about a tenth of a second in a usual stand, which leaves out drift
    fx_fy_mx_my = outputs[[0, 1, 3, 4]]
    changes = fx_fy_mx_my[:, lag:] - fx_fy_mx_my[:, :-lag]
    if not changes.std(axis=1).all():
        return False
    correlations = np.abs(np.corrcoef(changes))
    across_axes = correlations[0, 3] + correlations[1, 2]
    along_axes = correlations[0, 2] + correlations[1, 3]
    return bool(across_axes > max(2 * along_axes, _MIN_CROSS_CORRELATION))
