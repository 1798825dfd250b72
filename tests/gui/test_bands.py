from datetime import date

from gaitlab.gui.node import Node
from gaitlab.gui.views.ask_age import AgeQuestion
from gaitlab.reference.sets import available_sets
from gaitlab.synthetic.overground import write_overground
from tests.reference.limbs import MEAN
from tests.reference.test_own_curves import gcd_text


def test_a_missing_age_is_asked_for_and_brings_the_bands(user, tmp_path):
    write_overground(tmp_path / "pass.c3d")
    user.new_project()
    user.bring_in(tmp_path / "pass.c3d", name="A")
    user.workspace.tree.select(Node(user.workspace.patient_id))
    user.wait()
    (question,) = user.seen(AgeQuestion)
    question.born.setText("yesterday")
    user.click("Show the bands")
    assert "must be a date" in user.text()
    question.born.setText("1960-01-01")
    user.click("Show the bands")
    assert not user.seen(AgeQuestion)
    assert user.workspace.panel.form.value().born == date(1960, 1, 1)  # or its next edit would take the date out again
    user.tab("kinematics")
    assert "Adults (Van Criekinge 2023), 60–86 years, n = 49" in user.text()
    user.tab("gait-scores")
    assert "controls are children" in user.text()
    assert "Adults (Fukuchi 2018) (42 people)" in user.text()


def test_a_gcd_file_is_imported_and_shown_against_the_bundled_band(user, tmp_path):
    path = tmp_path / "normal.gcd"
    path.write_text(gcd_text(KneeFlexExt=(MEAN[6], 4)))
    user.new_project()
    user.menu("Reference sets")
    user.will_pick(path)
    user.click("Import a sheet or normal file")
    user.click("Import")
    assert "Fill in the number of people" in user.text()
    for name, text in (("Number of people", "20"), ("Youngest (years)", "6"), ("Oldest (years)", "14")):
        user.type(name, text)
    user.click("Import")
    assert (available_sets()[0].name, available_sets()[0].size) == ("normal", 20)
    assert "Grey band: Children (Schwartz 2008), usual speed, n = 82" in user.text()
