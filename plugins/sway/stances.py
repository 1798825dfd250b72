"""The stretches of a recording in which the person stands quietly, with the feet in one place."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import scipy

from gaitlab.api import Message, NotAvailable, Trial, filters, posture

# All limits here are our choice.
_SHORTEST_S = 1.9  # a static trial of 2 s, less a few samples
# What is left around a landing or a step is mostly the settling after it, unless it lasts this long or is this share
# of the time asked for.
_SHORTEST_REMNANT_S = 4.0
_WHOLE_SHARE = 0.8
_NOTED_LOSS_S = 0.5  # when more of the time asked for is left out, the reader is told
_LEVEL_S = 3.0  # a position that is held this long is a stance, not a sway
# The feet have moved if the position changes by this much, and by this many times the person's median sway.
_LEAST_CHANGE_M = 0.07
_LEAST_CHANGE_TIMES = 6.0
_ONE_LEG_APART_M = 0.14  # about as far as one foot is from the other
_MARGIN_S = 0.7  # on each side of a change, for the step itself
_GRID_HZ = 10.0  # ample for changes that last seconds


def find_stances(
    trial: Trial, support: posture.Support, settings: posture.PlateSettings
) -> tuple[list[slice], list[str]]:
    """The stances, and what the reader should know of the time left out. Raises NotAvailable.

    A span chosen by hand is not split where the position changes, but still loses the time that is not standing.
    """
    stands = _overlaps(posture.stands_in_span(trial, support, settings), posture.quiet_stands(support))
    split = []
    for stand in stands:
        split += _unchanged(support, stand)
    by_hand = bool(settings.start_s or settings.end_s)
    asked = support.index(settings.end_s or np.inf) - support.index(settings.start_s)
    least_remnant = min(_SHORTEST_REMNANT_S * support.rate_hz, _WHOLE_SHARE * asked)
    least = max(_SHORTEST_S * support.rate_hz, least_remnant)
    stances = [part for part in (stands if by_hand else split) if part.stop - part.start >= least]
    if not stances:
        plates = posture.name_plates(support.plates)
        raise NotAvailable(Message("sway.no_quiet_standing", needed_s=least / support.rate_hz, plates=plates))
    warnings = _time_left_out(support, stances, asked)
    if by_hand and split != stands:
        warnings.append(Message("sway.stance_changes"))
    return stances, warnings


def _overlaps(chosen: Sequence[slice], quiet: Sequence[slice]) -> list[slice]:
    parts = [slice(max(one.start, two.start), min(one.stop, two.stop)) for one, two in product(chosen, quiet)]
    return [part for part in parts if part.start < part.stop]


def _time_left_out(support: posture.Support, stances: Sequence[slice], asked: int) -> list[str]:
    """Warnings, for ``asked`` samples of which only the longest stance is analysed."""
    used = posture.longest(stances)
    start_s, end_s = support.time_s(used.start), support.time_s(used.stop)
    if len(stances) == 1:
        lost = asked - (used.stop - used.start)
        if lost <= _NOTED_LOSS_S * support.rate_hz:
            return []
        return [Message("sway.part_only", start_s=start_s, end_s=end_s)]
    warnings: list[str] = [Message("sway.several_stances", stances=len(stances), start_s=start_s, end_s=end_s)]
    positions_m = [support.cop[stance].mean(axis=0) for stance in stances]
    apart_m = np.ptp(positions_m, axis=0).max()
    if apart_m > _ONE_LEG_APART_M:
        warnings.append(Message("sway.stances_apart", apart_cm=100 * apart_m))
    return warnings


def _unchanged(support: posture.Support, stand: slice) -> list[slice]:
    """The parts between lasting changes of position."""
    step = max(1, round(support.rate_hz / _GRID_HZ))
    cop = support.cop[stand][::step]
    width = round(_LEVEL_S * support.rate_hz / step)
    if len(cop) < 2 * width:
        return [stand]
    half = width // 2
    level = scipy.ndimage.median_filter(cop, size=(2 * half + 1, 1), mode="mirror")
    padded = np.pad(level, ((half, half), (0, 0)), mode="edge")
    level_before, level_after = padded[: len(cop)], padded[-len(cop) :]
    change_m = np.linalg.norm(level_after - level_before, axis=1)
    sway_m = np.median(np.linalg.norm(cop - level, axis=1))
    changing = change_m > max(_LEAST_CHANGE_M, _LEAST_CHANGE_TIMES * sway_m)
    if not changing.any():
        return [stand]
    margin = round(_MARGIN_S * support.rate_hz / step)
    steady = ~scipy.ndimage.binary_dilation(changing, iterations=margin)
    bounds = stand.start + step * filters.runs(steady)
    return [slice(start, min(stand.stop, stop)) for start, stop in bounds.tolist()]
