from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitlab.model import ForcePlate

METRES = st.floats(-2, 2)


@given(METRES, METRES, METRES, METRES, st.floats(20, 2000))
def test_the_centre_of_pressure_is_where_the_force_was_applied(x, y, centre_x, centre_y, load_n):
    force, centre = np.array([[30.0, -50.0, load_n]]), np.array([centre_x, centre_y, 0.0])
    moment = np.cross(np.array([x, y, 0.0]) - centre, force)
    plate = ForcePlate(1, 100.0, force, moment, centre=centre)
    assert plate.centre_of_pressure()[0] == pytest.approx([x, y], abs=1e-9)


def test_the_file_s_own_comes_first_and_an_empty_plate_has_none():
    plate = ForcePlate(1, 100.0, np.array([[0, 0, 500.0], [0, 0, 0]]), np.array([[50.0, 100, 0], [1, 1, 0]]))
    np.testing.assert_allclose(plate.centre_of_pressure(), [[-0.2, 0.1], [np.nan, np.nan]])
    assert (replace(plate, cop=np.ones((2, 2))).centre_of_pressure() == 1).all()
    assert replace(plate, cop=np.full((2, 2), np.nan)).centre_of_pressure()[0, 0] == -0.2
    assert np.isnan(replace(plate, moment=None).centre_of_pressure()).all()
