"""Of two legs' changes in one cell, only that beyond error is bold."""

import pytest

from gaitlab.model import FEET
from gaitlab.present.table import Column, Part, Shown
from gaitlab.report.pdf.measures import _pair
from gaitlab.report.pdf.typesetting import Text


@pytest.mark.parametrize("between", [" / ", "\n"])
@pytest.mark.parametrize("strong", [(False, False), (True, False), (False, True), (True, True)])
def test_only_the_leg_beyond_error_is_bold(qapp, between, strong):
    figures = ("0.0", "+4.5")
    cell = {side: Shown(text, strong=one) for side, text, one in zip(FEET, figures, strong, strict=True)}
    text, style = _pair(Column(Part.CHANGE, "Change", (cell,)), 0, between)
    bold = ""
    for layout, number in Text(text, style=style).lines:
        for run in layout.lineAt(number).glyphRuns():
            font = run.rawFont()
            if font.weight() > 400:
                bold += "".join(one for one in text if font.glyphIndexesForString(one)[0] in run.glyphIndexes())
    assert ("0" in bold, "4" in bold) == strong
