"""The whole workflow, on a user's network."""

import pandas as pd
import pytest
import yaml

import runs
from builders import SHARED, needs_shared
from h2supply import files
from h2supply.config.load import load_config
from h2supply.market.dispatch import clear_market
from h2supply.market.network import write_network
from h2supply.market.own import read_own_network
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.result import Result
from h2supply.supply.verification.check import check_plan
from networks import STATIONS, by_hand, co2_t, small_network

pytestmark = pytest.mark.slow

CONFIG = {
    "run": "own",
    "use": ["other-region", "planning"],
    "market": {"network": "mine.nc"},
    "demand": {"stations": {"file": "stations.csv"}},
    "supply": {"design": "mixed", "central": {"zones_eur_per_mwh": {"DE-LU": 9}}},
    "scenarios": {
        "nodal": {},
        "uniform": {"market.pricing": "uniform"},
        "flexible": {"feedback.rounds": 4, "supply.carrier": "gas", "supply.storage.enabled": True},
    },
}


def study(folder, stations=STATIONS, **changes):
    write_network(network := small_network(), folder / "mine.nc")
    files.write_csv(stations.reset_index(), folder / "stations.csv")
    (folder / "config.yaml").write_text(yaml.safe_dump(CONFIG | changes, sort_keys=False))
    return network


def test_nodal_uniform_and_flexible(tmp_path):
    network = study(tmp_path)
    given = (tmp_path / "mine.nc").read_bytes()
    printed = runs.snakemake(tmp_path, "all", "-j2").stdout
    assert (tmp_path / "mine.nc").read_bytes() == given
    assert "Grid fees in 007, DE0 0, DE0 1 are Sweden's" in printed
    results = tmp_path / "results/own"
    summary = pd.read_csv(results / "summary.csv", index_col="scenario")
    base = by_hand(network, 0 * Result(results / "nodal").series("load"))
    for name in CONFIG["scenarios"]:
        theirs = by_hand(network, (plan := Result(results / name)).series("load"))
        assert files.read_json(results / name / "totals.json")["objective_eur"] == pytest.approx(
            theirs.objective
        )
        kg = 2 * STATIONS["demand_kg_per_day"].sum()
        assert summary.at[name, "system_cost_eur_per_kg"] == pytest.approx(
            (theirs.objective - base.objective) / kg
        )
        assert summary.at[name, "market_kg_co2_per_kg"] == pytest.approx(
            1000 * (co2_t(theirs) - co2_t(base)) / kg, rel=1e-4
        )
        check_plan(read_plan(plan))  # at the fees that the buses took over from their zone
    uniform = files.read_series(Result(results / "uniform").input("prices.csv"))
    assert (uniform.nunique(axis=1) == 1).all()
    planned = summary["cost_eur_per_kg"]
    assert planned["uniform"] != pytest.approx(planned["nodal"], rel=1e-3)
    page = (results / "report.html").read_text("utf-8")
    assert "uniform (differs in prices)" in " ".join(page.split())  # so it is not ranked
    assert "The prices of 2 days stand for the whole year" in page
    assert all(
        words in page for words in ("Planned on one price for all", "Prices by bus", "DE-LU, 2024")
    )


def test_without_feedback_the_plan_rests_on_the_file_s_prices(tmp_path):
    network = study(tmp_path, feedback={"rounds": 0}, scenarios={"nodal": {}})
    settings = yaml.safe_load((tmp_path / "config.yaml").read_text())
    del settings["run"]
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(settings))
    network.buses_t.marginal_price += 7
    write_network(network, tmp_path / "mine.nc")
    runs.snakemake(tmp_path, "all", "-j2")
    (results,) = (tmp_path / "results").iterdir()
    assert results.name == "mine"
    prices = files.read_series(results / "market/prices.csv")
    assert prices.mean().to_dict() == pytest.approx(
        network.buses_t.marginal_price[list(prices)].mean().to_dict()
    )
    assert "load was not fed back" in (results / "report.html").read_text("utf-8")

    del settings["feedback"]
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(settings))
    printed = runs.snakemake(tmp_path, "all", "-j2").stdout
    page = (results / "report.html").read_text("utf-8")
    assert "its prices differ from the file's" in printed.partition("Elapsed time")[2]
    assert page.index("When the network is solved again") < page.index("<nav>")


def test_a_place_far_from_every_bus_costs_no_solve(tmp_path):
    study(tmp_path, STATIONS.assign(lon=[8.8, -3, 10.9]))
    done = runs.snakemake(tmp_path, "all", "-j2", check=False)
    assert "Mainz is far from every bus" in done.stdout
    assert not (tmp_path / "logs/own/market").exists()


def test_a_country_s_study_takes_a_network_in_place_of_its_prices(tmp_path):
    from h2supply.cli.country import configuration
    from h2supply.inputs import europe

    write_network(small_network(), tmp_path / "mine.nc")
    text = configuration([europe.country("LU")], []) + "\nmarket: {network: mine.nc}\n"
    (tmp_path / "config.yaml").write_text(text)
    runs.snakemake(tmp_path, "all", "-j2")
    assert set(Result(tmp_path / "results/lu/plan").stations["zone"]) == {"DE0 1"}


@needs_shared
def test_scigrid_as_it_stands():
    settings = load_config().base
    network = read_own_network(SHARED / "data/europe/scigrid_de_solved.nc", settings.market)
    clear_market(network, settings.solver)
    assert network.objective == pytest.approx(6_684_817.32, abs=0.01)
