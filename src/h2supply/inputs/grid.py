"""The transmission grid inside the region."""

import geopandas as gpd
import numpy as np
import pandas as pd

from h2supply.config.market import Link
from h2supply.config.settings import Settings
from h2supply.inputs import region
from h2supply.readers.geodata.grid import read_grid_lines
from h2supply.readers.geodata.places import read_sites


def buses(settings: Settings) -> pd.DataFrame | None:
    """Return `lat`, `lon` and `zone` of the grid's buses by name, or None without a grid."""
    if not (path := settings.market.grid.buses):
        return None
    shapes = region.zone_shapes(settings)
    table = read_sites(path, shapes, settings.reading, country=settings.region.country)
    return region.require_known_zones(table, path, settings)


def lines(settings: Settings, buses: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return the lines that have both ends at these buses.

    Each gets the columns `zone0`, `zone1` and `capacity_mw`.
    """
    grid = settings.market.grid
    assert grid.lines, "callers look for a file of lines first"
    table = read_grid_lines(grid.lines, settings.reading)
    table = table[table["bus0"].isin(buses.index) & table["bus1"].isin(buses.index)]
    classes = pd.Series({0.0: 0.0} | grid.line_mw).sort_index()
    rating_mw = classes.to_numpy()[
        np.searchsorted(classes.index, table["voltage_kv"].fillna(0), "right") - 1
    ]
    return table.assign(
        zone0=table["bus0"].map(buses["zone"]),
        zone1=table["bus1"].map(buses["zone"]),
        capacity_mw=rating_mw * table["circuits"],
    )


def links(settings: Settings) -> dict[str, Link]:
    """Return the links between zones, by name.

    They are those in the settings or, with `market.grid.sum_limits`, the sum of the lines across
    each border.
    """
    if not settings.market.grid.sum_limits:
        return settings.market.links
    table = lines(settings, buses(settings))
    table = table[table["zone0"] != table["zone1"]]
    borders = [tuple(sorted(ends)) for ends in zip(table["zone0"], table["zone1"], strict=True)]
    limits_mw = table["capacity_mw"].groupby(pd.Series(borders, table.index)).sum()
    return {"-".join(zones): Link(zones=zones, capacity_mw=mw) for zones, mw in limits_mw.items()}
