"""Compute measurement error from public repeats: python -m scripts.build_error_figures DATA

DATA holds ``gaitpdb`` (with first-walks.zip and second-walks.zip) and ``norms/gutenberg2021``.
Run it after any change to the event detection or to the gait analysis; tests/reference says when.
"""

import argparse
import json
import tempfile
import zipfile
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path

import pandas as pd

from gaitlab import paths
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import FEET, PatientGroup, Result, Setup, Side, Task, Trial, codec
from gaitlab.reference.error_figures import ErrorFigure, FigureKind, Scale
from gaitlab.reference.statistics import detectable_change

Pair = tuple[Result, Result]

# A mean over few strides is less certain than one over a whole walk, so each length has its own figures.
# The lengths count both legs' strides, and each figure is computed at the least length that it holds for.
# The limits between them are our choice.
PASS_STRIDES = (4, 19)
SHORT_WALK_STRIDES = (20, 99)
LONG_WALK_STRIDES = (100, 100_000)
MEANS = (
    *("cadence", "stride_time", "step_time", "stance_time", "swing_time", "double_support_time"),
    *("stance_percent", "swing_percent", "single_support_percent", "double_support_percent"),
    *("step_time_symmetry", "stance_time_symmetry", "swing_time_symmetry"),
)
# Their error grows with their value, so it is a ratio. They need a long walk.
VARIABILITIES = ("stride_time_cv", "stride_time_cv_with_turns", "swing_time_cv")

# Its sets that have repeats, their interval, and from when they count. Drift over a year is no error of one month.
# Set 1 repeats within 10 days, but has only 8 people, and its 0.10 m/s is under the same-day figure.
GUTENBERG_REPEATS = (
    ((2, 5), "on the same day", 0),
    ((3,), "after 8 to 17 months", 90),
)


def speed_figures(data: Path) -> list[ErrorFigure]:
    folder = data / "norms" / "gutenberg2021"
    trials = pd.read_csv(folder / "trial_speeds.csv").dropna(subset="WALKING_SPEED")
    sessions = trials.groupby(["DATASET_ID", "SUBJECT_ID", "SESSION_ID"]).WALKING_SPEED.mean().reset_index()
    figures = []
    for sets, retest, least_days_apart in GUTENBERG_REPEATS:
        people = sessions[sessions.DATASET_ID.isin(sets)].groupby(["DATASET_ID", "SUBJECT_ID"])
        repeats = [own.WALKING_SPEED.tolist() for _, own in people if len(own) > 1]
        change = detectable_change(repeats)
        assert change is not None
        figure = ErrorFigure(
            measures=("gait:speed", "clinical-tests:ten_metre_walk"),
            unit="m/s",
            kind=FigureKind.MDC95,
            value=round(change, 3),
            population="healthy people",
            people=len(repeats),
            retest=retest,
            citation="Gutenberg Gait Database (Horst 2021)",
            doi="10.1038/s41597-021-01014-6",
            same_day=least_days_apart == 0,
            computed=True,
            general=True,
            least_days_apart=least_days_apart,
        )
        figures.append(figure)
    return figures


def repeated_walks(data: Path) -> list[tuple[Trial, Trial]]:
    """The first and the second walk of each person of gaitpdb who has both."""
    walks = []
    with (
        zipfile.ZipFile(data / "gaitpdb" / "first-walks.zip") as firsts,
        zipfile.ZipFile(data / "gaitpdb" / "second-walks.zip") as seconds,
        tempfile.TemporaryDirectory() as scratch,
    ):
        first_names = {Path(name).name: name for name in firsts.namelist()}
        for name in sorted(name for name in seconds.namelist() if name.endswith("_02.txt")):
            first_name = first_names[Path(name).name.replace("_02", "_01")]
            first = load_trial(firsts.extract(first_name, scratch), Setup(Task.WALK))
            second = load_trial(seconds.extract(name, scratch), Setup(Task.WALK))
            walks.append((first, second))
    return walks


def analysed(walks: Sequence[tuple[Trial, Trial]], strides: tuple[int, int]) -> list[Pair]:
    """Both walks of each person, cut to the least of that range of strides. Long walks stay whole."""

    def gait_of(trial: Trial) -> Result:
        if strides != LONG_WALK_STRIDES:
            used = trial.used_strides()
            middle = len(used) // 2
            trial = replace(trial, strides=used[middle : middle + strides[0]])
        return run_analysis(installed().get("gait"), [trial])

    return [(gait_of(first), gait_of(second)) for first, second in walks]


def timing_figures(pairs: Sequence[Pair], strides: tuple[int, int]) -> list[ErrorFigure]:
    keys = (*MEANS, *VARIABILITIES) if strides == LONG_WALK_STRIDES else MEANS
    figures = (_timing_figure(pairs, key, strides) for key in keys)
    return [figure for figure in figures if figure is not None]


def _timing_figure(pairs: Sequence[Pair], key: str, strides: tuple[int, int]) -> ErrorFigure | None:
    """Of each leg's value where the measure has one, as that is the value that a report judges."""
    measures = [measure for measure in pairs[0][0].measures if measure.key == key]
    per_side = any(measure.side in FEET for measure in measures)
    repeats = []
    for first, second in pairs:
        for side in FEET if per_side else (Side.BOTH,):
            before, now = first.value(key, side), second.value(key, side)
            if before is not None and now is not None:
                repeats.append((before, now))
    relative = key in VARIABILITIES
    change = detectable_change(repeats, relative)
    if change is None:
        return None
    return ErrorFigure(
        measures=(f"gait:{key}",),
        unit=measures[0].unit,
        kind=FigureKind.MDC95,
        value=float(f"{change:.3g}"),
        population="older adults with and without Parkinson's disease, on insoles",
        people=len(pairs),
        retest="on the same day",
        citation="Gait in Parkinson's Disease database (Hausdorff 2008)",
        doi="10.13026/C24H3N",
        scale=Scale.PERCENT_OF_SMALLER if relative else Scale.ABSOLUTE,
        same_day=True,
        computed=True,
        groups=(PatientGroup.PARKINSONS, PatientGroup.OLDER_ADULT),
        general=True,
        strides=strides,
    )


def computed_figures(data: Path, walks: Sequence[tuple[Trial, Trial]]) -> list[ErrorFigure]:
    figures = speed_figures(data)
    for strides in (PASS_STRIDES, SHORT_WALK_STRIDES, LONG_WALK_STRIDES):
        figures += timing_figures(analysed(walks, strides), strides)
    return figures


def _json_row(figure: ErrorFigure) -> str:
    """Without the fields that are at their default."""
    plain = codec.to_plain(figure)
    stated = {one.name: plain[one.name] for one in fields(figure) if getattr(figure, one.name) != one.default}
    return json.dumps(stated, ensure_ascii=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    data = parser.parse_args().data
    rows = ",\n".join(_json_row(figure) for figure in computed_figures(data, repeated_walks(data)))
    paths.resource("error", "computed.json").write_text(f"[\n{rows}\n]\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
