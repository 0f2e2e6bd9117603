"""A build-out with foresight through the DAG, whose parts are separate jobs."""

import pytest

import h2supply
import runs
from builders import ROOT
from h2supply.config.ignored import ignored_settings
from h2supply.workflow.run import Run

FUTURES = "future,probability,year,demand.scale\n"
FUTURES += "low,0.5,2030,0.02\nlow,0.5,2035,0.02\nhigh,0.5,2030,0.04\nhigh,0.5,2035,0.06\n"
STUDY = {
    "use": "planning",
    "scenarios": {},
    "supply": {"design": "centralised", "carrier": "gas", "pipeline": {"enabled": False}},
    "solver": {"gap": 0.02},
    "business": {"price_eur_per_kg": 9},
    "foresight": {"futures": "futures.csv", "until": 2040},
}


def test_the_shipped_configuration_has_a_job_for_each_part():
    config = Run([ROOT / "config/foresight.yaml"], {}).config
    assert len(config.futures.parts) == 5
    assert len(config.foreseen) == 8  # since two futures share their first step


def test_the_years_of_a_pathway_are_the_one_future_and_unread_settings_are_named():
    overrides = {"use": "planning", "foresight.until": 2040, "replace": "scenarios"}
    config = Run([], overrides | {"pathway": {"2030": {}, "2035": {"demand.scale": 2}}}).config
    assert config.futures.settings["pathway", 2035].demand.scale == 2
    overrides["foresight.futures"] = "{bundled}/sweden/futures.csv"
    (warning,) = ignored_settings(Run([], overrides | {"uncertainty.draws": 5}).config)
    assert warning.startswith("uncertainty.draws: ignored by every scenario, since a build-out")


@pytest.mark.slow
def test_stations_that_differ_between_futures_are_all_built_ahead(tmp_path):
    folder = runs.small_study(tmp_path, **STUDY)
    (folder / "futures.csv").write_text(FUTURES)
    assert runs.pending(folder)["foresight_part"] == 4
    printed = runs.snakemake(folder, "all", "-j2").stdout
    assert "This is the only decision to take now" in printed
    found = h2supply.load(folder / "results/sweden/foresight")
    low, high = (found.plan(future, 2030).stations for future in ("low", "high"))
    assert low.index.equals(high.index)
    assert 0 < low["plant"].count() < high["plant"].count()
    assert found.bound_eur <= found.expected_present_eur <= found.myopic_present_eur
    page = (folder / "results/sweden/report.html").read_text("utf-8")
    assert all(words in page for words in ("At an assumed 9.00 EUR/kg", "stand-in"))
    assert h2supply.business_case(found).settings["price_eur_per_kg"] == 9
    assert not runs.pending(folder)
