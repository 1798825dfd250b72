"""How well each method times EMG onsets that are known: python -m scripts.check_emg_onsets

The signals are our own simulated bursts, and Kowalski's slowly rising ones in ../shared/data/emg-onsets.
"""

import csv
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from benchmarks.measure import print_table
from gaitlab.model import Array, Channel, Role, Trial
from gaitlab.synthetic.emg import emg_channel
from gaitlab.toolkit import muscles

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# The likelihood method was developed on the odd signals, so the even ones are the fair test.
DEVELOPED_ON, HELD_OUT = (1, 3, 5, 7, 9), (2, 4, 6, 8, 10)
# (signal to noise in dB, rise time in s)
SIMULATED = ((20, 0.0), (10, 0.0), (20, 0.02), (20, 0.05), (20, 0.2))

Case = tuple[Channel, Array]  # a signal and its true onsets in s


def kowalski(data: Path, numbers: Iterable[int]) -> list[Case]:
    folder = data / "emg-onsets"
    with (folder / "onsets.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    cases = []
    for number in numbers:
        times_s, millivolts = np.loadtxt(folder / f"signal{number:02}.csv", delimiter=",", skiprows=1).T
        channel = Channel("EMG", Role.EMG, "V", round(1 / times_s[1]), millivolts / 1000)
        onsets_s = [float(row["true_onset_s"]) for row in rows if int(row["signal"]) == number]
        cases.append((channel, np.array(onsets_s)))
    return cases


def simulated(snr_db: float, rise_s: float, count: int = 1000, rate_hz: float = 1000.0) -> Case:
    """Bursts of 0.4 s, one a second."""
    starts_s = np.arange(count) + 0.5 + np.random.default_rng(0).uniform(0, 0.1, count)
    bursts = [(start_s, start_s + 0.4) for start_s in starts_s]
    return emg_channel("soleus", None, bursts, count + 1, rate_hz, snr_db=snr_db, rise_s=rise_s, seed=1), starts_s


def errors_ms(cases: Iterable[Case], method: str) -> tuple[Array, int]:
    """How late the nearest onset is to each true one, and how many more bursts were found than there are."""
    errors, extra = [], 0
    settings = muscles.EmgSettings(onset_method=method)
    for channel, true_s in cases:
        (muscle,) = muscles.muscle_signals(Trial("known onsets", "", channel.end_s, (channel,)), settings)
        found_s = np.array([burst.start_s for burst in muscles.muscle_bursts(muscle, settings)])
        nearest = np.argmin(np.abs(found_s - true_s[:, None]), axis=1)
        errors.append(1000 * (found_s[nearest] - true_s))
        extra += len(found_s) - len(true_s)
    return np.round(np.concatenate(errors), 3), extra


def main() -> None:
    sets = {f"Ours, {snr_db} dB, rise {rise_s} s": [simulated(snr_db, rise_s)] for snr_db, rise_s in SIMULATED}
    sets["Kowalski, developed on"] = kowalski(DATA, DEVELOPED_ON)
    sets["Kowalski, held out"] = kowalski(DATA, HELD_OUT)
    rows = []
    for name, cases in sets.items():
        for method in muscles.ONSET_METHODS:
            errors, extra = errors_ms(cases, method)
            shares = [f"{np.mean(np.abs(errors) <= within_ms):.0%}" for within_ms in (10, 25)]
            rows.append((name, method, *shares, f"{np.median(errors):+.0f}", f"{np.abs(errors).max():.0f}", extra))
    print_table(("Signals", "Method", "Within 10 ms", "Within 25 ms", "Median (ms)", "Worst (ms)", "Extra"), rows)


if __name__ == "__main__":
    main()
