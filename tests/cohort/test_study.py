"""From recordings to a study's tables: what goes wrong is reported, and a cancelled run goes on where it stopped."""

import threading
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
import scipy

from gaitlab.cohort import folder, plots
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import Question, answer, sample_for
from gaitlab.cohort.learning.methods import METHODS, Method
from gaitlab.cohort.members import Cohort, Observation, Recording
from gaitlab.cohort.patients import Choice, choices_from, from_project
from gaitlab.cohort.runner import measure_cohort
from gaitlab.cohort.sheet import Entry, Sheet
from gaitlab.cohort.study import choose_measures, make_study, reference_group, with_classifiers
from gaitlab.cohort.tables import records
from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import load_trial
from gaitlab.model import Cancelled, Conditions, MeasureKind, ParameterError, Patient, Setup, Task, Visit
from gaitlab.project.store import Project
from tests.cohort.people import dataset_of, two_groups, write_folder, write_walk


def study_of(dataset):
    return make_study(dataset, dataset.usual_ids, Context())


def said(problems):
    return " ".join(f"{problem.subject}: {problem.text}" for problem in problems)


@pytest.fixture
def counted():
    """The gait analysis, and the names of the trials that it was run on."""
    gait, names = installed().get("gait"), []

    def run(trials, parameters, context):
        names.append(trials[0].name)
        return gait.run(trials, parameters, context)

    return replace(gait, run=run), names


def test_missing_scores_a_group_of_one_and_a_failing_trial_do_not_stop_a_study(tmp_path):
    with folder.opened(write_folder(tmp_path), None, Context()) as cohort:
        dataset = measure_cohort(cohort, [installed().get("gait")], context=Context(workers=2))
    study = make_study(dataset, choose_measures(dataset, ["stride_time"]), Context())
    assert study.headline == "11 of 12 people have measures (Control: 5, =Slow: 5, Other: 1)."
    assert [problem.subject for problem in study.problems if problem.failure] == ["Broken"]
    assert "Other: Only one person" in said(study.problems)
    assert "Timed Up and Go (s): Missing for 1 of 12: P0." in said(study.problems)
    slow, alone, _ = records(study.table("groups"))
    assert (slow["Mean A"], slow["Mean B"]) == pytest.approx((1.02, 1.37), abs=0.02)
    assert slow["Rank-sum p"] == pytest.approx(2 / 252)
    assert (alone["Rank-sum p"], alone["Note"]) == (None, "no test: fewer than two people of Other have a value")
    questions = [Question("Control", group, study.variable_ids) for group in ("=Slow", "Other")]
    good, refused = with_classifiers(study, questions, [METHODS["wu-lda"]], Context(), Cache()).answers
    assert good.outcome.auc.value == 1
    assert refused.note == "not available: needs 5 people with measures in each group, and one group has 1"


def test_a_cancelled_run_goes_on_where_it_stopped(tmp_path, counted, home):
    plugin, names = counted
    walks = [Recording(write_walk(tmp_path / f"Ann{number}.csv", number)) for number in range(4)]
    cohort = Cohort(tuple(Observation(walk.path.stem, "", (walk,)) for walk in walks))
    cancelled = threading.Event()
    with pytest.raises(Cancelled):
        measure_cohort(cohort, [plugin], context=Context(lambda done, _: done < 0.5 or cancelled.set(), cancelled))
    assert len(names) == 2
    resumed = measure_cohort(cohort, [plugin])
    assert names == [walk.title for walk in walks]
    kept = list((home / "cache" / "groups").iterdir())
    assert not any("Ann" in path.read_text() for path in kept)
    kept[0].write_text("{damaged")
    assert [row.values for row in measure_cohort(cohort, [plugin]).rows] == [row.values for row in resumed.rows]
    write_walk(walks[0].path, 50)
    measure_cohort(cohort, [plugin])
    assert len(names) == 6


def test_finished_classifiers_are_reused_only_for_the_same_numbers(monkeypatch):
    question, method = Question("Control", "Patient", ("made.a", "made.c")), METHODS["wu-lda"]
    first = answer(two_groups(), question, method, Context(), Cache())
    monkeypatch.setattr(Method, "validate", lambda *_: pytest.fail("computed again"))
    assert answer(two_groups(), question, method, Context(), Cache()).outcome.auc == first.outcome.auc
    with pytest.raises(pytest.fail.Exception):
        answer(two_groups(gap=1), question, method, Context(), Cache())


def test_a_recording_that_is_listed_twice_counts_once_or_not_at_all(tmp_path):
    listed = [("A", "PD", 1), ("B", "PD", 1), ("C", "PD", 2), ("D", "Control", 2)]
    people = (
        Observation(name, group, (Recording(write_walk(tmp_path / f"{name}.csv", seed)),))
        for name, group, seed in listed
    )
    dataset = measure_cohort(Cohort(tuple(people)), [installed().get("gait")])
    assert [bool(row.values) for row in dataset.rows] == [True, False, False, False]
    assert "D: A recording is identical to one of C, so its group is not known" in said(dataset.problems)


def test_an_analysis_that_raises_is_reported(tmp_path):
    broken = replace(installed().get("gait"), id="broken", run=lambda *_: 1 / 0)
    cohort = Cohort((Observation("A", "", (Recording(write_walk(tmp_path / "a.csv", 1)),)),))
    dataset = measure_cohort(cohort, [broken, installed().get("gait")])
    assert dataset.rows[0].values["gait.stride_time"] == pytest.approx(1.1, abs=0.02)
    assert [problem.failure and "ZeroDivisionError" in problem.text for problem in dataset.problems] == [True]


def test_conditions_sessions_and_scores_are_matched_by_person():
    base, change, error = np.random.default_rng(0).normal([[10], [1], [0]], [[2], [0.5], [0.3]], (3, 14))
    rows = []
    for number in range(14):
        scores = {"scores": {"TUG": base[number] ** 2}}
        rows.append((f"P{number}", "PD", {"a": base[number]}, {"condition": "free", "session": "1", **scores}))
        rows.append((f"P{number}", "PD", {"a": base[number] + error[number]}, {"condition": "free", "session": "2"}))
    rows += [
        (f"P{number}", "PD", {"a": base[number] + change[number]}, {"condition": "load"}) for number in range(13, 0, -1)
    ]
    study = study_of(dataset_of(*rows))
    (paired,), (retest,), (linked,) = (
        records(study.table(key)) for key in ("conditions", "reliability", "correlations")
    )
    assert (paired["People"], paired["p"]) == (13, pytest.approx(scipy.stats.ttest_1samp(change[1:], 0).pvalue))
    assert retest["SEM"] == pytest.approx(error.std(ddof=1) / 2**0.5, rel=0.1)
    assert (linked["People"], linked["Spearman rho"]) == (14, pytest.approx(1))
    assert len(sample_for(study.dataset, Question("", "PD", ("made.a",), "free")).people) == 14
    for key, row, points in (("conditions", paired, 27), ("reliability", retest, 14), ("correlations", linked, 14)):
        (axes,) = plots.rows_figure(study.dataset, key, [row], 8).axes
        assert sum(len(dots.get_offsets()) for dots in axes.collections) == points


def test_the_boundary_is_drawn_on_the_measures_that_part_the_groups():
    dataset = two_groups()
    assert reference_group(dataset) == "Control"
    question = Question("Control", "Patient", dataset.usual_ids)
    study = with_classifiers(study_of(dataset), [question], [METHODS["logistic"]], Context(), Cache())
    (drawn,) = study.boundaries
    assert drawn.variable_ids == ("made.a", "made.b")
    assert drawn.scores[0, 0] < 0.5 < drawn.scores[-1, -1]
    assert "AUC 1.00" in plots.answer_figure(study, 0, 9).axes[0].get_legend().get_texts()[0].get_text()
    with pytest.raises(ParameterError, match=r"made\.a"):
        choose_measures(dataset, ["speed"])


def test_a_count_is_known_by_its_kind_and_not_by_its_name():
    dataset = dataset_of(("Ann", "", {"blood_count": 1.0, "strides": 2.0}))
    value, count = dataset.variables
    assert replace(dataset, variables=(value, replace(count, kind=MeasureKind.COUNT))).usual_ids == (value.id,)


def test_conditions_are_the_same_across_patients_however_they_were_typed(tmp_path):
    typed = [
        Conditions(footwear="trainers"),
        Conditions(footwear="Trainers ", aid="none"),
        Conditions(footwear="trainers", surface="firm"),
        Conditions(footwear="trainers", aid="stick"),
    ]
    with Project.create(tmp_path / "project") as project:
        choices = []
        for number, conditions in enumerate(typed):
            patient = project.add_patient(Patient(f"Synthetic {number}"))
            path = write_walk(tmp_path / "walk.csv", number)
            trial = load_trial(path, Setup(conditions=conditions))
            project.add_trial(project.add_visit(patient, Visit(date(2024, 6, 1))), path, trial)
            choices.append(Choice(patient))
        cohort = from_project(project, choices, {Task.WALK})
    *unaided, aided = (observation.condition for observation in cohort.observations)
    assert unaided == ["firm surface, footwear: trainers"] * 3
    assert aided == "footwear: trainers, aid: stick"


def test_a_projects_patients_become_a_cohort(tmp_path):
    with Project.create(tmp_path / "project") as project:
        for number, (name, record) in enumerate([("Ann", "1"), ("Ann", "2"), ("Bo", "")]):
            patient = project.add_patient(Patient(name, record, date(1950, 1, 1)))
            for day in (date(2024, 6, 1), date(2020, 6, 1)) if record else ():
                path = write_walk(tmp_path / "walk.csv", number + day.year)
                project.add_trial(project.add_visit(patient, Visit(day)), path, load_trial(path))
        entries = [Entry(2, "2", "PD", scores={"TUG": 9}), Entry(3, "ann"), Entry(4, "bo", "pd"), Entry(5, "Cy")]
        choices, problems = choices_from(Sheet(tuple(entries), ()), project.patients())
        cohort = from_project(project, [*choices, Choice(1, "pd")], {Task.WALK}, problems)
        dataset = measure_cohort(cohort, [installed().get("gait")])
    assert [(one.person, one.group, one.session, dict(one.scores)) for one in cohort.observations[:3]] == [
        ("Ann 2", "PD", "2020-06-01", {"Age (years)": 70, "TUG": 9}),
        ("Ann 2", "PD", "2024-06-01", {"Age (years)": 74}),
        ("Ann 1", "PD", "2020-06-01", {"Age (years)": 70}),
    ]
    assert all(row.values for row in dataset.rows)
    for text in ("ann: Row 3 is left out: several", "Cy: Row 5 is left out: no patient", "Bo: Left out: no trial fits"):
        assert text in said(dataset.problems)
