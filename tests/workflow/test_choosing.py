"""`demand.stations.siting: optimal`, through the DAG."""

import pandas as pd
import pytest

import runs
from h2supply import geo
from h2supply.config.load import load_config
from h2supply.demand.stage import build_demand
from h2supply.errors import InputError
from h2supply.inputs.region import Atlas
from h2supply.inputs.sites import candidate_sites
from h2supply.supply.results.result import Result

CHOICE = "demand.stations.choice"
CHOSEN = {"use": ["planning", "fitted-stations"], "demand.stations.siting": "optimal"}
SMALL = {
    "use": CHOSEN["use"],
    "demand": {"scale": 0.2, "stations": {"siting": "optimal", "choice": {"gap": 0.05}}},
    "supply": {"design": "mixed", "carrier": "gas"},
}


@pytest.mark.slow
def test_cars_stand_at_towns_and_trucks_along_the_corridors():
    settings = load_config(overrides=CHOSEN).base
    demand = build_demand(settings, 1000)
    points = demand.points
    yearly_kg = 365 * points.groupby("on_corridor")["demand_kg_per_day"].sum()
    assert list(yearly_kg) == pytest.approx([103_700 * 11_000 * 0.0063, 7200 * 40_410 * 0.08])
    assert points["demand_kg_per_day"].max() <= 2000
    people = Atlas(settings).towns["population"]
    capital = points.filter(like="Cars in Stockholm, part", axis=0)["demand_kg_per_day"].sum()
    assert 365 * capital / yearly_kg[False] == pytest.approx(people["Stockholm"] / people.sum())
    trucks = points[points["on_corridor"]]
    assert len(trucks) == pytest.approx(3449 / 25, abs=5)
    assert trucks["demand_kg_per_day"].max() > 5 * trucks["demand_kg_per_day"].min()
    assert (trucks[["reach_km", "access_eur_per_kg_km"]] == [100, 0.01]).all(axis=None)
    assert "demand_kg_per_day" not in demand.stations


def test_no_stand_in_site_is_near_a_city():
    settings = load_config(overrides={"sites.city_population": 50_000}).base
    cities = Atlas(settings).towns.query("population > 50_000")
    sites = candidate_sites(settings)
    assert len(sites) == 222
    assert geo.distances_km(sites, cities).min(axis=None) > 10


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"use": "planning"}, "Chosen stations are fitted to their sales"),
        ({"scenarios": {"a": {f"{CHOICE}.same_as": "mixd"}}}, "there is no scenario 'mixd'"),
        ({"scenarios": {"a": {f"{CHOICE}.same_as": "a"}}}, "a does not choose its own"),
        (
            {"scenarios": {"a": {}, "b": {f"{CHOICE}.same_as": "a", "demand.scale": 2}}},
            "differs from it in demand.scale",
        ),
        ({"pathway": {2030: {}, 2035: {"demand.stations.siting": "afir"}}}, "in all of its years"),
    ],
)
def test_scenarios_that_cannot_share_their_stations_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        load_config(overrides=CHOSEN | changes)


@pytest.mark.slow
def test_scenarios_share_stations_and_the_report_says_what_choosing_and_the_rule_are_worth(
    tmp_path,
):
    scenarios = {
        "own": {},
        "same": {f"{CHOICE}.same_as": "own", "supply.design": "centralised"},
        "thumb": {f"{CHOICE}.among": "afir"},
        "free": {f"{CHOICE}.meets_afir": False},
        "rounds": {"feedback.rounds": 2},
    }
    runs.snakemake(runs.small_study(tmp_path, **SMALL, scenarios=scenarios), "all", "-j2")
    own, same, thumb, free, rounds = (Result(tmp_path / "results/sweden" / s) for s in scenarios)
    assert same.served.equals(own.served) and same.sales.equals(own.sales)
    assert (same.choice["same_as"], same.choice["gap"]) == ("own", None)
    totals = [each.choice["total_eur_per_year"] for each in (free, own, thumb)]
    assert totals == sorted(totals)
    assert own.choice["afir"]["longest_gap_km"] <= 200 and free.choice["afir"] is None
    assert (thumb.served["reason"] == "open").all() and (own.served["reason"] == "rule").any()
    assert rounds.served.equals(own.served) and 0 < rounds.choice["gap"] < 0.06
    page = (tmp_path / "results/sweden/report.html").read_text("utf-8")
    assert f"choosing saves {(totals[2] - totals[1]) / 1e6:.1f} M EUR" in page
    assert f"AFIR costs {(totals[1] - totals[0]) / 1e6:.1f} M EUR" in page


@pytest.mark.slow
def test_in_a_pathway_open_stations_stay_and_pay_only_for_growing(tmp_path):
    years = {2030: {}, 2035: {"demand": {"scale": 0.6}}}
    runs.snakemake(runs.small_study(tmp_path, **SMALL, scenarios={}, pathway=years), "all", "-j2")
    first, second, afresh = (
        Result(tmp_path / f"results/sweden/pathway-{name}") for name in (*years, "2035-afresh")
    )
    before, after = (each.served["capacity_kg_per_day"] for each in (first, second))
    assert (after[before.index] >= before * (1 - 1e-9)).all()
    assert (after[before.index] > 1.5 * before).any() and len(after) > len(before)
    added = pd.read_csv(second.folder / "assets.csv").query("asset == 'station' and built == 2035")
    grown_eur = 2.4e6 * (((after / 1000) ** 0.7).sum() - ((before / 1000) ** 0.7).sum())
    assert added["investment_eur"].sum() == pytest.approx(grown_eur)
    assert afresh.served.equals(second.served)
