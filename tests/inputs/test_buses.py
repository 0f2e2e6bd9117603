"""Which bus of a user's network a place joins."""

import geopandas as gpd
import pandas as pd
import pytest
from shapely import box

from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.inputs.buses import at_buses
from h2supply.inputs.region import bus_shapes, with_areas


def table(**positions):
    return pd.DataFrame(positions, ["lat", "lon"]).T


BUSES = table(DE0=(50.0, 10.5), DK1=(55.5, 11.8), LU0=(49.7, 6.1)).assign(country=None)
PLACES = table(Hamburg=(53.55, 10.0), Cologne=(50.94, 6.96))


def joined(places, buses=BUSES, **region):
    own = {"use": "other-region", "market": {"network": "mine.nc"}, "region": region}
    own["scenarios"] = {"one": {}}
    settings = load_config(overrides=own | {"demand": {"stations": {"file": "mine.csv"}}}).base
    known = with_areas(buses, settings)
    return at_buses(places, known, settings.reading, "mine.csv", bus_shapes(settings))[
        "zone"
    ].tolist()


def test_a_place_joins_a_bus_of_its_own_country():
    assert joined(PLACES) == ["DE0", "DE0"]


def test_a_place_whose_country_has_no_bus_is_told_of(caplog):
    assert joined(table(Metz=(49.12, 6.18))) == ["LU0"]
    assert "no bus in the country of Metz, so Metz in FR joins LU0 in LU" in caplog.text


def test_shapes_that_bear_the_buses_names_decide(tmp_path):
    outlines = [box(8, 47, 15, 53), box(8, 53, 15, 58), box(5, 47, 8, 53)]
    regions = gpd.GeoDataFrame({"name": BUSES.index}, geometry=outlines, crs=4326)
    regions.to_file(path := tmp_path / "regions_onshore.geojson")
    assert joined(PLACES, zone_shapes=[str(path)]) == ["DK1", "LU0"]


def test_a_clustered_network_reaches_further_within_its_country():
    buses = table(BE0=(51.04, 4.31), BE1=(50.57, 4.37)).assign(country="BE")
    assert joined(table(Bruges=(51.21, 3.22)), buses) == ["BE0"]
    with pytest.raises(InputError, match="Lille is far from every bus"):
        joined(table(Lille=(50.63, 3.06)), buses)
