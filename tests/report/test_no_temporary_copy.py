import io
import tempfile

import openpyxl

from gaitlab.cli.main import main
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk


def test_a_workbook_is_written_with_no_temporary_folder(monkeypatch, tmp_path):
    walk = write_csv(insole_walk(20)[0], tmp_path / "walk.csv")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert main(["report", str(walk), "-o", str(tmp_path / "out.xlsx"), "--name", "Ann Example"]) == 0
    first = openpyxl.load_workbook(io.BytesIO((tmp_path / "out.xlsx").read_bytes())).worksheets[0]
    assert any("Ann Example" in str(cell) for row in first.values for cell in row)
