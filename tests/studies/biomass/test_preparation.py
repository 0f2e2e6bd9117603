import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

from h2supply.errors import InputError
from h2supply.studies.biomass.config.geography import DemandLevel, Pipelines, Sites
from h2supply.studies.biomass.preparation.cities import demand_clusters
from h2supply.studies.biomass.preparation.fields import cluster_fields
from h2supply.studies.biomass.preparation.inputs import read_inputs
from h2supply.studies.biomass.preparation.pipelines import candidate_pipelines
from h2supply.studies.biomass.preparation.prepare import prepare
from h2supply.studies.biomass.preparation.region import Region
from h2supply.studies.biomass.preparation.sites import select_sites, torque_km

KM = 1 / 111.195  # in degrees of latitude
KG_PER_PERSON_DAY = 0.7 * 12_000 / 55 / 365
FIELDS = "name,lat,lon,straw_tonnes_per_year\nEast,55.7,13.6,90000\nWest,55.9,13.0,60000\n"
TOWNS = "name,lat,lon,population\nMalmö,55.6,13.0,350000\nYstad,55.43,13.82,30000\n"


def along_a_meridian(km, **columns):
    table = pd.DataFrame({"lat": np.array(list(km.values())) * KM, "lon": 10.0} | columns, list(km))
    return table.astype(float)


@pytest.fixture
def own(configured, tmp_path):
    """The geography of a user's two files, with neither roads nor outline unless told."""

    def geography(fields=FIELDS, towns=TOWNS, **changes):
        for name, text in (("fields", fields), ("cities", towns)):
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        paths = {f"{name}.file": str(tmp_path / f"{name}.csv") for name in ("fields", "cities")}
        changes = paths | {"area": None, "roads.file": None} | changes
        return configured({f"geography.{key}": value for key, value in changes.items()}).geography

    return geography


def test_clusters_pass_both_filters_and_take_in_their_buffer(configured):
    places = along_a_meridian(
        {"Big": 0, "Twin": 10, "Suburb": -4, "Sprawl": 60, "Hamlet": 120, "Far": 180},
        population=[100_000, 50_000, 1_000, 80_000, 5_000, 40_000],
        area_km2=np.pi * np.array([9, 9, 9, 400, 0.25, 4]),
        demand_kg_per_day=np.nan,
        price_usd_per_kg=[6, 3, np.nan, np.nan, np.nan, np.nan],
    )
    level = DemandLevel(
        station_kg_per_day=2000,
        min_kg_per_day_per_km2=50,
        min_cluster_kg_per_day=500,
        stand_in_kg_per_day=1,
    )
    settings = configured({"geography.cities.file": "own.csv"}).geography.cities
    cities = demand_clusters(places, settings, 10, level)

    assert list(cities.index) == ["Big area", "Far"]
    demand = np.array([151_000, 40_000]) * KG_PER_PERSON_DAY / 10
    assert cities["demand_kg_per_day"].to_numpy() == pytest.approx(demand, rel=1e-4)
    assert cities["station_kg_per_day"].to_numpy() == pytest.approx([2000, demand[1]], rel=1e-4)
    assert cities.at["Far", "radius_km"] == pytest.approx(2 + 2.5, rel=0.01)
    assert cities.at["Big area", "lat"] / KM == pytest.approx((500 - 4) / 151)
    assert cities["price_usd_per_kg"].tolist() == pytest.approx([5, np.nan], nan_ok=True)

    narrow = settings.model_copy(update={"buffer_km": 3})
    assert "Twin" in demand_clusters(places, narrow, 10, level).index
    as_given = settings.model_copy(update={"merge": False})
    assert len(demand_clusters(places, as_given, 10, level)) == 6


def test_kmeans_finds_separate_groups_and_keeps_their_straw(defaults):
    fields = along_a_meridian(
        {"a": 0, "b": 4, "c": 100, "d": 106},
        straw_tonnes_per_year=[3, 1, 5, 5],
        area_km2=[np.nan, np.nan, np.pi, np.pi],
    )
    towns = along_a_meridian({"South": -5, "North": 90})
    two = defaults.geography.fields.model_copy(update={"clusters": 2})
    clusters = cluster_fields(fields, two, towns)

    assert clusters["straw_tonnes_per_year"].to_dict() == {
        "Fields near North": 10,
        "Fields near South": 4,
    }
    assert (clusters["lat"] / KM).tolist() == pytest.approx([103, 1])
    assert clusters["radius_km"].tolist() == pytest.approx([19**0.5, 6**0.5], rel=1e-4)


def test_torque_is_the_mean_distance_to_the_nearest_share():
    points = along_a_meridian({"a": 0, "b": 10, "c": 100})
    amounts = pd.Series({"c": 4.0, "a": 1.0, "b": 5.0})
    assert torque_km(points, points, amounts).tolist() == pytest.approx([45, 37, 55], rel=1e-4)
    assert torque_km(points, points, amounts, 0.5).tolist() == pytest.approx([8, 0, 18], rel=1e-4)


def test_sites_lie_at_the_straw_and_at_the_market_and_apart(caplog):
    fields = along_a_meridian({"f0": 0, "f1": 10, "f2": 40}, straw_tonnes_per_year=[2, 2, 1])
    cities = along_a_meridian({"c0": 100, "c1": 150}, demand_kg_per_day=[1, 9])
    searches = [{"straw_weight": weight} for weight in (1, 0, 1, 1, 1)]
    sites = select_sites(fields, cities, cities, Sites(searches=searches, spacing_km=20))
    assert list(sites.index) == ["f1", "c1", "f2", "c0"]
    assert "searches: only 4 of 5 found a site" in caplog.text


@pytest.mark.parametrize(("ratio", "shortcuts"), [(None, []), (3, []), (2, ["ad"])])
def test_pipelines_are_the_spanning_tree_and_its_needed_shortcuts(ratio, shortcuts):
    corners = np.array([0, 10j, 10 + 10j, 11, 11])  # the last two cities share a spot
    km = pd.DataFrame(np.abs(np.subtract.outer(corners, corners)), list("abcde"), list("abcde"))
    sites = pd.DataFrame([[9, 1, 5, 20, 20]], ["S"], list("abcde"))
    links = candidate_pipelines(sites, km, Pipelines(links_per_site=2, shortcut_ratio=ratio))
    names = (links["start"] + links["end"]).replace({"ce": "cd"})
    assert sorted(names) == sorted(["Sb", "Sc", "ab", "bc", "cd", "de", *shortcuts])


def test_the_stand_in_has_the_size_and_totals_of_the_thesis(defaults, tmp_path):
    geography = defaults.geography
    prepare(read_inputs(geography), geography, 10, defaults.demand_levels[10]).write(tmp_path)
    region = Region.read(tmp_path)

    assert region.field_km.shape == (5, 50)
    assert region.fields["straw_tonnes_per_year"].sum() * 0.85 == pytest.approx(1.8e6, rel=1e-4)
    assert region.cities["demand_kg_per_day"].sum() == pytest.approx(412_407)
    assert (region.pipelines["kind"] == "city").sum() >= len(region.cities) - 1


def test_own_files_are_not_scaled_and_distances_follow_their_roads(own, defaults, tmp_path):
    (tmp_path / "sites.csv").write_text("name,lat,lon\nMill,55.9,13.6\n")
    bend = LineString([(13.6, 55.9), (13.0, 55.9), (13.0, 55.6)])
    gpd.GeoDataFrame(geometry=[bend], crs=4326).to_file(tmp_path / "roads.geojson")

    def prepared(**changes):
        geography = own(**{"sites.file": str(tmp_path / "sites.csv")}, **changes)
        return prepare(read_inputs(geography), geography, 50, defaults.demand_levels[50])

    straight, by_road = prepared(), prepared(**{"roads.file": str(tmp_path / "roads.geojson")})
    total = straight.cities["demand_kg_per_day"].sum()
    assert total == pytest.approx(380_000 * KG_PER_PERSON_DAY / 2, rel=1e-4)
    assert straight.city_km.at["Mill", "Malmö"] == pytest.approx(1.3 * 50.2, abs=0.2)
    assert by_road.city_km.at["Mill", "Malmö"] == pytest.approx(37.4 + 33.4, abs=0.2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fields": FIELDS.replace("90000", "-1")}, r"fields.csv.*-1.* is negative"),
        ({"fields": FIELDS.replace("straw_tonnes_per_year", "acres")}, "no column 'straw_tonnes"),
        ({"fields": FIELDS.replace("90000", "0").replace("60000", "0")}, "no field has any straw"),
        ({"towns": TOWNS.replace("30000", "")}, "'Ystad' needs a population or a demand"),
        ({"towns": TOWNS.replace("350000", "0").replace("30000", "0")}, "no place has any"),
        ({"towns": TOWNS.replace("0000", "0")}, r"no cluster passes.*biomass.demand_levels.10"),
        ({"area": "{bundled}/biomass/land.geojson"}, "outside.*set biomass.geography.area"),
        ({"roads.file": "{bundled}/biomass/roads.geojson"}, "km from the bundled roads"),
        ({"fields": FIELDS.replace("lat,lon", "lon,lat")}, "km from the nearest place.*swapped"),
    ],
)
def test_bad_files_are_refused_with_their_cause(own, defaults, changes, message):
    geography = own(**changes)
    with pytest.raises(InputError, match=message):
        prepare(read_inputs(geography), geography, 10, defaults.demand_levels[10])
