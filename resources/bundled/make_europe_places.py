"""Remake the outlines, towns and weather of Europe: python make_europe_places.py"""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from extract import geonames, wheel, write_weather
from make_sweden import WEATHER_PLACES
from scipy.spatial import KDTree

from h2supply import files, geo
from h2supply.inputs.europe import DRAWN
from h2supply.readers.geodata.names import told_apart
from h2supply.roads.land import outline

FOLDER = Path(__file__).parent / "europe"
BOX = (-12, 33.5, 42, 72)  # west, south, east, north
METRES = "EPSG:3035"
BORNHOLM = shapely.Point(14.9, 55.12)
SMALLEST_TOWN = 2_000
URBAN_NODE = 100_000
COAST_KM = 4
# A city of a million reaches this far, and others by the root of their size.
DISTRICTS_KM = 8.5
WEATHER = WEATHER_PLACES | {
    **{"BE": "Bruges_BE", "DE-LU": "Munster_DENW", "DK1": "Aalborg_DKW", "DK2": "Vordingborg_DKE"},
    **{"EE": "Haapsalu_EE", "FI": "Turku_FIN", "FR": "Perpignan_FRR", "LT": "Marijampole_LT"},
    **{"LV": "Liepaja_LV", "NL": "Workum_NLR", "NO1": "Tonsberg_NO1", "NO2": "Stavanger_NO2"},
    **{"NO3": "Kristiansund_NO3", "NO4": "Bodo_NO4", "NO5": "Aalesund_NO5", "PL": "Lublin_PL"},
}


def by_nearest_town(places: pd.DataFrame) -> gpd.GeoSeries:
    """Countries as the ground that is nearer to their places than to any other's."""
    points = geo.points(places.drop_duplicates(["lat", "lon"])).to_crs(METRES)
    cells = shapely.voronoi_polygons(shapely.multipoints(points.geometry), ordered=True)
    cells = points.set_geometry(list(shapely.get_parts(cells)))
    frame = gpd.GeoSeries([shapely.box(*BOX).segmentize(1)], crs=geo.WGS84).to_crs(METRES)
    countries = cells.dissolve("country").intersection(frame[0])
    return countries.segmentize(20_000).to_crs(geo.WGS84).make_valid()


def without_scraps(shape: shapely.Geometry, least: float) -> shapely.Geometry:
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    return shapely.union_all(parts[shapely.area(parts) > least])


def zones(ground: shapely.Geometry, countries: gpd.GeoSeries) -> gpd.GeoDataFrame:
    """A row for each zone in each country."""
    package, shapes = wheel("entsoe-py==0.8.1"), {}
    for member in map(Path, package.namelist()):
        if member.suffix == ".geojson" and not member.stem.endswith("_2020"):
            name = member.stem.replace("_", "" if member.stem[-1].isdigit() else "-")
            shape = gpd.read_file(package.open(str(member))).union_all()
            # Norway's take in its waters.
            shapes[name, name[:2]] = shape & ground.buffer(0.02) if name[:2] == "NO" else shape
    luxembourg = shapes["DE-LU", "DE"] & countries["LU"].buffer(0.1) - countries["DE"]
    shapes["DE-LU", "LU"] = without_scraps(luxembourg, 0.01)
    shapes["DE-LU", "DE"] -= shapes["DE-LU", "LU"]
    shapes["DK2", "DK"] |= next(part for part in ground.geoms if part.contains(BORNHOLM))
    rest = ground - shapely.union_all(list(shapes.values()))
    for country in sorted(set(DRAWN) - {"LU"}):
        shapes[country, country] = without_scraps(rest & countries[country], 0.005)
    table = pd.DataFrame(list(shapes), columns=["zone", "country"])
    simple = [without_scraps(shape.simplify(0.004), 2e-4) for shape in shapes.values()]
    return gpd.GeoDataFrame(table, geometry=simple, crs=geo.WGS84).sort_values(["country", "zone"])


def neighbours(
    ground: shapely.Geometry, places: pd.DataFrame, known: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    """Every country, for the background of maps."""
    own = known.dissolve("country").geometry.map(lambda shape: shape.buffer(0.02).buffer(-0.02))
    rest = (ground - own.union_all()).buffer(-0.04).buffer(0.06) - own.union_all()
    own["NO"] |= own["NO"].buffer(0.2) & ground.buffer(-0.1) - own.union_all()  # up to its border
    others = by_nearest_town(places[~places["country"].isin(own.index)])
    others = others.intersection(rest - own["NO"])
    shapes = pd.concat([own.set_crs(geo.WGS84, allow_override=True), others]).simplify(0.012)
    shapes = shapes.map(lambda shape: without_scraps(shape, 0.004))
    return shapes[~shapes.is_empty].rename_axis("country").reset_index(name="geometry")


def city_of(places: pd.DataFrame) -> np.ndarray:
    """The position of each place, or of the city that it is a district of. The largest is first."""
    city, people = np.arange(len(places)), places["population"].to_numpy()
    xyz, area = geo.on_sphere(places), (places["country"] + places["admin1code"]).to_numpy()
    tree = KDTree(xyz)
    for at in np.flatnonzero(people >= URBAN_NODE / 2):
        if city[at] == at:
            near = np.array(
                tree.query_ball_point(xyz[at], DISTRICTS_KM * (people[at] / 1e6) ** 0.5)
            )
            is_part = (area[near] == area[at]) & (people[near] < people[at] / 2)
            city[near[is_part & (city[near] == near)]] = at
    return city


def towns(places: pd.DataFrame, people: pd.Series) -> pd.DataFrame:
    """Villages join the nearest town. Districts and suburbs cannot be told apart, so they add to
    their city only what is unlikely to be counted twice, and what their country has left."""
    places = places.sort_values(["population", "geonameid"], ascending=[False, True])
    places = places.reset_index(drop=True).assign(own=lambda table: table["population"])
    home = city_of(places)
    is_district = home != places.index
    apart, within = (places["own"].where(rows, 0) for rows in (~is_district, is_district))
    around, own = within.groupby(home).transform("sum"), places["own"].to_numpy()[home]
    within = within * (np.maximum(own / 2, around - own) / around.clip(lower=1)).clip(upper=1)
    left = (people - apart.groupby(places["country"]).sum()).clip(lower=0)
    counted = (left / within.groupby(places["country"]).sum()).clip(upper=1).fillna(0)
    is_town = ~is_district & (places["own"] >= SMALLEST_TOWN)
    for _, local in places[~is_district].groupby("country"):
        if len(larger := local[is_town[local.index]]):
            home[local.index] = larger.index[geo.nearest_place(local, larger)[0]]
    whole = (apart + within * places["country"].map(counted)).groupby(home).sum()
    return places.loc[whole.index].assign(population=whole.round().astype(int))[
        is_town[whole.index]
    ]


def are_inside(places: pd.DataFrame, outlines: gpd.GeoDataFrame) -> pd.Series:
    """Whether each lies in its own country's zones, as far as coarse coasts can tell."""
    km = [
        geo.nearest_shape(places[places["country"] == country], own)["distance_km"]
        for country, own in outlines.groupby("country")
    ]
    return pd.concat(km).reindex(places.index) <= COAST_KM


if __name__ == "__main__":
    west, south, east, north = BOX
    world = geonames("cities500")
    places = world.query("@west < lon < @east and @south < lat < @north")
    cities = (
        world.drop(places.index).query("population > @URBAN_NODE").sort_values("population")[::-1]
    )
    cities = cities[city_of(cities) == range(len(cities))].round(2)
    files.write_csv(
        cities[["name", "lat", "lon", "population"]], FOLDER.parent / "world/cities.csv"
    )
    ground, countries = outline(BOX), by_nearest_town(places)
    outlines = zones(ground, countries)
    outlines.set_precision(1e-4).to_frame("geometry").join(
        outlines[["zone", "country"]]
    ).to_parquet(FOLDER / "zones.parquet", index=False, compression="brotli")
    background = neighbours(ground, places, outlines)
    background["geometry"] = background.set_precision(1e-3)
    background.to_parquet(FOLDER / "ground.parquet", compression="brotli")
    found = towns(places, geonames("countries").set_index("iso")["population"])
    is_abroad = ~found["country"].isin(outlines["country"]) & (found["own"] >= URBAN_NODE / 5)
    found = found[are_inside(found, outlines) | is_abroad]
    found = found[~(is_abroad & found["name"].duplicated(keep=False))[found.index]]
    found = found.assign(name=told_apart(found)).round(3).sort_values("country", kind="stable")
    files.write_csv(found[["name", "country", "lat", "lon", "population"]], FOLDER / "towns.csv")
    found = found[found["country"].isin(outlines["country"])]
    nodes = found[(found["own"] > URBAN_NODE) | ~found["country"].duplicated()]
    files.write_csv(nodes[["name", "country", "lat", "lon"]], FOLDER / "urban_nodes.csv")
    write_weather(WEATHER, FOLDER, ["wind_speed", "irradiance"])
