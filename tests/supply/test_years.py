"""A plan on other prices, and one plan for several years."""

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import ROOT, hours, planning_tables, wind_for
from h2supply import files
from h2supply.cli.main import main
from h2supply.errors import InputError

SITES, STATIONS, PRICES, PROFILE = TABLES = planning_tables(1, days=3)
PLANNING = {"sites": SITES, "stations": STATIONS, "design": "mixed", "use": "planning", "gap": 1e-6}
TANKS = {"storage": {"enabled": True}}


def year_of(year, level, seed=0):
    index = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", name="time")
    daily = np.random.default_rng(seed).uniform(0.2, 1.8, (24, 2)) * level
    return pd.DataFrame(np.resize(daily, (len(index), 2)).round(2), index, ["A", "B"])


def under_rule(folder):
    files.write_series(wind_for(TABLES, 1), folder / "wind.csv", 1)
    wind = {"availability": str(folder / "wind.csv"), "price_eur_per_mwh": 170}
    return TANKS | {"renewable": {"matching": "hourly", "contracts": {"wind": wind}}}


@pytest.mark.slow_beyond(2)
@pytest.mark.parametrize("kind", ["plain", "thesis", "tanks", "rule", "minimum output", "existing"])
@pytest.mark.slow
def test_on_its_own_prices_a_plan_costs_what_it_reported(kind, tmp_path):
    more = {
        "plain": {},
        "thesis": {"use": None},
        "tanks": {"supply": TANKS | {"price_factors": {"A": 2}}},
        "rule": {"supply": under_rule(tmp_path), "carrier": "gas"},
        "minimum output": {"use": None, "supply": {"minimum_output": True}},
        "existing": {"existing": pd.DataFrame({"name": ["site0", "site2"], "capacity_mw": 3})},
    }[kind]
    plan = h2supply.solve(**PLANNING | more, prices=PRICES, profile=PROFILE).save(tmp_path / "plan")
    (tmp_path / "wind.csv").unlink()
    (year,) = h2supply.evaluate(tmp_path / "plan", PRICES).years.to_dict("records")
    assert year["cost_eur_per_kg"] == pytest.approx(plan.cost_eur_per_kg, rel=1e-6)
    assert year["regret"] == pytest.approx(0, abs=2e-6)


@pytest.mark.slow
def test_on_other_prices_only_the_schedule_changes(caplog):
    plan = h2supply.solve(**PLANNING, prices=PRICES, profile=PROFILE)
    other = PRICES[::-1].set_axis(PRICES.index).set_axis(["B", "A"], axis="columns").abs() * [
        3,
        0.2,
    ]
    (year,) = h2supply.evaluate(plan, other).years.to_dict("records")
    assert "only a part of the year 2030: 3 days" in caplog.text
    extra_eur = 0
    for name, plant in plan.plants.iterrows():  # Each day fills its cheapest hours again.
        made, most = plan.production[name].to_numpy().reshape(-1, 24), plant["capacity_mw"] / 0.0564
        filled = np.clip(made.sum(axis=1)[:, None] - most * np.arange(24), 0, most)
        before, after = (p[plant["zone"]].to_numpy().reshape(-1, 24) for p in (PRICES, other))
        steps = {"gas": 1.67, "liquid": 7.38, "lohc": 0.37}[plant["carrier"]] * (
            plant["kind"] == "central"
        )
        extra_eur += (56.4 + steps) / 1000 * (filled * np.sort(after) - made * before).sum()
    kg = 3 * STATIONS["demand_kg_per_day"].sum()
    assert year["cost_eur_per_kg"] == pytest.approx(plan.cost_eur_per_kg + extra_eur / kg, rel=1e-6)
    best = h2supply.solve(**PLANNING, prices=other, profile=PROFILE).cost_eur_per_kg
    assert year["best_eur_per_kg"] == pytest.approx(best, rel=2e-6)
    assert year["regret"] == pytest.approx(year["cost_eur_per_kg"] / best - 1, rel=1e-3)
    assert year["regret"] > 0.01


@pytest.mark.slow_beyond(1)
@pytest.mark.parametrize("supply", [{}, TANKS])
def test_demand_that_cannot_be_met_is_named_and_not_costed(supply):
    level = PRICES * 0 + 50  # so that no plant has any capacity to spare, nor a tank
    plan = h2supply.solve(**PLANNING, prices=level, supply=supply)
    tried = h2supply.evaluate(plan, level, profile=pd.Series([0.9, 1.2, 0.9], PROFILE.index))
    assert tried.years[["cost_eur_per_kg", "regret"]].isna().all(axis=None)
    assert set(tried.unmet["date"]) == {pd.Timestamp("2030-01-02")}
    sold = plan.stations.groupby("plant")["demand_kg_per_day"].sum()
    assert tried.unmet.set_index("plant")["unmet_kg"].to_dict() == pytest.approx(
        (0.2 * sold).to_dict(), rel=1e-5
    )


@pytest.mark.slow
def test_a_calm_year_leaves_a_plan_under_hourly_matching_short(tmp_path):
    plan = h2supply.solve(**PLANNING, prices=PRICES, supply=under_rule(tmp_path), carrier="gas")
    tried = h2supply.evaluate(plan, PRICES, availability={"wind": wind_for(TABLES, 1) * 0.6})
    assert tried.years["cost_eur_per_kg"].isna().all()
    assert len(tried.unmet)


@pytest.mark.slow
def test_one_plan_for_two_years_has_the_least_mean_cost(tmp_path, capsys):
    years = {2027: year_of(2027, [20, 90]), 2028: year_of(2028, [140, 30], 1)}
    both = h2supply.solve(**PLANNING, prices=list(years.values()))
    by_year, days = pd.Series(both.summary["years_eur_per_kg"]), [365, 366]
    assert np.average(by_year, weights=days) == pytest.approx(both.cost_eur_per_kg)
    assert "By year: 2027" in repr(both)
    paths = [str(tmp_path / f"{year}.csv") for year in years]
    for path, prices in zip(paths, years.values(), strict=True):
        files.write_series(prices, path, 1)
    h2supply.solve(**PLANNING, prices=paths[0], out=tmp_path / "one")
    main(["evaluate", "--plan", str(tmp_path / "one"), "--prices", *paths, "--out", str(tmp_path)])
    tried = pd.read_csv(tmp_path / "years.csv")
    assert list(tried)[:4] == ["year", "cost_eur_per_kg", "best_eur_per_kg", "regret"]
    assert np.average(tried["cost_eur_per_kg"], weights=days) > both.cost_eur_per_kg
    assert (tried["best_eur_per_kg"] <= by_year.to_numpy() + 1e-6).all()
    assert (tmp_path / "years.png").stat().st_size > 5000
    apart = h2supply.evaluate(both, [years[2027], year_of(2030, 50)]).years
    assert apart.at[2027, "cost_eur_per_kg"] == pytest.approx(by_year["2027"], rel=1e-6)
    assert list(apart.index) == [2027, 2030]


def test_prices_that_lack_a_zone_are_refused():
    plan = h2supply.solve(**PLANNING, prices=PRICES)
    with pytest.raises(InputError, match=r"prices\.csv: no prices for 'B'"):
        h2supply.evaluate(plan, PRICES[["A"]])


@pytest.mark.slow
def test_a_result_of_format_1_says_which_inputs_to_give_again():
    result = h2supply.load(ROOT / "tests/stored/1/result")
    starter = ROOT / "resources/bundled/starter"
    with pytest.raises(InputError, match=r"format 1.*Give again: --sites \(it was sites.csv\)"):
        h2supply.evaluate(result, starter / "prices.csv")
    prices = pd.DataFrame(40.0, hours(2), ["SE1", "SE2", "SE3", "SE4"])
    flat = pd.Series(1.0, prices.index[::24])
    tried = h2supply.evaluate(result, prices, sites=starter / "sites.csv", profile=flat)
    assert tried.years["regret"].iloc[0] >= 0
