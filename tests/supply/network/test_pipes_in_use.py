"""Shared pipes with the rest of the product, their check, and what is refused."""

from dataclasses import replace
from pipes import UNIT, network_case

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, hours
from h2supply.config.limits import Limit
from h2supply.config.load import load_settings
from h2supply.config.reading import DEFAULT_READING
from h2supply.errors import InputError, SolveError
from h2supply.supply.data.pipe_routes import Routes
from h2supply.supply.network.master import NetworkMaster
from h2supply.supply.plant.planners import Plants
from h2supply.supply.results.archive import read_plan
from h2supply.supply.verification.check import check_plan

FLOW = "flow_kg_per_day"


def line_case(**supply):
    """A source feeds a pure buyer through a works that makes the rest, for both."""
    at = {"lat": [59.0, 59.2], "lon": 15.0, "zone": "A"}
    return {
        "works": pd.DataFrame(
            {"name": ["near", "far"], **at, "demand_kg_per_day": [6000, 4000], "max_mw": [None, 0]}
        ),
        "sources": pd.DataFrame(
            {"name": ["port"], "lat": 58.8, "lon": 15, "zone": "A", "price_eur_per_kg": 1}
            | {"max_kg_per_day": 5000, "kg_co2e_per_kg": 8}
        ),
        "pipes": pd.DataFrame({"from": ["near", "far"], "to": ["port", "near"], "km": [10, 30]}),
        "prices": pd.DataFrame({"A": 50.0}, hours(1)),
        "supply": supply,
    }


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return h2supply.solve(**line_case(), out=tmp_path_factory.mktemp("line"))


def test_cost_and_emissions_follow_the_flows(plan):
    assert plan.pipes[["from", "to", "diameter_mm", FLOW]].to_numpy().tolist() == [
        ["near", "far", 100, 4000],
        ["port", "near", 100, 5000],
    ]
    per_km = 460_000 * (0.08 / (1 - 1.08**-40) + 0.02)
    last_eur, first_eur = (km * (per_km + 0.365 * 0.04 * kg) for km, kg in ((30, 4e3), (10, 5e3)))
    mixed = (plan.plants.at["near", "gate_cost_eur_per_kg"] + 1) / 2 + first_eur / (365 * 10_000)
    expected = {"far": mixed + last_eur / (365 * 4000), "near": mixed}
    assert plan.works["cost_eur_per_kg"].to_dict() == pytest.approx(expected)
    assert plan.works["kg_co2e_per_kg"].to_numpy() == pytest.approx((8 + 56.4 * 4.1 * 3.6e-3) / 2)
    assert plan.network["tariff_eur_per_kg"] == pytest.approx((first_eur + last_eur) / 365 / 5000)
    assert plan.network["alone_eur_per_year"] is None and "far cannot make" in repr(plan)


def test_the_master_knows_what_pipes_and_purchases_add_to_a_limit(plan):
    stored = read_plan(plan)
    limits = {of: Limit(of=of, at_most=1) for of in ("investment_eur", "co2e_t_per_year")}
    supply = stored.problem.supply.model_copy(update={"limits": limits})
    master = NetworkMaster(Plants(replace(stored.problem, supply=supply), EXACT), 1e-3)
    tables = master.tables(*master.shape_of_plan(stored))
    assert tables.usage["lays"]["investment_eur"].sum() == pytest.approx(40 * 460_000)
    is_bought = tables.links["chord"].map(tables.chords["plant"]) == "port"
    tonnes = tables.usage["serves"]["co2e_t_per_year"].groupby(tables.links["station"][is_bought])
    assert tonnes.max().to_dict() == pytest.approx({"far": 1460 * 8, "near": 2190 * 8})


def test_the_pipes_break_even_at_their_tariff(plan):
    case = h2supply.business_case(plan, price=6, business={"tariff_eur_per_kg": 2})
    pipes, tariff = case.of_pipes.summary, plan.network["tariff_eur_per_kg"]
    assert case.break_even_eur_per_kg == pytest.approx(plan.cost_eur_per_kg)
    assert pipes["break_even_eur_per_kg"] == pytest.approx(tariff)
    assert pipes["investment_eur"] == {"pipelines": pytest.approx(40 * 460_000)}
    assert pipes["npv_eur"] == pytest.approx((2 - tariff) * 365 * 5000 * (1 - 1.08**-20) / 0.08)
    assert case.of_pipes.cash_flow.at[1, "variable_eur"] == pytest.approx(0.365 * 0.04 * 170_000)


@pytest.mark.parametrize(
    "column, value, rule",
    [
        (FLOW, 3900, "the balance at each place"),
        (FLOW, 16_000, "flows fit their diameters"),
        ("diameter_mm", 200, "the optimiser agrees"),
        ("km", 20, "every pipe is a candidate"),
        ("from", "port", "every pipe is a candidate"),
    ],
)
def test_the_check_sees_a_wrong_pipe(plan, column, value, rule):
    stored = read_plan(plan)
    table = stored.pipes.table.copy()
    table.loc[0, column] = value
    with pytest.raises(SolveError, match=rule):
        check_plan(replace(stored, pipes=replace(stored.pipes, table=table)))


@pytest.mark.parametrize(
    "pipes, message",
    [
        ("near port,near fra", "ends at 'fra', which is no works, site or source. Did you mean"),
        ("near far,far near", "row 3: the pipe between far and near is listed twice"),
        ("near port", "far must get 4,000 kg a day, but no pipe leads there"),
        ("near near", "leads from 'near' to itself"),
    ],
)
def test_a_wrong_table_of_pipes_is_refused(pipes, message):
    table = pd.DataFrame([pair.split() for pair in pipes.split(",")], columns=["from", "to"])
    with pytest.raises(InputError, match=message):
        h2supply.solve(**line_case() | {"pipes": table})


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"supply": {"works_scale": 1000}}, "far to near. The largest diameter, 900 mm, carries"),
        ({"supply": {"battery": {"enabled": True}}}, "cannot have supply.battery"),
        ({"until": 2040, "pathway": {2030: {}}}, "planned for one year"),
        (
            {"supply": {"limits": {"co2": {"of": "co2e_t_per_year", "zone": "A", "at_most": 1}}}},
            "supply.limits.co2: hydrogen mixes",
        ),
    ],
)
def test_what_cannot_work_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        h2supply.solve(**line_case() | changes)


def test_a_users_own_pipes_csv_is_neither_overwritten_nor_removed(plan, tmp_path):
    (own := tmp_path / "pipes.csv").write_text("from,to,km\na,b,1\n")
    with pytest.raises(InputError, match="which is no result"):
        h2supply.solve(**line_case(), out=tmp_path)
    case = line_case()
    h2supply.solve(works=case["works"][:1], prices=case["prices"], out=tmp_path)
    assert own.read_text() == "from,to,km\na,b,1\n"


def test_auto_joins_neighbours_over_land_and_a_listed_pipe_may_cross_the_sea():
    at = {"Örebro": (59.27, 15.21), "Västerås": (59.61, 16.55), "Visby": (57.6, 18.4)}
    places = pd.DataFrame(at, ["lat", "lon"]).T
    routes = Routes(places, load_settings(overrides={"use": "planning"}).supply, DEFAULT_READING)
    (pipe,) = routes.between_neighbours(places.index).to_dict("records")
    assert (pipe["from"], pipe["to"]) == ("Örebro", "Västerås")
    assert pipe["km"] == pytest.approx(1.3 * 84.6, rel=0.01)
    listed = pd.DataFrame({"from": ["Örebro"], "to": "Visby", "km": np.nan})
    assert routes.measured(listed).at[0, "km"] == pytest.approx(1.3 * 262.6, rel=0.01)


@pytest.mark.slow
def test_other_years_and_draws_keep_the_shares_of_the_flows(plan):
    prices = pd.DataFrame({"A": 80.0}, hours(1, "2031-01-01"))
    (year,) = h2supply.evaluate(plan, prices=prices).years.to_dict("records")
    assert year["cost_eur_per_kg"] == pytest.approx(plan.cost_eur_per_kg + 30 * 0.0564 / 2)
    unmet = h2supply.evaluate(plan, prices=prices, demand_scale=4).unmet
    by_plant = unmet.set_index("plant")["unmet_kg"]
    assert by_plant["the pipe from port to near"] == pytest.approx(5000)
    assert by_plant["port"] == pytest.approx(15_000)
    factor = "supply.network.cost_factor"
    draws = h2supply.uncertainty(plan, draws=2, uncertainty={"ranges": {factor: [1, 2, 3]}}).draws
    added = (draws[factor] - 1) * plan.components_eur_per_kg["PLC"]
    assert draws["plan_eur_per_kg"].to_numpy() == pytest.approx(plan.cost_eur_per_kg + added)


@pytest.mark.slow
@pytest.mark.parametrize("of, share", [("co2e_t_per_year", 0.6), ("investment_eur", 0.97)])
def test_a_limit_counts_the_pipes_and_what_they_carry(of, share):
    def solved(at_most):
        case = network_case(0, limits={"cap": {"of": of, "at_most": at_most}})
        case["works"]["max_mw"] = np.nan
        return h2supply.solve(**case | {"gap": 1e-3})

    free = solved(1e12)
    limited = solved(most := share * free.limits.at["cap", "value"])
    assert limited.limits.at["cap", "value"] <= most and limited.gap <= 1e-3
    assert limited.cost_eur_per_kg > free.cost_eur_per_kg * 1.001


@pytest.mark.slow
def test_a_tonne_of_co2_is_worth_what_the_source_saves_on_it():
    plan = h2supply.solve(**line_case(limits={"cap": {"of": "co2e_t_per_year", "at_most": 12e3}}))
    own, made_kg = plan.plants.loc["near"], 365 * plan.plants.at["near", "throughput_kg_per_day"]
    capital = plan.components_eur_per_kg["PCC"] * 365e4 / made_kg
    saved_eur_per_kg = own["gate_cost_eur_per_kg"] - 0.2 * capital - 1.0004
    expected = 1000 * saved_eur_per_kg / (8 - 56.4 * 4.1 * 3.6e-3)
    assert plan.limits.at["cap", "shadow_price"] == pytest.approx(expected, rel=0.005)


@pytest.mark.slow
def test_stations_extend_a_plant_at_a_site_under_a_renewable_rule(tmp_path):
    case = network_case(0, design="centralised", carrier="gas")
    wind = pd.DataFrame({"A": 0.6 + 0.3 * np.sin(np.arange(24)), "B": 0.5}, case["prices"].index)
    wind.to_csv(tmp_path / "wind.csv")
    contract = {"availability": str(tmp_path / "wind.csv"), "price_eur_per_mwh": 62}
    case["supply"]["renewable"] = {"matching": "monthly", "contracts": {"wind": contract}}
    case["sources"]["renewable"] = True
    case["sources"]["price_eur_per_kg"] = 0.5
    case["prices"]["B"] = 200.0
    case["supply"]["transport"] = {"max_driving_h": 0.01}
    case["supply"]["renewable"]["exempt_zones"] = ["A"]
    station = case["sites"][:1].filter(["lat", "lon", "zone"]).rename(lambda _: "pump")
    plan = h2supply.solve(**case | {"gap": 1e-3}, stations=station.assign(demand_kg_per_day=900))
    assert plan.plants["kind"].to_dict() == {"site": "extension"}, "the source is sold out"
    sites = read_plan(plan).problem.sites
    assert sites.at["site", "own_mw"] == pytest.approx(
        plan.of_works.plants.at["site", "capacity_mw"]
    )
    assert sites.loc[["site", "source"], "connection_eur_per_year"].sum() == 0
    assert plan.of_works.contracts["capacity_mw"].sum() > 0
    h2supply.write_report(plan, out=tmp_path / "report.html")
    assert "Shared pipes are needed" in (tmp_path / "report.html").read_text()
    assert plan.pipes[FLOW].max() <= 4 * UNIT and plan.map().axes
