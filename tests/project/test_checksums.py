"""Typed details that are changed on the disk, and stay readable."""

import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from gaitlab.cli.main import main
from gaitlab.contract import Context
from gaitlab.model import GaitLabError, Patient
from gaitlab.project import refiling
from gaitlab.project.backup import write_backup
from gaitlab.project.integrity import Part, check_project
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.report.of_project import assessment_of


@pytest.fixture
def folder(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "format2", tmp_path / "lab")
    Project(folder).close()
    return folder


def overwrite(folder, old, new):
    path = folder / "project.sqlite"
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (b'"1950-03-27"', b'"1940-03-27"', "the patient's details"),
        (b'"mass_kg":69.0', b'"mass_kg":96.0', "the details of the visit of 2025-06-01"),
        (b'"value":12.4', b'"value":18.4', "the details of the visit of 2025-03-04"),
        (b'"swap_sides":false', b'"swap_sides":true ', "the labels or edits of a trial of 2025-03-04"),
        (b'"skip_s": 21.0', b'"skip_s": 29.0', "the settings of an analysis of 2025-06-01"),
        (b"00Assessor", b"00Assessed", "the name, date or signer of a report of 2025-06-01"),
    ],
)
def test_the_check_names_what_was_altered(folder, capsys, old, new, said):
    assert main(["check", str(folder)]) == 0
    overwrite(folder, old, new)
    assert main(["check", str(folder)]) == 1
    assert f"Zoë Müller (synthetic): {said} are no longer as they were saved" in capsys.readouterr().out


def test_nothing_vouches_for_altered_details_until_someone_confirms_them(folder, tmp_path):
    with Project(folder) as project:
        write_backup(project, tmp_path / "good.zip")
    overwrite(folder, b'"1950-03-27"', b'"1940-03-27"')
    with Project(folder) as project:
        project.update_patient(1, replace(project.patient(1), notes="another field"))
        assert [damage.part for damage in check_project(project)] == [Part.DETAILS]
        with pytest.raises(GaitLabError, match="No report is written"):
            assessment_of(Workbench(project), 1, Context())
        with pytest.raises(GaitLabError, match="not replaced"):
            write_backup(project, tmp_path / "good.zip")
        with pytest.raises(GaitLabError, match="not merged"):
            refiling.merge_patients(project, 1, project.add_patient(Patient("Z", synthetic=True)))

        project.update_patient(1, replace(project.patient(1), born=date(1950, 3, 27)))
        project.details.confirm(1)
        assert not check_project(project) and project.audit_trail()[0].detail == "the patient's details"
