"""How well onsets are found when a known shift or push is added to real standing sway.

python -m scripts.check_balance [TRIALS]

The sway is that of the public recordings in ../shared/data/standing. The rows on other plates and with added
noise show the limits. Exits with 1 if the accuracy has fallen well below that in docs/methods/balance.md.
"""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from benchmarks.measure import print_table
from gaitlab.balance.centre_of_pressure import net_support
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import Array, ForcePlate, Result, Setup, Task, Trial
from gaitlab.readers import read_trial
from gaitlab.synthetic.balance import SHAPES, among_empty_plates, excerpt, ramp

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
METHODS = ("onset_time", "onset_displacement_ap", "onset_velocity_ap", "onset_peak_velocity_ap")
# A push over the time since its onset, which peaks after ``rise`` seconds.
PUSHES: Mapping[str, Callable[[Array, float], Array]] = {
    "raised cosine": lambda since, rise: ramp(since, 0, rise) - ramp(since, rise, rise),
    "half sine": lambda since, rise: np.sin(np.pi * np.clip(since / (2 * rise), 0, 1)),
    "step": lambda since, rise: np.heaviside(since, 1.0),
    "ringing": lambda since, rise: (since > 0) * np.sin(np.pi * since / (2 * rise)) * np.exp(-np.abs(since) / 0.3),
}


def balance_data_set(data: Path) -> list[ForcePlate]:
    return [read_trial(path).plates[0] for path in sorted((data / "standing" / "bds").glob("BDS*.txt"))]


def other_plates(data: Path) -> list[ForcePlate]:
    """Sway that the methods were not developed on: two stands on two plates, and the quiet part of a Motive export."""
    plates = []
    for name, start, forward in (
        ("PDS13OR1grf.txt", 0, "+x"),
        ("PDS13CF1grf.txt", 0, "+x"),
        ("motive-forceplate.csv", 3000, None),
    ):
        net = net_support(read_trial(data / "standing" / "other" / name).plates)
        part = slice(start, start + 6000)
        plates.append(ForcePlate(1, net.rate_hz, net.force[part], cop=net.cop[part], forward=forward))
    return plates


def analysed(analysis: str, trial: Trial) -> Result:
    return run_analysis(installed().get(analysis), [prepare_trial(trial, Setup(task=Task(analysis)))])


def shifted(
    plates: Sequence[ForcePlate], count: int, shape: str, step: bool = False, noise_m: float = 0.0, seed: int = 11
) -> Iterator[tuple[Trial, float]]:
    """Six seconds of sway with a backward shift of 3-7 cm in 0.35-0.55 s, and its onset; then perhaps a step."""
    random, times = np.random.default_rng(seed), np.arange(600) / 100
    for index in range(count):
        onset_s, size_m, length_s = random.uniform((2, 0.03, 0.35), (4, 0.07, 0.55))
        cop = np.outer(ramp(times, onset_s, length_s, shape), [-size_m, 0.7 * size_m * step])
        if step:
            cop[:, 1] -= (0.7 * size_m + 0.09) * ramp(times, onset_s + length_s, 0.25)
            cop[:, 0] += (size_m + 0.14) * ramp(times, onset_s + length_s + 0.3, 0.5)
        cop += noise_m * random.standard_normal(cop.shape)
        yield excerpt(plates[index % len(plates)], random.uniform(0, 53), 6, cop), float(onset_s)


def pushed(plates: Sequence[ForcePlate], count: int, shape: str, seed: int = 12) -> Iterator[tuple[Trial, float]]:
    """One second of sway, then 30-100 N of shear in any direction that peaks after 40-200 ms, on one plate of four."""
    random, times = np.random.default_rng(seed), np.arange(400) / 100
    for index in range(count):
        onset_s, size_n, rise_s, angle = random.uniform((1, 30, 0.04, 0), (1.01, 100, 0.2, 2 * np.pi))
        shear = np.outer(size_n * PUSHES[shape](times - onset_s, rise_s), [np.cos(angle), np.sin(angle)])
        trial = excerpt(plates[index % len(plates)], random.uniform(0, 55), 4, shear_n=shear)
        yield among_empty_plates(trial, seed=index), float(onset_s)


def shares(analysis: str, cases: Iterator[tuple[Trial, float]], keys: Sequence[str], within_s: float) -> list[float]:
    """For each key the share of trials within the tolerance, and last the share with no onset at all."""
    results = [(analysed(analysis, trial), true_s) for trial, true_s in cases]
    errors = np.array([[result.value(key) or np.nan for key in keys] for result, _ in results])
    errors -= np.array([[true_s] for _, true_s in results])
    return [*np.mean(np.abs(errors) <= within_s, axis=0).tolist(), float(np.isnan(errors[:, 0]).mean())]


def false_onsets(analysis: str, plates: Sequence[ForcePlate], length_s: int) -> tuple[int, int]:
    """How many stretches of plain standing give an onset, and how many were tried."""
    trials = [excerpt(plate, start, length_s) for plate in plates for start in range(0, 60, length_s)]
    return sum(not analysed(analysis, trial).unavailable for trial in trials), len(trials)


def main(count: int = 160) -> int:
    sets = {"Balance Data Set": balance_data_set(DATA), "Other plates": other_plates(DATA)}
    bds = sets["Balance Data Set"]
    cases = {f"Balance Data Set, {shape}": shifted(bds, count, shape) for shape in SHAPES}
    cases["Balance Data Set, cosine, then a step"] = shifted(bds, count, "cosine", step=True)
    cases["Other plates, cosine"] = shifted(sets["Other plates"], count, "cosine")
    cases["Other plates, minimum jerk"] = shifted(sets["Other plates"], count, "minimum jerk")
    cases["Balance Data Set, cosine, 0.3 mm of noise"] = shifted(bds, count, "cosine", noise_m=3e-4)
    shifts = {name: shares("initiation", own, METHODS, 0.05) for name, own in cases.items()}
    columns = ("Shift: within 50 ms", "onset_time", "Method 1", "Method 2", "Method 3", "No onset")
    print_table(columns, [(name, *(f"{share:.0%}" for share in row)) for name, row in shifts.items()])
    pushes = {
        f"{name}, {shape}": shares("perturbation", pushed(plates, count, shape), METHODS[:1], 0.03)
        for name, plates in sets.items()
        for shape in PUSHES
    }
    print()
    columns_of_pushes = ("Push", "Within 30 ms", "No onset")
    print_table(columns_of_pushes, [(name, *(f"{share:.0%}" for share in row)) for name, row in pushes.items()])
    quiet = {
        (analysis, length_s): false_onsets(analysis, [plate for own in sets.values() for plate in own], length_s)
        for analysis in ("initiation", "perturbation")
        for length_s in (60, 6)
    }
    print()
    print_table(("Standing alone", "Length (s)", "Onsets", "Trials"), [(*key, *row) for key, row in quiet.items()])
    met = (
        all(row[0] > max(row[1:4]) for row in shifts.values())
        and all(row[0] >= 0.9 for name, row in shifts.items() if name.startswith("Balance") and "noise" not in name)
        and all(row[0] >= 0.9 for row in pushes.values())
        and not any(found for (_, length_s), (found, _) in quiet.items() if length_s == 60)
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2])))
