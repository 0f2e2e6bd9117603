"""Telling what kind of input a file is, for a user who only names the file."""

from pathlib import Path

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.chain.existing import is_existing
from h2supply.readers.chain.futures import is_futures
from h2supply.readers.chain.links import is_distances, matrix_header
from h2supply.readers.chain.pipes import is_pipes
from h2supply.readers.geodata import shapes
from h2supply.readers.geodata.points import point_sheet
from h2supply.readers.geodata.rasters import RASTER_SUFFIXES
from h2supply.readers.tables.headings import key
from h2supply.readers.tables.measures import KM, words_of
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries.layouts import plain
from h2supply.readers.timeseries.layouts.network import is_network
from h2supply.readers.timeseries.layouts.scales import stated_capacity

# The first kind for which one row has a heading that starts with a word of each group.
_POSITION = (("lat", "breddgrad", "y", "n"), ("lon", "lng", "langdgrad", "x", "e"))
_HEADINGS = {
    "turbines": (("verkid",),),
    "grid_lines": (("bus0",), ("bus1",)),
    "technology_data": (("technology",), ("parameter",), ("value",)),
    "plants": (*_POSITION, ("fueltype", "carrier"), ("capacity", "pnom")),
    "sources": (*_POSITION, ("priceeurperkg", "eurperkg")),
    "works": (*_POSITION, ("demand", "dailydemand", "kgperday"), ("tankeur", "maxmw")),
    "demand": (*_POSITION, ("reachkm", "accesseur", "unservedeur", "oncorridor")),
    "stations": (*_POSITION, ("demand", "dailydemand", "kgperday")),
    "candidates": (*_POSITION, ("maxkgperday", "minkgperday")),
    "existing": (("name", "project", "plant", "location", "site"), ("capacity", "mw", "normali")),
    "sites": _POSITION,
    "profile": (("date", "day", "datum", "dag", "time"), ("factor", "faktor", "demandfactor")),
    "reservoirs": (("hydroreservoir",),),
    "inflow": (("week",), ("cumulatedinflow", "inflow")),
    "population": (("population", "folkmangd", "befolkning", "inhabitants"),),
}


def kind_of(path: Path, reading: Reading) -> str:
    """Return the kind of input that a file is.

    It is a key of `_HEADINGS`, another kind that `h2supply inspect` has, or else `series`.
    """
    if path.suffix.lower() in RASTER_SUFFIXES and not is_network(path, reading):
        return "raster"
    if path.suffix.lower() in (".yaml", ".yml"):
        return "candidates"
    if shapes.is_gis(path):
        types = shapes.read_layer(path, reading).geom_type
        if types.str.endswith("LineString").any():
            return "lines"
        if types.str.endswith("Polygon").all():
            return "areas"
    try:
        sheet = point_sheet(path, reading)
    except InputError:
        if shapes.is_gis(path):
            raise
        return "series"  # whose reader knows more formats, and says what is wrong
    kinds = [kind for kind in _HEADINGS if _has(sheet, kind)]
    if is_futures(sheet):
        return "futures"
    if is_pipes(sheet):
        return "pipes"
    if is_distances(sheet):
        return "distances"
    if kind := next((kind for kind in kinds if kind != "existing" or is_existing(sheet)), None):
        return kind
    if (header := plain.find_header(sheet)) is None:
        return "distances" if _is_matrix(sheet) else "series"
    return "availability" if stated_capacity(sheet.titles(header)) else "series"


def _is_matrix(sheet: Sheet) -> bool:
    """Return whether the sheet is a matrix of distances.

    Any table of numbers might be one, so its corner cell or its names must say so.
    """
    if (header := matrix_header(sheet)) is None:
        return False
    corner, *places = sheet.top[header]
    is_square = sheet.cells[0].isin([place for place in places if place]).any()
    return is_square or {*words_of(corner)} <= {*KM, "distance", "site", "from", "to"}


def _has(sheet: Sheet, kind: str) -> bool:
    def fits(row: list[str]) -> bool:
        names = [key(cell) for cell in row]
        return all(any(_is(name, words) for name in names) for words in _HEADINGS[kind])

    header = sheet.find_row(fits)
    # A weather file may give its station's position above the series.
    later = (key(row[0]) for number, row in sheet.top.items() if header and number > header)
    is_series = any(name.startswith(("time", "date", "datum", "frandatum")) for name in later)
    return header is not None and not is_series


def _is(name: str, words: tuple[str, ...]) -> bool:
    """Return whether a heading starts with one of the words.

    A word of a single letter must be the whole heading, or be spelt out, as in `north`.
    """
    spelt = {"northing": "n", "north": "n", "easting": "e", "east": "e", "xm": "x", "ym": "y"}
    name = spelt.get(name, name)
    return any(name.startswith(word) if len(word) > 1 else name == word for word in words)
