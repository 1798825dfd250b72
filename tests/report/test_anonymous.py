"""Names and dates are put wherever a person can type, and then sought in all that each format holds."""

import html
import io
import json
import random
import re
import unicodedata
import zipfile
import zlib
from dataclasses import replace
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.text import Text
from PySide6.QtGui import QFontDatabase

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.model import (
    ClinicalScore,
    Conditions,
    Edits,
    Muscle,
    Patient,
    PatientGroup,
    Role,
    Setup,
    Table,
    Visit,
    Worse,
)
from gaitlab.readers import read_trial
from gaitlab.report._safe_text import SafeText
from gaitlab.report._wording import own_wording
from gaitlab.report.anonymous import anonymised, anonymised_with_sets
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.report.model import Measures
from gaitlab.report.writing import SUFFIXES, write_report
from gaitlab.synthetic.overground import Walker, write_overground
from gaitlab.toolkit import scores
from gaitlab.visit.clinical_tests import USUAL_TESTS, clinical_results, lab_test
from gaitlab.visit.results import VisitResults
from tests.reference.made import reference, walk
from tests.report.reading import pdf_pages

# The last names are in no record, so nothing can have told the report to look for them.
NAMES = ("Zoë", "Müller", "Ōtani", "Þórsdóttir", "Иванова", "山田", "O'Quigley", "Nguyễn")
BORN, EARLIER, TODAY = date(1958, 3, 4), date(2023, 1, 9), date(2023, 6, 17)
DATE_FORMS = ("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%Y%m%d", "%d%m%y", "%d %b %Y", "%B %d", "%y_%m_%d", "%d %m %y")
DATES = [day.strftime(form) for day in (BORN, EARLIER, TODAY) for form in DATE_FORMS]


def plain(text):
    """In lower case and without accents."""
    return "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign)).casefold()


SECRETS = [*map(plain, (*NAMES, *DATES)), "quigley", "mueller", "rn-004417", "sum-of"]


def found_in(text):
    text = plain(text)
    return [secret for secret in SECRETS if re.search(rf"(?<![\d.]){re.escape(secret)}(?!\d\d\d)", text)]


def typed(chance):
    """Two names and a date, in any spelling and order, among ordinary words."""
    spellings = (str, str.upper, str.lower, plain, lambda name: name.replace("ü", "ue"))
    parts = [chance.choice(spellings)(name) for name in chance.sample(NAMES, 2)]
    parts += [chance.choice(DATES), chance.choice(("walk", "left", "soleus", "EMG 2"))]
    chance.shuffle(parts)
    return chance.choice((" ", "_", "", ", ", ":", "-")).join(parts)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    write_overground(path := tmp_path_factory.mktemp("anonymous") / "pass.c3d", Walker())
    return read_trial(path)


def analysed(recording, chance, conditions):
    channels = []
    for channel in recording.channels:
        is_muscle = channel.role is Role.EMG
        named = replace(channel, name=f"{typed(chance)}:{channel.name}")
        channels.append(replace(named, site="") if is_muscle and chance.random() < 0.5 else named)
    muscle = next(channel.name for channel in channels if channel.role is Role.EMG)
    raw = replace(recording, name=typed(chance), checksum=f"sum-of-{chance.random()}", channels=tuple(channels))
    raw = replace(raw, format=typed(chance), warnings=(f"The column '{typed(chance)}' is empty.",))
    edits = Edits(onsets={f"EMG burst: {typed(chance)} at 1.000": 1.1})
    trial = prepare_trial(raw, Setup(conditions=conditions, muscles={muscle: Muscle(typed(chance))}, edits=edits))
    results = [run_analysis(installed().get(analysis), [trial]) for analysis in ("gait", "emg")]
    results.append(run_analysis(installed().get("gait-scores"), [trial], {"controls": typed(chance)}))
    return trial, results


def visit_on(day, chance):
    own_test = lab_test(typed(chance), typed(chance), 0, 10, Worse.LOWER, 0)
    texts = {name: typed(chance) for name in ("assessor", "comment", "reason", "referrer", "goals")}
    scores = (ClinicalScore(USUAL_TESTS[2], 12.5), ClinicalScore(own_test, 7))
    conditions = Conditions(aid=typed(chance))
    return Visit(day, scores=scores, score_conditions=conditions, own_findings=(typed(chance),), **texts)


def identifying_visit(recording, chance):
    conditions = Conditions(footwear=typed(chance), aid=typed(chance), dual_task=typed(chance))
    then, now = visit_on(EARLIER, chance), visit_on(TODAY, chance)
    _, before = analysed(recording, chance, replace(conditions, aid=typed(chance)))
    trial, results = analysed(recording, chance, conditions)
    assessment = Assessment(
        Patient("Zoë Müller", "RN-004417", BORN, "female", "left", typed(chance)),
        now,
        (*results, *clinical_results(now)),
        (trial,),
        (VisitResults(then, (*before, *clinical_results(then))),),
        failures=(f"{typed(chance)}.c3d: it is empty.",),
        revision=typed(chance),
    )
    fitting = {"device": trial.device, "conditions": conditions, "length_s": (1, 9), "plugin_version": ""}
    own_set = reference(typed(chance), label=typed(chance), **fitting)
    sets = (replace(own_set, source=typed(chance), people=typed(chance), protocol=typed(chance)),)
    return assessment, ReportOptions(clinic=typed(chance), signed_by=typed(chance), sets=sets, full=True)


def all_it_holds(path):
    """Its text and its properties, unpacked."""
    content = path.read_bytes()
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            days = [date(*part.date_time[:3]).isoformat() for part in book.infolist()]
            parts = [book.read(name).decode() for name in book.namelist() if "media" not in name]
            return html.unescape(" ".join(days + parts))
    if path.suffix == ".pdf":
        streams = re.findall(rb"stream\r?\n(.*?)endstream", content, re.DOTALL)
        unpacked = [zlib.decompress(stream) if stream.startswith(b"x") else stream for stream in streams]
        bare = re.sub(rb"stream\r?\n.*?endstream|\nxref\n.*?trailer", b"", content, flags=re.DOTALL)
        properties = b" ".join([bare, *(stream for stream in unpacked if b"xmpmeta" in stream)])
        wide = [properties[start:].decode("utf-16-be", "ignore") for start in (0, 1)]
        return " ".join([*pdf_pages(path), properties.decode("utf-8", "ignore"), *wide])
    if path.suffix == ".json":
        return json.dumps(json.loads(content), ensure_ascii=False)
    return content.decode("utf-8-sig")


@pytest.mark.parametrize("seed", range(3))
def test_no_format_holds_a_name_or_a_date(recording, seed, tmp_path, qapp, request):
    if seed:
        request.getfixturevalue("no_plots")
    assessment, options = identifying_visit(recording, random.Random(seed))
    options = replace(options, anonymous=True, full=seed < 2)
    for suffix in SUFFIXES:
        held = all_it_holds(write_report(assessment, tmp_path / f"report{suffix}", options))
        assert "Stride time" in held and "Timed Up and Go" in held and "incomplete" in held
        assert found_in(held) == [], suffix
        assert date.today().isoformat() not in held and f"D:{date.today():%Y%m%d}" not in held


def test_no_plot_does_either(recording):
    assessment, options = identifying_visit(recording, random.Random(3))
    report = build_report(assessment, replace(options, anonymous=True, full=False))
    drawn = []
    for section in (*report.sections, *report.short):
        figures = [block.figure() for block in section.blocks if hasattr(block, "figure")]
        for figure in filter(None, figures):
            drawn += [text.get_text() for text in figure.findobj(Text)]
    assert "unnamed muscle" in " ".join(drawn).lower() and "could not be drawn" not in " ".join(drawn)
    assert found_in(" ".join(drawn)) == []


def test_the_search_finds_them_in_a_named_report(recording, tmp_path, qapp, no_plots):
    assessment, options = identifying_visit(recording, random.Random(0))
    for suffix in SUFFIXES:
        found = found_in(all_it_holds(write_report(assessment, tmp_path / f"report{suffix}", options)))
        assert "иванова" in found and set(found) & set(DATES), suffix
        has_font = QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese)
        assert "山田" in found or (suffix == ".pdf" and not has_font), suffix


@pytest.fixture(scope="module")
def safe():
    return SafeText(own_wording(), ["Mark Long"])


@given(st.randoms(use_true_random=False))
def test_a_text_that_nobody_listed_loses_its_names_and_dates(safe, chance):
    warning = "no burst stands out, so the muscle was at rest or steadily active, or the channel holds only noise."
    assert safe(f"{typed(chance)}: {warning}").endswith(f": {warning}")
    assert found_in(safe(f"{typed(chance)}: {warning}")) == []


@pytest.mark.parametrize("text", [*DATES, "004417", "mark long", "LONG", "Lóng 3", "Ｌｏｎｇ"])
def test_a_date_or_a_name_that_is_also_a_word_does_not_pass_alone(safe, text):
    assert safe(text) == "[removed]"


@pytest.mark.parametrize("text", ["Left soleus", "2000 Hz", "0.025 s", "12.5%", "plates 1 and 2"])
def test_muscles_and_plain_numbers_pass(safe, text):
    assert safe(text) == text


def printed_rows(assessment, options):
    rows = []
    for section in build_report(assessment, options).sections:
        for block in section.blocks:
            rows += block.rows if isinstance(block, Measures) else ()
    return [(row.key, row.values, row.reference and row.reference.band, *verdicts(row)) for row in rows]


def verdicts(row):
    return [(change.before, change.needed, change.outcome, change.same_day, change.group) for change in row.changes]


@pytest.mark.parametrize("days", [0, 160])
@pytest.mark.parametrize("group", [None, PatientGroup.PARKINSONS])
def test_bands_and_verdicts_are_those_of_the_named_report(assessment, options, days, group):
    (past,) = assessment.earlier
    scores = (ClinicalScore(USUAL_TESTS[2], 12.5),)
    then = Visit(assessment.visit.day - timedelta(days), scores=(ClinicalScore(USUAL_TESTS[2], 19.0),))
    now = replace(assessment.visit, scores=scores)
    named = replace(
        assessment,
        patient=replace(assessment.patient, group=group),
        visit=now,
        results=(*assessment.results, *clinical_results(now)),
        earlier=(VisitResults(then, (*past.results, *clinical_results(then))),),
    )
    rows = printed_rows(named, options)
    assert any(row[2] for row in rows) and any(row[3:] and row[3][1] for row in rows)
    assert printed_rows(named, replace(options, anonymous=True)) == rows
    hidden = anonymised(named)
    assert (hidden.visit.day - hidden.earlier[0].visit.day).days == days and hidden.visit.day != now.day


def test_a_real_walk_keeps_its_bands_and_every_word_of_its_warnings(data):
    trial = prepare_trial(read_trial(data / "c3d" / "HC002D06.c3d"))
    results = tuple(run_analysis(installed().get(one), [trial]) for one in ("gait", "kinematics", "gait-scores", "emg"))
    named = Assessment(Patient("Zoë Müller", born=date(2012, 3, 4)), Visit(TODAY), results, (trial,))
    assert printed_rows(named, ReportOptions(anonymous=True)) == printed_rows(named, ReportOptions())
    assert [result.warnings for result in anonymised(named).results] == [result.warnings for result in results]


def test_typed_conditions_stay_alike_in_visits_and_sets_and_known_ones_are_printed(assessment):
    now = walk(conditions=Conditions(footwear="Barefoot", dual_task="Zoë's poem", aid="Ōtani's splint"))
    own_set = reference(conditions=Conditions(dual_task="zoë's  POEM"))
    hidden, (hidden_set,) = anonymised_with_sets(replace(assessment, results=(now,)), [own_set])
    assert hidden.results[0].provenance.sources[0].conditions == Conditions(
        footwear="barefoot", aid="type 1", dual_task="type 2"
    )
    assert hidden_set.groups[0].conditions.dual_task == "type 2"


def test_a_labs_controls_are_still_found_by_their_stand_in(assessment):
    controls = replace(scores.published_controls(), name="Ōtani's volunteers")
    scored = walk(analysis=scores.ANALYSIS, parameters={scores.CONTROLS_SETTING: controls.name})
    own_set = replace(reference(), controls=(controls,))
    hidden, (hidden_set,) = anonymised_with_sets(replace(assessment, results=(scored,)), [own_set])
    assert hidden.results[0].provenance.parameters == {scores.CONTROLS_SETTING: "typed text 1"}
    assert hidden_set.controls == (replace(controls, name="typed text 1"),)


@pytest.mark.parametrize("name", ["1", "walk", "Left"])
def test_a_trial_with_an_ordinary_name_garbles_no_warning(assessment, name):
    text = "Left soleus, walk 1: no signal for 5% of the recording; that part is left out."
    table = Table("trials", "Each trial", ("Trial", "Note"), ((name, "1"),))
    result = replace(walk(name=name), warnings=(f"{name}: {text}",), tables=(table,))
    (hidden,) = anonymised(replace(assessment, results=(result,), trials=(), earlier=())).results
    assert hidden.warnings == (f"Trial 1: {text}",) and hidden.tables[0].rows == (("Trial 1", "1"),)


def test_a_great_age_is_not_given_exactly(assessment, options, no_plots):
    old = replace(assessment, patient=replace(assessment.patient, born=date(1924, 1, 1)))
    details = build_report(old, replace(options, anonymous=True)).sections[0].blocks[0]
    assert dict(details.items)["Age and sex"] == "90 years or more, female"
