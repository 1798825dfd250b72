"""The state of a visit's report: through edits, from earlier releases, and when a process dies or a disk fills."""

import itertools
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import pytest

from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.model import GaitLabError, ParameterError, Patient, Visit
from gaitlab.project import refiling, removal
from gaitlab.project._finals import ReportIsFinal
from gaitlab.project._lab import Format, Hospital, Member, Staff, save_hospital, save_staff, staff_of
from gaitlab.project._patient_import import import_patients, plan_import
from gaitlab.project._patient_list import Row
from gaitlab.project._signing import Signature, keep, present_basis, standing
from gaitlab.project.integrity import check_project
from gaitlab.project.issued import reports, verified_path
from gaitlab.project.records import Slot
from gaitlab.project.store import Project
from gaitlab.report._hospital.sending import send
from tests.project.test_crashes import REPORT, die_at, forked, leave_room

ANNA = Patient("Anna", "1", date(1950, 1, 1))


@pytest.fixture
def final(project, add_walks):
    add_walks("Anna", 1)
    project.update_patient(1, ANNA)
    add_walks("Other", 2)
    keep(project, 1, "report.pdf", b"%PDF 1", Signature("Eva Lund"))
    project.database.finals.asking = True
    return project


def test_a_report_is_signed_under_a_name_and_a_login(final):
    line, (report,) = final.audit_trail(1)[0], reports(final, 1)
    assert (line.action, line.user) == ("Report issued", report.login) and "final, signed by Eva Lund" in line.detail
    assert report.login
    keep(final, 2, "draft.pdf", b"%PDF 2")
    assert (standing(final, 2).state, final.audit_trail(2)[0].action) == ("draft", "Draft saved")


def test_each_change_is_taken_back_until_it_is_allowed(final, bench):
    gait = installed().get("gait")
    changes = (
        lambda: final.update_visit(1, Visit(date(2025, 3, 4), mass_kg=70)),
        lambda: final.update_setup(1, replace(final.trial(1).setup, used=False), "not used"),
        lambda: bench.configure(Slot(1, "gait", 1), gait, {"distance_m": 10.0}),
        lambda: final.update_patient(1, replace(ANNA, born=date(1940, 1, 1))),
        lambda: final.update_patient(1, replace(ANNA, record_number="2")),
        lambda: removal.delete(final, "trial", 1),
        lambda: removal.delete(final, "visit", 1),
        lambda: refiling.move_trial(final, 1, 2),
        lambda: refiling.move_trial(final, 2, 1),
        lambda: refiling.move_visit(final, 1, 2),
    )
    trail = final.audit_trail()
    for change in changes:
        with pytest.raises(ReportIsFinal) as refusal:
            change()
    assert final.audit_trail() == trail and standing(final, 1).state == "final"
    refusal.value.allow()
    changes[0]()
    changes[1]()
    assert standing(final, 1).state == "changed"
    keep(final, 1, "report.pdf", b"%PDF 2", Signature("Eva Lund", "Mass"))
    assert standing(final, 1).state == "amended"
    with pytest.raises(ReportIsFinal):
        changes[5]()


def test_what_leaves_the_report_true_asks_nothing(final, bench):
    final.update_patient(1, replace(ANNA, name="Anna Dahl", sex="female", notes="Married", family_name="Dahl"))
    final.update_visit(1, replace(final.visit(1).visit, case_number="F7"))
    final.add_visit(1, Visit(date(2025, 9, 9)))
    bench.up_to_date(1, Context())
    final.update_setup(1, final.trial(1).setup, "nothing")
    assert standing(final, 1).state == "final"


def test_what_changed_or_was_signed_meanwhile_is_not_signed_over(final):
    stale = Signature("Jo", basis=present_basis(final, 2), replaces="")
    final.update_visit(2, Visit(date(2025, 3, 5)))
    for visit_id, why in ((2, "has changed since"), (1, "signed meanwhile")):
        with pytest.raises(GaitLabError, match=why):
            keep(final, visit_id, "report.pdf", b"%PDF 2", stale)
    assert len(list(final.folder.glob("reports/*/*"))) == 1


def test_who_may_sign(project):
    staff = Staff((Member("Eva Müller"), Member("Jo Dahl", login="jdahl")))
    save_staff(project, staff, Staff())
    assert staff_of(project).signer(" eva  mueller", "lab").name == "Eva Müller"
    assert staff.signer("Jo Dahl", "JDahl").name == "Jo Dahl"
    for name in ("Eva", "Jo Dahl"):
        with pytest.raises(ParameterError):
            staff.signer(name, "lab")
    with pytest.raises(ParameterError, match="twice"):
        save_staff(project, Staff((*staff.members, Member("EVA MÜLLER"))), staff)


@pytest.mark.parametrize("release", ["format1", "format2"])
@pytest.mark.parametrize(
    ("edit", "of_report", "of_visit"),
    [
        ("SELECT 1", "final", "final"),
        ("UPDATE reports SET signed_by = ''", "draft", "draft"),
        ("UPDATE reports SET name = 'Anonymous assessment.pdf'", "copy", "none"),
        ("INSERT INTO audit ({line}) SELECT {later}, 'Trial edited', 'Visit of ' || day {its}", "final", "changed"),
        ("INSERT INTO audit ({line}) SELECT {later}, 'Patient details changed', 'notes: x' {its}", "final", "final"),
    ],
)
def test_reports_of_earlier_releases(tmp_path, release, edit, of_report, of_visit):
    folder = shutil.copytree(Path(__file__).parent / release, tmp_path / "old")
    linked = release == "format2"
    with closing(sqlite3.connect(folder / "project.sqlite")) as old, old:
        (visit_id,) = old.execute("SELECT max(visit_id) FROM reports").fetchone()
        old.execute("DELETE FROM audit WHERE id > (SELECT max(id) FROM audit WHERE action = 'Report issued')")
        line = "visit_id, " * linked + "at, user, patient_id, action, detail"
        later = "id, " * linked + "'2999-01-01T00:00:00+00:00', 'lab', patient_id"
        old.execute(edit.format(line=line, later=later, its=f"FROM visits WHERE id = {visit_id}"))
    with Project(folder) as project:
        assert (reports(project, visit_id)[-1].state, standing(project, visit_id).state) == (of_report, of_visit)
        assert not project.details.altered(project.visit(visit_id).patient_id)
        project.update_visit(visit_id, replace(project.visit(visit_id).visit, comment="Later"))
        assert not standing(project, visit_id).state.is_final


def lab_work(folder):
    with Project(folder) as project:
        save_staff(project, Staff((Member("Eva Lund"),)), staff_of(project))
        import_patients(project, plan_import(project, [Row(2, Patient("Ole", "2"))]), Context())
        if standing(project, 1).report is None:
            keep(project, 1, "report.pdf", REPORT, Signature("Eva Lund"))
        send(project, 1)


def survives(tmp_path, name, prepare):
    """Gives the child's exit code. Whatever it finished is whole, and doing it all again finishes the rest once."""
    watched = tmp_path / f"{name} watched"
    watched.mkdir()
    with Project.create(tmp_path / name) as project:
        project.add_visit(project.add_patient(ANNA), Visit(date(2025, 1, 1)))
        save_hospital(project, Hospital(str(watched), Format.HL7), Hospital())
    code = forked(prepare, partial(lab_work, project.folder))
    dropped = [path.read_bytes() for path in watched.glob("*.hl7")]
    with Project(project.folder) as project:
        actions = [line.action for line in project.audit_trail()]
        now = standing(project, 1)
        assert ("Report issued" in actions) == (now.state == "final") >= bool(dropped) >= bool(now.sent_at)
        assert ("Report sent to the hospital" in actions) == bool(now.sent_at)
        assert now.report is None or verified_path(project, now.report).read_bytes() == REPORT
        assert not check_project(project)
    lab_work(project.folder)
    (whole,) = (path.read_bytes() for path in watched.glob("*.hl7"))
    assert dropped in ([], [whole])
    with Project(project.folder) as project:
        assert len(project.patients()) == 2 and len(reports(project, 1)) == 1
    return code


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork, to kill a process at an exact point")
def test_killed_while_importing_signing_or_sending(tmp_path):
    for point in itertools.count(0, 5):
        if survives(tmp_path, f"at {point}", partial(die_at, point)) == 0:
            break
    assert point > 60


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork, to limit a process's files")
def test_a_full_disk_while_importing_signing_or_sending(tmp_path):
    codes = [survives(tmp_path, f"{room_kb} kB", partial(leave_room, room_kb)) for room_kb in (1, 40, 200, 450, 900)]
    assert codes == [1, 1, 1, 1, 0]  # at 450 kB the PDF fits, and its message does not
