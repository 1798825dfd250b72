import shutil


def test_a_force_file_is_joined_to_its_markers_from_the_trial_s_panel(user, data, tmp_path):
    markers = shutil.copyfile(data / "awkward" / "sides-mirrored.trc", tmp_path / "walk.trc")
    forces = shutil.copyfile(data / "text" / "cortex-walk.forces", tmp_path / "kistler.forces")
    user.new_project()
    user.bring_in(markers, forces, name="A")
    assert len(user.workspace.session.snapshot.trials) == 2
    user.in_tree("walk (")
    user.will_pick(forces)
    user.click("Join a file")
    (joined,) = user.workspace.session.snapshot.trials
    assert joined.details.format == "TRC markers with Motion Analysis Cortex"
    user.in_tree("walk (")
    user.click("About the file")
    assert "7 force plates" in user.text()
