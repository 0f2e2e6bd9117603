"""Works and sources through the DAG: feedback, a build-out and other years."""

import pandas as pd
import pytest

import runs
from builders import ROOT
from h2supply import files
from h2supply.config.load import load_config
from h2supply.report.tabular.summary import read_summary
from h2supply.supply.results.result import Result
from h2supply.workflow.origins import origins


def test_the_examples_assumptions_are_labelled():
    config = load_config(ROOT / "config/industry.yaml")
    kinds = {
        name: kind
        for name, kind, _ in origins(config.scenarios.values(), config.base.retrieve.list)
    }
    assert kinds["Works"] == kinds["Sources of hydrogen"] == "assumed"


@pytest.mark.slow
def test_a_build_out_with_works_whose_load_ends_an_exemption(tmp_path):
    (tmp_path / "works.csv").write_text("name,lat,lon,demand_kg_per_day\n=Mill,65.8,21.7,3e6\n")
    (tmp_path / "sources.csv").write_text("name,lat,lon,price_eur_per_kg\nPort,58.1,11.9,0.5\n")
    ruled = {"use": "renewable-wind", "supply.renewable.matching": "hourly"}
    ruled |= {"supply.renewable.contracts.wind.new": True, "supply.storage.enabled": True}
    changes = {
        "use": ["planning", "flat"],
        "supply": {
            "works": "works.csv",
            "sources": "sources.csv",
            "design": "mixed",
            "carrier": "gas",
        },
        "solver": {"gap": 0.01},
        "scenarios": {"ruled": ruled},
        "pathway": {2030: {}, 2035: {"demand.scale": 0.4, "feedback.rounds": 2}},
    }
    runs.snakemake(runs.small_study(tmp_path, **changes), "-j2", "all")
    results = tmp_path / "results/sweden"
    first, second = (Result(results / f"pathway-{year}") for year in (2030, 2035))
    assert second.of_works.plants["existing_mw"].item() == pytest.approx(
        first.works.at["=Mill", "capacity_mw"]
    )
    assert "Port" in second.plants.index
    assert pd.read_csv(results / "pathway.csv")["works_investment_eur"][0] > 1e9
    row = read_summary(results / "summary.csv").set_index("scenario").loc["pathway-2030"]
    before = files.read_series(results / "market/prices.csv")
    rise = (first.series("prices") - before)["SE1"] @ first.of_works.series("load")["SE1"]
    more = row["works_cost_resulting_eur_per_kg"] - row["works_cost_planned_eur_per_kg"]
    assert more == pytest.approx(rise / 9e6)
    assert more > 0
    assert "load ends the exemption of SE1" in (results / "report.html").read_text().replace(
        "&#39;", "'"
    )


@pytest.mark.slow
def test_works_share_pipes_beside_stations_and_alone(tmp_path):
    works = "name,lat,lon,demand_kg_per_day,max_mw\nMill,60.55,16.3,2e4,\n=Kiln,60.48,15.43,3e4,0\n"
    (tmp_path / "works.csv").write_text(works)
    (tmp_path / "sources.csv").write_text(
        "name,lat,lon,price_eur_per_kg,max_kg_per_day\nPort,60.6,17.1,0.5,6e4\n"
    )
    (tmp_path / "caverns.csv").write_text("name,lat,lon,tank_eur_per_kg\nCavern,60.7,16.0,30\n")
    (tmp_path / "pipes.csv").write_text("from,to,cost_share\nMill,=Kiln,\nPort,Mill,0.3\n")
    supply = {"works": "works.csv", "sources": "sources.csv", "design": "mixed", "carrier": "gas"}
    alone = {"demand.stations.siting": "none", "sites.file": "caverns.csv", "supply.pipes": "auto"}
    changes = {
        "use": ["planning", "flat"],
        "supply": supply,
        "solver": {"gap": 0.01},
        "feedback": {"rounds": 2},
        "business": {"price_eur_per_kg": 9, "tariff_eur_per_kg": 1},
        "scenarios": {
            "beside": {"supply.pipes": "pipes.csv"},
            "alone": alone | {"supply.sources_scale": 0.2},
        },
    }
    runs.snakemake(runs.small_study(tmp_path, **changes), "-j2", "all")
    results = tmp_path / "results/sweden"
    beside, alone = Result(results / "beside"), Result(results / "alone")
    assert beside.pipes["flow_kg_per_day"].tolist() == [3e4, 5e4]
    assert beside.plants.at["Port", "capacity_kg_per_day"] <= 1e4 * (1 + 1e-6)
    assert alone.plants["throughput_kg_per_day"].sum() == pytest.approx(5e4)
    assert alone.series("load").to_numpy().mean() > 0 and not alone.has_stations
    assert (results / "beside/business/works/pipes/cash_flow.csv").is_file()
    assert "Shared pipes are needed" in (results / "report.html").read_text("utf-8")
