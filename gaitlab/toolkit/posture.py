"""The centre of pressure of a trial, and the measures, visit tables and drawings that the balance analyses share."""

from gaitlab.balance import pushes
from gaitlab.balance._facing import Facing, common_guess, facing, nearest_axis
from gaitlab.balance._groups import Group, analyse_each, contrasts, headline_conditions, mean_measures
from gaitlab.balance._marks import edit_warnings, marks_table
from gaitlab.balance._plots import (
    DIRECTION_STYLES,
    draw_directions,
    frame_path,
    path_series,
    time_series,
    with_conditions,
    with_muscles,
)
from gaitlab.balance._pooling import measure_name, pool
from gaitlab.balance._stance import PlateSettings, check_span, longest, stands_in_span, support_of, support_warnings
from gaitlab.balance._sway_measures import PHASE_S, SWAY_QUANTITIES, phase_measures, phase_quantities, sway_measures
from gaitlab.balance.centre_of_pressure import Support, name_plates
from gaitlab.balance.first_step import Departure, find_departure
from gaitlab.balance.standing import quiet_stands, settled
from gaitlab.balance.sway import ellipse_outline, path_length, spectrum
from gaitlab.balance.weight_shifts import RATE_HZ as DEPARTURE_RATE_HZ

__all__ = [
    "DEPARTURE_RATE_HZ",
    "DIRECTION_STYLES",
    "PHASE_S",
    "SWAY_QUANTITIES",
    "THESIS",
    "Departure",
    "Facing",
    "Group",
    "PlateSettings",
    "Support",
    "analyse_each",
    "check_span",
    "common_guess",
    "contrasts",
    "draw_directions",
    "edit_warnings",
    "ellipse_outline",
    "facing",
    "find_departure",
    "frame_path",
    "headline_conditions",
    "longest",
    "marks_table",
    "mean_measures",
    "measure_name",
    "name_plates",
    "nearest_axis",
    "path_length",
    "path_series",
    "phase_measures",
    "phase_quantities",
    "pool",
    "pushes",
    "quiet_stands",
    "settled",
    "spectrum",
    "stands_in_span",
    "support_of",
    "support_warnings",
    "sway_measures",
    "time_series",
    "with_conditions",
    "with_muscles",
]

THESIS = (
    "Chen AJ (2019). Gait and Postural Analysis in Healthy Young Adults and People with Parkinson's Disease. "
    "Dissertation, Claremont Graduate University"
)
