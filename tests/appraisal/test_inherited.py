"""A plan of the workflow is appraised on its study's own terms."""

import shutil

import pytest

import h2supply
from h2supply import files
from h2supply.workflow.run import Run
from two_days import on_site

STUDY = {
    "run": "pl",
    "use": "planning",
    "replace": ["scenarios"],
    "scenarios": {"plan": {}},
    "business": {
        "price_eur_per_kg": 13,
        "diesel": {"eur_per_litre": 1.16},
        "grants": {"tanks": 0.5},
    },
    "uncertainty": {"draws": 2, "ranges": {"finance.wacc": [0.05, 0.08, 0.11]}},
}


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Run([], STUDY).keep_appraisal_settings()
    folder = on_site(out="results/pl/plan").folder
    summary = files.read_json(folder / "summary.json")
    summary["settings"]["market"] = {}  # by which the workflow's results are known
    files.write_json(summary, folder / "summary.json")
    return folder


@pytest.mark.slow
def test_what_is_not_given_is_the_studys_own(plan):
    terms = h2supply.business_case(plan).settings
    assert (terms["price_eur_per_kg"], terms["diesel"]["eur_per_litre"]) == (13, 1.16)
    terms = h2supply.business_case(
        plan, 9, grants={"stations": 0.1}, diesel={"kg_per_100km": 8}
    ).settings
    assert (terms["price_eur_per_kg"], terms["grants"]) == (9, {"stations": 0.1})
    assert (terms["diesel"]["eur_per_litre"], terms["diesel"]["kg_per_100km"]) == (1.16, 8)
    study = h2supply.uncertainty(plan, cores=1, ranges={"demand.scale": [0.5, 1, 1]})
    assert (len(study.draws), list(study.summary["ranges"])) == (2, ["demand.scale"])
    assert "npv_eur" in study.draws


def test_a_scenario_that_was_copied_alone_has_them_from_its_case(plan, tmp_path):
    case = h2supply.business_case(plan)
    shutil.copytree(case.folder, shutil.copytree(plan, tmp_path / "copy") / "business")
    assert h2supply.business_case(tmp_path / "copy", 9).settings["diesel"]["eur_per_litre"] == 1.16
