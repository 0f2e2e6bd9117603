"""What the first screen concludes, as a sceptical client would read it."""

import geopandas as gpd
import pandas as pd
import pytest
from shapely import LineString

import h2supply
from h2supply.errors import InputError, NoSolutionInTimeError
from h2supply.report.pages import stations
from h2supply.report.pages.appraisal import verdict
from h2supply.supply.results.comparison import differences
from two_days import FITTED, PRICES, STATIONS, on_site, station_in, text_of

SITES = STATIONS[["lat", "lon", "zone"]].assign(name=["North", "South"])
PLACES = pd.DataFrame(
    {"name": list("ABCD"), "lat": [57.5, 57.8, 58.4, 59.3], "lon": 15.0, "zone": "SE3"}
)
CHOOSING = {
    "demand": pd.DataFrame(
        {"name": ["x", "y"], "lat": [57.8, 59.3], "lon": 15.02, "demand_kg_per_day": 1500}
    ),
    "corridors": gpd.GeoDataFrame(geometry=[LineString([(15, 57), (15, 60)])], crs=4326),
    "candidates": PLACES,
    "prices": PRICES,
    "use": FITTED,
    "design": "decentralised",
}


def test_the_first_screen_leads_with_the_break_even_and_warns_of_emissions(tmp_path):
    case = h2supply.business_case(station_in("DE-LU"), 13, out=tmp_path)
    text = text_of(tmp_path / "report.html", first_screen=True)
    support = case.break_even_eur_per_kg - 1.3 * 26 / 6.7
    assert case.support_for_parity_eur_per_year == pytest.approx(support * 2000 * 365)
    in_order = [
        "6.2 times the EU's limit",
        f"It breaks even at {case.break_even_eur_per_kg:.2f} EUR/kg",
        f"Diesel parity is 5.04 EUR/kg. Closing that gap takes support of {support:.2f} EUR/kg",
        "At an assumed selling price of 13.00 EUR/kg it would pay",
    ]
    assert [text.index(words) for words in in_order] == sorted(map(text.index, in_order))
    assert verdict(case)[0].startswith("It breaks even")


@pytest.mark.slow
def test_a_pathways_first_screen_has_all_its_steps_and_its_case(tmp_path):
    first = on_site(stations=STATIONS[:1], supply={"year": 2030})
    later = on_site(existing=first, supply={"year": 2035})
    h2supply.business_case([first, later], 11, out=tmp_path)
    text = text_of(tmp_path / "report.html", first_screen=True)
    total = sum(sum(plan.summary["investment_eur"].values()) for plan in (first, later)) / 1e6
    assert f"{total:,.1f} M EUR to build, in 2 steps from 2030 to 2035" in text
    assert "It breaks even" in text and "No business case" not in text


@pytest.mark.parametrize(
    ("changes", "binding"),
    [
        (
            {"stations": STATIONS.assign(demand_kg_per_day=70_000), "design": "centralised"},
            ("supply.central.max_mw", "reached", True),
        ),
        (
            {"stations": STATIONS.assign(demand_kg_per_day=6000)},
            ("supply.onsite.max_mw", "excludes", True),
        ),
        (
            {
                "stations": STATIONS[:1],
                "design": "decentralised",
                "supply": {"onsite": {"max_mw": 5}},
            },
            ("supply.onsite.max_mw", "reached", False),
        ),
        ({"stations": STATIONS[:1], "design": "decentralised"}, None),
        ({"design": "decentralised"}, ("supply.station.min_kg_per_day", "reached", True)),
    ],
)
@pytest.mark.slow_beyond(3)
def test_a_limit_that_shapes_the_plan_is_named_if_it_is_a_default(changes, binding):
    plan = on_site(
        **{"sites": SITES, "design": "mixed", "carrier": "gas", "prices": PRICES * 2} | changes
    )
    found = [
        (row["key"], row["effect"], row["is_default"]) for row in plan.summary["binding_settings"]
    ]
    assert found == ([binding] if binding else [])
    assert ("Default limits shape this plan" in repr(plan)) == bool(binding and binding[2])


def test_a_default_reach_that_keeps_a_cheaper_plant_away_is_named():
    far = STATIONS.assign(lat=[59.6, 63.5], zone=["SE3", "SE2"], demand_kg_per_day=[30_000, 1000])
    supply = {"pipeline": {"enabled": False}}
    for north_eur, is_named in ((400, True), (20, False)):
        plan = on_site(
            stations=far,
            sites=SITES[:1],
            prices=PRICES.assign(SE2=north_eur),
            design="mixed",
            carrier="gas",
            supply=supply,
        )
        assert ("keeps a cheaper plant from B" in repr(plan)) == is_named


@pytest.mark.parametrize(
    ("ranges", "verdict"),
    [
        ({"supply.electrolyser.kwh_per_kg": 65}, "No plant can be relied on"),
        ({"business.price_eur_per_kg": 1}, "loses money too often"),
        ({"business.price_eur_per_kg": 30}, "Every plant is a safe decision"),
    ],
)
@pytest.mark.slow_beyond(1)
def test_no_plant_is_safe_in_a_plan_that_fails(ranges, verdict):
    plan = on_site(stations=STATIONS[:1], prices=PRICES * 0 + 50)
    assert verdict in repr(h2supply.uncertainty(plan, draws=2, cores=1, ranges=ranges))


@pytest.mark.slow
def test_afir_is_costed_only_between_plans_that_differ_in_nothing_else():
    ruled = h2supply.solve(**CHOOSING)
    free = CHOOSING | {"choice": {"meets_afir": False}}
    same, fewer = h2supply.solve(**free), h2supply.solve(**free | {"candidates": PLACES[:3]})
    assert "candidates" in differences(ruled, fewer)
    assert stations.section(ruled, [ruled, fewer])["findings"] == []
    above_price, rule_costs = stations.section(ruled, [ruled, same], 5)["findings"]
    assert rule_costs.startswith("AFIR costs") and "-" not in rule_costs
    assert "2 stations, hydrogen costs more than the assumed selling price of 5.00" in above_price
    assert not ruled.stations["why"].str.contains("pay").any()


@pytest.mark.parametrize(
    ("changes", "error", "cause"),
    [
        ({"solver": {"time_limit_s": 1e-6}}, NoSolutionInTimeError, "solver.time_limit_s"),
        (
            {"supply": {"onsite": {"max_mw": 1}}},
            InputError,
            "within max_kg_per_day and supply.onsite.max_mw",
        ),
        (
            {"design": "centralised", "sites": SITES.assign(lat=66), "carrier": "liquid"},
            InputError,
            "max_driving_h",
        ),
        ({"choice": {"unserved_eur_per_kg": 1}}, InputError, "worth 1 EUR/kg at most"),
    ],
)
def test_when_nothing_is_sold_the_error_names_the_true_cause(changes, error, cause):
    with pytest.raises(error, match=cause):
        h2supply.solve(**CHOOSING | {"corridors": None} | changes)
