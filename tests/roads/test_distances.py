import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString, MultiLineString

from h2supply import geo
from h2supply.errors import InputError
from h2supply.roads import road_distances_km, road_routes

KM_PER_DEGREE = np.radians(geo.EARTH_RADIUS_KM)
FACTOR = 1.5


def places(**lon_lat):
    return pd.DataFrame(lon_lat.values(), index=list(lon_lat), columns=["lon", "lat"])


def layer(*lines):
    return gpd.GeoDataFrame(geometry=[LineString(line) for line in lines], crs=geo.WGS84)


def degrees(start, end, roads):
    """Near the equator, a way's length can be read off its coordinates."""
    km = road_distances_km(places(a=start), places(b=end), roads, FACTOR)
    return pytest.approx(km.at["a", "b"] / KM_PER_DEGREE, rel=3e-4, abs=1e-9)


def test_without_roads_it_is_the_great_circle_times_the_factor():
    a, b = places(x=(10, 60), y=(11, 61)), places(z=(15, 58))
    expected = geo.distances_km(a, b) * FACTOR
    pd.testing.assert_frame_equal(road_distances_km(a, b, None, FACTOR), expected)


def test_the_way_to_and_from_the_road_counts_with_the_factor():
    assert degrees((0.203, 0.1), (0.707, -0.02), layer([(0, 0), (1, 0)])) == 0.504 + 0.12 * FACTOR


def test_lines_join_where_they_cross():
    roads = layer([(-0.503, 0), (0.5, 0)], [(0, -0.507), (0, 0.5)])
    assert degrees((-0.4, 0), (0, 0.3), roads) == 0.7


@pytest.mark.parametrize("short_by", [0, 0.0002])
def test_a_line_joins_the_one_that_it_ends_on(short_by):
    long_way = [(0, 0), (0, 1), (0.503, 1)]
    roads = layer([(0, 0), (1, 0)], [(0.503, 1), (0.503, short_by)], long_way)
    assert degrees((1, 0), (0.503, 0.1), roads) == 0.597


def test_a_wide_gap_in_a_connected_network_is_driven_around():
    roads = layer([(0.1, 0), (0, 0), (0, 0.2), (0.3, 0.2), (0.3, 0), (0.2, 0)])
    assert degrees((0.1, 0), (0.2, 0), roads) == 0.9


def test_disconnected_pieces_are_bridged_where_they_are_nearest():
    roads = layer([(0, 0), (0.3, 0)], [(0.4, 0), (0.6, 0)], [(0.8, 0), (1, 0)])
    assert degrees((0, 0), (1, 0), roads) == 0.7 + 0.3 * FACTOR


def test_a_road_drawn_twice_is_no_longer():
    assert degrees((0, 0), (1, 0), layer([(0, 0), (1, 0)], [(1, 0), (0, 0)])) == 1


def test_neighbours_far_from_any_road_do_not_drive_to_it_and_back():
    roads = layer([(0, 0), (1, 0)])
    assert degrees((0.5, 0.5), (0.52, 0.5), roads) == 0.02 * FACTOR
    assert degrees((0.5, 0.5), (0.5, 0.5), roads) == 0


def test_a_street_grid_in_any_crs_gives_manhattan_distances_by_label():
    ticks = np.linspace(0, 0.5, 6)
    streets = [[(t, 0), (t, 0.5)] for t in ticks] + [[(0, t), (0.5, t)] for t in ticks]
    roads = gpd.GeoDataFrame(geometry=[MultiLineString(streets), None], crs=geo.WGS84)
    corners = np.random.default_rng(0).choice(ticks, (9, 2))
    table = pd.DataFrame(corners, index=list("ihgfedcba"), columns=["lon", "lat"])
    manhattan = np.abs(corners[:, None] - corners).sum(axis=2) * KM_PER_DEGREE
    expected = pd.DataFrame(manhattan, table.index, table.index)
    for a, b in ((table[:6], table[6:]), (table[6:], table[:6]), (table, table[::-1])):
        found = road_distances_km(a, b, roads.to_crs("EPSG:3857"), FACTOR)
        pd.testing.assert_frame_equal(found, expected.loc[a.index, b.index], rtol=1e-3, atol=1e-3)


def test_a_route_follows_the_road_from_its_start_to_its_end():
    roads = layer([(0, 0), (0, 0.5), (0.5, 0.5)])
    starts, ends = places(a=(0, 0.1), b=(0.4, 0)), places(c=(0.3, 0.6), d=(0.4, 0.01))
    by_road, direct = road_routes(starts, ends, roads, FACTOR)
    assert (
        by_road.hausdorff_distance(LineString([(0, 0.1), (0, 0.5), (0.3, 0.5), (0.3, 0.6)])) < 1e-4
    )
    assert by_road.coords[0] == pytest.approx((0, 0.1), abs=1e-6)
    assert direct == LineString([(0.4, 0), (0.4, 0.01)])


def test_a_layer_without_lines_is_refused():
    with pytest.raises(InputError, match="no line"):
        road_distances_km(places(a=(0, 0)), places(b=(1, 1)), layer(), FACTOR)
