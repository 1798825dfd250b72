"""The demo patient: generated trials of every kind, written as files and imported like any others."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from gaitlab import paths
from gaitlab.contract import Context
from gaitlab.model import BodySetup, Conditions, Device, Patient, Setup, Trial, Visit
from gaitlab.project.workbench import Workbench
from gaitlab.readers import read_trial
from gaitlab.reference.sets import read_set
from gaitlab.synthetic import balance
from gaitlab.synthetic.files import write_csv
from gaitlab.synthetic.hemiparesis import Hemiparesis
from gaitlab.synthetic.walk import insole_walk

PATIENT = Patient("Demo patient (synthetic)", "DEMO-1", date(1958, 3, 27), "female", "left", synthetic=True)
_MASS_KG, _HEIGHT_M = 68.0, 1.66
_SEVERITIES = (1.35, 0.85)  # at the two visits
_BODY = BodySetup(marker_diameter_mm=14.0, foot_flat=True)
_REASON = "Weak left leg (generated)"
_COMMENTS = (
    "Generated example: a slow walk with a stiff knee and a dropped foot on the left.",
    "Generated example: eight weeks later the walk is quicker. The orthosis lifts the left foot in swing.",
)
_Recording = tuple[str, Setup, Callable[[Path], object]]


def add_demo(workbench: Workbench, context: Context) -> int:
    """Add whatever the project lacks of the demo patient. Gives the id of their latest visit."""
    project = workbench.project
    patient_id = next((one.id for one in project.patients() if one.patient.synthetic), 0) or project.add_patient(
        PATIENT
    )
    for number in range(len(project.visits(patient_id)), 2):
        day = date.today() - timedelta(weeks=8 * (1 - number))
        project.add_visit(patient_id, Visit(day, "Demo", _MASS_KG, _HEIGHT_M, _COMMENTS[number], _REASON, body=_BODY))
    visits = project.visits(patient_id)[:2]
    with tempfile.TemporaryDirectory() as folder:
        for number, visit in enumerate(visits):
            present = {trial.details.name for trial in project.trials(visit.id)}
            recordings = [one for one in _recordings(number) if Path(one[0]).stem not in present]
            for done, (name, setup, write) in enumerate(recordings):
                context.progress((number + done / len(recordings)) / 2, name)
                write(path := Path(folder, name))
                workbench.add_trial(visit.id, path, read_trial(path, saved_profiles=False), setup)
            if recordings:
                workbench.plan(visit.id, context)
    return visits[-1].id


def _recordings(visit: int) -> Iterator[_Recording]:
    """Each visit has a static, passes, standing and an insole walk. The second adds an orthosis, a step and a push."""
    severity = _SEVERITIES[visit]
    seed = 10 * visit
    barefoot = Hemiparesis(_normal_curves(), severity, _MASS_KG, _HEIGHT_M)
    yield "Static.c3d", Setup(), barefoot.write_static
    for number in (1, 2, 3):
        setup = Setup(conditions=Conditions(footwear="barefoot"))
        yield f"Barefoot {number}.c3d", setup, partial(barefoot.write, seed=seed + number)
    facing = Setup(settings={"forward": "+x"})
    for number, eyes, sway_cm in ((1, "open", 0.3), (2, "closed", 0.4)):
        stand = partial(balance.standing, 60.0, sway_cm=sway_cm * (1 + severity), mass_kg=_MASS_KG, seed=seed + number)
        setup = replace(facing, conditions=Conditions(eyes=eyes, surface="firm"))
        yield f"Standing {number}.csv", setup, _as_csv(stand)
    walk = partial(
        insole_walk,
        130.0,
        stride_s=1.04 + 0.2 * severity,
        stride_sd_s=0.035 * severity,
        stance=(0.62, 0.62 + 0.05 * severity),
        mass_kg=_MASS_KG,
        seed=seed,
    )
    timed = {"distance_m": 10.0, "walk_time_s": round(7.5 + 4.5 * severity, 1)}
    in_shoes = Setup(device=Device.INSOLE, conditions=Conditions(footwear="shoes"), settings=timed)
    yield "Insole walk.csv", in_shoes, _as_csv(lambda: walk()[0])
    if visit == 0:
        return
    braced = replace(barefoot, orthosis=True)
    for number in (1, 2):
        setup = Setup(conditions=Conditions(footwear="orthosis"))
        yield f"Orthosis {number}.c3d", setup, partial(braced.write, seed=seed + 5 + number)
    yield "First step.csv", facing, _as_csv(partial(balance.initiation, mass_kg=_MASS_KG, seed=seed))
    yield "Push.csv", facing, _as_csv(partial(balance.perturbation, mass_kg=_MASS_KG, seed=seed))


def _as_csv(make: Callable[[], Trial]) -> Callable[[Path], object]:
    return lambda path: write_csv(make(), path)


def _normal_curves() -> dict[str, tuple[float, ...]]:
    """The bundled adults' mean curves. Of several age groups the last, which is the oldest, counts."""
    means = {}
    for name in ("adults-angles", "adults-sagittal"):
        for group in read_set(paths.bundled("resources") / "reference" / f"{name}.json").groups:
            means.update({curve.key: curve.mean for curve in group.curves})
    return means
