"""A lab's own sets: from volunteers, from a sheet, and on disk."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from gaitlab.model import Conditions, Depends, Device, GaitLabError, Person, ReadError
from gaitlab.reference import sets
from gaitlab.visit.rows import measure_rows
from gaitlab.visit.volunteers import Volunteer, build_set
from tests.reference.made import STRIDE, reference, walk

SHEET = """Name,Zürich volunteers
Source,Own study
Number of people,40
Device,Insoles
Shortest recording (s),60
Longest recording (s),180
Retest on the same day,no

Analysis,Measure,Unit,Side,5th percentile,Median,95th percentile,Mean,SD,MDC,SEM,Person,Value,Retest
gait,stride_time,s,each,0.955,1.075,1.235,,,0.06
gait,Cadence,steps/min,both,,,,111.5,7.25,,2
"""


def volunteers(count, **changes):
    values = np.linspace(1.0, 1.2, count)
    return [Volunteer(Person(age_years=40 + i), (walk(v, v, name=f"v{i}", **changes),)) for i, v in enumerate(values)]


def test_a_set_from_volunteers_gives_their_band_to_a_like_patient():
    own = build_set("Ours", volunteers(19))
    assert (own.size, own.people) == (19, "Healthy volunteers, 40–58 years old")
    assert measure_rows(walk(), Person(age_years=50), sets=[own])[0].reference_text == "1.100 (1.000–1.200)"
    assert not own.groups[0].detectable


def test_unlike_recordings_are_never_mixed():
    others = [*volunteers(10, duration_s=20.0), *volunteers(10, device=Device.MARKERS)]
    own = build_set("Ours", [*volunteers(12), *others, *volunteers(3, conditions=Conditions(aid="stick"))])
    found = {(group.device, group.length_s, group.bands[0].people) for group in own.groups}
    assert found == {(Device.INSOLE, (96, 150), 12), (Device.INSOLE, (16, 25), 10), (Device.MARKERS, (96, 150), 10)}
    assert "Another 3" in own.people


def test_a_total_holds_only_for_nearly_the_same_length():
    own = build_set("Ours", volunteers(12, quantity=replace(STRIDE, key="stride_turns", depends_on=(Depends.LENGTH,))))
    assert [group.length_s for group in own.groups] == [(114, 126)]


def test_too_few_volunteers():
    with pytest.raises(GaitLabError, match=r"at least 10 volunteers.*here there are 9"):
        build_set("Ours", volunteers(9))


@pytest.mark.parametrize("same_day", [False, True])
def test_repeats_give_the_detectable_change(same_day):
    people = []
    for one in volunteers(12):
        value = one.results[0].measures[0].value + 0.02
        again = (walk(value, value, name="again"),)
        people.append(replace(one, results=one.results + again) if same_day else replace(one, retest=again))
    (error,) = build_set("Ours", people).groups[0].detectable
    assert (error.change, error.same_day, error.people) == (pytest.approx(1.96 * 0.02), same_day, 12)


def test_the_same_file_twice_is_no_retest():
    people = [replace(one, retest=(walk(2.0, 2.0, name=f"v{i}"),)) for i, one in enumerate(volunteers(12))]
    assert not build_set("Ours", people).groups[0].detectable


def imported(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "set.csv").write_bytes(text.encode(encoding))
    return sets.import_set(path)


def test_a_sheet_of_summaries(tmp_path):
    (group,) = imported(tmp_path, SHEET).groups
    stride, cadence = group.bands
    assert (stride.per_side, stride.values) == (True, (0.955, 1.075, 1.235))
    assert (cadence.per_side, cadence.median) == (False, 111.5)
    assert [(error.change, error.same_day) for error in group.detectable] == [(0.06, False), (5.5437, False)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_continental_sheet_reads_the_same(tmp_path, encoding):
    text = SHEET.replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    assert imported(tmp_path, text, encoding) == imported(tmp_path, SHEET)


def test_a_sheet_of_people(tmp_path):
    rows = "".join(f"gait,speed,,both,,,,,,,,p{i},{1 + i / 100},{1.1 + i / 100}\n" for i in range(19))
    (group,) = imported(tmp_path, SHEET[: SHEET.index("gait,")] + rows).groups
    assert (group.bands[0].low, group.bands[0].median, group.bands[0].high) == (1.0, 1.09, 1.18)
    assert group.detectable[0].change == pytest.approx(0.196)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("stride_time,s", "stride_time,ms", "row 10: stride_time is in s, not ms"),
        ("stride_time", "stride", "row 10: the analysis gait has no measure 'stride'"),
        ("1.075", "1.3", "not rising"),
        ("1.075", "about 1", "'about 1' is not a number"),
        ("1.235", '"1,235"', "row 10: '1,235' can be read in two ways"),
        ("1.075", "1,075", "row 10"),
        ("0.955", "", "all three percentiles"),
        ("people,40", "people,4", "at least 10 people"),
        ("Insoles", "camera", "'Device' must be one of"),
        ("day,no", "day,", "'Retest on the same day' is not filled in"),
        ("Analysis,", "Test,", "no table with the columns"),
        (SHEET, "", "empty"),
    ],
)
def test_a_faulty_sheet_is_refused_with_its_cause(tmp_path, old, new, message):
    with pytest.raises(ReadError, match=r"^set\.csv: ") as refusal:
        imported(tmp_path, SHEET.replace(old, new))
    assert message in str(refusal.value)


def test_the_template_imports_once_it_is_filled_in(tmp_path):
    sets.write_template(path := tmp_path / "template.xlsx")
    with pytest.raises(ReadError, match="no measure has any figures"):
        sets.import_set(path)
    book = openpyxl.load_workbook(path)
    details = dict(line.split(",") for line in SHEET.splitlines()[:7])
    for row in book.active:
        if row[0].value in details:
            row[1].value = details[row[0].value]
        elif row[1].value == "stride_time":
            row[5].value, row[6].value, row[7].value = 1.0, 1.125, 1.3
    book.save(path)
    assert measure_rows(walk(), Person(), sets=[sets.import_set(path)])[0].reference_text == "1.125 (1.000–1.300)"


def test_a_set_is_saved_replaced_and_removed():
    own = reference('診療所: "A/B"')
    sets.save_set(replace(own, size=1))
    path = sets.save_set(own)
    assert [one for one in sets.available_sets() if not one.bundled] == [own] == [sets.import_set(path)]
    sets.remove_set(own.name)
    assert all(one.bundled for one in sets.available_sets())


def test_a_bundled_set_is_neither_replaced_nor_removed():
    with pytest.raises(GaitLabError, match="Choose another name"):
        sets.save_set(reference("Balance Data Set"))
    with pytest.raises(GaitLabError, match="cannot be removed"):
        sets.remove_set("Balance Data Set")


@pytest.mark.parametrize("content", ["{", "[]", '{"format": 1}', '{"format": 99}'])
def test_a_damaged_set_is_named_and_the_others_load(content):
    bundled = sets.available_sets()
    path = sets.save_set(reference())
    path.write_text(content)
    assert sets.available_sets() == bundled
    assert [message.startswith("Own.json: ") for message in sets.broken_sets()] == [True]
