"""Names and dates are put wherever a person can type, and then sought in all that each format holds."""

import html
import io
import json
import random
import re
import sys
import unicodedata
import zipfile
import zlib
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from PySide6.QtGui import QFontDatabase

from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.messages import Gravity, Message
from gaitlab.model import (
    ClinicalScore,
    Conditions,
    Edits,
    Mark,
    Muscle,
    Patient,
    PatientGroup,
    Person,
    Quantity,
    Role,
    Series,
    Setup,
    Side,
    Table,
    Visit,
    Worse,
)
from gaitlab.readers import read_trial
from gaitlab.report.anonymous import REMOVED, anonymised, anonymised_with_sets
from gaitlab.report.assessment import Assessment, ReportOptions, build_report
from gaitlab.report.model import Measures
from gaitlab.report.subject import Subject
from gaitlab.report.writing import SUFFIXES, write_report
from gaitlab.synthetic.overground import Walker, write_overground
from gaitlab.testing import sample_trials
from gaitlab.toolkit import scores
from gaitlab.visit.clinical_tests import USUAL_TESTS, clinical_results, lab_test
from gaitlab.visit.findings import Kind, visit_findings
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
        warnings=(typed(chance),),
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


def hidden_result(assessment, result):
    return anonymised(replace(assessment, results=(result,), trials=(), earlier=())).results[0]


@settings(max_examples=25, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(chance=st.randoms(use_true_random=False))
def test_a_plugins_plain_strings_are_not_trusted_anywhere(assessment, chance):
    def text():
        return typed(chance)

    line = np.arange(3.0)
    result = replace(
        walk(),
        measures=(Quantity(text(), text(), text(), text()).missing(text()),),
        series=(Series(text(), text(), line, line, text(), text()),),
        tables=(Table(text(), text(), (text(),), ((text(),),)),),
        marks=(Mark(text(), text(), 1.0, text()),),
        warnings=(text(), Message("emg.of_muscles", muscles=[text(), BORN], problem=Message("emg.flat"))),
        remarks=(text(),),
        unavailable=text(),
    )
    hidden = hidden_result(assessment, result)
    assert found_in(repr(hidden)) == [] and "1958" not in repr(hidden)
    assert hidden.warnings[1].without_advice.endswith(": the signal is flat.")


@pytest.mark.parametrize("text", [*DATES[:9], "004417", "mark long", "LONG", "Lóng 3", "Ｌｏｎｇ", "Stride time"])
def test_a_date_or_a_name_that_is_also_a_word_does_not_pass(assessment, text):
    result = replace(walk(), warnings=(text,), tables=(Table("t", "T", ("C",), ((text,),)),))
    hidden = hidden_result(assessment, result)
    assert hidden.warnings[0].startswith(REMOVED) and hidden.tables[0].rows[0][0].startswith(REMOVED)


def renamed(trial, chance):
    """With a name and a date in all that a person can type, but for the joints' outputs, which are known by name."""
    channels = []
    for number, channel in enumerate(trial.channels):
        named = replace(channel, name=f"{typed(random.Random(number))}:{channel.name}")
        channels.append(replace(named, site="") if channel.role is Role.EMG and number % 2 else named)
    conditions = replace(trial.setup.conditions, footwear=typed(chance))
    return replace(
        trial, name=typed(chance), channels=tuple(channels), setup=replace(trial.setup, conditions=conditions)
    )


@pytest.mark.parametrize("analysis", [one.id for one in installed().plugins if not one.research])
def test_each_analysis_keeps_names_out_of_its_fixed_labels_and_loses_none_of_its_own_words(assessment, analysis):
    plugin, chance = installed().get(analysis), random.Random(1)
    fitting = [trial for trial in sample_trials() if not plugin.unmet(trial)]
    trials = [renamed(trial, chance) for trial in (fitting * 2)[: 2 if plugin.pools else 1]]
    result = run_analysis(plugin, trials)
    (hidden,) = anonymised(replace(assessment, results=(result,), trials=tuple(trials), earlier=())).results
    assert found_in(repr(result)) and not found_in(repr(hidden))
    assert REMOVED not in repr(hidden)
    assert len({(one.key, one.side) for one in hidden.measures}) == len(result.measures)


def test_the_muscle_models_labels_hold_no_name_either(assessment, monkeypatch):
    plugin = installed().get("muscle-model")
    monkeypatch.setattr(sys.modules[plugin.run.__module__].training, "_MOST_EPOCHS", 1)
    trial = renamed(next(one for one in sample_trials() if not plugin.unmet(one)), random.Random(1))
    result = run_analysis(plugin, [trial], {"hidden_units": 1})
    assert result.series and found_in(repr(result)) and not found_in(repr(hidden_result(assessment, result)))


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
    raw = read_trial(data / "c3d" / "HC002D06.c3d")
    muscles = {one.name: Muscle("rectus femoris", one.side) for one in raw.find(Role.EMG) if "Rect" in one.name}
    trial = prepare_trial(raw, Setup(muscles=muscles))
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
    gaps = Message("emg.gaps", percent=5)
    text = Message(
        "emg.of_muscles", muscles=[Message("emg.muscle_of_side", side=Side.LEFT, muscle="soleus")], problem=gaps
    )
    table = Table("trials", "Each trial", ("Trial", "Note"), ((name, 1),))
    warning = Message("common.of_trial", gravity=Gravity.REMARK, trial=name, message=text)
    hidden = hidden_result(assessment, replace(walk(name=name), warnings=(warning,), tables=(table,)))
    assert hidden.warnings == ("Trial 1: Left soleus: no signal for 5% of the recording; that part is left out.",)
    assert hidden.remarks == hidden.warnings and hidden.tables[0].rows == (("Trial 1", 1),)


def test_an_unticked_caution_stays_unticked_although_its_words_change(assessment):
    def cautions(one, unticked_too=False):
        person = Subject(one, False).person
        found = visit_findings(one.results, person, one.visit, doubts=one.failures, unticked_too=unticked_too)
        return [finding for finding in found if finding.kind is Kind.CAUTION]

    warning = Message("common.of_trial", trial="Müller 1", message=Message("gait.one_foot", side=Side.LEFT))
    results = (replace(walk(name="Müller 1"), warnings=(warning,)),)
    named = replace(assessment, results=results, earlier=(), failures=("Müller 2.c3d: it is empty.",))
    every = cautions(named)
    assert len(every) >= 2 and len(cautions(anonymised(named))) == len(every)
    for place, finding in enumerate(every):
        unticked = replace(named, visit=replace(named.visit, unticked_findings=(finding.id,)))
        ticks = [one.ticked for one in cautions(anonymised(unticked), unticked_too=True)]
        assert ticks == [other != place for other in range(len(every))]


def test_a_great_age_is_in_no_warning_and_no_format(recording, tmp_path, qapp, no_plots):
    trial = prepare_trial(recording, Setup(person=Person(age_years=97.0)))
    gait = run_analysis(installed().get("gait"), [trial])
    warning = Message("screening.other_age", youngest=20, oldest=80, age_years=97.0)
    results = (replace(gait, warnings=(Message("common.of_trial", trial=trial.name, message=warning),)),)
    old = Assessment(Patient("Zoë Müller", born=date(1926, 1, 1)), Visit(TODAY), results, (trial,))
    quoted = re.compile(r"""\bis 97\b|\b97(\.\d+)? years|age\w*"?[:,] ?97""")
    for suffix in SUFFIXES:
        assert quoted.search(all_it_holds(write_report(old, tmp_path / f"a{suffix}", ReportOptions(full=True))))
        held = all_it_holds(write_report(old, tmp_path / f"b{suffix}", ReportOptions(anonymous=True, full=True)))
        assert not quoted.search(held), suffix
    assert anonymised(old).results[0].warnings[0].endswith("this person is over 89.")


def test_a_great_age_is_not_given_exactly(assessment, options, no_plots):
    old = replace(assessment, patient=replace(assessment.patient, born=date(1924, 1, 1)))
    details = build_report(old, replace(options, anonymous=True)).sections[0].blocks[0]
    assert dict(details.items)["Age and sex"] == "90 years or more, female"
