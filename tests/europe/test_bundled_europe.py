"""The bundled roads, towns and outlines of Europe, beside outside sources."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from builders import SHARED, needs_shared
from h2supply import files, geo
from h2supply.config.base import BUNDLED_DIR
from h2supply.inputs import europe
from h2supply.roads.graph import Graph
from h2supply.roads.network import Driving, RoadNetwork

TOWNS = files.read_csv(europe.FOLDER / "towns.csv", ("name",)).set_index("name")
PAIRS = [
    *(("Berlin", "Munich"), ("Hamburg", "Köln"), ("Madrid", "Barcelona"), ("Rome", "Milan")),
    *(("Lisbon", "Porto"), ("Tallinn", "Tartu"), ("Bucharest", "Cluj-Napoca")),
    *(("Copenhagen", "Århus"), ("Stockholm", "Umeå"), ("Zürich", "Milan")),
]


def road_km(pairs):
    starts, ends = (TOWNS.loc[list(names)] for names in zip(*pairs, strict=True))
    roads = gpd.read_parquet(europe.FOLDER / "roads.parquet")
    return (
        RoadNetwork(roads, starts, ends, Driving(1.3, max_gap_km=1, max_water_km=8))
        .ways()
        .km.diagonal()
    )


@pytest.mark.slow
@needs_shared
def test_road_distances_are_those_of_etisplus():
    folder = SHARED / "data/europe/traffic"
    nodes = pd.read_parquet(folder / "etisplus_nodes.parquet").set_index("node_id")
    edges = pd.read_parquet(folder / "etisplus_edges.parquet")
    ends = np.column_stack([nodes.index.get_indexer(edges[end]) for end in ("node_a", "node_b")])
    graph = Graph(ends, edges["length_km"].to_numpy() + 1e-6, len(nodes))
    exact = np.flatnonzero(nodes["position"] == "exact")
    theirs = []
    for pair in PAIRS:
        start, end = exact[geo.nearest_place(TOWNS.loc[list(pair)], nodes.iloc[exact])[0]]
        theirs.append(graph.tree(start)[0][end])
    assert road_km(PAIRS) == pytest.approx(theirs, rel=0.1)


@pytest.mark.slow
def test_bridges_are_roads_and_ferries_are_none():
    pairs = [("Copenhagen", "Malmö"), ("Helsingør", "Helsingborg"), ("Messina", "Reggio Calabria")]
    bridge, round_about, strait = road_km(pairs)
    assert bridge < 80 < round_about < strait == np.inf


def test_the_facts_and_the_outlines_have_the_same_zones():
    shapes = europe.zone_shapes()
    drawn = {code: tuple(own.index) for code, own in shapes.groupby("country")}
    assert drawn == {code: each.zones for code, each in europe.countries().items()}


def test_it_all_fits_into_15_mb():
    assert sum(path.stat().st_size for path in BUNDLED_DIR.rglob("*.*")) < 15e6
