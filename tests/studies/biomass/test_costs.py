import numpy as np
import pytest

from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.optimisation.chords import Chords
from h2supply.studies.biomass.results.published import read_published, recomputed_tables


@pytest.fixture(scope="module")
def tables(defaults):
    table = recomputed_tables(defaults.economics)
    return table.set_index(["row", "demand_pct", "straw_pct"]).sort_index()


def test_cost_and_mass_rows_of_tables_34_to_37_within_a_thousandth(tables):
    rows = tables.drop(["trucks", "stations", "cost_usd_per_kg"]).drop(("truck_om_usd", 10, 75))
    assert len(rows) == 16 * 10 + 8 * 2 - 1
    assert rows["difference"].abs().max() < 0.001


def test_counts_within_one_and_levelised_costs_within_half_a_percent(tables):
    counts = tables.loc[["trucks", "stations"]]
    assert len(counts) == 8 + 16
    assert (counts["recomputed"] - counts["published"]).abs().max() < 1
    assert tables.loc["cost_usd_per_kg", "difference"].abs().lt(0.005).sum() == 16


def test_liquid_truck_om_follows_the_formula_and_not_the_misprint(tables):
    trucks, km = 280_979 / 12_178, 2_219_030 / 0.259
    by_formula = trucks * (0.02 * 725_000 + 257_544) + 0.1488 * km
    assert tables.at[("truck_om_usd", 10, 75), "recomputed"] == pytest.approx(by_formula)


def test_published_urban_pipe_grows_in_proportion_to_sales(defaults):
    """All four plans of Table 37 serve one city, so they tell the two readings apart."""
    e, plans = defaults.economics, read_published().loc[50]
    rural, urban = e.pipeline.rural_usd_per_km, e.pipeline.urban_usd_per_km
    urban_km = (plans["pipeline_capital_usd"] - rural * plans["pipeline_km"]) / (urban - rural)
    share = plans["delivered_kg_per_year"] / plans.at[75, "delivered_kg_per_year"]
    ours = costs.share_of_city_pipe(e, share).to_numpy()
    assert (urban_km / urban_km[75]).to_numpy() == pytest.approx(ours, rel=0.03)


def test_straw_trips_and_pipes_by_hand(defaults):
    e = defaults.economics
    straw = 23.11 + 1.05 * 5 + (1.29 + 0.08 * 5) * 2.5 + (0.06 + 0.008 * 2.5) * 80
    assert costs.straw(e, 10, 5, 80).usd_per_year == pytest.approx(10 * straw)
    per_km = 0.1488 + 0.259
    assert costs.trips_to_city(e, "gas", 280.3, 50).usd_per_year == pytest.approx(36_500 * per_km)
    in_city = costs.trips_in_city(e, "liquid", 3848.64, 10).usd_per_year
    assert in_city == pytest.approx(365 * 2 * 14.2 * per_km)
    assert costs.urban_pipe(e, 1).usd_per_year == pytest.approx(576_881 * 0.15746, rel=1e-5)
    assert costs.capacity_per_harvest(e) == pytest.approx(0.958 * 61.35 / 328.5, rel=1e-4)


def test_a_limit_on_station_size_gives_more_and_smaller_stations(configured, defaults):
    limited = configured({"economics.gas.station.max_kg_per_day": 500}).economics
    assert costs.station_count(limited, "gas", 3000, 1500) == 6
    assert costs.stations(limited, "gas", 3000, 1500) == costs.stations(
        defaults.economics, "gas", 3000, 500
    )


def test_chords_lie_below_the_curve_and_meet_it_where_refined():
    chords = Chords(np.sqrt, np.array([0.0, 1, 16])).refined([0, 9, 9 + 1e-9, 16, 20])
    assert chords.breakpoints.tolist() == [0, 1, 9, 16]
    x, pieces = np.arange(17.0), chords.pieces
    below = (np.outer(x, pieces["slope"]) + pieces["intercept"].to_numpy()).min(axis=1)
    assert (below <= np.sqrt(x) + 1e-12).all()
    assert x[np.isclose(below, np.sqrt(x))].tolist() == [0, 1, 9, 16]
