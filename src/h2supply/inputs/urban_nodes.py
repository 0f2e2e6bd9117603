"""The cities that must each have a station."""

import logging

import pandas as pd

from h2supply import geo
from h2supply.errors import InputError, listing
from h2supply.files import PathLike
from h2supply.inputs.region import Atlas
from h2supply.readers.geodata.places import read_places
from h2supply.readers.geodata.points import has_positions
from h2supply.readers.geodata.shapes import is_gis, read_shapes
from h2supply.readers.tables.headings import Column, has_columns
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import parse_table

logger = logging.getLogger(__name__)

_NAME = Column("name", aliases=("urban_node", "node", "city", "namn"), unique=True)


def urban_nodes(path: PathLike, atlas: Atlas, cut: bool = True) -> pd.DataFrame:
    """Return `lat` and `lon` of the urban nodes, by name.

    A list of names alone is looked up among the towns and municipalities. With `cut`, a file with
    the positions for all of Europe is cut to the region.
    """
    region, reading = atlas.settings.region, atlas.settings.reading
    if is_gis(path) or has_positions(sheet := read_sheet(path, reading, _has_names)):
        return read_places(path, reading=reading, extent=atlas.extent if cut else None)
    if not region.towns:
        raise InputError(f"{path}: has names but no lat and lon, and region.towns is not set.")
    names, towns = parse_table(sheet, [_NAME])["name"], atlas.towns[["lat", "lon"]]
    if region.municipalities:  # whose largest town may have another name in the list of towns
        areas = geo.nearest_shape(towns, read_shapes(region.municipalities, reading))["shape"]
        towns = towns.combine_first(towns.groupby(areas).first())
    if len(unknown := names[~names.isin(towns.index)]):
        raise InputError(f"{path}: no town is named {listing(unknown)}. Give lat and lon.")
    logger.info("%s: has no positions, so those of region.towns are used.", path)
    return towns.loc[names].rename_axis("name")


def _has_names(sheet: Sheet) -> bool:
    return has_columns(sheet, [_NAME]) or has_positions(sheet)
