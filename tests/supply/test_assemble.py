"""What Python's `solve` and the workflow both get from the one assembly of a problem."""

import pandas as pd
import pytest

import h2supply
from builders import hours, planning_tables, wind_for
from h2supply import files
from h2supply.supply.results.archive import read_plan

SITES, STATIONS, PRICES, _ = TABLES = planning_tables(1, 2, 3, days=1)
GIVEN = {"sites": SITES, "prices": PRICES, "design": "centralised", "carrier": "gas"}


def solve(year, **more):
    return h2supply.solve(**GIVEN | {"use": "planning"} | more, supply={"year": year})


@pytest.mark.slow
def test_an_earlier_plan_s_stations_and_vehicles_stand_if_both_have_a_year():
    first = solve(2030, stations=STATIONS)
    later, undated = (solve(year, stations=STATIONS, existing=first) for year in (2032, None))
    assert later.cost_eur_per_kg == pytest.approx(first.cost_eur_per_kg)
    assert sum(later.summary["investment_eur"].values()) == pytest.approx(0, abs=1)
    assert undated.summary["investment_eur"]["vehicles"] == pytest.approx(
        first.summary["investment_eur"]["vehicles"]
    )


@pytest.mark.slow
def test_the_stations_that_an_earlier_plan_chose_stay_open():
    fitted = {
        "use": ["planning", "fitted-stations"],
        "candidates": STATIONS[["lat", "lon", "zone"]],
    }
    points = STATIONS.drop(columns="zone").assign(demand_kg_per_day=3000, unserved_eur_per_kg=50)
    first = solve(2030, demand=points, **fitted)
    later = solve(2032, demand=points[:1], existing=first, **fitted)
    assert len(first.served) == 3
    assert later.served["capacity_kg_per_day"].tolist() == [3000] * 3
    assert set(later.served["why"]) == {"was built in 2030 for demand"}


@pytest.mark.slow
def test_availability_of_another_year_is_laid_over_by_date(tmp_path, caplog):
    def cost_eur_per_kg(start):
        files.write_series(wind_for(TABLES, 0).set_axis(hours(1, start)), path, 1)
        return h2supply.solve(
            **GIVEN, stations=STATIONS, use="planning", supply={"renewable": rule}
        ).cost_eur_per_kg

    path = tmp_path / "wind.csv"
    wind = {"availability": str(path), "price_eur_per_mwh": 150}
    rule = {"matching": "hourly", "contracts": {"wind": wind}}
    own = cost_eur_per_kg("2030-01-01")
    assert "date for date" not in caplog.text
    assert cost_eur_per_kg("2019-01-01") == own
    assert "wind.csv: is repeated, date for date, in the 24 hours" in caplog.text


def test_works_are_offtakers_under_the_settings_as_they_were_given():
    works = pd.DataFrame({"lat": 59, "lon": 15, "zone": "A", "demand_kg_per_day": [9e3]}, ["mill"])
    plan = read_plan(solve(2030, stations=STATIONS, works=works.rename_axis("name")))
    both, alone = plan.problem, plan.works.problem
    assert (both.offtake.balance_h, list(both.offtakers.index)) == (24, list(STATIONS.index))
    assert (alone.offtake.balance_h, list(alone.offtakers.index)) == (1, ["mill"])
    assert alone.stations.empty
    assert alone.supply is both.supply
    assert (both.has_tanks, alone.has_tanks) == (False, True)
