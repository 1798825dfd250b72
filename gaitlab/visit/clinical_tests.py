"""The usual clinical tests, and a visit's typed scores as a result that is judged and shown like any other."""

import re
from dataclasses import replace

from gaitlab.messages import Message
from gaitlab.model import (
    CLINICAL_TESTS,
    ClinicalScore,
    ClinicalTest,
    Device,
    Measure,
    ParameterError,
    Provenance,
    Quantity,
    Result,
    Source,
    Task,
    Visit,
    Worse,
)

TITLE = "Clinical tests"
UNABLE = Message("change.unable")
LAB_PREFIX = "lab_"

_TIME_ADVICE = "Type the time in seconds: 1 min 5 s is 65."
_WALK_ADVICE = "Type the time over 10 m, not the speed. If 6 m were timed, divide that time by 0.6."
# Our choice of limits, which only catch slips: 10 m in 2 s is a run, and so is 1,200 m in six minutes.
_WALK = ClinicalTest("ten_metre_walk", "10 m walk", "s", 2, 600, Worse.HIGHER, distance_m=10, advice=_WALK_ADVICE)
FAST_WALK = replace(_WALK, key="ten_metre_walk_fast", name="Fast 10 m walk")
USUAL_TESTS = (
    _WALK,
    FAST_WALK,
    ClinicalTest("timed_up_and_go", "Timed Up and Go", "s", 3, 600, Worse.HIGHER, advice=_TIME_ADVICE),
    ClinicalTest("five_times_sit_to_stand", "Five-times sit-to-stand", "s", 3, 300, Worse.HIGHER, advice=_TIME_ADVICE),
    ClinicalTest("six_minute_walk", "6-minute walk", "m", 0, 1200, Worse.LOWER, 0, advice="Round to whole metres."),
    ClinicalTest(
        "berg", "Berg Balance Scale", "points", 0, 56, Worse.LOWER, 0, advice="Add up its 14 items of 0 to 4."
    ),
    ClinicalTest(
        "mini_bestest",
        "Mini-BESTest",
        "points",
        0,
        28,
        Worse.LOWER,
        0,
        advice="It is out of 28, not 32: of the two items that are scored left and right, count only the lower side.",
    ),
    ClinicalTest(
        "functional_gait_assessment",
        "Functional Gait Assessment",
        "points",
        0,
        30,
        Worse.LOWER,
        0,
        advice="Add up its 10 items of 0 to 3.",
    ),
)


def lab_test(name: str, unit: str, lowest: float, highest: float, worse: Worse, decimals: int) -> ClinicalTest:
    """A test of the lab's own. Its key comes from its name. Raises ParameterError."""
    words = re.findall(r"[^\W_]+", name.casefold())
    if not words:
        raise ParameterError("Type the name of the test.")
    if not lowest < highest:
        raise ParameterError("The highest result must be above the lowest.")
    key = LAB_PREFIX + "_".join(words)
    return ClinicalTest(key, " ".join(name.split()), unit.strip(), lowest, highest, worse, decimals)


def is_labs_own(test: ClinicalTest) -> bool:
    return test.key.startswith(LAB_PREFIX)


def quantity_of(test: ClinicalTest) -> Quantity:
    """The test as it is reported."""
    if test.distance_m is not None:
        meaning = f"{test.distance_m:g} m divided by the time that the clinician typed."
        return Quantity(test.key, test.name, "m/s", meaning, main=True, decimals=2, worse=Worse.LOWER)
    limits = f"{test.lowest:g} to {test.highest:g} {test.unit}".rstrip()
    meaning = f"As the clinician typed it, from {limits}."
    return Quantity(test.key, test.name, test.unit, meaning, main=True, decimals=test.decimals, worse=test.worse)


def measure_of(score: ClinicalScore) -> Measure:
    quantity = quantity_of(score.test)
    if score.value is None:
        return quantity.missing(UNABLE)
    if score.test.distance_m is None:
        return quantity.of(score.value)
    # Rounded as it is printed, so that a reader who subtracts two visits' speeds comes to the same verdict.
    return quantity.of(round(score.test.distance_m / score.value, quantity.decimals))


def clinical_results(visit: Visit) -> tuple[Result, ...]:
    """One result with all the visit's scores, or none. Its one source stands for the clinician, not for a file."""
    if not visit.scores:
        return ()
    source = Source("typed by the clinician", "", "typed", Device.UNKNOWN, Task.OTHER, 0.0, visit.score_conditions)
    provenance = Provenance(CLINICAL_TESTS, TITLE, sources=(source,))
    return (Result(tuple(measure_of(score) for score in visit.scores), provenance=provenance),)


def score_text(score: ClinicalScore) -> str:
    """As it was typed, such as "12.4 s"."""
    return "unable" if score.value is None else f"{score.value:.10g} {score.test.unit}".rstrip()


def score_changes(old: Visit, new: Visit) -> list[str]:
    """For the audit trail, such as "Timed Up and Go: '14 s' to '12.4 s'"."""
    before = {score.test.name: score_text(score) for score in old.scores}
    after = {score.test.name: score_text(score) for score in new.scores}
    before["conditions of the tests"] = old.score_conditions.describe()
    after["conditions of the tests"] = new.score_conditions.describe()
    changed = [name for name in {**after, **before} if before.get(name) != after.get(name)]
    return [f"{name}: '{before.get(name, '')}' to '{after.get(name, '')}'" for name in changed]
