"""Roads as the planning model drives them: attributes, gaps, water and ferries."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString, Point

import h2supply
from builders import SHARED, hours, needs_shared
from h2supply import geo
from h2supply.config.base import BUNDLED_DIR
from h2supply.config.load import load_settings
from h2supply.errors import InputError
from h2supply.readers.geodata.roads import read_roads
from h2supply.roads.segments import Segments
from h2supply.supply.data.road_links import RoadLinks

SWEDEN = BUNDLED_DIR / "sweden/roads.geojson"
TOWNS = pd.read_csv(BUNDLED_DIR / "sweden/towns.csv", index_col="name")[["lat", "lon"]]
ROUGH_KM = {
    ("Stockholm", "Gothenburg"): 470,
    ("Stockholm", "Malmö"): 610,
    ("Stockholm", "Umeå"): 635,
    ("Luleå", "Kiruna"): 340,
    ("Sundsvall", "Östersund"): 185,
    ("Gothenburg", "Karlstad"): 250,
}
KM_PER_DEGREE = np.radians(geo.EARTH_RADIUS_KM)
# Inland, along a meridian, so that a way's length can be read off its latitudes.
SOUTH, MIDDLE, NORTH = (15, 61), (15, 61.5), (15, 62)
# From the mainland to Gotland.
MAINLAND, PORT, VISBY, ISLAND = (16, 57.3), (16.45, 57.27), (18.3, 57.63), (18.6, 57.6)


def places(**lon_lat):
    return pd.DataFrame(lon_lat.values(), index=list(lon_lat), columns=["lon", "lat"])


def layer(folder, *lines, **attributes):
    roads = gpd.GeoDataFrame(attributes, geometry=[LineString(x) for x in lines], crs=geo.WGS84)
    roads.to_file(path := folder / "roads.geojson")
    return path


def table(path, sites, stations, roads=None, **transport):
    changes = {"roads": {"file": str(path)} | (roads or {}), "transport": transport}
    settings = load_settings(overrides={"use": "planning", "supply": changes})
    supply = settings.supply
    found = RoadLinks(sites, stations, supply.roads, supply.transport, settings.reading).distances()
    return found.astype({"site": str, "station": str}).set_index(["site", "station"])


def way(path, start=SOUTH, end=NORTH, **settings):
    found = table(path, places(a=start), places(b=end), **settings)
    return found.iloc[0] if len(found) else None


@pytest.mark.parametrize(
    "path",
    [
        SWEDEN,
        pytest.param(
            SHARED / "data/europe/ne_10m_roads_europe_lines.parquet",
            marks=[needs_shared, pytest.mark.slow],
        ),
    ],
)
def test_six_routes_have_about_their_length(path):
    starts, ends = (TOWNS.loc[list(set(names))] for names in zip(*ROUGH_KM, strict=True))
    km = table(path, starts, ends)["distance_km"]
    assert {pair: km[pair] for pair in ROUGH_KM} == pytest.approx(ROUGH_KM, rel=0.07)


@pytest.mark.slow
def test_gotland_is_served_from_gotland(caplog):
    sites = TOWNS.loc[["Slite", "Nynäshamn", "Oskarshamn"]]
    found = table(SWEDEN, sites, TOWNS.loc[["Visby", "Borgholm"]])
    assert set(found.index) == {
        ("Slite", "Visby"),
        ("Nynäshamn", "Borgholm"),
        ("Oskarshamn", "Borgholm"),
    }
    assert (
        found.at[("Oskarshamn", "Borgholm"), "distance_km"] > 100
    )  # by the bridge, not the strait
    table(SWEDEN, sites[1:], TOWNS.loc[["Visby", "Borgholm"]])
    assert "no way leads from a site to Visby" in caplog.text


@pytest.mark.parametrize(("column", "unit"), [("length_km", 1), ("Length", 1000), ("true", 1)])
def test_a_stated_length_counts_in_km_or_metres(tmp_path, column, unit):
    path = layer(tmp_path, [SOUTH, NORTH], **{column: [150.0 * unit]})
    named = {"length": "true"} if column == "true" else {}
    assert way(path, end=MIDDLE, roads=named)["distance_km"] == pytest.approx(75, abs=0.01)


def test_a_length_in_degrees_is_not_taken_for_km(tmp_path, caplog):
    path = layer(tmp_path, [SOUTH, NORTH], length=[1.0])
    assert way(path)["distance_km"] == pytest.approx(KM_PER_DEGREE)
    assert "so they are measured" in caplog.text
    with pytest.raises(InputError, match="'length' is not the length"):
        way(path, roads={"length": "length"})


def test_a_faster_road_is_worth_a_detour_and_gives_the_hours(tmp_path):
    lines = [SOUTH, NORTH], [SOUTH, (15.3, 61.5), NORTH]
    path = layer(tmp_path, *lines, length_km=[112, 120], maxspeed=["30", "50 mph"])
    assert list(way(path)) == pytest.approx([120, 120 / 80.4672, 0], abs=1e-3)
    assert way(path, wage_eur_per_h=0)["distance_km"] == pytest.approx(112, abs=1e-3)


@pytest.mark.parametrize(
    "written",
    [
        ["12,500", "800.5"],
        ["12.500", "800,5"],
        ["12\u00a0500 a day", "800,5"],
        ["12'500", "8.005e2"],
    ],
)
def test_numbers_in_text_are_read_as_in_a_table(tmp_path, written):
    path = layer(tmp_path, [SOUTH, MIDDLE], [MIDDLE, NORTH], traffic=written)
    assert list(read_roads(path)["traffic"]) == [12_500, 800.5]


def test_a_mark_that_may_set_off_thousands_is_not_guessed(tmp_path):
    path = layer(tmp_path, [SOUTH, MIDDLE], [MIDDLE, NORTH], traffic=["800", "12,500"])
    with pytest.raises(InputError, match=r"feature 2, column 'traffic': the mark in '12,500' may"):
        read_roads(path)


@pytest.mark.parametrize(("gap_km", "is_closed"), [(0.8, True), (1.2, False)])
def test_a_small_gap_is_closed_and_a_large_one_is_not(tmp_path, gap_km, is_closed):
    path = layer(tmp_path, [SOUTH, MIDDLE], [(15, 61.5 + gap_km / KM_PER_DEGREE), NORTH])
    found = way(path)
    assert found["distance_km"] == pytest.approx(KM_PER_DEGREE) if is_closed else found is None


def test_a_scrap_of_road_joins_over_land_but_not_over_water(tmp_path):
    scrap = [(15, 62.05), (15, 62.055)]
    found = way(layer(tmp_path, [SOUTH, NORTH], scrap), end=scrap[1])
    assert found["distance_km"] == pytest.approx((1.005 + 0.05 * 1.3) * KM_PER_DEGREE)
    coast, skerry = [(14.2, 56.6), (14.2, 55.4)], [(14.2, 55.28), (14.2, 55.275)]
    assert way(layer(tmp_path, coast, skerry), coast[0], skerry[1]) is None


def test_a_gap_that_a_ferry_crosses_is_water(tmp_path):
    shore = (15, 61.505)
    path = layer(tmp_path, [SOUTH, MIDDLE], [MIDDLE, shore], [shore, NORTH], ferry=[0, 1, 0])
    assert way(path) is None
    assert way(path, ferry_eur_per_km=5)["ferry_km"] == pytest.approx(0.005 * KM_PER_DEGREE)


@pytest.fixture
def to_gotland(tmp_path):
    lines = [MAINLAND, (16.2, 57.2), PORT], [PORT, VISBY], [VISBY, ISLAND]
    kinds, km = ["Road", "Ferry Route", "Road"], [40, 120, 20]
    return {
        "roads": layer(tmp_path, *lines, type=kinds, length_km=km),
        "sites": places(works=MAINLAND).assign(zone="SE3"),
        "stations": places(isle=ISLAND, port=PORT).assign(zone="SE3", demand_kg_per_day=995),
        "prices": pd.DataFrame({"SE3": 40.0}, hours(1)),
        "use": "planning",
        "carrier": "gas",
    }


def test_without_a_fare_an_island_makes_its_own_or_is_named(to_gotland):
    assert h2supply.solve(**to_gotland, design="mixed").modes["isle"] == "onsite"
    with pytest.raises(InputError, match=r"leads from a site to isle\..*ferry_eur_per_km"):
        h2supply.solve(**to_gotland, design="centralised")


def test_a_ferry_costs_its_fare_and_its_hours_and_carries_no_pipeline(to_gotland):
    free_pipes = {"pipeline": {"investment_eur_per_km": 0}, "transport": {"ferry_eur_per_km": 3}}
    plan = h2supply.solve(**to_gotland, design="centralised", supply=free_pipes)
    assert plan.modes.to_dict() == {"isle": "gas", "port": "pipeline"}
    trip_eur = 2 * (60 * 0.08 * 9 + 120 * 3) + 35 * (2 * (60 / 60 + 120 / 25) + 1.5)
    assert plan.components_eur_per_kg["TOC"] == pytest.approx(trip_eur / (2 * 995), rel=1e-5)
    links = json.loads((plan.folder / "network.geojson").read_text())["features"][-2:]
    course = LineString(links[0]["geometry"]["coordinates"])
    assert (
        course.hausdorff_distance(LineString([MAINLAND, (16.2, 57.2), PORT, VISBY, ISLAND])) < 0.002
    )


def test_bad_layers_are_refused(tmp_path):
    gpd.GeoDataFrame(geometry=[Point(SOUTH)], crs=geo.WGS84).to_file(tmp_path / "points.geojson")
    gpd.GeoDataFrame(geometry=[LineString([SOUTH, NORTH])]).to_parquet(tmp_path / "bare.parquet")
    for path, roads, message in (
        (tmp_path / "points.geojson", {}, "holds no lines, only Points"),
        (tmp_path / "bare.parquet", {}, "declares no coordinate system"),
        (layer(tmp_path, [(2, 41), (3, 42)], speed=[80]), {}, "is far from the places"),
        (tmp_path / "roads.geojson", {"speed": "sped"}, "no attribute 'sped'.*'speed'"),
    ):
        with pytest.raises(InputError, match=message):
            way(path, roads=roads)


ROUND = [SOUTH, (16, 61.5), NORTH]


@pytest.mark.parametrize(
    ("tags", "is_taken"),
    [
        ({"highway": "residential"}, True),
        ({"highway": "primary", "railway": "tram", "access": "no", "hgv": "yes"}, True),
        ({"highway": "footway"}, False),
        ({"fclass": "cycleway"}, False),
        ({"highway": "proposed"}, False),
        ({"status": "closed"}, False),
        ({"highway": "primary", "other_tags": '"lanes"=>"2","hgv"=>"no"'}, False),
        ({"Farjeled": -1}, False),
        ({"ferry": "no", "route": "ferry"}, False),
        ({"ferry": "trunk"}, False),
    ],
)
def test_trucks_keep_to_roads_that_are_open_to_them(tmp_path, tags, is_taken):
    columns = {name: ["primary" if name == "highway" else None, tag] for name, tag in tags.items()}
    km = way(layer(tmp_path, ROUND, [SOUTH, NORTH], **columns))["distance_km"]
    assert (km < 1.01 * KM_PER_DEGREE) == is_taken


@pytest.mark.parametrize(("tag", "joins"), [("no", True), ("viaduct", False)])
def test_a_short_bridge_does_not_join_the_road_beneath(tmp_path, tag, joins):
    west, east = (14.9996, 61.5), (15.0004, 61.5)  # 21 m to either side
    lines = [SOUTH, NORTH], [(14, 61.5), west], [west, east], [east, (16, 61.5), NORTH]
    km = way(layer(tmp_path, *lines, bridge=[None, None, tag, None]), end=(14, 61.5))["distance_km"]
    assert (km < 110) == joins


def test_one_bad_value_or_stray_point_spoils_no_layer(tmp_path, caplog):
    lines = [SOUTH, MIDDLE], [MIDDLE, NORTH], [NORTH, (0, 0)], [NORTH, (15, 6_200_000)]
    path = layer(tmp_path, *lines, speed=[-1, 9999, 80, 80], oneway=["yes", "no", "no", "no"])
    found = way(path)
    assert found["distance_km"] == pytest.approx(KM_PER_DEGREE, rel=1e-3)
    assert found["driving_h"] > 1
    said = ("off the globe", "1 with a point at 0, 0", "negative", "no speed", "one-way")
    assert all(part in caplog.text for part in said)


def test_the_work_per_loose_end_does_not_grow_with_a_layers_density(tmp_path, monkeypatch):
    def segments_tried(count):
        starts = np.random.default_rng(0).uniform(0, 0.01, (count, 2)) + SOUTH
        tried.clear()
        way(layer(tmp_path, [SOUTH, NORTH], *np.stack([starts, starts + 2e-5], axis=1)))
        return sum(tried) / count

    tried, plain = [], Segments.feet
    monkeypatch.setattr(
        Segments, "feet", lambda *given: tried.append(len(given[1])) or plain(*given)
    )
    assert segments_tried(1600) < 2 * segments_tried(200)
