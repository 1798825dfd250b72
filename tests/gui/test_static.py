def test_a_visit_with_its_static_and_then_a_strangers_walk(user, data):
    user.new_project()
    user.bring_in(*sorted((data / "visits" / "one-adult").iterdir()), name="Test")
    assert "Static calibration, not analysed: trial1" in user.text()
    assert user.value("speed", "Both") == "1.29"
    assert "different people" not in user.text()

    user.bring_in(data / "visits" / "five-trials" / "trial3.c3d")
    user.click("Import anyway")
    assert "different people" in user.text()
