"""What was built stays, and is paid for: in a later plan, in another year, and along a pathway."""

import pandas as pd
import pytest

import h2supply
from builders import EXACT, planning_tables
from h2supply.config.load import load_settings
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.solution.investment import assets_table, blocks_table, investment_eur
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan

SITES, STATIONS, PRICES, _ = planning_tables(1, days=2)
GIVEN = {"sites": SITES, "stations": STATIONS, "prices": PRICES, "gap": 1e-6}
GIVEN |= {"design": "mixed", "use": "planning", "carrier": "gas"}
CHEAPER = {"electrolyser": {"investment_eur_per_kw": 900}}


@pytest.fixture(scope="module")
def first():
    return h2supply.solve(**GIVEN, supply={"year": 2030})


@pytest.mark.slow
def test_an_earlier_plan_keeps_its_cost_and_retires(first):
    later = h2supply.solve(**GIVEN, existing=first, supply=CHEAPER | {"year": 2035})
    old = pd.read_csv(later.folder / "blocks.csv").query("built == 2030")
    paid_eur = first.components_eur_per_kg["PCC"] * first.summary["demand_kg_per_year"]
    assert old["electrolyser_eur_per_year"].sum() == pytest.approx(paid_eur)
    assert (
        not h2supply.solve(**GIVEN, existing=first, supply={"year": 2060})
        .plants["existing_mw"]
        .any()
    )


@pytest.mark.slow
def test_blocks_that_no_longer_match_their_plants_are_not_used(first, tmp_path, caplog):
    plants = first.save(tmp_path).plants
    plants.assign(capacity_mw=plants["capacity_mw"] / 2).to_csv(tmp_path / "plants.csv")
    later = h2supply.solve(**GIVEN, existing=tmp_path / "plants.csv")
    assert later.plants["existing_mw"].sum() == pytest.approx(plants["capacity_mw"].sum() / 2)
    assert "blocks.csv: is not used" in caplog.text


def test_an_age_without_a_year_draws_a_warning(caplog):
    old = pd.DataFrame({"name": ["site0"], "capacity_mw": 3, "built": 1990, "lifetime_years": 5})
    h2supply.solve(**GIVEN, existing=old)
    assert "supply.year" in caplog.text


def yearly_eur(plan, *codes):
    return plan.components_eur_per_kg.reindex(codes).sum() * plan.summary["demand_kg_per_year"]


FLAT = pd.DataFrame(50.0, PRICES.index, PRICES.columns)
UNEVEN = pd.Series([1.25, 0.75], PRICES.index[::24])


@pytest.mark.slow
def test_on_a_quiet_day_all_stations_and_the_fleet_are_still_paid_for():
    free = {"electrolyser": {"investment_eur_per_kw": 0}, "central": {"grid_eur_per_kw_year": 0}}
    changes = {"prices": FLAT, "design": "centralised", "profile": UNEVEN, "supply": free}
    plan = h2supply.solve(**GIVEN | changes)
    busy, quiet = (
        h2supply.evaluate(plan, day).years["cost_eur_per_kg"].item()
        for day in (FLAT[:24], FLAT[24:])
    )
    assert (1.25 * busy + 0.75 * quiet) / 2 == pytest.approx(plan.cost_eur_per_kg)


@pytest.mark.slow
def test_at_half_the_sales_only_running_costs_are_saved(caplog):
    plan = h2supply.solve(**GIVEN | {"prices": FLAT, "design": "decentralised"})
    full, half, quarter = (
        h2supply.evaluate(plan, FLAT, demand_scale=scale).years["cost_eur_per_kg"].item()
        for scale in (1, 0.5, 0.25)
    )
    assert half - full > plan.components_eur_per_kg[["PCC", "SCC"]].sum() * (1 - 1e-9)
    assert quarter - half == pytest.approx(2 * (half - full))
    h2supply.evaluate(plan, FLAT, profile=UNEVEN * 0 + 0.5)
    assert "0.5" in caplog.text
    assert "scale" in caplog.text


@pytest.mark.slow
def test_a_tank_is_tried_at_the_size_that_was_built():
    def prices(*days):
        return FLAT.mul(pd.Index(days).repeat(24), axis="index")

    store = {"storage": {"enabled": True, "gas": {"investment_eur_per_kg": 20}}}
    changes = {"prices": prices(0.1, 8), "design": "decentralised", "stations": STATIONS[1:2]}
    plan = h2supply.solve(**GIVEN | changes, supply=store)
    assert plan.plants["storage_kg"].item() > 100
    # With equal prices the tank is of no use, so only the power's cost can differ.
    made_mwh_per_kg = plan.series("load").sum(axis=None) / (
        2 * STATIONS["demand_kg_per_day"].iloc[1]
    )
    paid = (plan.series("load")[STATIONS["zone"].iloc[1]] * prices(0.1, 8)["A"].to_numpy()).sum()
    paid /= 2 * STATIONS["demand_kg_per_day"].iloc[1]
    tried = h2supply.evaluate(plan, FLAT).years["cost_eur_per_kg"].item()
    assert tried == pytest.approx(plan.cost_eur_per_kg - paid + 50 * made_mwh_per_kg, rel=1e-6)
    # Two cheap days could fill it twice, but two dear ones get only what it holds.
    longer = pd.concat([FLAT, FLAT.shift(2, freq="D")])
    longer = longer.mul(pd.Index([0.1, 0.1, 8, 8]).repeat(24), axis="index")
    tried = h2supply.evaluate(plan, longer).years["cost_eur_per_kg"].item()
    days = plan.plants["storage_kg"].item() / (plan.production.sum(axis=None) / 2)
    mean = 50 * ((2 + days) * 0.1 + (2 - days) * 8) / 4
    assert tried == pytest.approx(plan.cost_eur_per_kg - paid + mean * made_mwh_per_kg, rel=1e-6)


def test_a_station_that_must_be_open_is_paid_for_and_another_zero_row_is_not(first, caplog):
    idle = STATIONS[:2].rename(lambda name: f"idle {name}").assign(demand_kg_per_day=0, open=[1, 0])
    plan = h2supply.solve(**GIVEN | {"stations": pd.concat([STATIONS.assign(open=0), idle])})
    each_eur = yearly_eur(first, "SCC") / first.summary["standard_stations"]
    assert plan.summary["standard_stations"] == first.summary["standard_stations"] + 1
    more_eur = plan.summary["cost_eur_per_year"] - first.summary["cost_eur_per_year"]
    assert more_eur == pytest.approx(plan.summary["idle_stations_eur_per_year"], rel=1e-4)
    assert more_eur == pytest.approx(each_eur, rel=0.3)
    assert "idle station1" in caplog.text
    assert "idle station0" not in caplog.text


def step(year, earlier=None, stations=STATIONS, **supply):
    """One year of a pathway."""
    supply = {"design": "centralised", "carrier": "gas", "year": year} | supply
    settings = load_settings(overrides={"use": "planning", "supply": supply})
    built = {"existing": blocks_table(earlier), "assets": assets_table(earlier)} if earlier else {}
    problem = make_problem(SITES, stations, PRICES, None, settings.supply, 0.08, **built)
    check_plan(plan := solve_supply(problem, EXACT))
    assert plan.bound_eur <= plan.cost_eur * (1 + 1e-9)
    return plan


@pytest.fixture(scope="module")
def start():
    return step(2030)


def test_a_year_that_needs_nothing_new_invests_nothing_and_pays_as_before(start):
    assert min(investment_eur(start)[k] for k in ("electrolysers", "stations", "vehicles")) > 0
    dearer = {
        "station": {"reference_investment_eur": 9e6},
        "electrolyser": {"investment_eur_per_kw": 5000},
    }
    later = step(2032, start, **dearer)
    assert later.cost_eur == pytest.approx(start.cost_eur)
    assert sum(investment_eur(later).values()) == pytest.approx(0, abs=1)


def test_what_wears_out_between_two_years_is_renewed():
    short = {"station": {"lifetime_years": 4}}
    earlier = step(2030, **short)
    table = assets_table(earlier).query("asset == 'station'")
    twice = investment_eur(step(2039, earlier, **short))["stations"]
    assert twice == pytest.approx(2 * table["investment_eur"].sum())


def test_a_pipeline_that_is_given_up_is_paid_for_until_its_life_ends(start):
    assert start.components_eur["PLC"] > 0
    later = step(2035, start, pipeline={"enabled": False})
    assert "pipeline" not in set(later.modes)
    assert later.components_eur["PLC"] == pytest.approx(start.components_eur["PLC"])
    assert step(2071, later, pipeline={"enabled": False}).components_eur.get("PLC", 0) == 0


def test_vehicles_to_spare_are_paid_for_and_count_in_the_gap(start):
    later = step(2032, start, STATIONS.assign(demand_kg_per_day=STATIONS["demand_kg_per_day"] / 2))
    assert later.components_eur["TCC"] == pytest.approx(start.components_eur["TCC"])
    assert later.cost_eur - later.bound_eur == pytest.approx(later.spare_eur, rel=1e-6)
    assert later.spare_eur > 0
