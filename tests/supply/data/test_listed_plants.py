"""A public list of plants as the existing ones."""

import pandas as pd
import pytest

import h2supply
from builders import SHARED, hours, needs_shared

SITES = pd.DataFrame({"lat": [59.3, 57.7], "lon": [18.0, 12.0], "zone": "SE3"}, ["East", "West"])
STATIONS = pd.DataFrame(
    {"lat": [58.4, 56.9], "lon": [15.6, 14.8], "zone": ["SE3", "SE4"]}, ["a", "b"]
)
GIVEN = {
    "sites": SITES,
    "stations": STATIONS.assign(demand_kg_per_day=3000),
    "prices": pd.DataFrame({"SE3": 40.0, "SE4": 50.0}, hours(1)),
    "design": "mixed",
    "use": "planning",
    "carrier": "gas",
}
LIST = """Project,Country,Capacity (kW),Start date,Status,Latitude,Longitude
At a site,Sweden,2000,2022-05-01,In operation,59.305,18.01
At a station,Sweden,1000,Q3 2027,FID/Construction,58.4,15.61
On its own,Sweden,3000,2024,Operational,56.8,13.9
Too late,Sweden,9000,2032,Under construction,57.7,12.0
An idea,Sweden,,TBD,Concept,57.7,12.0
Across the sound,Denmark,5000,2020,Operational,55.68,12.4
"""


@pytest.fixture
def listed(tmp_path):
    (tmp_path / "list.csv").write_text(LIST)
    return tmp_path / "list.csv"


def standing(plan):
    return plan.plants.query("existing_mw > 0")[["kind", "zone", "existing_mw"]].T.to_dict("list")


RIGHT = {
    "East": ["central", "SE3", 2],
    "a": ["onsite", "SE3", 1],
    "On its own": ["central", "SE4", 3],
}


@pytest.mark.slow
def test_each_joins_the_place_at_its_position_or_becomes_a_site(listed, caplog):
    plan = h2supply.solve(**GIVEN, existing=listed, supply={"year": 2030})
    assert standing(plan) == RIGHT
    assert all(f"({name})" in caplog.text for name in ("Too late", "An idea", "Across the sound"))
    later = h2supply.solve(**GIVEN, existing=plan, supply={"year": 2031})
    assert later.plants.at["On its own", "existing_mw"] >= 3


def test_without_outlines_a_plant_abroad_is_known_by_its_country(listed):
    listed.write_text(LIST.replace("55.68,12.4", "57.45,10.9"))
    plan = h2supply.solve(**GIVEN, existing=listed, region={"zone_shapes": None})
    assert standing(plan) == RIGHT


def test_without_on_site_plants_one_at_a_station_is_a_site_too(listed):
    plan = h2supply.solve(**GIVEN | {"design": "centralised"}, existing=listed)
    assert standing(plan)["At a station"] == ["central", "SE3", 1]


@needs_shared
@pytest.mark.slow
def test_the_european_hydrogen_observatorys_list_works_as_it_is(caplog):
    path = SHARED / "data/europe/industry/eho_electrolysers_2025-12.csv"
    prices = GIVEN["prices"].assign(SE1=20.0)
    stations = pd.concat([STATIONS, pd.DataFrame({"lat": 65.6, "lon": 22, "zone": "SE1"}, ["c"])])
    given = GIVEN | {"prices": prices, "stations": stations.assign(demand_kg_per_day=3000)}
    plans = [h2supply.solve(**given, existing=path, supply={"year": year}) for year in (2025, 2030)]
    assert [plan.plants["existing_mw"].sum() for plan in plans] == pytest.approx([36.5, 777.5])
    assert "Leave out any plant that serves others" in caplog.text
