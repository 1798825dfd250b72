"""A plate whose centre of pressure is not under the feet gives no directions."""

from dataclasses import replace

import numpy as np
import pytest

from gaitlab.api import FEET, Channel, Depends, Role, Task, posture
from gaitlab.model import Setup
from gaitlab.readers import read_trial
from gaitlab.synthetic.balance import initiation, perturbation, standing

TOE_AHEAD_M = 0.12


def with_feet(trial, offset_m):
    """Heel and toe markers around the resting centre of pressure, moved by ``offset_m``."""
    trial = replace(trial, plates=tuple(replace(plate, centre=np.zeros(3)) for plate in trial.plates))
    support = posture.support_of(trial, posture.PlateSettings(), first=True)
    rest = np.nanmedian(support.cop[: round(support.rate_hz)], axis=0)
    markers = []
    for side, left_m in zip(FEET, (0.1, -0.1), strict=True):
        for site, ahead_m in (("heel", -0.08), ("toe", TOE_AHEAD_M)):
            place = [*(rest + np.add((ahead_m, left_m), offset_m)), 0.03]
            path = np.tile(place, (round(100 * trial.duration_s), 1))
            markers.append(Channel(f"{side} {site}", Role.MARKER, "m", 100.0, path, side=side, site=site))
    return replace(trial, channels=(*trial.channels, *markers))


def misplaced(result):
    return [warning for warning in result.warnings if warning.code == "balance.outside_feet"]


@pytest.mark.parametrize("forward", ["auto", "+x"])
@pytest.mark.parametrize(
    ("analysis", "make", "task"),
    [
        ("sway", standing, Task.STANDING),
        ("perturbation", perturbation, Task.PERTURBATION),
        ("initiation", initiation, Task.INITIATION),
    ],
)
def test_a_centre_of_pressure_12_cm_before_the_toes_gives_no_direction(analyse, analysis, make, task, forward):
    sound = analyse(analysis, with_feet(make(), (0, 0)), setup=Setup(task=task), forward=forward)
    wrong = analyse(analysis, with_feet(make(), (-TOE_AHEAD_M - 0.12, 0)), setup=Setup(task=task), forward=forward)
    assert not misplaced(sound) and sound.curve("cop_ap").label == "Forward (+) or back"
    assert "12 cm outside the feet" in misplaced(wrong)[0]
    directed = [measure for measure in wrong.measures if Depends.FACING in measure.depends_on]
    assert directed and all(measure.value is None for measure in directed)
    assert any(measure.value is not None for measure in wrong.measures if measure.main)
    assert all("direction not known" in wrong.curve(key).label for key in ("path", "cop_ap", "cop_ml"))


@pytest.mark.parametrize("offset_m", [(0.3, 0), (-0.3, 0), (0, 0.3), (0, -0.3)])
def test_a_real_stand_passes_until_its_markers_are_moved(data, offset_m):
    trial = read_trial(data / "model/pig-plain-2/static.c3d")
    settings = posture.PlateSettings()
    support = posture.support_of(trial, settings)
    stand = posture.longest(support.stands())
    assert posture.facing(trial, support, settings, stand).signed
    moved = [replace(one, data=one.data + np.array([*offset_m, 0])) for one in trial.find(Role.MARKER)]
    facing = posture.facing(replace(trial, channels=tuple(moved)), support, settings, stand)
    assert facing.outside_feet_cm > 8 and not facing.signed
