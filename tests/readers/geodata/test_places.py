import geopandas as gpd
import pytest
from shapely import LineString, Point, box

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.geodata import grid, places, shapes
from h2supply.readers.tables.headings import Column
from h2supply.readers.words.zones import zone_name

BUSES = [
    "bus_id,station_id,voltage,dc,symbol,under_construction,tags,x,y",
    "1,1,380,f,joint,,,15,61",
    """2,2,220,f,Substation,t,'"TSO"=>"", "country"=>"SE"',18.4,57""",
    """3,3,380,f,Substation,f,'"TSO"=>"", "country"=>"PL"',17,54""",
]


def layer(geometry, **attributes):
    return gpd.GeoDataFrame(attributes, geometry=geometry, crs="EPSG:4326")


@pytest.mark.parametrize("text", ["SE_3", "se3", "BZN|SE3", "SE-SE3", " SE 3 ", "SE03"])
def test_zone_spellings(text):
    assert zone_name(text) == "SE3"


@pytest.mark.parametrize("text", ["North", "DE-LU", "NO", "Zone 1"])
def test_other_zone_names_stay(text):
    assert zone_name(text) == text


def test_stations_get_their_zones(write, zones):
    lines = ["Name;Latitude;lng;Zone;Demand (kg/day)", "a;61,123;15,123;north;0"]
    lines += ["b;57,123;18,123;;1 200", "c;57,123;15,123;se_3;5", "d;40,123;-3,123;Madrid;5"]
    stations = places.read_stations(write(lines), zones)
    assert list(stations["zone"]) == ["North", "SE3", "SE3", "Madrid"]
    assert stations.loc["b"].tolist() == [57.123, 18.123, "SE3", 1200]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,15,61,,1", "lat and lon are swapped"),
        ("b,15,61,SE3,1", "lat and lon are swapped"),
        ("b,120,35,Far,1", "swapped"),
        ("b,57,20,,1", r"12\d km outside.*reading.area_margin_km"),
        ("b,40,-3,SE3,1", "outside.*reading.bounds_margin_km"),
        ("b,57,15,SE3,-1", "column 'demand_kg_per_day': '-1' is negative"),
        ("a,57,15,SE3,1", "duplicate of row 2"),
    ],
)
def test_bad_stations(write, zones, row, message):
    path = write(["name,lat,lon,zone,demand_kg_per_day", "a,61,15,North,1", row])
    with pytest.raises(InputError, match=f"input.csv, row 3.*{message}"):
        places.read_stations(path, zones)


def test_without_shapes_each_row_needs_a_zone(write):
    with pytest.raises(InputError, match=r"row 2.*no zone shapes"):
        places.read_sites(write("name,lat,lon\na,61,15"), None)


def test_projected_tables_need_their_crs(write):
    path = write("name,x,y\na,500000,6651411.19")
    with pytest.raises(InputError, match=r"reading\.crs"):
        places.read_places(path)
    place = places.read_places(path, reading=Reading(crs="EPSG:3006")).loc["a"]
    assert place.tolist() == pytest.approx([60, 15])


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp", "parquet"])
def test_points_in_any_declared_crs(tmp_path, zones, suffix):
    points = layer([Point(15, 61), Point(16, 57)], name=["Åre", "007"], tonnes=[1.234, 2])
    path = tmp_path / f"points.{suffix}"
    projected = points.to_crs("EPSG:3006")
    (projected.to_parquet if suffix == "parquet" else projected.to_file)(path)
    found = places.read_places(path, [Column("tonnes", "number")], zones)
    assert list(found.index) == ["Åre", "007"]
    assert found.loc["Åre"].tolist() == pytest.approx([61, 15, 1.234])


def test_layers_that_cannot_be_used(tmp_path, write):
    layer([Point(15, 61)], name=["a"]).to_file(tmp_path / "a.shp")
    with pytest.raises(InputError, match="feature 1: is a Point, where a LineString"):
        shapes.read_lines(tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    with pytest.raises(InputError, match=r"a\.shp: declares no coordinate system"):
        shapes.read_layer(tmp_path / "a.shp")
    with pytest.raises(InputError, match="not in the file's coordinate system"):
        shapes.read_layer(write('{"type": "Point", "coordinates": [5e5, 6e6]}', "a.geojson"))
    with pytest.raises(InputError, match="cannot be read as GeoJSON"):
        shapes.read_layer(write('{"type": ', "a.geojson"))


def test_zones_are_respelt_joined_and_filtered(tmp_path):
    boxes = [box(n, 0, n + 1, 1) for n in (0, 2, 4, 6)]
    layer(boxes, zoneName=["SE-SE1", "SE_1", "north", "FR"]).to_file(path := tmp_path / "z.geojson")
    assert list(shapes.read_zones(path).index) == ["SE1", "north", "FR"]
    chosen = shapes.read_zones([path], only=["North", "SE1"])
    assert [shape.area for shape in chosen.geometry] == [1, 2]
    assert list(chosen.index) == ["North", "SE1"]
    with pytest.raises(InputError, match="no shape for the zone 'SE2'"):
        shapes.read_zones(path, only=["SE2"])


def test_shapes_keep_code_and_population(tmp_path):
    areas = layer([box(0, 0, 1, 1)], kommun=["Åre"], kommun_kod=["0114"], population=[5], x=[1])
    areas.to_file(path := tmp_path / "areas.gpkg")
    found = shapes.read_shapes(path).drop(columns="geometry")
    assert found.to_dict("index") == {"Åre": {"code": "0114", "population": 5}}


def test_buses_as_sites(write, zones):
    assert list(places.read_sites(write(BUSES), zones).index) == ["bus-1"]
    sites = places.read_sites(write(BUSES), zones, country="SE")
    assert sites["zone"].to_dict() == {"bus-1": "North", "bus-2": "SE3"}


def test_sites_may_state_a_limit_and_a_connection_cost(write, zones):
    assert list(places.read_sites(write("name,lat,lon\na,61,15"), zones)) == ["lat", "lon", "zone"]
    lines = ["name,lat,lon,max_MW ,Connection (€/year)", "a,61,15,20,", "b,57,15,,5000"]
    sites = places.read_sites(write(lines), zones).fillna(-1)
    assert sites["max_mw"].tolist() == [20, -1]
    assert sites["connection_eur_per_year"].tolist() == [-1, 5000]
    buses = places.read_sites(write([BUSES[0] + ",maxmw", BUSES[1] + ",7"]), zones)
    assert buses.loc["bus-1"].to_dict() == {"lat": 61, "lon": 15, "zone": "North", "max_mw": 7}


@pytest.mark.parametrize(
    ("heading", "value", "message"),
    [("max_mw (kW)", 5, "'kW' is not the unit"), ("max_mw", -5, "is negative")],
)
def test_bad_site_limits(write, zones, heading, value, message):
    with pytest.raises(InputError, match=message):
        places.read_sites(write(f"name,lat,lon,{heading}\na,61,15,{value}"), zones)


@pytest.mark.parametrize("heading", ["connection_eur", "connection", "max_kw", "Grid max", "mx_mw"])
def test_a_heading_that_is_nearly_a_site_term_draws_a_warning(write, zones, caplog, heading):
    sites = places.read_sites(write(f"name,lat,lon,{heading},owner\na,61,15,5,x"), zones)
    assert list(sites) == ["lat", "lon", "zone"]
    assert f"'{heading}' is not used" in caplog.text
    assert "owner" not in caplog.text


def test_grid(write):
    bus = grid.read_buses(write(BUSES)).loc["bus-2"]
    assert bus[["voltage_kv", "under_construction", "country"]].tolist() == [220, True, "SE"]
    header = "line_id,bus0,bus1,voltage,circuits,length,underground,under_construction,geometry"
    path = write([header, "7,1,2,380,2,10.5,False,False,'LINESTRING(15 61,18.4 57)'"])
    course = LineString([(15, 61), (18.4, 57)])
    assert grid.read_grid_lines(path).loc["7"].tolist() == ["bus-1", "bus-2", 380, 2, False, course]


def test_candidates(write, zones, caplog):
    chain = ["meta: {name: Chain}", "locations:"]
    chain += ["- {location: NO, latitude: 61, longitude: 15}"]
    chain += ["- {location: Abroad, latitude: 60, longitude: 5}", "- {location: Nowhere}"]
    paths = [write(chain, "chain.yaml"), write("name,lat,lon\nSame,61,15\nNO,57,15\n,58,15")]
    found = places.read_candidates(paths, zones)
    assert found["lat"].to_dict() == {"NO": 61, "NO (2)": 57, "input": 58}
    assert "1 outside the study area and 1 duplicates" in caplog.text
    with pytest.raises(InputError, match="swapped"):
        places.read_candidates(write("lat,lon\n15,61"), zones)
