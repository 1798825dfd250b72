"""What a report holds the sensors' measures against."""

from gaitlab.cli.main import main
from gaitlab.synthetic._foot_sensors import SensorWalk, foot_sensor_walk
from gaitlab.synthetic.files import write_csv


def test_speed_cadence_and_length_have_a_band_and_the_phases_have_none(tmp_path):
    walk = write_csv(foot_sensor_walk(SensorWalk(stride_length_m=0.8, stance=(0.75, 0.75)))[0], tmp_path / "walk.csv")
    assert main(["report", str(walk), "--age", "62", "-o", str(tmp_path / "report.txt")]) == 0
    text = (tmp_path / "report.txt").read_text(encoding="utf-8")
    rows = {line[2:].partition(" (")[0]: line for line in text.splitlines() if "): L " in line}
    for label in ("Walking speed", "Cadence", "Stride length"):
        assert "reference" in rows[label]
    for label in ("Stance", "Double support"):
        assert "reference" not in rows[label]
    assert "not recorded with inertial sensors" in text
