"""Emission factors, grid fees and the EU's rules, in other countries than Sweden."""

import pytest

import h2supply
from two_days import PRICES, WORKS, rule, station_in


def electrolysis_g_per_mj(plan):
    kg = plan.summary["emissions"]["parts_kg_co2e_per_kg"]["electrolysis"]
    return kg * 0.995 / 56.4 / 3.6 * 1000


@pytest.mark.parametrize(
    ("zone", "at", "stated", "g_per_mj"),
    [
        ("ES", None, {}, 54.1),
        ("my node", (41.6, -0.9), {}, 54.1),
        ("DE-LU", None, {}, 99.3),
        ("DE-LU", (49.7, 6.1), {}, 52.0),
        ("ES", None, {"grid_g_per_mj": 4.1}, 4.1),
        ("ES", None, {"zones_g_per_mj": {"ES": 20}}, 20),
    ],
)
@pytest.mark.slow_beyond(3)
def test_a_zone_has_its_countrys_factor_unless_the_user_set_one(zone, at, stated, g_per_mj, caplog):
    plan = station_in(zone, at, supply={"emissions": stated})
    assert electrolysis_g_per_mj(plan) == pytest.approx(g_per_mj)
    assert ("times the EU's limit" in caplog.text) == (g_per_mj > 17)
    assert ("Grid power counts at" in repr(plan)) == (not stated)


def test_without_a_bundled_factor_it_says_that_swedens_stands_in(caplog):
    assert "only a yardstick" in repr(station_in("Texas"))
    assert "Emissions in Texas are counted at Sweden's 4.1 g/MJ" in caplog.text


@pytest.mark.parametrize(
    ("central", "is_warned"),
    [
        ({}, True),
        ({"grid_eur_per_mwh": 9}, True),
        ({"grid_eur_per_mwh": 9, "grid_eur_per_kw_year": 0}, False),
    ],
)
@pytest.mark.slow_beyond(2)
def test_a_works_abroad_is_warned_of_any_swedish_fee(central, is_warned, caplog):
    works, prices = WORKS.assign(lat=41.6, lon=-0.9, zone="ES"), PRICES.set_axis(["ES"], axis=1)
    h2supply.solve(works=works, prices=prices[:24], supply={"central": central})
    assert ("Grid fees in ES are Sweden's" in caplog.text) == is_warned


@pytest.mark.parametrize(
    ("zone", "year", "new_share", "renewable"),
    [
        ("DE-LU", 2028, 0, 0),
        ("DE-LU", 2028, 0.25, 0.25),
        ("DE-LU", 2027, 0, 1),
        ("NO1", 2030, 0, 1),
    ],
)
@pytest.mark.slow_beyond(1)
def test_from_2028_an_existing_plant_counts_only_on_a_clean_grid(
    zone, year, new_share, renewable, caplog
):
    contracts = {"old": {"price_eur_per_mwh": 200}}
    if new_share:
        contracts["built"] = {"price_eur_per_mwh": 199, "new": True, "max_mw_per_mw": new_share}
    supply = rule(**contracts) | {"year": year, "onsite": {"max_mw": 4.724}}
    plan = station_in(zone, supply=supply)
    found = plan.summary["emissions"]["share_from_renewable_power"]
    assert found == pytest.approx(renewable, abs=1e-3)
    assert ("Article 5" in caplog.text) == (not plan.counts_as_renewable) == (renewable < 1)
    assert ("do not bind Norway" in repr(plan)) == (zone == "NO1")
