"""The workflow's stations under the spacing rule, and those that stay from an earlier year."""

import pandas as pd
import pytest

from h2supply import geo
from h2supply.config.base import BUNDLED_DIR
from h2supply.config.load import load_settings
from h2supply.demand.stage import build_demand

pytestmark = pytest.mark.slow


def demand(earlier=None, **stations):
    return build_demand(load_settings(overrides={"demand.stations": stations}), 1000, earlier)


def test_the_rules_stations_come_first_and_demand_follows_what_each_serves():
    found = demand(siting="afir", count=60)
    stations = found.stations
    assert found.afir["meets_rule"]
    assert (
        found.afir["new_stations"]
        == stations["siting"].str.startswith("afir").sum()
        < len(stations)
        == 60
    )
    assert stations["demand_kg_per_day"].sum() == pytest.approx(30_462_570 / 365)
    nodes = pd.read_csv(BUNDLED_DIR / "sweden/urban_nodes.csv")
    assert geo.distances_km(nodes, stations).min(axis=1).max() <= 10
    sold = stations["demand_kg_per_day"]
    assert (
        0 < sold[stations["lat"] > 67].max() < sold["Helsingborg"] / 5
    )  # though its road is longer
    assert found.counties["stations"].sum() == 60


def test_open_stations_stay_though_fewer_are_asked_for(caplog):
    earlier = demand(count=30).stations
    assert set(earlier.index) < set(demand(earlier, count=45).stations.index)
    assert set(demand(earlier, count=20).stations.index) == set(earlier.index)
    assert "raised from 20 to the 30 stations" in caplog.text
