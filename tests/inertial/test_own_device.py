"""What a report holds the sensors' measures against."""

import json
from datetime import date

from gaitlab.cli.main import main
from gaitlab.model import Case, Conditions, Person, Setup, Visit
from gaitlab.synthetic._foot_sensors import SensorWalk, foot_sensor_walk
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk
from gaitlab.visit.results import VisitResults
from gaitlab.visit.rows import measure_rows


def banded(tmp_path, *options):
    """The keys of the measures that the report gives a band."""
    walk = write_csv(foot_sensor_walk(SensorWalk(stride_length_m=0.8, stance=(0.75, 0.75)))[0], tmp_path / "walk.csv")
    assert main(["report", str(walk), "--age", "62", *options, "-o", str(tmp_path / "report.json")]) == 0
    measures = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))["measures"]
    assert {"stance_percent", "double_support_percent"} <= {one["key"] for one in measures}
    return {one["key"] for one in measures if one["reference"]}


def test_speed_cadence_and_length_have_a_band_and_the_phases_have_none(tmp_path):
    assert banded(tmp_path) == {"speed", "cadence", "stride_length"}


def test_a_walk_that_is_said_to_be_on_a_treadmill_gets_no_overground_band(tmp_path):
    assert not banded(tmp_path, "--condition", "surface=treadmill")


def test_the_phases_get_no_verdict_across_devices_nor_speed_across_surfaces(analyse):
    def judged(now, before):
        earlier = [VisitResults(Visit(date(2025, 1, 1)), (before,))]
        rows = measure_rows(now, Person(age_years=62), earlier, (), Case(date(2025, 2, 1)))
        return {row.key: any(one.needed is not None for one in row.changes) for row in rows if row.changes}

    sensors = foot_sensor_walk(SensorWalk(stance=(0.75, 0.75)))[0]
    now = analyse("gait", sensors)
    with_insoles = judged(now, analyse("gait", insole_walk(30.0)[0]))
    assert not with_insoles["stance_percent"] and not with_insoles["double_support_percent"]
    assert judged(now, analyse("gait", foot_sensor_walk(SensorWalk())[0]))["speed"]
    on_a_treadmill = analyse("gait", sensors, setup=Setup(conditions=Conditions(surface="treadmill")))
    assert not judged(now, on_a_treadmill)["speed"]
