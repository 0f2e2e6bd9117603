"""Corridors as OpenStreetMap draws them, and more candidates than a solver can take."""

from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

import h2supply

CUTS = np.arange(57, 62.01, 0.5)
NORTH = [[(15, a), (15, b)] for a, b in pairwise(CUTS)]
SOUTH = [[(15.0004, b), (15.0004, a)] for (_, a), (_, b) in NORTH]
SLIP_ROADS = [[(15, lat), (14.999, lat + 0.002), (14.993, lat + 0.004)] for lat in CUTS[1:-1]]
STUB = [[(15.0004, 59.5), (15.06, 59.5)]]  # its end is over 100 km from any station
STATIONS = pd.DataFrame(
    {"lat": [57.4, 58.6, 60.39, 61.5], "lon": [14.997, 15.003] * 2}, list("ABCD")
)


def layer(*parts):
    return gpd.GeoDataFrame(
        geometry=[LineString(line) for part in parts for line in part], crs=4326
    )


@pytest.mark.parametrize("more", [[], SLIP_ROADS, STUB])
def test_a_dual_carriageway_is_the_road_that_one_line_would_be(more):
    single, dual = (
        h2supply.site_stations(corridors=road, existing=STATIONS)
        for road in (layer(NORTH), layer(NORTH, SOUTH, more))
    )
    assert dual.meets_rule
    assert dual.gaps["length_km"].max() == pytest.approx(single.gaps["length_km"].max(), abs=0.5)


@pytest.mark.slow
def test_it_needs_no_more_stations_and_a_real_branch_does():
    towns = pd.DataFrame({"lat": np.arange(57.05, 62, 0.1), "lon": 15.002}).rename(str)
    towns.loc["far"] = 59.5, 17.5
    branch = [[(15.0004, 59.5), (18, 59.5)]]
    roads = layer(NORTH), layer(NORTH, SOUTH, SLIP_ROADS), layer(NORTH, SOUTH, branch)
    single, dual, branched = (h2supply.site_stations(corridors=r, candidates=towns) for r in roads)
    assert (single.new, dual.new) == (3, 3)
    assert "far" in branched.stations.index
    assert branched.meets_rule


@pytest.mark.slow
def test_with_no_time_a_plan_that_meets_the_rule_is_returned_with_a_valid_bound():
    steps = np.arange(4) * 1.3
    grid = [[(10 + 1.6 * x, 50 + y) for y in steps] for x in steps]
    grid += [[(10 + 1.6 * x, 50 + y) for x in steps] for y in steps]
    road = layer(grid)
    spots = gpd.GeoSeries([*road.geometry] * 7).interpolate(
        np.random.default_rng(0).random(56), True
    )
    towns = pd.DataFrame({"lat": spots.y.to_numpy(), "lon": spots.x.to_numpy()}).rename(str)
    hurried = h2supply.site_stations(
        corridors=road, candidates=towns, solver={"time_limit_s": 1e-6}
    )
    best = h2supply.site_stations(corridors=road, candidates=towns, solver={"gap": 0})
    assert hurried.faults() == best.faults()
    assert hurried.bound <= best.new == best.bound <= hurried.new
