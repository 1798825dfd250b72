"""A mark that may separate thousands is never taken for a decimal one."""

from datetime import date

import pytest

from gaitlab.gui.forms.clinical_tests import ScoresForm
from gaitlab.gui.numbers import parse_number
from gaitlab.model import ParameterError, Visit


@pytest.mark.parametrize("typed", ["1,000", "1.000"])
def test_a_six_minute_walk_of_a_thousand_metres_is_not_one_metre(qtbot, typed):
    visit = Visit(day=date(2024, 5, 6))
    form = ScoresForm(visit, [], [])
    qtbot.addWidget(form)
    field = next(field for field in form.fields.values() if "6-minute" in field.accessibleName().lower())
    qtbot.keyClicks(field, typed)
    with pytest.raises(ParameterError, match="two ways"):
        form.applied_to(visit)
    field.setText("1000")
    assert [score.value for score in form.applied_to(visit).scores] == [1000]


def test_three_decimals_are_read_where_thousands_cannot_be_meant():
    assert parse_number("1,750", highest=2.6) == 1.75
    assert parse_number("0,750", highest=100_000) == 0.75
    assert parse_number("2,000", highest=100_000) is None
