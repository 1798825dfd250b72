"""Three processes import, edit, sign and erase in one project, and some are killed.

The suite runs it for a few seconds. For a minute: ``python -m tests.project.crowd 60 [SEED]``.
"""

import json
import multiprocessing
import random
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path

from gaitlab import readers
from gaitlab.contract import Context
from gaitlab.model import GaitLabError, Patient, Visit
from gaitlab.project import ChangedMeanwhile, NotNow, removal
from gaitlab.project.backup import write_backup
from gaitlab.project.integrity import check_project
from gaitlab.project.issued import keep_report, reports, verified_path
from gaitlab.project.store import Project
from gaitlab.project.workbench import Workbench
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.walk import insole_walk

ACTIONS = {"add": 4, "import": 6, "edit": 8, "sign": 4, "erase": 2, "analyse": 1, "back up": 0.3, "check": 0.3}
AT_ONCE = 4  # patients that the processes pick from, so that they get in each other's way


def work(scratch, number, seed):
    """Until it is killed or told to stop. Its log gets a line after each action that has returned."""
    chance = random.Random(f"{seed} {number}")
    walks = [(path, readers.read_trial(path)) for path in sorted(scratch.glob("walk*.csv"))]
    with (scratch / f"{number}.log").open("a", buffering=1) as log, Project(scratch / "project") as project:
        project.holds.keeping = True

        def note(*line):
            log.write(json.dumps(line) + "\n")

        while not (scratch / "stop").exists():
            (action,) = chance.choices(list(ACTIONS), ACTIONS.values())
            try:
                act(project, action, f"Mark{chance.getrandbits(48):012x}", chance, walks, note)
            except (NotNow, ChangedMeanwhile) as error:
                note("refused", getattr(str(error), "code", str(error)))
            except Exception as error:
                is_erased = isinstance(error, GaitLabError) and "no longer in the project" in str(error)
                note(*(("refused", "erased meanwhile") if is_erased else ("fault", traceback.format_exc())))
            if chance.random() < 0.7:
                project.holds.give_back()


def act(project, action, mark, chance, walks, note):
    newest = project.database.rows(f"SELECT id, patient_id FROM visits ORDER BY id DESC LIMIT {AT_ONCE}")
    if action == "add" or not newest:
        with project.database.transaction():
            patient_id = project.add_patient(Patient(mark))
            project.add_visit(patient_id, Visit(date(2025, 1, 1)))
        return note("added", patient_id, mark)
    visit_id, patient_id = chance.choice(newest)
    if action == "import":
        path, raw = chance.choice(walks)
        note("imported", patient_id, project.add_trial(visit_id, path, raw), raw.checksum)
    elif action == "edit":
        seen = project.visit(visit_id).visit
        project.update_visit(visit_id, replace(seen, comment=f"{seen.comment} {mark}"), seen=seen)
        note("edited", patient_id, visit_id, mark)
    elif action == "sign":
        report = project.folder.parent / f"{mark}.pdf"
        report.write_text(mark)
        keep_report(project, visit_id, report, "Assessor")
        note("signed", patient_id, visit_id, mark)
    elif action == "erase":
        note("erasing", patient_id)
        removal.erase_patient(project, patient_id)
        note("erased", patient_id)
    elif action == "analyse":
        Workbench(project).up_to_date(visit_id, Context())
    elif action == "back up":
        assert write_backup(project, project.folder.parent / f"{mark}.zip") == []
    else:
        assert check_project(project) == []


def run(scratch, duration_s, seed):
    """Gives how often each thing happened. It goes on until each has, however slow the computer."""
    for number in range(3):
        write_csv(insole_walk(10.0, seed=number)[0], scratch / f"walk {number}.csv")
    Project.create(scratch / "project").close()
    with Project.create(scratch / "warm") as warm:  # so that no forked process has to import anything
        for action in ("add", "import", "analyse"):
            walks = [(scratch / "walk 0.csv", readers.read_trial(scratch / "walk 0.csv"))]
            act(warm, action, "Warm", random.Random(0), walks, lambda *_: None)
    processes = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    started = []

    def start():
        started.append(processes.Process(target=work, args=(scratch, len(started), seed), daemon=True))
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            started[-1].start()
        return started[-1]

    chance = random.Random(seed)
    running = [start() for _ in range(3)]
    begun = time.monotonic()
    wanted = {"imported", "edited", "signed", "erased"}
    try:
        while (spent_s := time.monotonic() - begun) < duration_s or wanted - {line[0] for line in logged(scratch)}:
            assert spent_s < duration_s + 120
            time.sleep(chance.uniform(0.2, 1.2))
            place = chance.randrange(3)
            assert running[place].is_alive()
            log = scratch / f"{started.index(running[place])}.log"
            if not log.exists():  # Windows takes seconds to start a process, which would never get to work
                continue
            running[place].kill(), running[place].join()
            running[place] = start()
        (scratch / "stop").touch()
        for process in running:
            process.join(120)
            assert process.exitcode == 0
    finally:
        for process in running:
            process.kill()
    lines = logged(scratch)
    verify(scratch / "project", lines)
    return Counter(line[1] if line[0] == "refused" else line[0] for line in lines) + Counter(killed=len(started) - 3)


def logged(scratch):
    return [json.loads(line) for log in scratch.glob("*.log") for line in log.read_text().split("\n")[:-1]]


def verify(folder, lines):
    assert not [line[1] for line in lines if line[0] == "fault"], next(line[1] for line in lines if line[0] == "fault")
    with Project(folder) as project:
        assert check_project(project) == [] and not project.holds.of_others()
        there = {record.id for record in project.patients()}
        assert not there & {line[1] for line in lines if line[0] == "erased"}
        may_be_gone = {line[1] for line in lines if line[0] == "erasing"}
        stored = b"".join(path.read_bytes() for path in [folder / "project.sqlite", *folder.glob("reports/*/*")])
        for what, patient_id, *facts in lines:
            if what not in ("added", "imported", "edited", "signed"):
                continue
            if patient_id not in there:
                assert patient_id in may_be_gone and (what == "imported" or facts[-1].encode() not in stored)
            elif what == "added":
                assert project.patient(patient_id).name == facts[0]
            elif what == "imported":
                assert project.trial(facts[0]).checksum == facts[1]
            elif what == "edited":
                assert facts[1] in project.visit(facts[0]).visit.comment
            else:
                assert facts[1] in [verified_path(project, one).read_text() for one in reports(project, facts[0])]
        listed = {file for (file,) in project.database.rows("SELECT file FROM trials UNION SELECT file FROM reports")}
        assert {path.relative_to(folder).as_posix() for path in folder.glob("*/*/*")} == listed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        print(dict(run(Path(temporary), float(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 1)))
