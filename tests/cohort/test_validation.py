"""The public databases in the forms that they come in, and the figures that the papers published."""

import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy

from gaitlab.cli.main import main
from gaitlab.cohort import physionet
from gaitlab.cohort.cache import Cache
from gaitlab.cohort.classification import answer, sample_for
from gaitlab.cohort.learning.methods import METHODS, of_paper
from gaitlab.cohort.physionet import AGE, GAITNDD, GAITPDB, HOEHN_YAHR, PD, UP_AND_GO
from gaitlab.cohort.runner import measure_cohort
from gaitlab.cohort.tables import records
from gaitlab.cohort.validation import peng, published, ren, wu
from gaitlab.cohort.validation.bench import against_controls
from gaitlab.contract import Context
from gaitlab.engine.catalog import installed
from gaitlab.model import ReadError
from tests.cohort.people import dataset_of


def people(database, path):
    with physionet.opened(database, path, Context()) as cohort:
        first = physionet.first_walks(cohort)
        assert all(item.recordings[0].path.is_file() for item in first.observations)
    return {item.person: item for item in first.observations}, first.problems


def test_gaitndd_is_its_stride_tables_with_the_descriptions_traps(data):
    found, problems = people(GAITNDD, data / "gaitndd")
    assert [[item.group for item in found.values()].count(group) for group in ("Control", "PD", "HD", "ALS")] == [
        16,
        15,
        20,
        13,
    ]
    assert {item.recordings[0].path.suffix for item in found.values()} == {".ts"}
    assert found["hunt20"].scores == {AGE: 33, "Total functional capacity": 9}
    assert found["als4"].scores == {AGE: 70, "Months since diagnosis": 54}
    assert not problems


def test_a_download_gives_one_walk_a_person_from_any_depth(tmp_path):
    names = ["GaCo01_01", "GaCo01_02", "GaCo01_10", "GaPt03_10", "JuPt01_01", "JuPt01_06", "SiCo09_01"]
    table = "ID\tAge\tHoehnYahr\tTUAG\t\t\r\nGaCo01\t66\tNaN\r\nJuPt01\t77\t2\t15.5\t\r\nJuc010\t60\r\n\t\t\r\n"
    with zipfile.ZipFile(path := tmp_path / "download.zip", "w") as archive:
        for name in names:
            archive.writestr(f"gait-1.0.0/{name}.txt", name)
            archive.writestr(f"__MACOSX/gait-1.0.0/._{name}.txt", "")
        archive.writestr("gait-1.0.0/demographics.txt", table)
    shutil.unpack_archive(path, tmp_path / "unpacked" / "deeper")
    for source in (path, tmp_path / "unpacked", tmp_path):
        found, problems = people(GAITPDB, source)
        assert {name: item.recordings[0].title for name, item in found.items()} == {
            name: f"{name}_01.txt" for name in ("GaCo01", "SiCo09", "JuPt01")
        }
        assert (found["GaCo01"].scores, found["JuPt01"].scores) == (
            {AGE: 66},
            {AGE: 77, HOEHN_YAHR: 2, UP_AND_GO: 15.5},
        )
        assert {problem.subject for problem in problems} == {"SiCo09", "GaPt03"}
        assert physionet.recognise(source) is GAITPDB
    with pytest.raises(ReadError, match=r"no recording .* such as control1\.ts"):
        people(GAITNDD, path)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(ReadError, match="cut off"):
        people(GAITPDB, path)


@pytest.fixture(scope="module")
def gaitndd(data):
    with physionet.opened(GAITNDD, data / "gaitndd", Context()) as cohort:
        return measure_cohort(cohort, [installed().get("rhythm"), installed().get("rhythm-emd")])


def test_wus_ls_svm_gets_28_of_31(gaitndd):
    outcome = answer(gaitndd, against_controls(PD, wu.FEATURES), METHODS["wu-lssvm"], Context(), Cache()).outcome
    assert outcome.labels.size == 31
    assert round(31 * outcome.accuracy.value) >= 28
    assert outcome.auc.value >= 0.94


@pytest.mark.parametrize(("group", "printed"), [("PD", 0.949), ("HD", 0.900), ("ALS", 0.934)])
def test_rens_best_classifier_is_within_005_of_the_paper(gaitndd, group, printed):
    quick = [method for method in of_paper("ren") if method.id != "ren-forest"]
    answers = (answer(gaitndd, against_controls(group, ren.FEATURES), method, Context(), Cache()) for method in quick)
    assert any(item.outcome.auc.value >= printed - 0.05 for item in answers)


def test_real_measures_with_shuffled_labels_fall_to_chance(gaitndd):
    real = sample_for(gaitndd, against_controls("HD", ren.FEATURES))
    method = replace(METHODS["ren-logistic"], scheme=METHODS["peng-svm"].scheme)
    shuffled = (replace(real, labels=np.random.default_rng(seed).permutation(real.labels)) for seed in range(10))
    assert np.mean([method.validate(one, Context()).auc.value for one in shuffled]) == pytest.approx(0.5, abs=0.1)


@pytest.fixture
def few(data, tmp_path):
    """Too few people for any classifier, and one damaged file."""
    for name in ("control1.ts", "control2.ts", "park1.ts", "park2.ts", "als1.ts", "subject-description.txt"):
        shutil.copy(data / "gaitndd" / name, tmp_path)
    for name in ("GaCo01_01.txt", "GaPt07_01.txt", "GaPt07_02.txt"):
        shutil.copy(data / "gaitpdb" / name, tmp_path)
    (tmp_path / "park3.ts").write_text("not a table")
    return tmp_path


def test_validate_gives_every_table_of_a_partial_download_and_never_uses_the_published(few, capsys, monkeypatch):
    words = ["validate", "--gaitndd", str(few), "--gaitpdb", str(few), "--json"]
    assert main([*words, "-o", str(few / "out.xlsx")]) == 1
    output = capsys.readouterr()
    assert "park3.ts" in output.err
    tables = {table["id"]: table for table in json.loads(output.out)["tables"]}
    entries = published.load()["tables"]
    assert set(tables) == set(entries)
    for key, entry in entries.items():
        rows = {next(iter(row["ours"].values())): row for row in tables[key]["rows"]}
        assert set(entry.get("rows", {})) <= set(rows)
    assert tables["wu-2"]["rows"][0]["published"]["Control mean"] == 1.09
    assert "needs 5 people" in tables["wu-classifiers"]["rows"][0]["ours"]["Note"]
    sheet = openpyxl.load_workbook(few / "out.xlsx")["Wu table II"]
    assert (sheet["C1"].value, sheet["C2"].value) == ("Control mean, published", 1.09)

    emptied = {**published.load(), "tables": {key: {"caption": ""} for key in entries}}
    monkeypatch.setattr(published, "load", lambda: emptied)
    main(words)
    for table in json.loads(capsys.readouterr().out)["tables"]:
        assert [row["ours"] for row in table["rows"]] == [row["ours"] for row in tables[table["id"]]["rows"]]


def test_each_database_is_optional(few, capsys):
    (few / "park3.ts").unlink()
    assert main(["validate", "--gaitndd", str(few)]) == 0
    page = capsys.readouterr().out
    assert "[12.44]" in page
    assert "## Su" not in page
    assert main(["validate", "--gaitndd", str(few), "--gaitpdb", str(few / "nowhere")]) == 1
    assert "## Wu" in capsys.readouterr().out
    assert main(["validate"]) == 2


def test_pengs_figures_give_the_plain_test_before_his_own(monkeypatch):
    strength, stage = np.random.default_rng(0).standard_normal((2, 30))
    dataset = dataset_of(
        *((f"P{number}", PD, {"d1": strength[number]}, {"scores": {HOEHN_YAHR: stage[number]}}) for number in range(30))
    )
    monkeypatch.setattr(peng, "_SETS", {"High": ("made.d1",)})
    table = peng._figure("peng-5", "Figure 5", HOEHN_YAHR, {"made.d1": peng._tested(dataset, "made.d1")})
    assert table.columns[:4] == ("Measure", "Plain rho", "Plain p", "Mean rho")
    (row,) = records(table)
    assert (row["Plain rho"], row["Plain p"]) == pytest.approx(tuple(scipy.stats.spearmanr(strength, stage)))


def test_the_page_in_the_docs_has_todays_texts():
    page = " ".join((Path(__file__).parents[2] / "docs" / "validation.md").read_text(encoding="utf-8").split())
    for entry in published.load()["tables"].values():
        assert " ".join(entry.get("note", "").split()) in page
        assert entry.get("long") or all(f"| {column} |" in page for column in entry.get("columns", ()))
