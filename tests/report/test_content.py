"""What a report says, before it is laid out."""

from dataclasses import replace
from datetime import date

import pytest

from gaitlab.engine.catalog import installed
from gaitlab.model import Conditions, GaitLabError, Result, Table
from gaitlab.present.text import cell_text, day_text, table_columns
from gaitlab.report.assessment import ReportOptions, build_report
from gaitlab.report.comparison import curves_figure, trend_figure
from gaitlab.report.model import Measures, Plot, SignOff
from gaitlab.report.writing import default_file_name
from tests.reference.made import source, walk


def words(section):
    return repr([block for block in section.blocks if not isinstance(block, Plot)])


def built(assessment, *results, **options):
    return build_report(replace(assessment, results=results, trials=(), earlier=()), ReportOptions(**options))


def test_page_one_has_all_its_parts(report):
    page = report.sections[0]
    for text in ("Zoë Müller", "17 Jun 2025", "67 years", "Ōtani", "'left'", "excluded by the assessor", "Steadier"):
        assert text in words(page)
    assert "Excluded 10.00 to 14.00 s" in words(page)
    (table,) = (block for block in page.blocks if isinstance(block, Measures))
    stride = next(row for row in table.rows if row.key == "stride_time")
    assert table.last == "9 Jan 2025" and stride.reference and "▲" in stride.text(stride.changes[0].side)
    assert stride.changes[0].difference == pytest.approx(0.25, abs=0.01)
    assert words(page).index("Findings") < words(page).index("Steadier") < words(page).index("Main measures")
    assert page.blocks[-1] == SignOff("Ōtani", day_text(date.today()))
    assert "SYNTHETIC" in report.banner


def test_the_methods_have_the_provenance(report):
    methods = words(report.sections[-1])
    for text in ("sum-of-Müller_walk2", "[distance_m]: 10 m", "Excluded 10.00", "Reference set: Own", "40 people"):
        assert text in methods


def test_the_visits_are_drawn_over_each_other(assessment, report):
    (result,) = assessment.results
    (rows,) = (block.rows for block in report.sections[0].blocks if isinstance(block, Measures))
    before = assessment.earlier[0].results[0]
    now, then = curves_figure(result, assessment.visit, assessment.earlier).axes[0].lines
    assert list(now.get_ydata()) == list(result.series[0].y) and list(then.get_ydata()) == list(before.series[0].y)
    stride = [row for row in rows if row.key == "stride_time"]
    (panel,) = trend_figure(result, assessment.visit, assessment.earlier, stride).axes
    left = next(line for line in panel.lines if line.get_label() == "Left")
    assert list(left.get_ydata()) == pytest.approx([1.1, 1.35], abs=0.01)


@pytest.mark.usefixtures("no_plots")
class TestChoiceOfResults:
    def test_one_of_several_trials_is_named_and_the_other_has_its_section(self, assessment):
        report = built(assessment, walk(name="a"), replace(walk(name="b", strides_used=9), warnings=("Short.",)))
        assert "a only, of 2 trials" in words(report.sections[0]) and "Short." in words(report.sections[2])
        assert "200 used" in words(report.sections[0])
        assert [section.tab for section in report.sections] == ["Summary", "Gait a", "Gait b", "Methods"]

    def test_pooled_trials_have_sections_on_request(self, assessment):
        results = (walk(name="a"), walk(name="b"), walk(1.1, 1.1, source("a"), source("b")))
        assert [len(built(assessment, *results, each_trial=each).sections) for each in (False, True)] == [3, 5]

    def test_conditions_are_not_added_up(self, assessment):
        page = words(built(assessment, walk(), walk(name="b", conditions=Conditions(aid="stick"))).sections[0])
        assert "Strides used: 200 with no aid, 200 with stick." in page and "400 used" not in page

    def test_a_trial_without_an_answer_is_mentioned(self, assessment):
        empty = Result(unavailable="needs a stride", provenance=walk(name="b").provenance)
        assert "Not available for b: needs a stride" in words(built(assessment, walk(), empty).sections[1])

    def test_research_comes_last_marked_and_off_page_one(self, assessment):
        research = walk(analysis="causal")
        research = replace(research, provenance=replace(research.provenance, research=True, title="Coupling"))
        report = built(assessment, research, walk())
        assert [section.marked_title for section in report.sections[1:3]] == ["Gait", "Research: Coupling"]
        assert "Coupling" not in words(report.sections[0])

    def test_an_analysis_on_request_is_reported_only_by_name(self, assessment, monkeypatch):
        catalog = installed()
        entries = (replace(one, plugin=replace(one.plugin, on_request=one.name == "rhythm")) for one in catalog.entries)
        monkeypatch.setattr("gaitlab.engine.catalog._installed", replace(catalog, entries=tuple(entries)))
        results = (walk(), walk(analysis="rhythm"))
        assert len(built(assessment, *results).sections) == 3
        assert len(built(assessment, *results, analyses=("gait", "rhythm")).sections) == 4

    def test_nothing_to_report(self, assessment):
        with pytest.raises(GaitLabError, match="no results"):
            built(assessment, walk(), analyses=("sway",))


def test_the_result_of_a_removed_plugin_is_still_reported(assessment):
    assert "no longer installed" in words(built(assessment, walk(analysis="gone")).sections[1])


def test_a_table_of_different_measures_keeps_three_digits_of_each():
    table = Table("t", "T", ("Measure", "Mean", "From (s)"), (("a", 0.584, 12.3456), ("b", 2555.2, None), ("c", 3)))
    texts = [[cell_text(*cell) for cell in column] for column in table_columns(table)]
    assert texts[1:] == [["0.584", "2555", "3"], ["12.346", "–", "–"]]


def test_file_names(assessment):
    odd = replace(assessment, patient=replace(assessment.patient, name='../山田: "太郎"?'))
    assert default_file_name(odd, suffix=".xlsx") == "山田 太郎 2025-06-17 assessment.xlsx"
    assert default_file_name(odd, ReportOptions(anonymous=True)) == "Anonymous assessment.pdf"
