"""Files that cover more than the region, and places beyond it."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

import h2supply
from builders import hours
from h2supply.config.load import load_settings
from h2supply.demand.stage import build_demand
from h2supply.errors import InputError
from h2supply.inputs import europe
from h2supply.inputs.region import Atlas, merged
from h2supply.inputs.sites import candidate_sites
from h2supply.readers.geodata.traffic import read_traffic
from h2supply.report.mapping.web_map import web_map
from h2supply.report.pages.borrowed import from_sweden
from h2supply.siting.required import Rule

GERMANY = {"zones": "DE-LU", "country": "DE", "zone_shapes": "{bundled}/europe/zones.parquet"}
FAR = "".join(f"Dorf,AT,{47 + n / 100},14,{'many' if n else 5}\n" for n in range(30))
TOWNS = (
    "name,countrycode,latitude,longitude,population\n"
    "Kassel,DE,51.31,9.49,200000\nNeustadt,DE,51.0,9.1,9000\nHannover,DE,52.37,9.73,500000\n"
    "Neustadt,DE,52.5,9.46,45000\nSalzburg,AT,47.8,13.04,150000\nLuxembourg,LU,49.61,6.13,80000\n"
)


def germany(sites=None, demand=None, **files):
    region = GERMANY | {key: str(path) for key, path in files.items()}
    more = {"sites": sites or {}, "demand": demand or {}}
    return load_settings(
        overrides={"use": "other-region", "region": region, "scenarios": {"a": {}}} | more
    )


def lines(path, *courses, **columns):
    shapes = [LineString(course) for course in courses]
    gpd.GeoDataFrame(columns, geometry=shapes, crs=4326).to_file(path)
    return path


def test_faults_abroad_stop_nothing_and_namesakes_are_told_apart(tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS + FAR)
    towns = Atlas(germany(towns=tmp_path / "towns.csv")).towns
    assert list(towns.index) == ["Hannover", "Kassel", "Neustadt", "Neustadt near Kassel"]
    assert merged(towns, 30)["population"].tolist() == [545_000, 200_000, 9_000]


@pytest.mark.parametrize(
    ("more", "cause"),
    [("Swapped,DE,9.5,51.3,10\n", "swapped"), (f"{FAR}Ulm,DE,48.4,10,many\n", "many")],
)
def test_a_fault_in_the_region_is_still_named(tmp_path, more, cause):
    (tmp_path / "towns.csv").write_text(TOWNS.partition("Luxembourg")[0] + more)
    with pytest.raises(InputError, match=cause):
        _ = Atlas(germany(towns=tmp_path / "towns.csv")).towns


def test_buses_abroad_may_be_faulty(tmp_path):
    rows = "bus_id,x,y\n1,9.5,51.3\n2,-3.7,40.4\n2,-3.6,40.4\n3,6.13,49.7\n"
    (tmp_path / "buses.csv").write_text(rows)
    assert list(candidate_sites(germany({"file": str(tmp_path / "buses.csv")})).index) == ["bus-1"]


def test_corridors_end_at_the_border_and_keep_their_share_of_length(tmp_path):
    through, spain, dipping = [(12, 52.4), (18, 52.4)], [(-4, 40), (-3, 41)], [(5, 51), (6.05, 51)]
    path = lines(tmp_path / "core.gpkg", through, spain, dipping, length_km=[450, 150, 90])
    (kept,) = Rule(Atlas(germany(corridors=path))).corridors.itertuples()
    assert kept.geometry.bounds[2] == pytest.approx(14.6, abs=0.1)
    assert kept.length_km == pytest.approx(450 * 2.6 / 6, rel=0.03)


def test_of_tentec_s_layer_the_country_s_core_network_counts(tmp_path):
    courses = [[(9, 50), (9, 52)], [(9, 51), (11, 51)], [(13.02, 47.8), (16, 48.2)]]
    columns = {"COUNTRY_CODE": ["DE", "DE", "AT"], "CORE_NETWORK": ["1", "0", "1"]}
    path = lines(tmp_path / "tentec.geojson", *courses, **columns)
    assert list(Rule(Atlas(germany(corridors=path))).corridors.index) == [1]


def test_counts_share_out_the_trucks_demand(tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS + FAR)
    (tmp_path / "counts.csv").write_text("lat,lon,heavy_per_day\n51.3,9.5,100\n52.3,9.5,300\n")
    road = lines(tmp_path / "road.gpkg", *([(9.5, y), (9.5, y + 0.5)] for y in (51.3, 51.8)))
    fleet = {"count": 1, "km_per_year": 1, "kg_per_100km": 1, "siting": "highway"}
    demand = {
        "fleets": {"trucks": fleet},
        "kg_per_person_year": 0.365,
        "stations": {"siting": "optimal"},
    }
    files = {"towns": "towns.csv", "traffic": "counts.csv", "corridors": road}
    settings = germany(None, demand, people=1e6, **{k: tmp_path / v for k, v in files.items()})
    points = build_demand(settings, 1000).points.sort_values("lat")["demand_kg_per_day"]
    assert points.sum() == pytest.approx(1000)
    assert points.iloc[-1] / points.iloc[0] == pytest.approx(3)


def test_traffic_may_be_lines(tmp_path):
    path = lines(tmp_path / "flows.gpkg", [(9, 50), (9, 51)], [(9, 51), (9, 52)], aadt=[10, 30])
    found = read_traffic(path)
    assert found.groupby(found["lat"].round(6) // 1)["traffic"].median().tolist() == [10, 30, 30]
    with pytest.raises(InputError, match="none of trucks_per_day"):
        read_traffic(lines(tmp_path / "bare.gpkg", [(9, 50), (9, 51)]))


PLACES = pd.DataFrame(
    {"lat": [48.21, 45.46, 55.68, 55.6], "lon": [16.37, 9.19, 12.57, 13.0]},
    pd.Index(["Wien", "Milano", "København", "Malmö"], name="name"),
).assign(demand_kg_per_day=800)
ZONES = ["AT", "IT-NORD", "DK2", "SE4"]
PRICES = pd.DataFrame(dict.fromkeys(ZONES, 50.0), hours(1))


def test_a_zone_follows_from_the_position_and_sweden_s_fees_are_named(caplog):
    plan = h2supply.solve(stations=PLACES, prices=PRICES, design="decentralised", use="planning")
    assert plan.stations.loc[PLACES.index, "zone"].tolist() == ZONES
    assert "Grid fees in AT, DK2, IT-NORD are Sweden's tariffs. In Austria" in caplog.text
    assert "the grid's tariffs, in AT, DK2, IT-NORD" in from_sweden(plan)
    assert {"Milan", "Berlin"} <= {text.get_text() for text in plan.map().axes[0].texts}


def test_a_map_has_ground_and_towns_beyond_europe_too():
    stations = pd.DataFrame({"lat": [-33.9, -37.8], "lon": [151.2, 145], "zone": "NSW"}, ["a", "b"])
    prices = PRICES.set_axis(["NSW", *ZONES[1:]], axis=1)
    plan = h2supply.solve(
        stations=stations.assign(demand_kg_per_day=500), prices=prices, design="decentralised"
    )
    drawn = web_map([plan], None)
    assert drawn["ground"]
    assert drawn["towns"][0][0] == "Sydney"


@pytest.mark.parametrize("kind", ["onsite", "central"])
@pytest.mark.slow_beyond(1)
def test_a_zone_s_own_fee_is_paid_and_moves_the_plant(kind):
    sites = PLACES.iloc[2:, :2].rename(lambda name: f"Near {name}")
    asked = {"stations": PLACES[2:], "sites": sites, "prices": PRICES, "use": "planning", "gap": 0}
    asked["design"] = "centralised" if kind == "central" else "decentralised"
    for dear, cheap in (("DK2", "SE4"), ("SE4", "DK2")):
        fees = {"grid_eur_per_kw_year": 0, "grid_eur_per_mwh": 3, "zones_eur_per_mwh": {dear: 40}}
        plan = h2supply.solve(**asked, supply={kind: fees})
        mwh = plan.series("load").sum() * 365
        paid = plan.components_eur_per_kg["GFC"] * plan.summary["demand_kg_per_year"]
        assert paid == pytest.approx(3 * mwh[cheap] + 40 * mwh.get(dear, 0), rel=1e-5)
        assert set(plan.plants["zone"]) == ({cheap} if kind == "central" else {cheap, dear})


def test_sweden_s_demand_per_person_is_that_of_the_defaults():
    settings = load_settings()
    kg = sum(
        f.count * f.km_per_year * f.kg_per_100km / 100 for f in settings.demand.fleets.values()
    )
    people = np.sum(pd.read_csv(settings.region.population)["population"])
    assert round(kg / people, 2) == europe.HOME_KG_PER_PERSON
