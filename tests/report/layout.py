"""The sheets and columns of the workbooks of some visits.

Run with a release's code on the path, it prints what that release wrote: layout.py DATA SCRATCH > workbooks_1_0.json
"""

import contextlib
import io
import json
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
from gaitlab.reference.rows import VisitResults

from gaitlab.cli.main import main
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Patient, Visit
from gaitlab.report.assessment import Assessment
from gaitlab.report.writing import write_report
from gaitlab.synthetic.walk import insole_walk

FILES = {
    "markers and EMG": ["c3d/HC002D06.c3d"],
    "insoles": ["gaitpdb/GaPt13_10.txt"],
    "standing": ["standing/bds/BDS00001.txt", "standing/bds/BDS00002.txt"],
}
SECOND_VISIT = "second visit"
HEADER_FILL = "EEF2F5"


def write(visit, data, path):
    if visit in FILES:
        with contextlib.redirect_stdout(io.StringIO()):
            assert main(["report", *(str(data / name) for name in FILES[visit]), "--age", "65", "-o", str(path)]) == 0
        return
    trials = [prepare_trial(replace(insole_walk(120.0, stride_s=s)[0], checksum=str(s))) for s in (1.1, 1.35)]
    then, now = (run_analysis(installed().get("gait"), [trial]) for trial in trials)
    earlier = (VisitResults(Visit(date(2025, 1, 9)), (then,)),)
    patient = Patient("Synthetic", born=date(1958, 3, 4))
    write_report(Assessment(patient, Visit(date(2025, 6, 17)), (now,), (trials[1],), earlier), path)


def headers(path):
    """For each sheet, its header rows, with " | " between the titles."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        found[sheet.title] = []
        for row in sheet:
            if row[0].font.b and row[0].fill.fgColor.rgb.endswith(HEADER_FILL):
                found[sheet.title].append(" | ".join(" ".join(cell.value.split()) for cell in row if cell.value))
    return found


if __name__ == "__main__":
    data, scratch = map(Path, sys.argv[1:])
    layouts = {}
    for visit in (*FILES, SECOND_VISIT):
        write(visit, data, scratch / "report.xlsx")
        layouts[visit] = headers(scratch / "report.xlsx")
    print(json.dumps(layouts, indent=1, ensure_ascii=False))
