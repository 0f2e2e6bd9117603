"""Works, sources and customers as users meet them: files, messages, reports and other features."""

import numpy as np
import pandas as pd
import pytest

import h2supply
from browser import needs_chromium, opened
from builders import EXACT, wind_for
from choosing import Whole, choice_of, choice_tables
from h2supply import files
from h2supply.cli.main import main
from h2supply.errors import InputError
from h2supply.supply.choose import choose_stations
from h2supply.supply.data.choice import with_customers
from h2supply.supply.results.archive import read_plan
from h2supply.supply.solution.investment import assets_table, blocks_table
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan
from industry import industry_problem, industry_tables

(SITES, STATIONS, PRICES, PROFILE), _INDUSTRY = industry_tables(0)
WORKS = _INDUSTRY.works.assign(max_mw=np.nan)
SOURCES = _INDUSTRY.sources.assign(price_eur_per_kg=1, max_kg_per_day=5000)
TABLES = {"stations": STATIONS, "prices": PRICES, "profile": PROFILE}
TABLES |= {"works": WORKS, "sources": SOURCES}


def solve(**changes):
    usual = {"design": "centralised", "carrier": "gas", "use": "planning", "gap": 1e-6}
    return h2supply.solve(**TABLES | usual | changes)


@pytest.fixture(scope="module")
def plan():
    return solve()


@pytest.mark.slow
def test_works_alone_need_only_their_table_and_prices(tmp_path, capsys, plan):
    files.write_csv(WORKS.reset_index(), tmp_path / "mine.csv")
    files.write_series(PRICES, tmp_path / "prices.csv", 1)
    words = ["--works", tmp_path / "mine.csv", "--prices", tmp_path / "prices.csv", "--gap", 1e-6]
    assert main(["solve", *map(str, words), "--out", str(tmp_path / "out")]) == 0
    alone = h2supply.load(tmp_path / "out")
    pd.testing.assert_frame_equal(alone.works, plan.works, rtol=1e-6)
    assert alone.cost_eur_per_kg == pytest.approx(alone.works["cost_eur_per_kg"].item())
    assert f"makes its own for {alone.cost_eur_per_kg:.2f} EUR/kg" in capsys.readouterr().out
    check_plan(read_plan(alone))


@pytest.mark.slow
def test_the_works_are_in_the_load_but_not_in_the_stations_cost(plan):
    check_plan(read_plan(plan))
    sold_kg = STATIONS["demand_kg_per_day"]
    assert plan.summary["cost_eur_per_year"] == pytest.approx(
        365 * sold_kg @ plan.stations["cost_eur_per_kg"]
    )
    made = plan.production.sum()
    step_kwh = plan.summary["settings"]["supply"]["compression"]["kwh_per_kg"]
    mwh = (2 * 12_000 + made["works0"]) * 0.0564 + made.sum() * step_kwh / 1000
    assert plan.series("load").sum(axis=None) == pytest.approx(mwh)


@pytest.mark.slow
def test_saving_keeps_the_works_and_a_plan_without_them_leaves_none(tmp_path, plan):
    assert plan.save(tmp_path).of_works.cost_eur_per_kg == plan.of_works.cost_eur_per_kg
    solve(works=None, sites=SITES, out=tmp_path)
    assert not [path for path in tmp_path.iterdir() if path.name.startswith("works")]
    (tmp_path / "works.csv").write_text("name,lat,lon\n")
    solve(works=None, sites=SITES, out=tmp_path)
    assert (tmp_path / "works.csv").read_text() == "name,lat,lon\n"


@pytest.mark.slow
def test_emissions_that_a_source_does_not_state_are_unknown(plan):
    unknown = solve(sources=SOURCES.drop(columns="kg_co2e_per_kg"))
    assert unknown.summary["emissions"]["kg_co2e_per_kg"] is None
    is_bought = unknown.stations["plant"] == "source0"
    assert list(unknown.stations["kg_co2e_per_kg"].isna()) == list(is_bought)
    bought_kg = plan.production["source0"].sum() / 2 / STATIONS["demand_kg_per_day"].sum()
    assert plan.summary["emissions"]["parts_kg_co2e_per_kg"]["bought"] == pytest.approx(bought_kg)
    assert "An unknown amount of CO2e" in repr(unknown)


@pytest.mark.parametrize("is_renewable", [False, True])
@pytest.mark.slow
def test_under_a_rule_a_source_must_be_renewable(tmp_path, caplog, is_renewable):
    files.write_series(wind_for([0, 0, PRICES], 0), tmp_path / "wind.csv", 1)
    wind = {"availability": str(tmp_path / "wind.csv"), "price_eur_per_mwh": 120}
    rule = {"renewable": {"matching": "hourly", "contracts": {"wind": wind}}}
    ruled = solve(sources=SOURCES.assign(renewable=is_renewable), supply=rule)
    assert ("source0" in ruled.plants.index) == is_renewable
    assert ("left out source0" in caplog.text) != is_renewable
    assert ruled.of_works.contracts["capacity_mw"].item() > 0
    assert ruled.works["kg_co2e_per_kg"].item() == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"works": WORKS.assign(max_mw=20)}, "works0 takes 12,000 kg a day.*28.20 MW.*allows 20"),
        ({"sites": SITES.assign(max_mw=4, build_mw=5)}, "build_mw is 5 at site0.*its max_mw of 4"),
        ({"sites": SITES.assign(max_mw=np.nan, build_mw=300)}, "supply.central.max_mw of 200"),
        ({"sources": SOURCES.drop(columns="price_eur_per_kg")}, "price_eur_per_kg"),
        ({"sources": SOURCES.assign(price_eur_per_kg=np.nan)}, "the value is missing"),
        ({"stations": STATIONS.assign(kind="depot")}, "kind 'depot', which is neither"),
        ({"sources": SOURCES.set_axis(["works0"])}, "the name works0 is also in sources"),
        ({"works": WORKS.set_axis(["station1"])}, "the name station1 is also in stations"),
        ({"works": WORKS.assign(zone="C")}, "C"),
        ({"carrier": "lohc"}, "is a customer, which cannot take LOHC"),
        ({"use": []}, "is read only under `costing: planning`"),
        ({"use": [], "works": None, "sources": None, "sites": SITES}, "is a customer"),
        ({"existing": pd.DataFrame({"name": ["source0"], "capacity_mw": 3})}, "the kind source"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        solve(**changes)


@pytest.mark.slow
def test_a_works_among_the_stations_is_pointed_here(caplog):
    solve(stations=STATIONS.assign(demand_kg_per_day=[9000, 1, 1, 1], kind="station"))
    assert "station0 is costed as refuelling stations" in caplog.text


@pytest.mark.slow
def test_on_its_own_prices_both_parts_cost_the_same_and_a_source_cannot_grow(plan):
    same = h2supply.evaluate(plan, PRICES).years.iloc[0]
    assert same[["cost_eur_per_kg", "best_eur_per_kg"]].tolist() == pytest.approx(
        [plan.cost_eur_per_kg] * 2, rel=1e-5
    )
    assert same["works_cost_eur_per_kg"] == pytest.approx(plan.of_works.cost_eur_per_kg)
    assert "source0" in set(h2supply.evaluate(plan, PRICES, demand_scale=1.1).unmet["plant"])


@pytest.mark.slow
def test_other_years_are_each_beside_a_new_plan_for_both(plan):
    other = PRICES / 100 + 50
    tried, afresh = h2supply.evaluate(plan, other).years.iloc[0], solve(prices=other)
    assert tried["best_eur_per_kg"] == pytest.approx(afresh.cost_eur_per_kg, rel=1e-5)
    assert tried["works_best_eur_per_kg"] == pytest.approx(afresh.of_works.cost_eur_per_kg, 1e-5)
    assert tried["works_regret"] > 0


@pytest.mark.slow
def test_given_its_own_plants_a_plan_adds_nothing(plan):
    again = solve(existing=plan)
    for part, earlier in zip(again.parts, plan.parts, strict=True):
        assert part.cost_eur_per_kg == pytest.approx(earlier.cost_eur_per_kg, rel=1e-6)
        assert not part.plants["added_mw"].any()


def test_a_listed_plant_at_a_works_is_its_own():
    listed = WORKS[["lat", "lon"]].set_axis(["Phase 1"]).assign(capacity_mw=90)
    found = solve(existing=listed, stations=None, sources=None, profile=None)
    assert found.plants.loc["works0", ["existing_mw", "added_mw"]].tolist() == [90, 0]


@pytest.mark.slow
def test_in_a_build_out_steps_and_tanks_are_paid_once_and_stay_when_a_rule_bars_the_source():
    tables = (SITES[:0], STATIONS, PRICES, PROFILE)
    industry = type(_INDUSTRY)(WORKS.assign(tank_eur_per_kg=60), SOURCES.assign(renewable=False))
    terms = {"design": "centralised", "carrier": "gas"}
    first = solve_supply(industry_problem(tables, industry, year=2028, **terms), EXACT)
    left = [pd.concat(map(table, first.parts)) for table in (blocks_table, assets_table)]
    second = solve_supply(
        industry_problem(tables, industry, None, *left, year=2030, **terms), EXACT
    )
    for part, earlier in zip(second.parts, first.parts, strict=True):
        assert (part.cost_eur, part.gap) == pytest.approx((earlier.cost_eur, 0), abs=1e-6, rel=1e-8)
    ruled = solve_supply(industry_problem(tables, industry, 0, *left, year=2030, **terms), EXACT)
    assert ruled.throughput_kg_per_day["source0"] == 0
    assert ruled.plants_eur.at["source0", "CCC"] == first.plants_eur.at["source0", "CCC"] > 0


class WithCustomer(Whole):
    def station_eur(self, name, carrier, piped):
        if name != "point0":
            return super().station_eur(name, carrier, piped)
        tank, buffer_kg = self.supply.storage.gas, 0.5 * piped * self.demand[name] * self.peak
        return (
            np.inf
            if carrier == "lohc"
            else self.yearly(buffer_kg * tank.investment_eur_per_kg, tank)
        )

    def _buying_eur(self, name, spot):
        if "point0" in (name, spot):
            return 0 if name == spot else np.inf
        return super()._buying_eur(name, spot)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_a_customer_among_the_points_is_served_at_its_own_place(seed):
    sites, points, spots, *series = choice_tables(seed, candidates=2, points=4)
    points.loc["point0", ["kind", "zone", "unserved_eur_per_kg"]] = ["customer", "A", np.nan]
    tables = (sites, points, with_customers(spots, points, "demand"), *series)
    found = choose_stations(choice := choice_of(tables), EXACT)
    total = found.sales.total_eur(found.cost_eur)
    assert total == pytest.approx(WithCustomer(choice, tables).optimum_eur(), rel=1e-3)
    assert found.problem.stations.at["point0", "reason"] == "customer"


@pytest.mark.slow
def test_stations_are_chosen_beside_works_sources_customers_and_a_decided_site():
    sites, points, spots, prices, profile = choice_tables(1)
    points.loc["point0", ["kind", "zone"]] = ["customer", "A"]
    sites = sites.assign(max_mw=np.nan, build_mw=[3, np.nan])
    more = {"sites": sites, "prices": prices, "profile": profile, "design": "mixed"}
    more |= {"use": ["planning", "fitted-stations"]}
    chosen = solve(stations=None, demand=points, candidates=spots, **more)
    assert {"source", "central"} <= set(chosen.plants["kind"])
    assert "supply 1 customer" in repr(chosen)
    given = solve(stations=chosen.served.drop(columns=["max_kg_per_day"]), **more)
    assert chosen.cost_eur_per_kg == pytest.approx(given.cost_eur_per_kg, rel=1e-5)
    assert chosen.choice["gap"] < 0.1


@pytest.mark.slow
def test_the_report_says_what_stations_save(plan):
    both, without = solve(sites=SITES), solve(sites=SITES, works=None, sources=None)
    saved = without.cost_eur_per_kg - both.cost_eur_per_kg
    assert "run <code>h2supply why-not" in h2supply.write_report(both, out=both.folder).read_text()
    assert main(["why-not", "--plan", str(both.folder)]) == 0
    page = h2supply.write_report(both, out=both.folder).read_text()
    assert saved > 0.01
    assert f"or {saved:.2f} EUR/kg, against the best plan without works and sources" in page


@needs_chromium
@pytest.mark.slow
@pytest.mark.parametrize("width", [390, 1280])
def test_the_pages_open(tmp_path, width):
    unstated = SOURCES.drop(columns="kg_co2e_per_kg")
    both = solve(sites=SITES.assign(build_mw=np.nan), sources=unstated, out=tmp_path / "both")
    assert main(["why-not", "--plan", str(both.folder)]) == 0
    with opened(h2supply.write_report(both.folder), width) as page:
        page.check("#map-sites-shown")
        counts = [page.locator(f"#map .{kind}").count() for kind in ("works", "source", "site")]
        assert counts == [1, 1, (~both.why_not()["is_used"]).sum()]
        page.select_option("#map-plant", "works0, its own plant")
        assert "Storage tanks" in page.inner_text("#map-panel")
    alone = solve(stations=None, sources=None, profile=None, out=tmp_path / "alone")
    with opened(h2supply.write_report(alone.folder), width) as page:
        assert page.locator("#map").count() == 0  # One site needs none.
        assert "stations" not in page.inner_text("#steps")
