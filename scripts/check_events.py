"""Set the detected events against other people's: ``python -m scripts.check_events DATA_FOLDER``.

The folder holds ``gaitndd/``, ``gaitpdb/first-walks.zip``, ``text/moticon-walk*`` and the C3D files that
``check_marker_events`` names. The exit status is 1 if the strides of gaitndd or the Moticon walk's contacts disagree.
"""

import argparse
import re
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openpyxl

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, Array, EventKind, EventSource, Role, Setup, Side, SpanKind, Trial
from scripts.check_marker_events import print_agreement

# These limits are our choice.
TOLERANCE_S = 0.02
LEAST_MATCHED = 0.95
VENDOR_TOLERANCE_S = 0.03
_FROM_FORCE = Setup(event_source=EventSource.FORCE)


@dataclass(frozen=True)
class Agreement:
    """The shares of a table's rows whose stride and swing time are matched, and the median error of the swing."""

    stride: float
    swing: float
    swing_error_s: float


def table_agreement(trial: Trial, table: Array, side: Side) -> Agreement | None:
    """Every row counts, in turns and pauses too, unless our verdict is that the sensor was faulty at that time.

    A row gives the time of its left contact. Its right stride is the last one that ended before that.
    """
    for span in trial.spans:
        if span.kind is SpanKind.FAULT and span.side is side:
            table = table[(table[:, 0] < span.start_s) | (table[:, 0] > span.end_s)]
    if not len(table):
        return None
    contacts, offs = (np.array(trial.event_times(kind, side)) for kind in (EventKind.CONTACT, EventKind.OFF))
    foot = FEET.index(side)
    at = np.searchsorted(contacts, table[:, 0]) - 1 if foot else _nearest(contacts, table[:, 0])
    ends = contacts[at]
    stride_errors = ends - contacts[at - 1] - table[:, 1 + foot]
    swing_errors = ends - offs[np.searchsorted(offs, ends) - 1] - table[:, 3 + foot]
    stride, swing = (float(np.mean(np.abs(errors) <= TOLERANCE_S)) for errors in (stride_errors, swing_errors))
    return Agreement(stride, swing, float(np.median(swing_errors)))


def figure_differences(trials: list[Trial], headers: list[Path]) -> dict[str, Array]:
    """For the records that have each figure: its value from the signals less that from the authors' stride table."""
    gait = installed().get("gait")
    pairs = [
        (run_analysis(gait, [trial]), run_analysis(gait, [load_trial(header.with_suffix(".ts"))]))
        for trial, header in zip(trials, headers, strict=True)
    ]
    differences = {}
    for key in ("stride_time", "stance_percent", "double_support_percent", "stride_time_cv"):
        values = np.array([[result.value(key) for result in pair] for pair in pairs], dtype=np.float64)
        differences[key] = -np.diff(values[np.isfinite(values).all(axis=1)]).ravel()
    return differences


def vendor_errors_s(trial: Trial, report: Path, kind: EventKind) -> Array:
    """Our time less the vendor's, for each step in a Moticon report."""
    workbook = openpyxl.load_workbook(report, data_only=True)
    errors = []
    for side in FEET:
        rows = workbook[f"{side.value.capitalize()} Steps"].iter_rows(min_row=2, values_only=True)
        theirs = np.array([row[1 if kind is EventKind.CONTACT else 2] for row in rows], dtype=np.float64)
        ours = np.array(trial.event_times(kind, side))
        errors.append(ours[_nearest(ours, theirs)] - theirs)
    return np.concatenate(errors)


def threshold_agreement(trial: Trial) -> tuple[float, float]:
    """The shares of the used strides' contacts and foot-offs that lie where the force crosses a plain 20 N."""
    contacts: list[bool] = []
    offs: list[bool] = []
    for side in FEET:
        force = trial.find(Role.VERTICAL_FORCE, side)[0]
        changes = np.diff((force.data > 20).astype(int))
        strides = trial.used_strides(side)
        for found, way, ours in ((contacts, 1, [s.start_s for s in strides]), (offs, -1, [s.off_s for s in strides])):
            crossings = force.times_s[:-1][changes == way] + 0.5 / force.rate_hz
            times_s = np.array(ours, dtype=np.float64)
            found += (np.abs(crossings[_nearest(crossings, times_s)] - times_s) <= TOLERANCE_S).tolist()
    return float(np.mean(contacts)), float(np.mean(offs))


def _nearest(times_s: Array, to_s: Array) -> np.ndarray:
    return np.abs(times_s[:, None] - to_s).argmin(axis=0)


def _first_walks(archive: Path) -> Iterator[Trial]:
    with zipfile.ZipFile(archive) as walks, tempfile.TemporaryDirectory() as folder:
        for name in walks.namelist():
            if re.search(r"(Co|Pt)\d+_\d+\.txt$", name):
                yield load_trial(walks.extract(name, folder))


def _print_groups(trials: list[Trial], pattern: str) -> None:
    groups = defaultdict(list)
    for trial in trials:
        result = run_analysis(installed().get("gait"), [trial])
        used, left_out, *variabilities = (
            result.value(key, Side.LEFT) or np.nan
            for key in ("stride_count", "strides_left_out", "stride_time_cv", "stride_time_cv_with_turns")
        )
        left_out = np.nan_to_num(left_out)
        groups[re.findall(pattern, trial.name)[0]].append((100 * left_out / (used + left_out), *variabilities))
    for group, rows in groups.items():
        share, without, with_turns = np.nanmean(rows, axis=0)
        print(f"  {group} ({len(rows)}), left: {share:.1f}% left out, CV {without:.1f}%, {with_turns:.1f}% with turns")


def _check_switches(folder: Path) -> bool:
    headers = sorted(folder.glob("*.hea"))
    trials = [load_trial(header, _FROM_FORCE) for header in headers]
    tables = [np.loadtxt(header.with_suffix(".ts")) for header in headers]
    print(f"gaitndd, {len(trials)} records against their stride tables, within {1000 * TOLERANCE_S:.0f} ms")
    passed = True
    for side in FEET:
        found = [it for trial, table in zip(trials, tables, strict=True) if (it := table_agreement(trial, table, side))]
        strides = [item.stride for item in found]
        print(
            f"  {side}: strides {np.mean(strides):.1%} (median {np.median(strides):.1%}, worst {min(strides):.1%}), "
            f"swings {np.mean([item.swing for item in found]):.1%}, "
            f"swing error {1000 * np.median([item.swing_error_s for item in found]):+.0f} ms"
        )
        passed &= bool(np.mean(strides) >= LEAST_MATCHED)
    for key, differences in figure_differences(trials, headers).items():
        middle, worst = np.percentile(np.abs(differences), [50, 100])
        print(f"  {key}: signals less table {differences.mean():+.3f}, median size {middle:.3f}, worst {worst:.3f}")
    _print_groups(trials, r"[a-z]+")
    for trial in trials:
        for warning in trial.warnings:
            print(f"  {trial.name}: {warning}")
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    passed = _check_switches(data / "gaitndd")

    walks = list(_first_walks(data / "gaitpdb" / "first-walks.zip"))
    contacts, offs = np.mean([threshold_agreement(trial) for trial in walks], axis=0)
    print(f"gaitpdb, {len(walks)} walks against a plain 20 N threshold: contacts {contacts:.1%}, foot-offs {offs:.1%}")
    _print_groups(walks, r"Co|Pt")

    walk = load_trial(data / "text" / "moticon-walk.txt", _FROM_FORCE)
    for kind in (EventKind.CONTACT, EventKind.OFF):
        errors_s = vendor_errors_s(walk, data / "text" / "moticon-walk-vendor-report.xlsx", kind)
        print(f"Moticon, {len(errors_s)} {kind}s: {1000 * errors_s.min():+.0f} to {1000 * errors_s.max():+.0f} ms")
        passed &= kind is EventKind.OFF or bool(np.abs(errors_s).max() <= VENDOR_TOLERANCE_S)

    print_agreement(data)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
