"""Tables, places and configurations as spreadsheets, maps and editors leave them."""

import geopandas as gpd
import pytest
from shapely import Point, box

from h2supply.config.merge import as_utf8, read_yaml
from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.geodata import places, plants
from h2supply.readers.timeseries.series import read_profile

HEAD, ROWS = "name,lat,lon,zone,demand", ["a,61,15,A,100", "b,57,16,A,300"]
SWEREF = Reading(crs="EPSG:3006")


def demand(path):
    return places.read_stations(path)["demand_kg_per_day"].to_dict()


@pytest.mark.parametrize(
    "units", [",°N,°E,,kg/day", "-,[deg],[deg],-,[kg/d]", "text,°,°,,", ",-,-,,-"]
)
def test_a_row_of_units(write, units):
    assert demand(write([HEAD, units, *ROWS])) == {"a": 100, "b": 300}


@pytest.mark.parametrize(
    "lines",
    [
        [HEAD, ",deg,deg,,t/day", *ROWS],
        ["Stations, demand in t/day", HEAD, *ROWS],
        [HEAD + ",unit", *(row + ",t/day" for row in ROWS)],
    ],
)
def test_another_unit_is_refused_wherever_it_stands(write, lines):
    with pytest.raises(InputError, match="'t/day'"):
        demand(write(lines))


@pytest.mark.parametrize(
    "total", ["Total,,,,400", "Summa:,118,31,,400", ",,,Sum,399", "Total,59,15.5,A,400"]
)
def test_a_closing_total_is_left_out(write, caplog, total):
    assert demand(write([HEAD, *ROWS, total])) == {"a": 100, "b": 300}
    assert "row 4: left out" in caplog.text


def test_a_station_may_be_called_total(write):
    assert demand(write([HEAD, *ROWS, "Total,58,14,A,400"]))["Total"] == 400


def test_a_zone_is_spelt_as_its_code_if_any_row_does_so(write):
    sites = places.read_sites(write("name,lat,lon,zone\na,52,10,de-lu\nb,53,10,DE-LU"))
    assert sites["zone"].tolist() == ["DE-LU", "DE-LU"]


def test_habits_in_a_profile(write):
    path = write(["date,factor", "YYYY-MM-DD,-", "2024-01-01,1", "2024-01-02,3", "Average,2"])
    assert read_profile(path).tolist() == [1, 3]


def test_a_total_in_the_turbine_register(write):
    rows = ["a,Uppfört,6651411,500000,2", "b,Uppfört,6651411,500100,3", "Total,,13302822,1000100,5"]
    path = write(["Verk-ID,Status,N-Koordinat,E-Koordinat,Maxeffekt (MW)", *rows])
    assert plants.read_turbines(path)["name"].tolist() == ["a", "b"]


@pytest.mark.parametrize(
    ("lat", "lon", "expected"),
    [
        ("59°24'36\"N", "16°31'12\"E", (59.41, 16.52)),
        ("59° 24′ 36″ S", "16° 31′ 12″ W", (-59.41, -16.52)),  # noqa: RUF001
        ("N 59° 24,6'", "E 016° 31,2'", (59.41, 16.52)),
        ("59.41N", "16.52 W", (59.41, -16.52)),
        ("59 24 36", "-0:31:12", (59.41, -0.52)),
        ("59,41°", "16,52°", (59.41, 16.52)),
    ],
)
def test_spellings_of_degrees(write, lat, lon, expected):
    assert places.read_places(write(f"name;lat;lon\na;{lat};{lon}")).loc["a"].tolist() == (
        pytest.approx(expected)
    )


@pytest.mark.parametrize(
    ("row", "message"), [("16°31'E;59°24'N", "swapped"), ("59°74'N;16°E", "not an angle")]
)
def test_bad_degrees(write, row, message):
    with pytest.raises(InputError, match=message):
        places.read_places(write(f"name;lat;lon\na;{row}"))


def test_north_and_east(write):
    place = places.read_places(write("namn;N;E\na;6 651 411,19;500 000"), reading=SWEREF)
    assert place.loc["a"].tolist() == pytest.approx([60, 15])
    assert places.read_places(write("name,N,E\na,60,15")).loc["a"].tolist() == [60, 15]


def test_points_outside_the_area_of_use(write, tmp_path):
    with pytest.raises(InputError, match=r"row 2.*outside the area of use.*by more than"):
        places.read_places(write("name,x,y\na,15,60"), reading=SWEREF)
    layer = gpd.GeoDataFrame({"name": ["a"]}, geometry=[Point(6651411, 500000)], crs="EPSG:3006")
    layer.to_file(path := tmp_path / "a.gpkg")
    with pytest.raises(InputError, match=r"feature 1.*SWEREF99 TM: the two are swapped"):
        places.read_places(path)


def test_nameless_places_keep_their_names_in_any_order(tmp_path, caplog):
    layer = gpd.GeoDataFrame(geometry=[Point(15, 61), box(-2, 56, -1, 57)], crs="EPSG:4326")
    for order in (1, -1):
        layer[::order].to_file(path := tmp_path / f"{order}.geojson")
        found = places.read_places(path)["lat"].to_dict()
        assert found == {"61.0000N 15.0000E": 61, "56.5000N 1.5000W": 56.5}
    assert "feature 1: has no name" in caplog.text


def test_kml_with_folders_and_data(write):
    def folder(name, lat, kg):
        data = f'<ExtendedData><Data name="demand"><value>{kg}</value></Data></ExtendedData>'
        point = f"<Point><coordinates>15,{lat},0</coordinates></Point>"
        mark = f"<Placemark><name>{name}</name>{data}{point}</Placemark>"
        return f"<Folder><name>In {name}</name>{mark}</Folder>"

    folders = folder("Åre", 61, 5) + folder("Ed", 57, 7)
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    zones = gpd.GeoDataFrame(geometry=[box(12, 56, 18, 64)], index=["A"], crs="EPSG:4326")
    stations = places.read_stations(write(kml, "map.kml"), zones)
    assert stations["demand_kg_per_day"].to_dict() == {"Åre": 5, "Ed": 7}


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_encodings_of_a_configuration(write, encoding):
    text = "# 5\xa0€, for\xa0all\r\nrun: Malmö\xa0hamn\r\n"
    assert read_yaml(write(text, "a.yaml", encoding)) == {"run": "Malmö\xa0hamn"}
    path = write(text, "a.yaml", encoding)
    assert "Malmö" in as_utf8(path, path.parent).read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("\tgap: 0.1", "a tab"),
        ("  \tgap: 0.1", "a tab"),
        ("\xa0\xa0gap: 0.1", "a non-breaking space"),
        ("  gap:\xa00.1", "a non-breaking space"),
        ("  gap: 0.1\xa0# loose", "a non-breaking space"),
        ("  time_limit_s: 1\xa0000", "a non-breaking space"),
    ],
)
def test_invisible_faults_in_a_configuration_are_named(write, line, cause):
    with pytest.raises(InputError, match=f"line 2: {cause}"):
        read_yaml(write(["solver:", line], "a.yaml"))
